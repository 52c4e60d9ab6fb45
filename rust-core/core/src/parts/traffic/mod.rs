//! What a node does with unicast packets besides choosing their routes.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use super::{Pacer, Verdict};
use crate::{
    Addr, Arrival, Context, DropReason, Duration, Failure, Frame, Hop, Instant, Overheard, Packet,
    PacketId, Receipt, Usage, Wants, millis, secs,
};

const MOST_PACKETS: usize = 64;
/// How long a packet is remembered. No source uses an identification again so soon.
const MEMORY: Duration = secs(5);
/// Where more than this share of frames needs a retry, airtime is short.
const CONTESTED: f64 = 0.15;
const SATURATED: Duration = millis(16);
/// The fewest hops that lead back to a node without turning round.
const SHORTEST_CIRCLE: u8 = 3;

/// What tells one IP packet or fragment from another.
type Key = (u16, Addr, Addr, u8, u16);

fn key(packet: &Packet) -> Key {
    (packet.ident, packet.source, packet.destination, packet.protocol, packet.fragment_offset)
}

/// A packet that has been at this node.
#[derive(Clone, Copy, Debug)]
struct Visit {
    key: Key,
    until: Instant,
    /// The TTL that it came with. Each hop and each further try lowers that. It is 0 once the key has come
    /// with one that is no lower, so its source does not number its packets.
    ttl: u8,
    previous: Option<Hop>,
    next: Option<Hop>,
    /// Its handle, once the link layer has given it back.
    failed: Option<PacketId>,
    /// Whether a node further on has been heard to transmit it.
    has_gone_on: bool,
}

impl Visit {
    /// Whether the packet, which has come again with a lower TTL, cannot have come back from further on.
    fn is_copy(&self, packet: &Packet, from: Option<Hop>) -> bool {
        from.is_some() && from != self.next && self.ttl - packet.ttl < SHORTEST_CIRCLE
    }
}

/// A [`Pacer`], and a memory of the last packets, which keeps them from multiplying and from circling.
///
/// A frame also fails if only its acknowledgments are lost, and on a fading link that is the usual case.
/// To send its packet again then makes a copy. So a node does not if it has overheard the packet go on,
/// and a relay drops a copy of a packet that it has had. One that may have come back is passed on, as that
/// can be a repair. But where airtime is short it is dropped too, in favour of those that have not circled.
///
/// The protocol shows it each packet to relay ([`receive`](Self::receive)), each that has a route
/// ([`admit`](Self::admit)), each receipt, and each frame that [fails](Self::fail) or is
/// [overheard](Self::overhear).
/// A packet with a routing header is shown with its own IP protocol.
#[derive(Clone, Debug)]
pub struct Traffic {
    /// It has the deadline, and gives back the packets that were not admitted.
    pub pacer: Pacer,
    drops_repeats: bool,
    /// Oldest first.
    visits: VecDeque<Visit>,
    /// The moving averages of the acknowledged frames that needed several tries, and of their time in the
    /// link layer.
    retried: f64,
    delay: Duration,
}

impl Traffic {
    /// Unless it `drops_repeats`, it remembers nothing.
    pub fn new(pacer: Pacer, drops_repeats: bool) -> Self {
        let visits = VecDeque::with_capacity(if drops_repeats { MOST_PACKETS } else { 0 });
        Self { pacer, drops_repeats, visits, retried: 0.0, delay: Duration::ZERO }
    }

    /// Whether a packet for another node is to be routed. If not, it has been dropped as a repeat.
    #[must_use]
    pub fn receive(&mut self, cx: &mut Context, packet: Packet, arrival: Option<Arrival>) -> bool {
        let Some(arrival) = arrival.filter(|_| self.drops_repeats) else { return true };
        let (from, is_contested) = (arrival.hop(), self.retried > CONTESTED);
        let reason = match self.find(cx.now, &packet) {
            None => {
                self.remember(cx.now, &packet, from);
                (is_contested && cx.identity.owns(packet.source)).then_some(DropReason::Congestion)
            }
            Some(visit) if packet.ttl >= visit.ttl => {
                (visit.ttl, visit.previous, visit.has_gone_on) = (0, from, false);
                None
            }
            Some(visit) if visit.is_copy(&packet, from) => Some(DropReason::Duplicate),
            Some(_) if is_contested => Some(DropReason::Congestion),
            Some(visit) => {
                (visit.ttl, visit.previous, visit.has_gone_on) = (packet.ttl, from, false);
                None
            }
        };
        reason.inspect(|reason| cx.discard(packet.id, *reason)).is_none()
    }

