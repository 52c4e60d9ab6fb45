//! The four messages, big-endian. Parsing never panics.
//!
//! Each starts with a byte for its kind, a hop limit that only a return indication uses, and two
//! zero bytes. The `relayer` of a RouteIndication is its IP source.

use std::fmt;

use manet_core::parts::{Seq32, text};
use manet_core::{Addr, Duration, Malformed, millis};

const ROUTE_INDICATION: u8 = 1;
const ROUTE_LOST: u8 = 2;
const CONNECT: u8 = 3;
const RETURN: u8 = 4;
const LONGEST_LIFETIME_MS: u32 = 0xff_ffff;
/// The longest header of a message.
const OVERHEAD: usize = 8;
const ROUTE_LEN: usize = 12;

/// The sender's route to one destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indication {
    pub destination: Addr,
    pub counter: Seq32,
    /// The sender's own: 0 if it is the destination.
    pub hop_count: u8,
    /// What is left of the time that the destination gave this counter.
    pub lifetime: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loss {
    pub destination: Addr,
    pub counter: Seq32,
    /// A neighbour for whom it is not meant, as one broadcast reaches them all.
    pub except: Option<Addr>,
}

/// Indications that follow the route to one destination instead of going everywhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Return {
    pub toward: Addr,
    pub hop_limit: u8,
    pub routes: Vec<Indication>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    RouteIndication(Vec<Indication>),
    RouteLost(Vec<Loss>),
    /// The sender hears the receiver, and wants its routes.
    Connect,
    Return(Return),
}

/// How many routes any message can hold in `room` bytes: at least one.
pub fn routes_within(room: usize) -> usize {
    (room.saturating_sub(OVERHEAD) / ROUTE_LEN).max(1)
}

fn unicast(word: u32) -> Result<Addr, Malformed> {
    let address = Some(Addr(word)).filter(|address| address.is_unicast());
    address.ok_or(Malformed("a destination is not a unicast address"))
}

fn records<T>(
    words: &[[u8; 4]],
    parse: impl Fn([u32; 3]) -> Result<T, Malformed>,
) -> Result<Vec<T>, Malformed> {
    let (records, []) = words.as_chunks() else { return Err(Malformed("a route is cut short")) };
    let mut parsed = Vec::with_capacity(records.len());
    for record in records {
        parsed.push(parse(record.map(u32::from_be_bytes))?);
    }
    Ok(parsed)
}

impl Indication {
    fn parse([destination, counter, rest]: [u32; 3]) -> Result<Self, Malformed> {
        Ok(Self {
            destination: unicast(destination)?,
            counter: Seq32(counter),
            hop_count: (rest >> 24) as u8,
            lifetime: millis((rest & LONGEST_LIFETIME_MS).into()),
        })
    }

    fn words(&self) -> [u32; 3] {
        let lifetime = self.lifetime.as_millis().min(LONGEST_LIFETIME_MS.into()) as u32;
        [self.destination.0, self.counter.0, u32::from(self.hop_count) << 24 | lifetime]
    }
}

impl Loss {
    pub fn new(destination: Addr, counter: Seq32) -> Self {
        Self { destination, counter, except: None }
    }

    fn parse([destination, counter, except]: [u32; 3]) -> Result<Self, Malformed> {
        let except = (except != 0).then_some(Addr(except));
        Ok(Self { destination: unicast(destination)?, counter: Seq32(counter), except })
    }

    fn words(&self) -> [u32; 3] {
        [self.destination.0, self.counter.0, self.except.map_or(0, |except| except.0)]
    }
}

impl Message {
    pub fn parse(bytes: &[u8]) -> Result<Self, Malformed> {
        let ([head, rest @ ..], []) = bytes.as_chunks() else {
            return Err(Malformed("the message is not a row of 32-bit words"));
        };
        match (*head, rest) {
            ([ROUTE_INDICATION, 0, 0, 0], routes) => {
                records(routes, Indication::parse).map(Self::RouteIndication)
            }
            ([ROUTE_LOST, 0, 0, 0], routes) => records(routes, Loss::parse).map(Self::RouteLost),
            ([CONNECT, 0, 0, 0], []) => Ok(Self::Connect),
            ([RETURN, hop_limit, 0, 0], [toward, routes @ ..]) => {
                let toward = unicast(u32::from_be_bytes(*toward))?;
                let routes = records(routes, Indication::parse)?;
                Ok(Self::Return(Return { toward, hop_limit, routes }))
            }
            _ => Err(Malformed("the kind is unknown, or does not fit the rest")),
        }
    }

