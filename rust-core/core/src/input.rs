//! Everything that a host can tell a node.
//!
//! Plugins and recordings hold these types by position, so they never change. A new input is an
//! [`Extension`].

use serde::{Deserialize, Serialize};

use crate::{Addr, Duration, Extension, Hop, IfaceId, Interface};

/// How much of a payload a host shows when it starts with the protocol's routing header.
pub const MAX_HEADER_LEN: usize = 1024;

/// The host's handle for a data packet that it keeps. It may be used again once it is answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PacketId(pub u64);

/// The IP header fields of a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Packet {
    /// The handle that actions name.
    pub id: PacketId,
    /// The IP source.
    pub source: Addr,
    /// The IP destination.
    pub destination: Addr,
    /// The IP protocol number.
    pub protocol: u8,
    /// The TTL as it arrived. The host lowers it.
    pub ttl: u8,
    /// The IP identification.
    pub ident: u16,
    /// Where this fragment starts in its datagram, in bytes.
    pub fragment_offset: u16,
    /// Whether it is a fragment, and not the last.
    pub more_fragments: bool,
    /// The bytes after the IP header.
    pub length: u16,
}

impl Packet {
    /// The [`protocol`](Self::protocol) of a TCP segment.
    pub const TCP: u8 = 6;

    /// An empty UDP datagram with a TTL of 64.
    pub const fn new(id: PacketId, source: Addr, destination: Addr) -> Self {
        Self {
            id,
            source,
            destination,
            protocol: 17,
            ttl: 64,
            ident: 0,
            fragment_offset: 0,
            more_fragments: false,
            length: 8,
        }
    }
}

/// What the radio can say about a received frame.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Arrival {
    /// The interface that received it.
    pub iface: IfaceId,
    /// The neighbour that transmitted it, if the host can tell.
    pub neighbour: Option<Addr>,
    /// The received power in dBm, if the protocol wants it and the host measures it.
    pub signal_dbm: Option<f32>,
}

impl Arrival {
    /// A frame of unknown strength.
    pub const fn new(iface: IfaceId, neighbour: Option<Addr>) -> Self {
        Self { iface, neighbour, signal_dbm: None }
    }

    /// The way back to the transmitter, if that is known.
    pub fn hop(&self) -> Option<Hop> {
        self.neighbour.map(|from| Hop::new(self.iface, from))
    }
}

/// A message that a neighbour sent to the protocol's UDP port.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Control<'a> {
    /// The receiving interface and the IP source.
    pub from: Hop,
    /// The IP TTL as it arrived.
    pub ttl: u8,
    /// Whether it was sent to every neighbour.
    pub broadcast: bool,
    /// The received power in dBm, if the protocol wants it and the host measures it.
    pub signal_dbm: Option<f32>,
    /// The UDP payload.
    pub message: &'a [u8],
}

impl<'a> Control<'a> {
    /// A message of unknown strength.
    pub const fn new(from: Hop, ttl: u8, broadcast: bool, message: &'a [u8]) -> Self {
        Self { from, ttl, broadcast, signal_dbm: None, message }
    }
}

/// A data packet as a protocol sees it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Data<'a> {
    /// Its handle and IP header fields.
    pub packet: Packet,
    /// If its IP protocol is [`Info::ip_protocol`](crate::Info::ip_protocol), the first
    /// [`MAX_HEADER_LEN`] bytes of its payload, so that no host has to know where a routing header
    /// ends. Otherwise empty.
    pub header: &'a [u8],
}

impl From<Packet> for Data<'_> {
    fn from(packet: Packet) -> Self {
        Self { packet, header: &[] }
    }
}

/// The content of a frame that failed or was overheard.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Frame<'a> {
    /// A message for the protocol's UDP port.
    Control(&'a [u8]),
    /// Any other IP packet.
    Data(#[serde(borrow)] Data<'a>),
}

impl Frame<'_> {
    /// The frame with its packet's own IP protocol in the place of `routing`, that of a routing header in
    /// which `next_header` finds it.
    pub fn unwrapped(mut self, routing: u8, next_header: impl FnOnce(&[u8]) -> Option<u8>) -> Self {
        if let Self::Data(data) = &mut self
            && data.packet.protocol == routing
        {
            data.packet.protocol = next_header(data.header).unwrap_or(routing);
        }
        self
    }
}

