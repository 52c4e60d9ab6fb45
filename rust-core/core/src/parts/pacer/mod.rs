//! Flow control from hop to hop, with no message of its own.

mod flow;
#[cfg(test)]
mod tests;

use flow::{Flow, LONGEST_WAIT};

use super::{Trim, Verdict};
use crate::{
    Addr, Context, DropReason, Duration, Failure, Frame, Hop, Identity, IfaceId, Instant, Lookup,
    Overheard, Packet, PacketId, Receipt, Usage, Wants, earliest, millis, secs,
};

const MOST_FLOWS: usize = 64;
const MOST_PACKETS: usize = 256;
/// A flow that has been idle so long makes room for another.
const IDLE: Duration = secs(3);
/// A flow whose frame has collided rests for a random time below this.
const REST: Duration = millis(100);

/// A packet that the protocol is about to route, and that has been here before.
#[derive(Clone, Copy, Debug)]
struct Returning {
    id: PacketId,
    since: Instant,
    /// None if there is no such packet. With an `Option` round the whole, the optimiser compares its
    /// undefined bytes, which valgrind reports in users' programs.
    has_turn: Option<bool>,
}

impl Returning {
    const NONE: Self = Self { id: PacketId(0), since: Instant::ZERO, has_turn: None };
}

/// Keeps a loaded channel below saturation, so that packets wait at their sources and not on the way.
///
/// A node sends a flow's next packet once it has overheard the next hop pass on the last, and a source
/// leaves a gap that grows with the delay that it sees. Packets that have waited long let fresh ones
/// pass. TCP, which paces itself, is left alone, and so is an interface that gives no [`Receipt`].
///
/// The protocol asks it to [`admit`](Self::admit) each packet for which it has a route, and shows it
/// receipts, failures and overheard frames. After those, after `admit`, and at the deadline, it routes
/// what [`pop`](Self::pop) gives back, and asks again.
#[derive(Clone, Debug)]
pub struct Pacer {
    is_on: bool,
    longest_wait: Duration,
    /// Those on which the host has given a receipt.
    ifaces: Vec<IfaceId>,
    flows: Vec<Flow>,
    held: usize,
    returning: Returning,
    /// When the first packet went that the link layer has said nothing since. A radio that is off is mute.
    mute_since: Option<Instant>,
    due: Option<Instant>,
}

/// What the protocol tells it.
impl Pacer {
    /// Unless it `is_on`, it admits everything. No packet waits longer than `longest_wait`.
    pub fn new(is_on: bool, longest_wait: Duration) -> Self {
        let (ifaces, flows) = Default::default();
        let (returning, mute_since) = (Returning::NONE, None);
        Self { is_on, longest_wait, ifaces, flows, held: 0, returning, mute_since, due: None }
    }

    /// Whether a packet may go to `hop` now, on a route of so many `hops`. If so, the protocol must
    /// forward it. If not, it is held.
    #[must_use]
    pub fn admit(&mut self, cx: &mut Context, packet: Packet, hop: Hop, hops: usize) -> bool {
        let (now, since) = (cx.now, self.since(cx.now, packet.id));
        let returning = std::mem::replace(&mut self.returning, Returning::NONE);
        let has_turn = returning.id == packet.id && returning.has_turn == Some(true);
        // A packet whose TTL runs out here will bring no receipt.
        let is_exempt = packet.protocol == Packet::TCP || packet.ttl == 1 || hop.is_broadcast();
        let is_mute = self.mute_since.is_some_and(|first| now - first >= LONGEST_WAIT);
        if is_exempt || is_mute || !self.ifaces.contains(&hop.iface) {
            return true;
        }
        let is_next = since == now && self.full_until(now).is_none();
        let Some(flow) = self.open(cx, &packet) else { return true };
        if has_turn || is_next && flow.waiting.is_empty() && flow.opens(now) <= now {
            flow.note_forward(now, since, hop, hops);
            self.mute_since.get_or_insert(now);
            return true;
        }
        cx.hold(packet.id);
        let place = flow.waiting.partition_point(|(other, _)| *other <= since);
        flow.waiting.insert(place, (since, packet));
        (self.held, self.due) = (self.held + 1, Some(now));
        if self.held > MOST_PACKETS {
            let longest = (0..self.flows.len()).max_by_key(|at| self.flows[*at].waiting.len());
            self.drop_oldest(cx, longest.expect("packets wait"));
        }
        false
    }

    /// Returns a packet whose turn has come. Call it until it returns none.
    pub fn pop(&mut self, cx: &mut Context) -> Option<Packet> {
        (self.due, self.returning) = (None, Returning::NONE);
        if self.held == 0 {
            return None;
        }
        let (now, expiry) = (cx.now, self.expire(cx));
        let full_until = self.full_until(now).unwrap_or(now);
        let opens = |flow: &Flow| flow.opens(now).max(full_until);
        let waiting = self.flows.iter_mut().filter(|flow| !flow.waiting.is_empty());
        let next = waiting.min_by_key(|flow| (opens(flow), flow.is_stale(now), flow.served))?;
        if opens(next) > now {
            self.due = earliest([expiry, Some(opens(next))]);
            return None;
        }
        let (since, packet) = next.take(now)?;
        next.waiting.trim();
        self.held -= 1;
        self.returning = Returning { id: packet.id, since, has_turn: Some(true) };
        Some(packet)
    }

    /// The packet that the protocol routes next has waited elsewhere `since` then.
    pub fn note_wait(&mut self, id: PacketId, since: Instant) {
        self.returning = Returning { id, since, has_turn: Some(false) };
    }

