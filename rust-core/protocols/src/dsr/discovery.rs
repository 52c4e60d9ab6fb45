//! This node's searches: rings, backoff and what waits for them (4.2, 4.3, 8.2.1).

use std::collections::BTreeMap;

use manet_core::parts::Timers;
use manet_core::{Addr, Context, DropReason, Duration, Instant, Usage};

use super::Dsr;
use super::parcel::Parcel;
use super::wire::{Notices, Path, Request};

/// An expanding ring beyond this is the whole network.
const WIDEST_RING: u8 = 16;

/// It lasts until a reply comes, so that the backoff also holds for later packets.
#[derive(Clone, Debug, Default)]
struct Search {
    /// The TTL of the last request.
    ttl: u8,
    /// The wait after the last request that crossed the network.
    period: Duration,
    /// Such requests, since packets were last given up.
    floods: u32,
    /// The wait is over, and nothing needed another request.
    idle: bool,
    /// Options that ride on the next request (8.2.4). Few searches have any, and they are large.
    cargo: Option<Box<Notices>>,
}

impl Search {
    fn has_cargo(&self) -> bool {
        self.cargo.as_ref().is_some_and(|cargo| !cargo.is_empty())
    }

    fn take_cargo(&mut self) -> Notices {
        self.cargo.take().map_or_else(Notices::default, |cargo| *cargo)
    }
}

#[derive(Clone, Debug)]
pub struct Searches {
    entries: BTreeMap<Addr, Search>,
    timers: Timers<Addr>,
    bound: usize,
}

impl Searches {
    /// `bound` must exceed the send buffer's, so that a search with no packet can make room.
    pub fn new(bound: usize) -> Self {
        Self { entries: BTreeMap::new(), timers: Timers::default(), bound }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.bound);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    pub fn usage(&self) -> Usage {
        Usage::new("searches", self.entries.len(), self.bound)
    }

    fn remove(&mut self, target: Addr) {
        self.entries.remove(&target);
        self.timers.cancel(target);
    }
}

impl Dsr {
    /// Holds a data packet that has no route, or sends it with the request.
    pub(super) fn await_route(&mut self, cx: &mut Context, parcel: Parcel) {
        if cx.identity.interfaces().is_empty() {
            return parcel.discard(cx, DropReason::InterfaceDown);
        }
        let target = parcel.packet.destination;
        let is_fresh = parcel.reroutes == 0 && parcel.header.is_empty();
        let is_small = (1..=self.params.max_piggyback_len).contains(&parcel.packet.length);
        let may_ask = self.search(target).idle;
        if may_ask && is_fresh && is_small {
            return self.ask(cx, target, Some(parcel));
        }
        let start = self.waits.start(cx.now, &parcel);
        self.buffer.hold_since(cx, parcel.into(), start);
        if may_ask {
            self.ask(cx, target, None);
        }
    }

    /// Sends options with the next request for their destination.
    pub(super) fn piggyback(&mut self, cx: &mut Context, target: Addr, notices: &Notices) {
        if !cx.is_peer(target) || cx.identity.interfaces().is_empty() {
            return;
        }
        let search = self.search(target);
        search.cargo.get_or_insert_default().append(notices);
        if search.idle {
            self.ask(cx, target, None);
        }
    }

    /// A reply for this node has named `target`. If that gave a route, the backoff ends.
    pub(super) fn note_reply(&mut self, cx: &mut Context, target: Addr) {
        if self.searches.entries.contains_key(&target)
            && self.cache.find(cx.now, cx.identity, target, None).is_some()
        {
            self.send_waiting_for(cx, target);
            self.searches.remove(target);
        }
    }

    /// This node has gained an address, which it may have been searching for.
    pub(super) fn end_search_for_self(&mut self, cx: &mut Context, address: Addr) {
        self.searches.remove(address);
        for stowed in self.buffer.take_for(address) {
            Parcel::from(stowed).deliver(cx);
        }
    }

