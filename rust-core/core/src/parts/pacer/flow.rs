//! One flow at one node: the packets that wait, those that have just gone on, and how fast they move.

use std::collections::VecDeque;

use crate::{Addr, Duration, Hop, Instant, Packet, Receipt, millis, secs};

/// A packet that has waited so long lets newer ones pass.
const STALE: Duration = millis(110);
/// No flow waits longer for the link layer's word on a frame, or between two packets.
pub const LONGEST_WAIT: Duration = secs(1);
/// Nor do other flows wait longer than this for it.
const LONGEST_TURN: Duration = millis(250);
/// While packets pass this node and the next within this time, more may be on their way at once. So a
/// fast radio has frames to aggregate.
const QUICK: Duration = millis(4);
const WIDEST_WINDOW: usize = 64;
/// So many packets beyond the window are remembered, to time a next hop that is slower than expected.
const OVERDUE: usize = 16;
/// What a source waits between two packets, for each hop of its route, as a multiple of the time that
/// a packet loses to other traffic. Stale packets take only what is left over.
const FRESH_GAP: f64 = 0.85;
const STALE_GAP: f64 = 4.0;
/// About what a frame takes beyond its airtime on an idle channel.
const ACCESS_TIME: Duration = millis(1);

/// A packet that the next hop has not been seen to pass on.
#[derive(Clone, Copy, Debug)]
struct Ahead {
    hop: Hop,
    /// When it came to this node, and when to the link layer.
    since: Instant,
    sent: Instant,
    /// When it was acknowledged, and its IP identification.
    receipt: Option<(Instant, u16)>,
}

#[derive(Clone, Debug)]
pub struct Flow {
    /// None for this node's own.
    pub source: Option<Addr>,
    pub destination: Addr,
    /// Each with the time at which it came, oldest first.
    pub waiting: VecDeque<(Instant, Packet)>,
    /// When one last went, and the hops of its route from here.
    pub served: Instant,
    hops: usize,
    ahead: VecDeque<Ahead>,
    window: usize,
    rests_until: Instant,
    /// The moving averages of a packet's time in this node's link layer and at the next hop, and of
    /// the share that is overheard as it leaves there.
    delay: Duration,
    stay: Duration,
    overheard: f64,
    /// That of the last frame.
    airtime: Duration,
}

impl Flow {
    pub fn new(source: Option<Addr>, destination: Addr) -> Self {
        Self {
            source,
            destination,
            waiting: VecDeque::new(),
            served: Instant::ZERO,
            hops: 1,
            ahead: VecDeque::with_capacity(OVERDUE + 1),
            window: 1,
            rests_until: Instant::ZERO,
            delay: Duration::ZERO,
            stay: Duration::ZERO,
            overheard: 0.7,
            airtime: Duration::ZERO,
        }
    }

    pub fn window(&self) -> usize {
        self.window
    }

    /// Until when each of its frames in the link layer keeps other flows out.
    pub fn unanswered(&self) -> impl Iterator<Item = Instant> {
        let unanswered = self.ahead.iter().filter(|ahead| ahead.receipt.is_none());
        unanswered.map(|ahead| ahead.sent + LONGEST_TURN)
    }

    /// Whether packets wait, and none is fresh.
    pub fn is_stale(&self, now: Instant) -> bool {
        self.waiting.back().is_some_and(|(since, _)| now - *since > STALE)
    }

    /// When the next packet may go, unless something is heard before.
    pub fn opens(&self, now: Instant) -> Instant {
        let blocking = self.ahead.len().checked_sub(self.window).map(|index| &self.ahead[index]);
        let room = blocking.map_or(Instant::ZERO, |ahead| match ahead.receipt {
            Some((time, _)) => time + self.patience(),
            None => ahead.sent + LONGEST_WAIT,
        });
        room.max(self.rests_until).max(self.served + self.gap(now))
    }

    /// Takes the first packet that is still fresh, or else the oldest.
    pub fn take(&mut self, now: Instant) -> Option<(Instant, Packet)> {
        let stale = self.waiting.partition_point(|(since, _)| now - *since > STALE);
        self.waiting.remove(if stale < self.waiting.len() { stale } else { 0 })
    }