    /// Notes an acknowledged frame.
    pub fn take_receipt(&mut self, cx: &Context, receipt: &Receipt) {
        self.retried += 0.05 * (f64::from(receipt.tries > 1) - self.retried);
        self.delay = (self.delay * 19 + receipt.delay.min(secs(1))) / 20;
        self.pacer.take_receipt(cx, receipt);
    }

    /// Whether a packet may go to `hop` now, as for [`Pacer::admit`]. If not, it is held or released.
    #[must_use]
    pub fn admit(&mut self, cx: &mut Context, packet: Packet, hop: Hop, hops: usize) -> bool {
        self.admit_unpaced(cx, packet, hop) && self.pacer.admit(cx, packet, hop, hops)
    }

    /// The same for a packet with a routing header, which the pacer could not keep. It may go unless it
    /// has failed and gone on after all. Then it is released.
    #[must_use]
    pub fn admit_unpaced(&mut self, cx: &mut Context, packet: Packet, hop: Hop) -> bool {
        let Some(visit) = self.find(cx.now, &packet) else { return true };
        if visit.has_gone_on && visit.failed == Some(packet.id) {
            cx.release(packet.id);
            return false;
        }
        visit.next = Some(hop);
        true
    }

    /// Notes a failed frame, and returns what is to become of its content: a paced packet gets another try
    /// even after congestion.
    pub fn fail(&mut self, cx: &mut Context, failure: &Failure, verdict: Verdict) -> Verdict {
        if let Frame::Data(data) = failure.frame
            && let Some(visit) = self.find_or_add_own(cx, &data.packet)
        {
            visit.failed = Some(data.packet.id);
        }
        let is_paced = self.pacer.fail(cx, failure, verdict);
        if is_paced && verdict == Verdict::Congestion { Verdict::Retry } else { verdict }
    }

    /// Notes a frame between other nodes. Returns whether that may give a packet its turn.
    pub fn overhear(&mut self, cx: &Context, overheard: &Overheard) -> bool {
        if let Frame::Data(data) = overheard.frame
            && let Some(visit) = self.find_or_add_own(cx, &data.packet)
        {
            let is_further = data.packet.ttl < visit.ttl.saturating_sub(1);
            visit.has_gone_on |= is_further && overheard.from.hop() != visit.previous;
        }
        self.pacer.overhear(cx, overheard)
    }

    /// Whether the link layer keeps frames so long that a further try of one packet costs others theirs.
    pub fn is_saturated(&self) -> bool {
        self.delay > SATURATED
    }

    /// The neighbour that a packet came from, if that is remembered.
    pub fn previous_hop(&mut self, now: Instant, packet: &Packet) -> Option<Hop> {
        self.find(now, packet)?.previous
    }

    /// The protocol's `wants`, and its own.
    pub fn wants(&self, wants: Wants) -> Wants {
        self.pacer.wants(wants.with_overhearing(wants.overhearing || self.drops_repeats))
    }

    /// The sizes and bounds of the pacer's tables, and of its own.
    pub fn usage(&self) -> [Usage; 3] {
        let [packets, flows] = self.pacer.usage();
        [packets, flows, Usage::new("remembered packets", self.visits.len(), MOST_PACKETS)]
    }

    fn find(&mut self, now: Instant, packet: &Packet) -> Option<&mut Visit> {
        let (key, latest) = (key(packet), self.visits.iter_mut().rev());
        latest.take_while(|visit| now < visit.until).find(|visit| visit.key == key)
    }

    /// A host may show a packet of the node's own before it has an identification, so those are remembered
    /// only when they are seen again, and never with the identification 0.
    fn find_or_add_own(&mut self, cx: &Context, packet: &Packet) -> Option<&mut Visit> {
        let is_own = self.drops_repeats && cx.identity.owns(packet.source);
        if is_own && packet.ident == 0 {
            return None;
        }
        if is_own && self.find(cx.now, packet).is_none() {
            self.remember(cx.now, &Packet { ttl: u8::MAX, ..*packet }, None);
        }
        self.find(cx.now, packet)
    }

    fn remember(&mut self, now: Instant, packet: &Packet, previous: Option<Hop>) {
        if self.visits.len() == MOST_PACKETS {
            self.visits.pop_front();
        }
        let (key, until, ttl) = (key(packet), now + MEMORY, packet.ttl);
        self.visits.push_back(Visit {
            key,
            until,
            ttl,
            previous,
            next: None,
            failed: None,
            has_gone_on: false,
        });
    }
}