    pub fn emit(&self) -> Vec<u8> {
        let indications =
            |routes: &[Indication]| routes.iter().flat_map(Indication::words).collect();
        let (kind, hop_limit, words): (_, _, Vec<u32>) = match self {
            Self::RouteIndication(routes) => (ROUTE_INDICATION, 0, indications(routes)),
            Self::RouteLost(routes) => {
                (ROUTE_LOST, 0, routes.iter().flat_map(Loss::words).collect())
            }
            Self::Connect => (CONNECT, 0, Vec::new()),
            Self::Return(Return { toward, hop_limit, routes }) => {
                (RETURN, *hop_limit, [vec![toward.0], indications(routes)].concat())
            }
        };
        let rest = words.into_iter().flat_map(u32::to_be_bytes);
        [kind, hop_limit, 0, 0].into_iter().chain(rest).collect()
    }
}

impl fmt::Display for Indication {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { destination, counter, hop_count, lifetime } = self;
        let lifetime = lifetime.as_millis();
        write!(f, "{destination} counter={counter} hops={hop_count} lifetime={lifetime}ms")
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} counter={}", self.destination, self.counter)?;
        self.except.map_or(Ok(()), |except| write!(f, " except={except}"))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn list(f: &mut fmt::Formatter, head: &str, routes: &[impl fmt::Display]) -> fmt::Result {
            let routes = routes.iter().map(|route| format!(" {route}"));
            write!(f, "{head}{}", text::joined(routes, ","))
        }
        match self {
            Self::RouteIndication(routes) => list(f, "INDICATION", routes),
            Self::RouteLost(routes) => list(f, "LOST", routes),
            Self::Connect => f.write_str("CONNECT"),
            Self::Return(Return { toward, hop_limit, routes }) => {
                list(f, &format!("RETURN toward={toward} limit={hop_limit}"), routes)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROUTE: Indication = Indication {
        destination: Addr::new(10, 1, 0, 1),
        counter: Seq32(258),
        hop_count: 3,
        lifetime: millis(17_500),
    };
    const ROUTE_BYTES: [u8; 12] = [10, 1, 0, 1, 0, 0, 1, 2, 3, 0, 0x44, 0x5c];
    const ROUTE_TEXT: &str = "10.1.0.1 counter=258 hops=3 lifetime=17500ms";

    fn check(message: Message, bytes: &[&[u8]], text: &str) {
        let bytes = bytes.concat();
        assert_eq!(message.emit(), bytes);
        assert_eq!(message.to_string(), text);
        assert_eq!(Message::parse(&bytes), Ok(message));
        for cut in [1, 4] {
            assert!(Message::parse(&bytes[..bytes.len() - cut]).is_err());
        }
    }

    #[test]
    fn each_message_has_its_bytes_and_its_text() {
        check(
            Message::RouteIndication(vec![ROUTE, ROUTE]),
            &[&[1, 0, 0, 0], &ROUTE_BYTES, &ROUTE_BYTES],
            &format!("INDICATION {ROUTE_TEXT}, {ROUTE_TEXT}"),
        );
        let (destination, except) = (ROUTE.destination, Some(Addr::new(10, 1, 0, 5)));
        check(
            Message::RouteLost(vec![Loss { destination, counter: Seq32(7), except }]),
            &[&[2, 0, 0, 0, 10, 1, 0, 1, 0, 0, 0, 7, 10, 1, 0, 5]],
            "LOST 10.1.0.1 counter=7 except=10.1.0.5",
        );
        check(Message::Connect, &[&[3, 0, 0, 0]], "CONNECT");
        let toward = Addr::new(10, 1, 0, 9);
        check(
            Message::Return(Return { toward, hop_limit: 200, routes: vec![ROUTE] }),
            &[&[4, 200, 0, 0, 10, 1, 0, 9], &ROUTE_BYTES],
            &format!("RETURN toward=10.1.0.9 limit=200 {ROUTE_TEXT}"),
        );
    }
}
