//! Packets that come back (`LoopWait`).
//!
//! Routes lead in a circle while bad news spreads. A packet would use up its TTL there within
//! milliseconds and fill the channel that the news needs, so it waits.

use std::collections::VecDeque;

use manet_core::{Addr, Context, Duration, Packet};

use super::Dv;

/// A loop is a few hops long, so few other packets pass before one returns.
const REMEMBERED: usize = 32;

/// What tells one IP packet from another: source, destination, protocol, identification, offset.
type Fingerprint = (Addr, Addr, u8, u16, u16);

/// The last packets to be relayed, with the TTL that each came with.
#[derive(Clone, Debug)]
pub struct RecentPackets(VecDeque<(Fingerprint, u8)>);

impl Default for RecentPackets {
    fn default() -> Self {
        Self(VecDeque::with_capacity(REMEMBERED))
    }
}

impl RecentPackets {
    /// Notes a packet, and returns whether it has been here before. A second copy from a neighbour
    /// that missed the acknowledgment has lost only one from its TTL.
    fn has_returned(&mut self, packet: &Packet) -> bool {
        let Packet { source, destination, protocol, ident, fragment_offset, ttl, .. } = *packet;
        let fingerprint = (source, destination, protocol, ident, fragment_offset);
        let earlier = self.0.iter().rev().find(|(other, _)| *other == fingerprint);
        let returned = earlier.is_some_and(|(_, earlier)| earlier.saturating_sub(ttl) >= 2);
        if self.0.len() == REMEMBERED {
            self.0.pop_front();
        }
        self.0.push_back((fingerprint, ttl));
        returned
    }
}

impl Dv {
    /// If a neighbour's packet has been here before, pauses its route and asks the next hop for
    /// news. Any change to the route ends the pause.
    pub(super) fn watch_for_loop(&mut self, cx: &mut Context, packet: &Packet) {
        if !self.params.loop_wait.is_zero()
            && (self.recent.has_returned(packet) || cx.identity.owns(packet.source))
            && let Some(hop) = self.open_route(packet.destination)
        {
            self.counts.loops += 1;
            self.pauses.set(packet.destination, cx.now + self.params.loop_wait);
            self.request(cx, hop, Duration::ZERO);
        }
    }
}
