//! The messages and the routing header. docs/zrp.md has their layout. Parsing never panics.

mod emit;
mod parse;
#[cfg(test)]
mod tests;
mod text;

use arrayvec::ArrayVec;
use manet_core::Addr;
use manet_core::parts::Seq16;

pub use text::{describe, joined};

/// The most nodes of a route, with its ends.
pub const MAX_PATH: usize = 64;
/// The most addresses of any other list.
pub const MAX_LIST: usize = 255;

pub type Path = ArrayVec<Addr, MAX_PATH>;

const HELLO: u8 = 1;
const QUERY: u8 = 2;
const REPLY: u8 = 3;
const UPDATE: u8 = 4;
const ERROR: u8 = 5;
const HEADER: u8 = 6;

/// The one flag of a query.
const FLOOD: u8 = 1;

/// What goes to the UDP port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    Hello(Hello),
    Query(Query),
    Notice(Notice),
}

/// IARP 4.A, without masks and metrics.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkState {
    pub source: Addr,
    pub seq: Seq16,
    pub neighbours: Vec<Addr>,
    /// The source's other addresses.
    pub aliases: Vec<Addr>,
}

/// The beacon of neighbour discovery on one interface, and the link states that ride on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hello {
    pub own: LinkState,
    /// The nodes that the sender hears on this interface, other than its link state's neighbours.
    pub heard: Vec<Addr>,
    /// Those of its link state's neighbours that it does not hear on this interface.
    pub unheard: Vec<Addr>,
    /// The nodes whose signal it finds weak.
    pub weak: Vec<Addr>,
    pub relayed: Vec<LinkState>,
}

impl Hello {
    /// Whether the sender hears `node` on the interface that this was sent on.
    pub fn hears(&self, node: Addr) -> bool {
        self.heard.contains(&node)
            || self.own.neighbours.contains(&node) && !self.unheard.contains(&node)
    }
}

/// IERP's ROUTE_REQUEST and the BRP packet around it, which share their fields (BRP 4.A, note).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub id: u16,
    pub destination: Addr,
    /// Whether every neighbour is a recipient.
    pub flood: bool,
    /// The nodes that have sent it, from the source to the previous bordercaster. Never empty.
    pub route: Vec<Addr>,
    /// The sender's neighbours in its bordercast tree.
    pub recipients: Vec<Addr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NoticeKind {
    /// IERP's ROUTE_REPLY.
    Reply,
    /// A relay has changed a packet's route to this one.
    Update,
    /// The last node before the destination has found no way on.
    Error,
}

/// A message about a route, on its way back to the route's source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub kind: NoticeKind,
    /// How many more times it may be sent.
    pub hops_left: u8,
    /// The receiver's place in the route, which is not the last.
    pub pointer: usize,
    /// From the source to the destination.
    pub route: Vec<Addr>,
}

/// What a data packet carries until its destination is in the zone of the node that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// The packet's own IP protocol.
    pub protocol: u8,
    /// The receiver's place in the route, which is not the first.
    pub pointer: usize,
    /// From the source to the last node before the destination.
    pub route: Path,
}