    /// Notes a failed frame, and returns whether it held a paced packet. Such a one is worth routing
    /// again even after congestion.
    pub fn fail(&mut self, cx: &mut Context, failure: &Failure, verdict: Verdict) -> bool {
        self.mute_since = None;
        let Frame::Data(data) = failure.frame else { return false };
        let Packet { id, source, destination, .. } = data.packet;
        let since = self.find(cx.identity, source, destination).and_then(|flow| {
            let rest = (verdict != Verdict::Broken).then(|| cx.rng.jitter(REST));
            flow.fail(cx.now, failure.hop, rest)
        });
        since.inspect(|since| self.note_wait(id, *since)).is_some()
    }

    /// Notes an acknowledged frame.
    pub fn take_receipt(&mut self, cx: &Context, receipt: &Receipt) {
        self.mute_since = None;
        if self.is_on && !self.ifaces.contains(&receipt.hop.iface) {
            self.ifaces.retain(|iface| cx.identity.interface(*iface).is_some());
            self.ifaces.push(receipt.hop.iface);
        }
        let flow = self.find(cx.identity, receipt.source, receipt.destination);
        if let Some(flow) = flow.filter(|_| !receipt.is_control) {
            flow.take_receipt(cx.now, receipt);
        }
    }

    /// Notes a frame between other nodes. Returns whether that may give a packet its turn.
    pub fn overhear(&mut self, cx: &Context, overheard: &Overheard) -> bool {
        let (Frame::Data(data), Some(from)) = (overheard.frame, overheard.from.hop()) else {
            return false;
        };
        let flow = self.find(cx.identity, data.packet.source, data.packet.destination);
        flow.is_some_and(|flow| flow.overhear(cx.now, from, data.packet.ident))
    }

    /// Drops all packets, if the node has no interface left.
    pub fn handle_interface_down(&mut self, cx: &mut Context) {
        if cx.identity.interfaces().is_empty() {
            for (_, packet) in self.flows.iter().flat_map(|flow| &flow.waiting) {
                cx.discard(packet.id, DropReason::InterfaceDown);
            }
            *self = Self::new(self.is_on, self.longest_wait);
        }
    }

    /// Drops the packets that have waited too long, and returns when the next will have.
    fn expire(&mut self, cx: &mut Context) -> Option<Instant> {
        let longest_wait = self.longest_wait;
        let expiry = |flow: &Flow| flow.waiting.front().map(|(since, _)| *since + longest_wait);
        for index in 0..self.flows.len() {
            while expiry(&self.flows[index]).is_some_and(|end| end <= cx.now) {
                self.drop_oldest(cx, index);
            }
        }
        self.flows.iter().filter_map(expiry).min()
    }

    fn drop_oldest(&mut self, cx: &mut Context, flow: usize) {
        let (_, packet) = self.flows[flow].waiting.pop_front().expect("the flow has packets");
        cx.discard(packet.id, DropReason::Congestion);
        self.held -= 1;
    }

    fn find(&mut self, identity: &Identity, source: Addr, destination: Addr) -> Option<&mut Flow> {
        let is_its = |flow: &&mut Flow| {
            flow.destination == destination && flow.source == foreign(identity, source)
        };
        self.flows.iter_mut().find(is_its)
    }

    /// A packet's flow, which is made if there is room.
    fn open(&mut self, cx: &Context, packet: &Packet) -> Option<&mut Flow> {
        let &Packet { source, destination, .. } = packet;
        if self.find(cx.identity, source, destination).is_none() {
            self.flows.retain(|flow| !flow.waiting.is_empty() || cx.now < flow.served + IDLE);
            if self.flows.len() < MOST_FLOWS {
                self.flows.push(Flow::new(foreign(cx.identity, source), destination));
            }
        }
        self.find(cx.identity, source, destination)
    }
}

/// What it tells the protocol.
impl Pacer {
    /// The protocol's `wants`, and its own.
    pub fn wants(&self, wants: Wants) -> Wants {
        if self.is_on { wants.with_acknowledged(true).with_overhearing(true) } else { wants }
    }

    /// Since when the packet that the protocol is routing has been at this node.
    pub fn since(&self, now: Instant, id: PacketId) -> Instant {
        let Returning { since, has_turn, .. } = self.returning;
        if self.returning.id == id && has_turn.is_some() { since } else { now }
    }

    /// Takes back the promise of a [lookup](crate::Protocol::lookup_at), if the packet would have to wait.
    pub fn qualify(&self, now: Instant, destination: Addr, lookup: Lookup) -> Lookup {
        let is_closed = |flow: &Flow| {
            (flow.source, flow.destination) == (None, destination)
                && (!flow.waiting.is_empty() || flow.opens(now) > now)
        };
        let must_wait = self.full_until(now).is_some() || self.flows.iter().any(is_closed);
        if must_wait && matches!(lookup, Lookup::Via(_)) { Lookup::Ask } else { lookup }
    }

    /// When to call [`pop`](Self::pop).
    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    /// The sizes and bounds of its packets and flows.
    pub fn usage(&self) -> [Usage; 2] {
        [
            Usage::new("paced packets", self.held, MOST_PACKETS),
            Usage::new("paced flows", self.flows.len(), MOST_FLOWS),
        ]
    }

    /// The link layer gets one window of packets, so that a control message waits behind no more.
    fn full_until(&self, now: Instant) -> Option<Instant> {
        let room = self.flows.iter().map(Flow::window).max()?;
        let unanswered = || self.flows.iter().flat_map(Flow::unanswered).filter(|end| now < *end);
        unanswered().min().filter(|_| unanswered().count() >= room)
    }
}

fn foreign(identity: &Identity, source: Addr) -> Option<Addr> {
    Some(source).filter(|source| !identity.owns(*source))
}
