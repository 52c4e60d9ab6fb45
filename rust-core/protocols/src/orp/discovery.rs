//! Route discovery and local repair, while packets wait: along the routes of the ORT and the NORT,
//! then by floods.

use manet_core::parts::{RouteDiscovery, SendBuffer};
use manet_core::{Addr, Context, DropReason, Hop, Instant, Packet};

use super::search::{FIRST_FLOODS, Search, Stage, Step};
use super::shared::Shared;
use super::wire::{Request, Spread};
use super::{OrpParams, maintenance, request};

#[derive(Clone, Debug)]
pub struct Discovery {
    pub searches: RouteDiscovery<Search>,
    /// No request goes before then, as the node has restarted.
    silent_until: Instant,
    /// Until then the zone of an interface that has just come up may be incomplete.
    forming_until: Instant,
}

impl Discovery {
    pub fn new(params: &OrpParams) -> Self {
        let buffer = SendBuffer::new(params.max_queue_len, params.max_queue_time);
        let searches = RouteDiscovery::new(buffer, Some(params.rreq_rate_limit));
        Self { searches, silent_until: Instant::ZERO, forming_until: Instant::ZERO }
    }

    /// An interface has come up, and may send from `start`.
    pub fn await_zones(&mut self, params: &OrpParams, start: Instant) {
        self.silent_until = start;
        if params.early_floods {
            self.forming_until = start + 2 * params.hello_interval;
        }
    }

    /// Holds a packet that has waited `since` then, and starts a search for its destination unless one is
    /// running. If a repair has just failed, another node's packet that `is_passing` waits for the late flood alone.
    pub fn hold(
        &mut self,
        cx: &mut Context,
        shared: &mut Shared,
        (since, packet): (Instant, Packet),
        is_passing: bool,
    ) {
        let destination = packet.destination;
        let is_held_down =
            shared.routes.get(destination).is_some_and(|entry| entry.is_held_down(cx.now));
        let has_failed = is_passing
            && shared.params.late_flood
            && (is_held_down
                || self.searches.get(destination).is_some_and(|s| s.stage != Stage::Repairing));
        let ends_rest = cx.identity.owns(packet.source) && self.rest(cx, destination).is_some();
        let mut search = Search::new(cx.now, &shared.params, destination);
        if has_failed {
            (search.floods, search.stage) = (FIRST_FLOODS, Stage::Reported);
        } else if is_held_down && shared.params.standing_requests && cx.identity.owns(packet.source)
        {
            // A relay has just flooded in vain.
            search.floods = FIRST_FLOODS.min(shared.params.rreq_retries);
        }
        let began = self.searches.hold_since(cx, packet, search, since);
        shared.counts.searches += u64::from(began);
        if has_failed {
            maintenance::report_unreachable(cx, shared, destination);
        }
        if began || ends_rest {
            self.advance(cx, shared, destination);
        }
    }

    /// Without `LazyRepair`, repairs the routes in use that have broken with the link to `lost`.
    pub fn repair(&mut self, cx: &mut Context, shared: &mut Shared, lost: Hop) {
        let broken = shared.routes.in_use(cx.now).filter(|(_, entry)| {
            !shared.params.lazy_repair && entry.broken_route().is_some_and(|(r, _)| r.hop == lost)
        });
        for to in Vec::from_iter(broken.map(|(to, _)| to)) {
            if !shared.routes.ensure(cx, &shared.zone, to)
                && self.searches.start(cx.now, to, Search::new(cx.now, &shared.params, to))
            {
                shared.counts.searches += 1;
                self.advance(cx, shared, to);
            }
        }
    }

    pub fn destinations(&self) -> Vec<Addr> {
        self.searches.iter().map(|(destination, _)| destination).collect()
    }

    /// Counts a request that belongs to no search, if the rate limit allows it.
    pub fn take_request(&mut self, now: Instant) -> bool {
        self.searches.take_request(now).is_ok()
    }

    pub fn handle_timeout(&mut self, cx: &mut Context, shared: &mut Shared) {
        while let Some(destination) = self.searches.pop_due(cx) {
            self.advance(cx, shared, destination);
        }
    }

