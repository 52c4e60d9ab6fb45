//! Route discovery: the packets that wait for a route, and the searches that look for it.

mod ring;
#[cfg(test)]
mod tests;

use std::borrow::Borrow;
use std::collections::BTreeMap;

pub use ring::{Ring, RingRules, backoff};

use super::{RateLimit, SendBuffer, Timers};
use crate::{Addr, Context, DropReason, Duration, Instant, Packet, Usage, earliest};

#[derive(Clone, Debug)]
struct Search<S> {
    state: S,
    /// When it began or last sent a request.
    served: Instant,
    /// Whether it ends once no packet waits for it.
    needs_packets: bool,
}

/// A node's route discoveries, one for each destination, with their packets, timers and rate limit.
///
/// The protocol gives it each packet that has no route ([`hold`](Self::hold)). For a new search, and for
/// each one that is [due](Self::pop_due), it asks for the [`next_request`](Self::next_request) and sends
/// that. When it learns a route, [`finish`](Self::finish) gives the packets back.
///
/// `S` says how far a search has come: a [`Ring`], or a type of the protocol's own.
#[derive(Clone, Debug)]
pub struct RouteDiscovery<S = Ring, P = Packet> {
    buffer: SendBuffer<P>,
    searches: BTreeMap<Addr, Search<S>>,
    /// Those that the rate limit has held up fall due together, and go in the order of their waits.
    timers: Timers<(Instant, Addr)>,
    limit: Option<RateLimit>,
    failures: u64,
}

impl<S: Clone, P: Borrow<Packet> + Clone> RouteDiscovery<S, P> {
    /// Packets wait in `buffer`. The node sends at most so many requests in a second.
    pub fn new(buffer: SendBuffer<P>, rate_limit: Option<usize>) -> Self {
        let (searches, timers) = Default::default();
        Self { buffer, searches, timers, limit: rate_limit.map(RateLimit::new), failures: 0 }
    }

    /// Holds a packet. If its destination has no search, one begins with this `state`, which ends when
    /// no packet is left for it. Returns whether one began: its first request is then due.
    pub fn hold(&mut self, cx: &mut Context, packet: P, state: S) -> bool {
        self.hold_since(cx, packet, state, cx.now)
    }

    /// The same for a packet whose wait began at `start`.
    pub fn hold_since(&mut self, cx: &mut Context, packet: P, state: S, start: Instant) -> bool {
        let destination = packet.borrow().destination;
        self.buffer.hold_since(cx, packet, start);
        self.begin(cx.now, destination, state, true)
    }

    /// Begins a search that goes on without packets, unless there is one. Returns whether it did.
    pub fn start(&mut self, now: Instant, destination: Addr, state: S) -> bool {
        self.begin(now, destination, state, false)
    }

    /// Takes a search's next step, and returns the request to send now, if there is one.
    ///
    /// `step` advances the state, and gives the request with the wait for its reply. If it gives none,
    /// the search has failed, and its packets are dropped. If the rate limit forbids the request, the
    /// state stays as it was, and the search falls due again when it is allowed.
    pub fn next_request<R>(
        &mut self,
        cx: &mut Context,
        destination: Addr,
        step: impl FnOnce(&mut S) -> Option<(R, Duration)>,
    ) -> Option<R> {
        let search = self.searches.get(&destination)?;
        if search.needs_packets && !self.buffer.waits_for(destination) {
            self.end(destination);
            return None;
        }
        let mut state = search.state.clone();
        let Some((request, wait)) = step(&mut state) else {
            self.give_up(cx, destination);
            return None;
        };
        if let Err(allowed) = self.take_request(cx.now) {
            self.set_timer(destination, allowed);
            return None;
        }
        let search = self.searches.get_mut(&destination)?;
        self.timers.cancel((search.served, destination));
        (search.state, search.served) = (state, cx.now);
        self.set_timer(destination, cx.now + wait);
        Some(request)
    }

    /// Counts a request that belongs to no search against the rate limit, or says when it will be allowed.
    pub fn take_request(&mut self, now: Instant) -> Result<(), Instant> {
        self.limit.as_mut().map_or(Ok(()), |limit| limit.take(now))
    }

