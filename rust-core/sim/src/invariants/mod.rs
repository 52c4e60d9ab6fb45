//! What must hold of every protocol at every step.

mod loops;
mod step;

use std::fmt;

use manet_core::Instant;

pub(crate) use loops::RouteGraph;
pub(crate) use step::{Step, promise_for};

/// A rule that a [`Network`](crate::Network) checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invariant {
    /// A data packet gets its final action or `Hold` at once, and one final action in all. No
    /// action names an unknown handle, and none is left after a [`drain`](crate::Network::drain).
    AnsweredOnce,
    /// Everything in `usage()` is within its bound.
    Bounded,
    /// After a timeout the deadline lies in the future.
    DeadlineAdvances,
    /// Actions name interfaces that are up, strip only bytes that exist, and send control messages
    /// only if the protocol has a port or an IP protocol number.
    ActionsPossible,
    /// A packet from the node meets what `lookup` said that it would.
    LookupKept,
    /// A packet for the node itself without a routing header is delivered at once and unchanged.
    LocalDelivery,
    /// An injected message that is counted as malformed changes no table, and causes no action but
    /// the drop of a packet that held it.
    MalformedIgnored,
    /// If the protocol promises so, the active routes of live nodes never form a loop.
    LoopFree,
    /// Fewer than a million events are pending or fall on one instant. This is always checked,
    /// because it keeps a storm from exhausting the machine.
    NoStorm,
}

impl Invariant {
    /// Every invariant.
    pub const ALL: &[Self] = &[
        Self::AnsweredOnce,
        Self::Bounded,
        Self::DeadlineAdvances,
        Self::ActionsPossible,
        Self::LookupKept,
        Self::LocalDelivery,
        Self::MalformedIgnored,
        Self::LoopFree,
        Self::NoStorm,
    ];
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// A broken invariant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("node {node} broke {invariant} at {at}: {detail}")]
#[non_exhaustive]
pub struct Violation {
    /// Which.
    pub invariant: Invariant,
    /// When.
    pub at: Instant,
    /// Where.
    pub node: usize,
    /// What happened.
    pub detail: String,
}
