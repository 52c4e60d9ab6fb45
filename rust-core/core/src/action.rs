//! Everything that a node can ask of its host.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Addr, Hop, PacketId, Prefix};

/// Why a data packet was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DropReason {
    /// There was no route, and the node did not look for one.
    NoRoute,
    /// A search or a repair found no route.
    SearchFailed,
    /// The link to the next hop broke.
    LinkBroken,
    /// The link layer's queue overflowed or held the frame too long.
    Congestion,
    /// The send buffer was full.
    BufferFull,
    /// It waited in the send buffer too long.
    BufferTimeout,
    /// Its TTL ran out.
    TtlExpired,
    /// The node had seen it before.
    Duplicate,
    /// The interface that it needed is down.
    InterfaceDown,
    /// Its routing header made no sense.
    Malformed,
    /// It was for a node that has not made itself known as a destination.
    UnknownDestination,
}

impl DropReason {
    /// Every reason, in the order of declaration.
    pub const ALL: &[Self] = &[
        Self::NoRoute,
        Self::SearchFailed,
        Self::LinkBroken,
        Self::Congestion,
        Self::BufferFull,
        Self::BufferTimeout,
        Self::TtlExpired,
        Self::Duplicate,
        Self::InterfaceDown,
        Self::Malformed,
        Self::UnknownDestination,
    ];

    /// The name used in counters and traces.
    pub const fn name(self) -> &'static str {
        match self {
            Self::NoRoute => "no-route",
            Self::SearchFailed => "search-failed",
            Self::LinkBroken => "link-broken",
            Self::Congestion => "congestion",
            Self::BufferFull => "buffer-full",
            Self::BufferTimeout => "buffer-timeout",
            Self::TtlExpired => "ttl-expired",
            Self::Duplicate => "duplicate",
            Self::InterfaceDown => "interface-down",
            Self::Malformed => "malformed",
            Self::UnknownDestination => "unknown-destination",
        }
    }
}

impl fmt::Display for DropReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Puts a routing header on a packet, changes it, or takes it off. A kept packet stays as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rewrite<B> {
    /// How many bytes to take from the front of the IP payload.
    pub strip: u16,
    /// What to put in their place.
    pub header: B,
    /// The IP protocol number afterwards.
    pub protocol: u8,
    /// The IP destination afterwards.
    pub destination: Addr,
}

/// One request to the host. `B` holds bytes: a host reads them as `&[u8]`.
///
/// Every data packet gets exactly one *final* action: `Drop`, `Release`, or a `Forward` or
/// `Deliver` without `keep`. If that does not come at once, `Hold` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Action<B> {
    /// Transmit a control message: over UDP if the protocol has a port, else straight over IP.
    Send {
        /// Who is to receive the frame.
        hop: Hop,
        /// The IP source.
        source: Addr,
        /// The IP destination.
        destination: Addr,
        /// The IP TTL.
        ttl: u8,
        /// The payload.
        message: B,
    },
    /// Transmit a data packet. Unless it is fresh from this node's applications, the host takes
    /// one from its TTL and drops it at zero, so that neither loops nor retries last for ever.
    Forward {
        /// Which packet.
        packet: PacketId,
        /// Who is to receive the frame.
        hop: Hop,
        /// A change to make first.
        rewrite: Option<Rewrite<B>>,
        /// Send a copy, and keep the packet for a later action.
        keep: bool,
    },
    /// Hand a data packet to this node's applications.
    Deliver {
        /// Which packet.
        packet: PacketId,
        /// A change to make first.
        rewrite: Option<Rewrite<B>>,
        /// Deliver a copy, and keep the packet for a later action.
        keep: bool,
    },
    /// Keep a data packet for a later action.
    Hold {
        /// Which packet.
        packet: PacketId,
    },
    /// Discard a data packet as lost.
    Drop {
        /// Which packet.
        packet: PacketId,
        /// Why.
        reason: DropReason,
    },
    /// Discard a packet that has done its job: its copies have gone on, or it held only a routing
    /// header.
    Release {
        /// Which packet.
        packet: PacketId,
    },
    /// For traces only: the route in use for a destination appeared, changed or went.
    RouteChanged {
        /// Where the route leads.
        destination: Prefix,
        /// The new next hop, if there is one.
        hop: Option<Hop>,
        /// The new route's cost, or 0 if there is none.
        metric: u32,
    },
    /// What the routing header says about the frame that has just arrived or been overheard. The
    /// host cannot tell, as the IP source need not be the transmitter, and may ignore it.
    Heard {
        /// The neighbour that transmitted the frame.
        from: Hop,
        /// For traces: the control message that the frame brought to this node, or else nothing.
        message: B,
    },
}

