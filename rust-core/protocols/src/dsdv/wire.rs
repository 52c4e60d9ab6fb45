//! ns-3's format: a message is a row of 12-byte records, with no header.
//!
//! A record is an address, a hop count and a sequence number, each 32 bits and big-endian. The
//! sender has added the hop to itself. An odd number says that the route is broken, and ns-3 then
//! ignores the hop count, which leaves room to mark a request. Parsing never panics.

use std::fmt;

use manet_core::parts::{Seq32, text};
use manet_core::{Addr, Malformed};

pub const RECORD_LEN: usize = 12;
const INFINITE: u32 = u32::MAX;
/// The hop count of a request is this plus its reach.
const REQUEST: u32 = 0x8000_0000;

/// What the hop count of a record says about its destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// The receiver could reach it in so many hops through the sender.
    Hops(u32),
    /// The sender's route is broken.
    Broken,
    /// The sender needs a newer number, from a node that is within so many hops of it.
    Request(u8),
}

/// Its number is even if it has [`Metric::Hops`], and otherwise odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record {
    pub destination: Addr,
    pub metric: Metric,
    pub seq: Seq32,
}

pub const fn is_odd(seq: Seq32) -> bool {
    seq.0 % 2 == 1
}

impl Record {
    fn parse(bytes: &[u8; RECORD_LEN]) -> Result<Self, Malformed> {
        let word = |at| u32::from_be_bytes(std::array::from_fn(|i| bytes[at + i]));
        let (destination, hops, seq) = (Addr(word(0)), word(4), Seq32(word(8)));
        if !destination.is_unicast() {
            return Err(Malformed("a destination is not a unicast address"));
        }
        let metric = if is_odd(seq) {
            u8::try_from(hops ^ REQUEST).map_or(Metric::Broken, Metric::Request)
        } else if hops == 0 {
            return Err(Malformed("a route has no hops"));
        } else {
            Metric::Hops(hops)
        };
        Ok(Self { destination, metric, seq })
    }

    fn words(&self) -> [u32; 3] {
        let hops = match self.metric {
            Metric::Hops(hops) => hops,
            Metric::Broken => INFINITE,
            Metric::Request(reach) => REQUEST | u32::from(reach),
        };
        [self.destination.0, hops, self.seq.0]
    }
}

pub fn parse(message: &[u8]) -> Result<Vec<Record>, Malformed> {
    let (records @ [_, ..], []) = message.as_chunks() else {
        return Err(Malformed("an update is not one or more records of 12 bytes"));
    };
    let mut parsed = Vec::with_capacity(records.len());
    for record in records {
        parsed.push(Record::parse(record)?);
    }
    Ok(parsed)
}

pub fn emit<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<u8> {
    let records = records.into_iter().map(|record| record.words().map(u32::to_be_bytes));
    Vec::from_iter(records).into_flattened().into_flattened()
}

pub fn describe(records: &[Record]) -> String {
    let asks = records.iter().any(|record| matches!(record.metric, Metric::Request(_)));
    format!("{} {}", if asks { "REQUEST" } else { "UPDATE" }, text::joined(records, ", "))
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} seq={} ", self.destination, self.seq)?;
        match self.metric {
            Metric::Hops(hops) => write!(f, "hops={hops}"),
            Metric::Broken => write!(f, "broken"),
            Metric::Request(reach) => write!(f, "reach={reach}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: [u8; 36] = [
        10, 1, 0, 1, 0, 0, 0, 3, 1, 2, 3, 4, //
        10, 1, 0, 2, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 7, //
        10, 1, 0, 3, 0x80, 0, 0, 5, 0, 0, 0, 9,
    ];

    fn record(host: u8, metric: Metric, seq: u32) -> Record {
        Record { destination: Addr::new(10, 1, 0, host), metric, seq: Seq32(seq) }
    }

    #[test]
    fn each_metric_has_its_bytes_and_its_text() {
        let records = [
            record(1, Metric::Hops(3), 0x0102_0304),
            record(2, Metric::Broken, 7),
            record(3, Metric::Request(5), 9),
        ];
        assert_eq!(emit(&records), BYTES);
        assert_eq!(parse(&BYTES).unwrap(), records);
        assert_eq!(
            describe(&records[..2]),
            "UPDATE 10.1.0.1 seq=16909060 hops=3, 10.1.0.2 seq=7 broken"
        );
        assert_eq!(describe(&records[2..]), "REQUEST 10.1.0.3 seq=9 reach=5");
    }

    #[test]
    fn odd_number_with_a_finite_hop_count_is_a_break_as_ns3_sends_it() {
        let bytes = [10, 1, 0, 2, 0, 0, 0, 3, 0, 0, 0, 7];
        assert_eq!(parse(&bytes).unwrap(), [record(2, Metric::Broken, 7)]);
    }

    #[test]
    fn only_whole_records_parse() {
        let whole: Vec<_> = (0..=36).filter(|len| parse(&BYTES[..*len]).is_ok()).collect();
        assert_eq!(whole, [12, 24, 36]);
    }
}
