//! Route discovery and local repair, while packets wait: along the routes of the ORT and the NORT,
//! then by floods.

use manet_core::parts::{RouteDiscovery, SendBuffer, backoff};
use manet_core::{Addr, Context, DropReason, Duration, Hop, Identity, Instant, Packet};

use super::ora::Routes;
use super::shared::Shared;
use super::topology::HERE;
use super::wire::{Request, Spread};
use super::{OrpParams, maintenance, request};

/// After this many floods a relay leaves the search to the source, but for one late flood for the
/// packets that it holds.
const REPAIR_FLOODS: u8 = 2;
/// How many hops beyond the broken route the first flood of a repair reaches.
const REPAIR_REACH: usize = 2;
/// Every node repeats the floods after these.
const PRUNED_FLOODS: u8 = 2;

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

    /// Holds a packet, and starts a search for its destination unless one is running. If a repair has
    /// just failed, another node's packet that `is_passing` waits for the late flood alone.
    pub fn hold(
        &mut self,
        cx: &mut Context,
        shared: &mut Shared,
        packet: Packet,
        is_passing: bool,
    ) {
        let destination = packet.destination;
        let has_failed = is_passing
            && shared.params.late_flood
            && (self.searches.get(destination).is_some_and(|s| s.stage != Stage::Repairing)
                || shared.routes.get(destination).is_some_and(|entry| entry.is_held_down(cx.now)));
        let ends_rest = cx.identity.owns(packet.source) && self.rest(cx, destination).is_some();
        let (floods, stage) =
            if has_failed { (REPAIR_FLOODS, Stage::Reported) } else { (0, Stage::Repairing) };
        let search = Search { floods, stage, ..Search::new(cx.now, &shared.params, destination) };
        let began = self.searches.hold(cx, packet, search);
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
        let most = REPAIR_FLOODS.min(shared.params.rreq_retries + 1);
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
        let alternates = !is_early && self.is_source(cx, destination);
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

/// How far the search for one destination has come.
#[derive(Clone, Debug)]
pub struct Search {
    destination: Addr,
    /// The paths that directed requests have tried.
    tried: Vec<Vec<Addr>>,
    floods: u8,
    /// When the late flood goes, if there is to be one. By then Hellos have crossed any link that had
    /// just come when the search began.
    late_flood: Option<Instant>,
    stage: Stage,
}

/// How far it has come for other nodes' packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Repairing,
    /// The precursors have been told, and the late flood has yet to go.
    Reported,
    LastTry,
}

/// The request that a search sends next: along a path, or flooded within a radius.
enum Step {
    Direct(Vec<Addr>),
    Flood(Spread, u8),
}

impl Search {
    fn new(now: Instant, params: &OrpParams, destination: Addr) -> Self {
        let late_flood = params.late_flood.then(|| now + params.time_to_link());
        Self { destination, tried: Vec::new(), floods: 0, late_flood, stage: Stage::Repairing }
    }

    /// The next request, and the wait for its reply.
    fn step(&mut self, now: Instant, identity: &Identity, shared: &Shared) -> (Step, Duration) {
        let params = &shared.params;
        if let Some(path) = self.untried_path(now, identity, shared) {
            let wait = params.round_trip(path.len());
            self.tried.push(path.clone());
            return (Step::Direct(path), wait);
        }
        let mut radius = params.net_diameter;
        let broken = shared.routes.get(self.destination).and_then(|entry| entry.broken_route());
        if let Some((route, _)) = broken.filter(|_| params.near_repair && self.floods == 0) {
            radius = (route.path.len() + REPAIR_REACH).min(radius.into()) as u8;
        }
        let is_pruned = params.prune_relays && self.floods < PRUNED_FLOODS;
        let spread = if is_pruned { Spread::Pruned } else { Spread::Everyone };
        // The third flood waits twice as long, and later ones four times.
        let round_trip = params.round_trip(radius.into());
        let wait = backoff(round_trip, 4 * round_trip, self.floods.saturating_sub(1).into());
        self.count_flood(now);
        (Step::Flood(spread, radius), wait)
    }

    fn untried_path(
        &self,
        now: Instant,
        identity: &Identity,
        shared: &Shared,
    ) -> Option<Vec<Addr>> {
        if self.floods > 0 || self.tried.len() >= shared.params.directed_requests.into() {
            return None;
        }
        // Any cheapest route will do first. The tables are worth their cost once that has failed.
        if self.tried.is_empty() {
            return shared.adjacency(now, identity, &[]).cheapest(HERE, self.destination, &[]);
        }
        let (graph, most) = (shared.graph(now, identity), shared.params.max_optimum_routes);
        let mut paths = Routes::between(&graph, HERE, self.destination, most).in_order();
        paths.find(|path| !self.tried.contains(path))
    }

    fn count_flood(&mut self, now: Instant) {
        self.floods += 1;
        if self.stage == Stage::Reported && self.late_flood.is_some_and(|late| late <= now) {
            self.stage = Stage::LastTry;
        }
    }
}
