//! The entries of a network's log.

use manet_core::{Addr, Descriptor, DropReason, Hop, Instant, Prefix};

use crate::{Datagram, Link, LossCause};

/// Something that happened at one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Event {
    /// When.
    pub at: Instant,
    /// Where.
    pub node: usize,
    /// What.
    pub kind: EventKind,
}

/// What can happen at a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// It started, or started again.
    Started,
    /// It crashed.
    Crashed,
    /// Its interface on this channel came up or changed.
    InterfaceUp(u8),
    /// Its interface on this channel went down.
    InterfaceDown(u8),
    /// An explicit link from it was made or changed.
    Linked(Link),
    /// An explicit link from it was cut.
    Cut(Link),
    /// It was told a link's cost, or that the link is gone.
    LinkCost(Hop, Option<u32>),
    /// It joined a group.
    Joined(Addr),
    /// It left a group.
    Left(Addr),
    /// Its deadline passed.
    Timeout,
    /// An application on it sent a packet.
    Originated(Datagram),
    /// It sent a control message to a hop.
    Sent(Hop, Datagram),
    /// It forwarded a data packet to a hop.
    Forwarded(Hop, Datagram),
    /// It received a frame from a hop.
    Received(Hop, Datagram),
    /// It overheard a frame from a hop.
    Overheard(Hop, Datagram),
    /// It was told that a frame to a hop failed.
    Failed(Hop, Datagram),
    /// It kept a data packet for later.
    Held(Datagram),
    /// It handed a data packet to its applications.
    Delivered(Datagram),
    /// It dropped a data packet.
    Dropped(DropReason, Datagram),
    /// A frame or a packet vanished without its knowing.
    Lost(LossCause, Datagram),
    /// Its route to a destination now has this hop and metric, or is gone.
    RouteChanged(Prefix, Option<(Hop, u32)>),
}

/// A control message that a node sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// When.
    pub at: Instant,
    /// The sender.
    pub node: usize,
    /// Who was to receive it.
    pub hop: Hop,
    /// Its IP TTL.
    pub ttl: u8,
    /// Its payload.
    pub bytes: Vec<u8>,
    /// The protocol's description of it.
    pub text: String,
}

impl Event {
    /// One line for people to read, with messages in the protocol's own words.
    pub fn describe(&self, protocol: &Descriptor) -> String {
        format!("{} node {} {}", self.at, self.node, self.kind.describe(protocol))
    }
}

impl EventKind {
    /// What the node does, in words that follow its name.
    pub fn describe(&self, protocol: &Descriptor) -> String {
        let text = |datagram| describe_datagram(datagram, protocol);
        match self {
            Self::Started => "starts".into(),
            Self::Crashed => "crashes".into(),
            Self::InterfaceUp(channel) => format!("has interface {channel} up"),
            Self::InterfaceDown(channel) => format!("has interface {channel} down"),
            Self::Linked(link) => format!("gains link {link}"),
            Self::Cut(link) => format!("loses link {link}"),
            Self::LinkCost(hop, Some(cost)) => format!("learns that {hop:?} costs {cost}"),
            Self::LinkCost(hop, None) => format!("learns that {hop:?} is gone"),
            Self::Joined(group) => format!("joins {group}"),
            Self::Left(group) => format!("leaves {group}"),
            Self::Timeout => "times out".into(),
            Self::Originated(packet) => format!("originates {}", text(packet)),
            Self::Sent(hop, packet) => format!("sends to {hop:?}: {}", text(packet)),
            Self::Forwarded(hop, packet) => format!("forwards to {hop:?}: {}", text(packet)),
            Self::Received(hop, packet) => format!("receives from {hop:?}: {}", text(packet)),
            Self::Overheard(hop, packet) => format!("overhears {hop:?}: {}", text(packet)),
            Self::Failed(hop, packet) => format!("fails to reach {hop:?}: {}", text(packet)),
            Self::Held(packet) => format!("holds {}", text(packet)),
            Self::Delivered(packet) => format!("delivers {}", text(packet)),
            Self::Dropped(reason, packet) => format!("drops ({reason}) {}", text(packet)),
            Self::Lost(cause, packet) => format!("loses ({cause:?}) {}", text(packet)),
            Self::RouteChanged(to, Some((hop, metric))) => {
                format!("routes {to} via {hop:?}, metric {metric}")
            }
            Self::RouteChanged(to, None) => format!("has no route to {to}"),
        }
    }
}

fn describe_datagram(datagram: &Datagram, protocol: &Descriptor) -> String {
    let Datagram { source, destination, ttl, .. } = datagram;
    let parts = [
        datagram.ticket.map(|ticket| format!("{ticket}:")),
        (!datagram.for_port).then(|| format!("{source} > {destination}")),
        datagram.readable(protocol.info).map(|bytes| protocol.describe(bytes)),
        Some(format!("(TTL {ttl})")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