    /// Drops the packets that have waited too long, and returns a destination whose search is due. Call it
    /// at the deadline, until it returns none.
    pub fn pop_due(&mut self, cx: &mut Context) -> Option<Addr> {
        self.buffer.expire(cx);
        self.timers.pop_due(cx.now).map(|(_, destination)| destination)
    }

    /// Makes a search fall due at another time.
    pub fn set_timer(&mut self, destination: Addr, due: Instant) {
        if let Some(search) = self.searches.get(&destination) {
            self.timers.set((search.served, destination), due);
        }
    }

    /// When a search falls due.
    pub fn timer(&self, destination: Addr) -> Option<Instant> {
        self.timers.get((self.searches.get(&destination)?.served, destination))
    }

    /// Ends a search that has found a route. The caller must answer its packets, which come oldest first.
    #[must_use]
    pub fn finish(&mut self, destination: Addr) -> Vec<P> {
        self.end(destination);
        self.buffer.take_for(destination)
    }

    /// The same, with the start of each packet's wait.
    #[must_use]
    pub fn finish_timed(&mut self, destination: Addr) -> Vec<(Instant, P)> {
        let starts = Vec::from_iter(self.buffer.starts(destination));
        starts.into_iter().zip(self.finish(destination)).collect()
    }

    /// Ends a search that has failed, and drops its packets.
    pub fn give_up(&mut self, cx: &mut Context, destination: Addr) {
        self.failures += u64::from(self.end(destination).is_some());
        self.buffer.discard(cx, DropReason::SearchFailed, |p| p.destination == destination);
    }

    /// Ends a search, and leaves its packets waiting.
    pub fn end(&mut self, destination: Addr) -> Option<S> {
        let search = self.searches.remove(&destination)?;
        self.timers.cancel((search.served, destination));
        Some(search.state)
    }

    /// Ends all searches and drops all packets, if the node has no interface left.
    pub fn handle_interface_down(&mut self, cx: &mut Context) {
        if cx.identity.interfaces().is_empty() {
            self.buffer.discard(cx, DropReason::InterfaceDown, |_| true);
            (self.searches, self.timers) = Default::default();
        }
    }

    /// The state of the search for `destination`.
    pub fn get(&self, destination: Addr) -> Option<&S> {
        self.searches.get(&destination).map(|search| &search.state)
    }

    /// The same, to change.
    pub fn get_mut(&mut self, destination: Addr) -> Option<&mut S> {
        self.searches.get_mut(&destination).map(|search| &mut search.state)
    }

    /// The searches, by destination.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Addr, &S)> {
        self.searches.iter().map(|(destination, search)| (*destination, &search.state))
    }

    /// The packets that wait.
    pub fn buffer(&self) -> &SendBuffer<P> {
        &self.buffer
    }

    /// The same, to hold, take or drop some.
    pub fn buffer_mut(&mut self) -> &mut SendBuffer<P> {
        &mut self.buffer
    }

    /// When to call [`pop_due`](Self::pop_due).
    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.buffer.deadline(), self.timers.deadline()])
    }

    /// How many searches have failed.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// The sizes and bounds of the buffer and of the searches.
    pub fn usage(&self) -> [Usage; 2] {
        [self.buffer.usage(), Usage::new("searches", self.searches.len(), self.bound())]
    }

    /// With one more than the packets, some search always has none, and can make room.
    fn bound(&self) -> usize {
        self.buffer.usage().bound + 1
    }

    fn begin(&mut self, now: Instant, destination: Addr, state: S, needs_packets: bool) -> bool {
        if self.searches.contains_key(&destination) {
            return false;
        }
        if self.searches.len() == self.bound() {
            let spare = self.searches.iter().filter(|(other, _)| !self.buffer.waits_for(**other));
            let oldest = spare.min_by_key(|(_, search)| search.served).map(|(other, _)| *other);
            oldest.and_then(|other| self.end(other));
        }
        self.searches.insert(destination, Search { state, served: now, needs_packets });
        self.set_timer(destination, now);
        true
    }
}