    pub fn note_forward(&mut self, now: Instant, since: Instant, hop: Hop, hops: usize) {
        self.ahead.retain(|ahead| ahead.receipt.is_some() || now < ahead.sent + LONGEST_WAIT);
        self.ahead.drain(..(self.ahead.len() + 1).saturating_sub(self.window + OVERDUE));
        self.ahead.push_back(Ahead { hop, since, sent: now, receipt: None });
        (self.served, self.hops) = (now, hops);
    }

    /// The oldest frame to `hop` has failed. Unless the link is broken, that is a sign of load, and the
    /// flow takes a `rest`. Returns when the packet came to this node, if it is known.
    pub fn fail(&mut self, now: Instant, hop: Hop, rest: Option<Duration>) -> Option<Instant> {
        let Ahead { since, sent, .. } = self.ahead.remove(self.first_unanswered(hop)?)?;
        if let Some(rest) = rest {
            self.delay = average(self.delay, now - sent);
            (self.rests_until, self.window) = (now + rest, 1);
        }
        Some(since)
    }

    pub fn take_receipt(&mut self, now: Instant, receipt: &Receipt) {
        let Some(index) = self.first_unanswered(receipt.hop) else { return };
        (self.delay, self.airtime) = (average(self.delay, receipt.delay), receipt.airtime());
        if receipt.hop.neighbour == self.destination {
            self.ahead.drain(..=index);
            self.stay = Duration::ZERO;
        } else {
            self.ahead[index].receipt = Some((now, receipt.ident));
        }
        if self.delay + self.stay > QUICK {
            self.window = self.window.div_ceil(2);
        } else if !self.waiting.is_empty() {
            self.window = (self.window + 1).min(WIDEST_WINDOW);
        }
    }

    /// A neighbour has passed a packet on. Returns whether this node had given it that.
    pub fn overhear(&mut self, now: Instant, from: Hop, ident: u16) -> bool {
        let found = self.ahead.iter().enumerate().find_map(|(index, ahead)| {
            let (time, known) = ahead.receipt?;
            (ahead.hop == from && known == ident).then_some((index, time))
        });
        let Some((missed, time)) = found else { return false };
        self.ahead.drain(..=missed);
        self.stay = average(self.stay, now - time);
        self.overheard = (0..=missed).fold(self.overheard, |share, _| 0.9 * share) + 0.1;
        // The node after the next is about to send, and is likely hidden from this one.
        if self.hops > 2 && self.window == 1 {
            self.rests_until = self.rests_until.max(now + self.airtime + ACCESS_TIME);
        }
        true
    }

    /// How long to listen for the next hop. Its silence says little if it is seldom overheard.
    fn patience(&self) -> Duration {
        self.stay.mul_f64(1.0 + 5.0 * self.overheard * self.overheard).min(LONGEST_WAIT)
    }

    /// A route takes airtime at each hop, so each flow gets about the same airtime.
    fn gap(&self, now: Instant) -> Duration {
        let unhindered = ACCESS_TIME + self.airtime * self.hops.min(2) as u32;
        let lost = (self.delay + self.stay).saturating_sub(unhindered);
        if self.source.is_some() || lost.is_zero() {
            return Duration::ZERO;
        }
        let factor = if self.is_stale(now) { STALE_GAP } else { FRESH_GAP };
        lost.mul_f64(factor * self.hops as f64).min(LONGEST_WAIT)
    }

    /// A host that cannot tell where a frame was going names a broadcast.
    fn first_unanswered(&self, hop: Hop) -> Option<usize> {
        let is_to_hop = |ahead: &Ahead| ahead.hop == hop || hop.is_broadcast();
        self.ahead.iter().position(|ahead| is_to_hop(ahead) && ahead.receipt.is_none())
    }
}

fn average(old: Duration, new: Duration) -> Duration {
    (old * 7 + new.min(LONGEST_WAIT) * 3) / 10
}