    /// Takes a search's next step.
    fn advance(&mut self, cx: &mut Context, shared: &mut Shared, destination: Addr) {
        self.end_repair_if_failed(cx, shared, destination);
        let is_wanted = self.searches.buffer().waits_for(destination)
            || !shared.params.lazy_repair
                && shared.routes.get(destination).is_some_and(|entry| entry.is_in_use(cx.now));
        if self.searches.get(destination).is_some_and(|s| s.floods > shared.params.rreq_retries) {
            self.searches.give_up(cx, destination);
        } else if !is_wanted {
            self.searches.end(destination);
        } else if let Some(until) = self.pause(cx, shared, destination) {
            self.searches.set_timer(destination, until);
        } else {
            self.send_request(cx, shared, destination);
        }
    }

    fn end_repair_if_failed(&mut self, cx: &mut Context, shared: &mut Shared, destination: Addr) {
        let identity = cx.identity;
        let relayed = |p: &Packet| p.destination == destination && !identity.owns(p.source);
        let is_repair = self.searches.buffer().iter().any(relayed);
        let most = FIRST_FLOODS.min(shared.params.rreq_retries + 1);
        let failed = self.searches.get_mut(destination).filter(|s| is_repair && s.floods >= most);
        let Some(search) = failed else { return };
        match search.stage {
            Stage::Repairing => {
                search.stage = Stage::Reported;
                maintenance::fail_repair(cx, shared, destination);
            }
            Stage::Reported => {}
            Stage::LastTry => {
                self.searches.buffer_mut().discard(cx, DropReason::SearchFailed, relayed);
            }
        }
    }

    /// If a search can send no request now, when it looks again.
    fn pause(&mut self, cx: &Context, shared: &Shared, destination: Addr) -> Option<Instant> {
        let silence = Some(self.silent_until).filter(|until| cx.now < *until);
        if let Some(until) = self.rest(cx, destination).or(silence) {
            return Some(until);
        }
        if shared.zone.usable(cx.now).next().is_some() {
            return None;
        }
        if cx.now < self.forming_until {
            return Some(cx.now + shared.params.hello_interval / 4);
        }
        // Nobody would hear a request. The try counts, so that the search ends.
        self.searches.get_mut(destination)?.count_flood(cx.now);
        Some(cx.now + shared.params.hello_interval)
    }

    /// The time of a search's late flood, if it only waits for that.
    fn rest(&self, cx: &Context, destination: Addr) -> Option<Instant> {
        let search = self.searches.get(destination).filter(|s| s.stage == Stage::Reported)?;
        search.late_flood.filter(|late| cx.now < *late && !self.is_source(cx, destination))
    }

    fn is_source(&self, cx: &Context, destination: Addr) -> bool {
        let mut held = self.searches.buffer().iter();
        held.any(|packet| packet.destination == destination && cx.identity.owns(packet.source))
    }

    fn send_request(&mut self, cx: &mut Context, shared: &mut Shared, destination: Addr) {
        let (now, identity, is_early) = (cx.now, cx.identity, cx.now < self.forming_until);
        shared.topology.catch_up();
        let step = self.searches.next_request(cx, destination, |search| {
            // While zones form, relays cannot be chosen and links come by the moment. So every node
            // repeats the flood, and its failure proves nothing.
            let early = Step::Flood(Spread::Everyone, shared.params.net_diameter);
            let early = is_early.then_some((early, shared.params.hello_interval / 4));
            early.or_else(|| Some(search.step(now, identity, shared)))
        });
        let Some(step) = step else { return };
        let is_splice = shared.params.splices
            && matches!(step, Step::Direct(_))
            && shared.routes.get(destination).is_some_and(|entry| entry.broken_route().is_some());
        let alternates = !is_early && !is_splice && self.is_source(cx, destination);
        let request = request::originate(cx, shared, destination, alternates);
        match step {
            Step::Direct(path) => request::direct(cx, shared, request, &path),
            Step::Flood(spread, radius) => {
                if let Some(search) = self.searches.get(destination).filter(|_| !is_early) {
                    search.tried.iter().for_each(|path| shared.topology.forget_path(path));
                }
                shared.counts.floods += 1;
                request::flood(cx, shared, Request { spread, radius, ..request }, None);
            }
        }
    }
}