/// Why a frame did not reach a neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FailureCause {
    /// The neighbour did not answer, so the link is probably gone.
    NoAnswer,
    /// A queue overflowed or the frame waited too long, which says nothing about the link.
    Congestion,
}

/// A frame that the link layer gave up on. A data packet in it has a new handle, and is answered
/// like any other. If only the acknowledgment was lost, sending it again makes a duplicate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure<'a> {
    /// Where it was going.
    pub hop: Hop,
    /// Why it failed.
    pub cause: FailureCause,
    /// What it held, as it was sent.
    #[serde(borrow)]
    pub frame: Frame<'a>,
}

impl Failure<'_> {
    /// Whether a neighbour failed to answer. Any other failure is congestion, which says nothing of a link.
    pub fn is_unanswered(&self) -> bool {
        self.cause == FailureCause::NoAnswer && !self.hop.is_broadcast()
    }
}

/// What it took to get an IP packet to a neighbour: an [`Extension::Acknowledged`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Receipt {
    /// Where it went.
    pub hop: Hop,
    /// Its IP source.
    pub source: Addr,
    /// Its IP destination.
    pub destination: Addr,
    /// Its IP identification.
    pub ident: u16,
    /// The bytes after its IP header.
    pub length: u16,
    /// Whether it was a message for the protocol's UDP port.
    pub is_control: bool,
    /// How often it was transmitted.
    pub tries: u16,
    /// The rate of the last try, in Mbit/s.
    pub mbps: f32,
    /// How long the link layer had it.
    pub delay: Duration,
    /// How many frames the link layer still holds.
    pub queued: u16,
    /// The acknowledgment's power in dBm, if the protocol wants signals and the host measures them.
    pub signal_dbm: Option<f32>,
}

impl Receipt {
    /// The time that its bytes took in the last try, up to a second.
    pub fn airtime(&self) -> Duration {
        let micros = 8.0 * f32::from(self.length) / self.mbps;
        Duration::from_micros((micros as u64).min(1_000_000))
    }
}

/// A unicast frame between two other nodes. A data packet in it is not answered.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Overheard<'a> {
    /// Who sent it, and how it was heard.
    pub from: Arrival,
    /// The node that it was sent to, if the host can tell.
    pub to: Option<Addr>,
    /// What it held.
    #[serde(borrow)]
    pub frame: Frame<'a>,
}

/// One event at one node. A node's outputs depend on its parameters, its
/// [`Setup`](crate::Setup) and its timed inputs alone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Input<'a> {
    /// A control message arrived.
    Control(#[serde(borrow)] Control<'a>),
    /// A data packet needs an answer: from a neighbour, or from this node if there is no arrival.
    Data(#[serde(borrow)] Data<'a>, Option<Arrival>),
    /// A frame to a neighbour failed.
    Failure(#[serde(borrow)] Failure<'a>),
    /// A frame was overheard.
    Overheard(#[serde(borrow)] Overheard<'a>),
    /// An interface came up or changed. With a new address it first goes down.
    InterfaceUp(Interface),
    /// An interface went down.
    InterfaceDown(IfaceId),
    /// The node gained an address that is no interface's main one.
    AddressAdded(Addr),
    /// The node lost such an address.
    AddressRemoved(Addr),
    /// The link to a neighbour has this cost, or with none is gone. Only a host whose link layer
    /// knows its neighbours says so.
    LinkCost(Hop, Option<u32>),
    /// An application joined a multicast group.
    Join(Addr),
    /// The last application left a multicast group.
    Leave(Addr),
    /// The node's deadline passed. An early one does no harm.
    Timeout,
    /// An optional input that has a name.
    Extension(Extension),
}

impl Input<'_> {
    /// The data packet that the node must answer, if it holds one.
    #[inline]
    pub fn packet(&self) -> Option<Packet> {
        match self {
            Self::Data(data, _) | Self::Failure(Failure { frame: Frame::Data(data), .. }) => {
                Some(data.packet)
            }
            _ => None,
        }
    }
}
