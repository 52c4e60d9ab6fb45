//! Messages as one line each, for traces.

use std::fmt::{self, Display, Formatter};

use manet_core::parts::text::{self, lower};

use super::*;

impl Message {
    /// The names of the kinds of message, by type number from 1.
    pub const KINDS: [&str; 10] = [
        "HELLO",
        "WELCOME",
        "NEW-NODE",
        "NT-REQUEST",
        "NT-REPLY",
        "RREQ",
        "RREP",
        "RERR",
        "RUPD",
        "PROBE",
    ];

    /// An index into [`KINDS`](Self::KINDS).
    pub fn kind(&self) -> usize {
        usize::from(self.kind_and_flags().0) - 1
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(Self::KINDS[self.kind()])?;
        match self {
            Self::Hello(purpose, body) => write!(f, " {} {body}", lower(purpose)),
            Self::Welcome(body) => write!(f, " {body}"),
            Self::RelayedWelcome { joiner, welcomer } => write!(f, " to={joiner} from={welcomer}"),
            Self::NewNode(NewNode { radius, path }) => write!(f, " radius={radius} path={path:?}"),
            Self::NtRequest | Self::Probe => Ok(()),
            Self::NtReply(nodes) => write!(f, " nodes={nodes:?}"),
            Self::Request(r) => {
                let bound = text::or(r.bound, "none");
                write!(f, " {} id={} destination={}", lower(r.spread), r.id, r.destination)?;
                write!(
                    f,
                    " bound={bound} radius={} path={:?} ahead={:?}",
                    r.radius, r.path, r.ahead
                )
            }
            Self::Reply(r) => {
                write!(f, " {} back={:?} routes={:?}", r.advert, r.back, r.routes)?;
                if r.step == Label::STEP { Ok(()) } else { write!(f, " step={}", r.step) }
            }
            Self::LinkError(LinkError { id, radius, reporter, lost }) => {
                write!(f, " id={id} reporter={reporter} lost={lost} radius={radius}")
            }
            Self::Unreachable(destination) => write!(f, " unreachable={destination}"),
            Self::Update(update) => write!(f, " source={} {}", update.source, update.advert),
        }
    }
}

impl Display for HelloBody {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "seq={} interval={}ms", self.seq, self.interval.as_millis())?;
        for Listing { address, status, offer } in &self.listings {
            match status {
                Status::Linked(grade) => write!(f, " {address}:{}", grade.cost())?,
                other => write!(f, " {address}:{}", lower(other))?,
            }
            if let Some(seq) = offer {
                write!(f, ":{seq}")?;
            }
        }
        Ok(())
    }
}

impl Display for Advert {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { destination, label, between } = self;
        write!(f, "destination={destination} label={label} between={between:?}")
    }
}