    /// 4.1: any new link may complete a route for what waits.
    pub(super) fn send_what_waits(&mut self, cx: &mut Context) {
        let entries = &self.searches.entries;
        if !self.cache.take_gained() || entries.values().all(|search| search.idle) {
            return;
        }
        for (target, _) in self.cache.find_each(cx.now, cx.identity, entries.keys().copied()) {
            self.send_waiting_for(cx, target);
        }
    }

    pub(super) fn continue_searches(&mut self, cx: &mut Context) {
        while let Some(target) = self.searches.timers.pop_due(cx.now) {
            let Some(search) = self.searches.entries.get_mut(&target) else { continue };
            if search.floods > self.params.rreq_retries {
                search.floods = 0;
                self.counts.searches_failed += 1;
                self.buffer.discard(cx, DropReason::SearchFailed, |p| p.destination == target);
            }
            if self.buffer.waits_for(target) || search.has_cargo() {
                self.ask(cx, target, None);
            } else if search.idle {
                self.searches.remove(target);
            } else {
                search.idle = true;
                self.searches.timers.set(target, cx.now + self.params.max_request_period);
            }
        }
    }

    pub(super) fn new_request(&mut self, target: Addr) -> Request {
        self.request_id = self.request_id.wrapping_add(1);
        Request { id: self.request_id, target, record: Path::new() }
    }

    fn send_waiting_for(&mut self, cx: &mut Context, target: Addr) {
        let Some(found) = self.cache.find(cx.now, cx.identity, target, None) else { return };
        let search = self.searches.entries.get_mut(&target);
        let cargo = search.map(Search::take_cargo).unwrap_or_default();
        if !cargo.is_empty() {
            self.send_along(cx, Parcel::control(found.path[0], target, cargo), &found);
        }
        for stowed in self.buffer.take_for(target) {
            self.send_along(cx, stowed.into(), &found);
        }
    }

    /// A new search is idle.
    fn search(&mut self, target: Addr) -> &mut Search {
        let entries = &self.searches.entries;
        if entries.len() == self.searches.bound && !entries.contains_key(&target) {
            let spare = entries.iter().filter(|(other, _)| !self.buffer.waits_for(**other));
            if let Some((&other, _)) = spare.min_by_key(|(_, search)| !search.idle) {
                self.searches.remove(other);
            }
        }
        self.searches.entries.entry(target).or_insert_with(|| {
            self.counts.searches += 1;
            Search { idle: true, ..Search::default() }
        })
    }

    /// Sends a search's next request, in a packet of its own or in `rider`.
    fn ask(&mut self, cx: &mut Context, target: Addr, rider: Option<Parcel>) {
        let (params, interfaces) = (&self.params, cx.identity.interfaces());
        let (Some(search), Some(iface)) =
            (self.searches.entries.get_mut(&target), interfaces.first())
        else {
            return;
        };
        // What rides on a request is not sent again, so that request must reach the target.
        let ring = match search.ttl {
            _ if rider.is_some() || search.has_cargo() => u8::MAX,
            0 if !params.non_prop_request_timeout.is_zero() => 1,
            last if params.expanding_ring && last < WIDEST_RING => 2 * last.max(1),
            _ => u8::MAX,
        };
        search.ttl = ring.min(params.discovery_hop_limit);
        search.idle = false;
        let wait = if search.ttl == params.discovery_hop_limit {
            self.counts.floods += 1;
            search.floods += 1;
            search.period =
                (2 * search.period).clamp(params.request_period, params.max_request_period);
            // Or the requests of searches that began together would collide every time.
            search.period + cx.rng.jitter(params.jitter())
        } else if ring == 1 {
            params.non_prop_request_timeout
        } else {
            2 * u32::from(ring) * params.node_traversal_time
        };
        self.searches.timers.set(target, cx.now + wait);

        let (ttl, cargo) = (search.ttl, search.take_cargo());
        let mut parcel =
            rider.unwrap_or_else(|| Parcel::control(iface.address, target, Notices::default()));
        (parcel.packet.destination, parcel.packet.ttl) = (Addr::BROADCAST, ttl);
        parcel.header.request = Some(self.new_request(target));
        parcel.header.notices = self.errors_to_spread(cx.now, ttl > 1);
        parcel.header.notices.append(&cargo);
        super::request::broadcast(cx, parcel);
    }
}