impl<B> Action<B> {
    /// The packet for which this is the final action, if it is one.
    pub fn finishes(&self) -> Option<PacketId> {
        match *self {
            Self::Forward { packet, keep, .. } | Self::Deliver { packet, keep, .. } => {
                (!keep).then_some(packet)
            }
            Self::Drop { packet, .. } | Self::Release { packet } => Some(packet),
            Self::Send { .. }
            | Self::Hold { .. }
            | Self::RouteChanged { .. }
            | Self::Heard { .. } => None,
        }
    }

    /// The same action with its bytes held in another way.
    pub fn map_bytes<C>(self, convert: impl FnOnce(B) -> C) -> Action<C> {
        fn map<B, C>(old: Option<Rewrite<B>>, convert: impl FnOnce(B) -> C) -> Option<Rewrite<C>> {
            old.map(|old| Rewrite {
                strip: old.strip,
                header: convert(old.header),
                protocol: old.protocol,
                destination: old.destination,
            })
        }
        match self {
            Self::Send { hop, source, destination, ttl, message } => {
                Action::Send { hop, source, destination, ttl, message: convert(message) }
            }
            Self::Forward { packet, hop, rewrite, keep } => {
                Action::Forward { packet, hop, rewrite: map(rewrite, convert), keep }
            }
            Self::Deliver { packet, rewrite, keep } => {
                Action::Deliver { packet, rewrite: map(rewrite, convert), keep }
            }
            Self::Hold { packet } => Action::Hold { packet },
            Self::Drop { packet, reason } => Action::Drop { packet, reason },
            Self::Release { packet } => Action::Release { packet },
            Self::RouteChanged { destination, hop, metric } => {
                Action::RouteChanged { destination, hop, metric }
            }
            Self::Heard { from, message } => Action::Heard { from, message: convert(message) },
        }
    }
}

/// A list of actions. Clear it and use it again, and it stops allocating.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Actions {
    list: Vec<Action<Range<usize>>>,
    bytes: Vec<u8>,
}

impl Actions {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends an action, copying its bytes.
    #[inline]
    pub fn push(&mut self, action: Action<&[u8]>) {
        self.list.push(action.map_bytes(|bytes| {
            let start = self.bytes.len();
            self.bytes.extend_from_slice(bytes);
            start..self.bytes.len()
        }));
    }

    /// The action at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Action<&[u8]>> {
        let action = self.list.get(index)?.clone();
        Some(action.map_bytes(|range| &self.bytes[range]))
    }

    /// The actions, in the order in which to carry them out.
    pub fn iter(&self) -> impl Iterator<Item = Action<&[u8]>> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// Whether an action from index `first` on is the final one for `packet`, or holds it.
    #[inline]
    pub fn answers(&self, packet: PacketId, first: usize) -> bool {
        self.list.iter().skip(first).any(|action| match *action {
            Action::Hold { packet: held } => held == packet,
            _ => action.finishes() == Some(packet),
        })
    }

    /// How many actions there are.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Empties the list and keeps its memory.
    pub fn clear(&mut self) {
        self.list.clear();
        self.bytes.clear();
    }
}
