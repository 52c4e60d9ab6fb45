//! The links to neighbours.

use manet_core::parts::FrameLosses;
use manet_core::{Identity, IfaceId, Instant};

use super::Dsr;
use super::acks::RoundTrip;
use super::blacklist::Suspicion;

/// What is known of the link to a neighbour.
#[derive(Clone, Debug, Default)]
pub struct Link {
    pub losses: FrameLosses,
    /// The first and the last of a steady series of packets to it.
    pub busy: (Instant, Instant),
    /// Packets need no acknowledgment before then (8.3).
    pub confirmed_until: Instant,
    pub round_trip: RoundTrip,
    pub suspicion: Option<Suspicion>,
}

impl Dsr {
    /// Whether only links that work both ways are used on an interface (3.3.1).
    pub(super) fn is_two_way(&self, identity: &Identity, iface: IfaceId) -> bool {
        !self.params.one_way_links || identity.has_feedback(iface)
    }
}
