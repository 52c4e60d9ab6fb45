//! Messages as lines for people to read.

use std::fmt;

use super::Message;

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = |set: bool, text| if set { text } else { "" };
        match self {
            Self::Request(r) => {
                write!(f, "RREQ id={} originator={} seq={}", r.id, r.originator, r.originator_seq)?;
                let seq = r.destination_seq.map_or("unknown".into(), |seq| seq.to_string());
                write!(f, " destination={} seq={seq} hops={}", r.destination, r.hops)?;
                write!(f, "{}{}", letter(r.gratuitous, " G"), letter(r.destination_only, " D"))
            }
            Self::Reply(r) if r.destination == r.originator => {
                write!(f, "HELLO from={} seq={}", r.destination, r.destination_seq)
            }
            Self::Reply(r) => {
                write!(f, "RREP originator={} destination={}", r.originator, r.covers())?;
                write!(f, " seq={} hops={}", r.destination_seq, r.hops)?;
                write!(f, " lifetime={}ms{}", r.lifetime.as_millis(), letter(r.ack_required, " A"))
            }
            Self::Error(error) => {
                f.write_str("RERR")?;
                for (destination, seq) in &error.unreachable {
                    write!(f, " destination={destination} seq={seq}")?;
                }
                f.write_str(letter(error.no_delete, " N"))
            }
            Self::ReplyAck => f.write_str("RREP-ACK"),
        }
    }
}
