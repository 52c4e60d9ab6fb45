//! ORP's messages, as docs/orp-wire.md specifies them. Parsing never panics, whatever the bytes.

mod coding;
mod emit;
mod parse;
#[cfg(test)]
mod tests;
mod text;

use manet_core::parts::Seq16;
use manet_core::{Addr, Duration};

use super::cost::Grade;
use super::labels::Label;

const HELLO: u8 = 1;
const WELCOME: u8 = 2;
const NEW_NODE: u8 = 3;
const NT_REQUEST: u8 = 4;
const NT_REPLY: u8 = 5;
const ROUTE_REQUEST: u8 = 6;
const ROUTE_REPLY: u8 = 7;
const ROUTE_ERROR: u8 = 8;
const ROUTE_UPDATE: u8 = 9;
const PROBE: u8 = 10;

/// The flag of a Welcome that crosses two hops.
const RELAYED: u8 = 1;
/// The flag of a request or reply whose originator wants further routes. It follows `Spread`.
const ALTERNATES: u8 = 4;
/// The flag of a request that ends with the rank of its bound, and of a reply that ends with its step.
const RANKED: u8 = 8;
/// The flag of a Hello body whose listings have grades. Only release 0.1.0 sends others.
const GRADED: u8 = 8;
/// In such a listing: the distance from the last address that says that the address follows, and the bit
/// which says that the offer does.
const FAR: u8 = 3;
const HAS_OFFER: u8 = 16;
/// The flag of a Route Error about a destination and not a link.
const UNREACHABLE: u8 = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    Hello(Purpose, HelloBody),
    Welcome(HelloBody),
    /// From a node two hops away from the new one, which says only that it exists.
    RelayedWelcome {
        joiner: Addr,
        welcomer: Addr,
    },
    NewNode(NewNode),
    NtRequest,
    NtReply(Vec<Addr>),
    Request(Request),
    Reply(Reply),
    LinkError(LinkError),
    /// The sender has no route to this destination, and could not find one.
    Unreachable(Addr),
    Update(Update),
    /// It says nothing. The sender's rate control learns from it.
    Probe,
}

/// Why a Hello is sent. The number is the message's flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Periodic = 0,
    Joining = 1,
    /// It asks for an answer.
    Check = 2,
    Answer = 3,
}

/// The body of a Hello or a Welcome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HelloBody {
    pub seq: Seq16,
    /// The next Hello comes within this time.
    pub interval: Duration,
    /// In ascending order of address.
    pub listings: Vec<Listing>,
}

/// An address that the sender of a Hello hears or has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listing {
    pub address: Addr,
    pub status: Status,
    /// The address's sequence number, if the sender offers its direct route to it.
    pub offer: Option<Seq16>,
}

impl Listing {
    /// That of the link to the address, if there is one.
    pub fn grade(&self) -> Option<Grade> {
        match self.status {
            Status::Heard => None,
            Status::Own => Some(Grade::GOOD),
            Status::Linked(grade) => Some(grade),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The sender hears it, but does not know that the link works both ways.
    Heard,
    /// It is another of the sender's own addresses.
    Own,
    Linked(Grade),
}

impl Status {
    /// What a listing offers, unless it says otherwise. Few nodes ever raise their number.
    fn usual_offer(self) -> Option<Seq16> {
        (self != Self::Heard).then_some(Seq16(0))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewNode {
    /// The hops that it may still travel.
    pub radius: u8,
    /// The nodes before the sender, starting with the new one. Never empty.
    pub path: Vec<Addr>,
}

/// Who passes a request on. The number is in the message's flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spread {
    /// Its one receiver; `ahead` suggests a route from there.
    Directed = 0,
    /// The neighbours in `ahead`.
    Pruned = 1,
    /// Every neighbour.
    Everyone = 2,
    /// Every neighbour, at once and again whenever it meets a stranger.
    Standing = 3,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    pub spread: Spread,
    pub alternates: bool,
    pub id: u16,
    /// The hops that it may still travel.
    pub radius: u8,
    pub destination: Addr,
    /// The label that the answer must beat, for all the nodes so far to accept it.
    pub bound: Option<Label>,
    /// The nodes before the sender, starting with the originator.
    pub path: Vec<Addr>,
    pub ahead: Vec<Addr>,
}

/// The sender's route to a destination.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advert {
    pub destination: Addr,
    pub label: Label,
    /// The nodes between the sender and the destination.
    pub between: Vec<Addr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    pub alternates: bool,
    pub advert: Advert,
    /// What each node adds to the rank.
    pub step: u16,
    /// The nodes that it has to pass after the receiver, starting with the last: the originator.
    pub back: Vec<Addr>,
    /// Further routes, each as the nodes between the receiver and the destination.
    pub routes: Vec<Vec<Addr>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkError {
    pub id: u16,
    /// The hops that it may still travel.
    pub radius: u8,
    pub reporter: Addr,
    pub lost: Addr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    /// The source of data that it travels back to.
    pub source: Addr,
    pub advert: Advert,
}
