//! The route in use for each destination. Every change of next hop and every offer to others passes
//! through here, and so under the rule in `labels`.

use std::collections::BTreeMap;

use manet_core::parts::backoff;
use manet_core::{Addr, Context, Duration, Hop, Instant, Usage, earliest, secs};

use super::OrpParams;
use super::labels::{Label, Labels};
use super::ora::Cost;
use super::precursors::Precursors;
use super::wire::Advert;
use super::zone::Zone;

/// A route counts as in use for this long after its last packet.
const IN_USE: Duration = secs(3);
/// How long after a failed repair other nodes' packets start no new one.
const HOLD_DOWN: Duration = secs(1);

/// A route that a neighbour has advertised.
#[derive(Clone, Debug)]
pub struct Route {
    pub hop: Hop,
    /// As the neighbour advertised it.
    pub label: Label,
    /// The nodes from the neighbour to the destination.
    pub path: Vec<Addr>,
    /// When the neighbour last described it.
    pub since: Instant,
    /// Use does not extend this, so that the neighbour knows how long to remember its label.
    pub until: Instant,
}

impl Route {
    pub fn is_direct(&self) -> bool {
        self.path.len() == 1
    }
}

#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub precursors: Precursors,
    /// The route in use or, if `broken`, the last one: its metric is then infinite.
    route: Option<Route>,
    broken: bool,
    used_until: Instant,
    sourced_until: Instant,
    held_down_until: Instant,
    /// The requests for a better route since it last changed, and when the next may go.
    requests: u8,
    next_request: Instant,
    kept_until: Instant,
}

impl Entry {
    pub fn route(&self) -> Option<&Route> {
        self.route.as_ref().filter(|_| !self.broken)
    }

    /// The broken route, and until when it is kept.
    pub fn broken_route(&self) -> Option<(&Route, Instant)> {
        Some((self.route.as_ref().filter(|_| self.broken)?, self.kept_until))
    }

    pub fn note_packet(&mut self, now: Instant, is_own: bool) {
        self.used_until = now + IN_USE;
        if is_own {
            self.sourced_until = self.used_until;
        }
    }

    pub fn is_in_use(&self, now: Instant) -> bool {
        now < self.used_until
    }

    /// Whether this node's own packets use it.
    pub fn is_sourced(&self, now: Instant) -> bool {
        now < self.sourced_until
    }

    /// The neighbours that were sending along the route when its last packet came, which may be a
    /// whole repair ago.
    pub fn active_precursors(&self) -> Vec<Hop> {
        self.precursors.active_at(self.used_until, 2 * IN_USE)
    }

    pub fn hold_down(&mut self, now: Instant) {
        self.held_down_until = now + HOLD_DOWN;
    }

    pub fn is_held_down(&self, now: Instant) -> bool {
        now < self.held_down_until
    }

    /// Notes a request for a better route. While those change nothing, the wait after each doubles,
    /// from half a review `interval` to eight.
    pub fn note_request(&mut self, now: Instant, interval: Duration) {
        self.next_request = now + backoff(interval, 16 * interval, self.requests.into()) / 2;
        self.requests = self.requests.saturating_add(1);
    }

    pub fn next_request(&self) -> Instant {
        self.next_request
    }
}

#[derive(Clone, Debug)]
pub struct RouteTable {
    entries: BTreeMap<Addr, Entry>,
    pub labels: Labels,
    /// No working route ends before then.
    deadline: Option<Instant>,
    /// How long an entry is kept after its route has ended.
    memory: Duration,
    bound: usize,
}

/// The entries.
impl RouteTable {
    pub fn new(params: &OrpParams) -> Self {
        let (memory, bound) = (params.link_lifetime, params.max_entries);
        let labels = Labels::new(params.label_memory(), bound);
        Self { entries: BTreeMap::new(), labels, deadline: None, memory, bound }
    }

    pub fn get(&self, destination: Addr) -> Option<&Entry> {
        self.entries.get(&destination)
    }

    pub fn get_mut(&mut self, destination: Addr) -> Option<&mut Entry> {
        self.entries.get_mut(&destination)
    }

    /// The entry for a destination, which is made if there is room.
    pub fn open(&mut self, now: Instant, destination: Addr) -> Option<&mut Entry> {
        if self.entries.len() == self.bound && self.get(destination).is_none() {
            return None;
        }
        let entry = self.entries.entry(destination).or_default();
        entry.kept_until = entry.kept_until.max(now + self.memory);
        Some(entry)
    }

    /// The working route to a destination.
    pub fn route(&self, destination: Addr) -> Option<&Route> {
        self.get(destination)?.route()
    }

    /// The same, if it has had a packet lately.
    pub fn route_in_use(&self, now: Instant, destination: Addr) -> Option<&Route> {
        self.get(destination).filter(|entry| entry.is_in_use(now))?.route()
    }

    pub fn destinations(&self) -> impl Iterator<Item = Addr> {
        self.entries.keys().copied()
    }

    pub fn working(&self) -> impl Iterator<Item = (Addr, &Route)> {
        self.entries.iter().filter_map(|(destination, entry)| Some((*destination, entry.route()?)))
    }

    /// The entries that have had a packet lately, working or not.
    pub fn in_use(&self, now: Instant) -> impl Iterator<Item = (Addr, &Entry)> {
        let in_use = self.entries.iter().filter(move |(_, entry)| entry.is_in_use(now));
        in_use.map(|(destination, entry)| (*destination, entry))
    }

    /// Whether a neighbour is the next hop of a route in use.
    pub fn relies_on(&self, now: Instant, hop: Hop) -> bool {
        self.in_use(now).any(|(_, entry)| entry.route().is_some_and(|route| route.hop == hop))
    }

    /// The destinations whose working routes are `wanted`.
    pub fn select(&self, wanted: impl Fn(&Route) -> bool) -> Vec<Addr> {
        let selected = self.working().filter(|(_, route)| wanted(route));
        selected.map(|(destination, _)| destination).collect()
    }

    pub fn mark_broken(&mut self, cx: &mut Context, destination: Addr) {
        if let Some(entry) = self.entries.get_mut(&destination).filter(|e| e.route().is_some()) {
            entry.broken = true;
            entry.kept_until = cx.now + self.memory;
            cx.route_lost(destination.into());
        }
    }

    /// Breaks the routes whose next hops are `lost`.
    pub fn break_hops(&mut self, cx: &mut Context, lost: impl Fn(Hop) -> bool) {
        for destination in self.select(|route| lost(route.hop)) {
            self.mark_broken(cx, destination);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub fn expire(&mut self, cx: &mut Context) {
        for destination in self.select(|route| route.until <= cx.now) {
            self.mark_broken(cx, destination);
        }
        self.entries.retain(|_, entry| cx.now < entry.kept_until);
        self.deadline = self.working().map(|(_, route)| route.until).min();
    }

    pub fn usage(&self) -> [Usage; 2] {
        [self.labels.usage(), Usage::new("routes", self.entries.len(), self.bound)]
    }
}

/// Taking and offering routes under the rule against loops.
impl RouteTable {
    /// Whether the rule permits a route. One that ends at its next hop cannot loop.
    pub fn permits(&self, now: Instant, destination: Addr, route: &Route) -> bool {
        route.is_direct() || self.labels.allows(now, destination, route.label)
    }

    /// The routes within the zone that need no message before use, with their costs.
    pub fn ready(
        &self,
        now: Instant,
        zone: &Zone,
        to: Addr,
    ) -> impl Iterator<Item = (Cost, Route)> {
        let offers = zone
            .paths_to(now, to)
            .filter_map(move |(hop, _, cost)| Some((cost, zone.offer(now, hop, to)?)));
        offers.filter(move |(_, route)| self.permits(now, to, route))
    }

    pub fn best_ready(&self, now: Instant, zone: &Zone, to: Addr) -> Option<(Cost, Route)> {
        self.ready(now, zone, to).min_by_key(|(cost, _)| *cost)
    }

    /// Makes sure of a working route if that takes no message. Returns whether there is one.
    pub fn ensure(&mut self, cx: &mut Context, zone: &Zone, destination: Addr) -> bool {
        self.route(destination).is_some()
            || (self.best_ready(cx.now, zone, destination))
                .is_some_and(|(_, route)| self.install(cx, destination, route))
    }

    /// Takes a route. Returns false if there is no room, or if it is not permitted. One with the next
    /// hop, the label and the end of the route in use rests on the same advert, and always is.
    pub fn install(&mut self, cx: &mut Context, destination: Addr, route: Route) -> bool {
        let Route { hop, label, until, .. } = route;
        let is_same = |old: &Route| (old.hop, old.label, old.until) == (hop, label, until);
        if !self.permits(cx.now, destination, &route)
            && !self.route(destination).is_some_and(is_same)
        {
            return false;
        }
        let Some(entry) = self.open(until, destination) else { return false };
        if entry.route().is_none_or(|old| (old.hop, old.path.len()) != (hop, route.path.len())) {
            cx.route_found(destination.into(), hop, route.path.len() as u32);
        }
        if entry.route.as_ref().is_none_or(|old| old.path != route.path) {
            entry.precursors.note_change(route.is_direct(), entry.route.is_none());
            entry.requests = 0;
        }
        (entry.route, entry.broken, entry.held_down_until) = (Some(route), false, Instant::ZERO);
        self.deadline = earliest([self.deadline, Some(until)]);
        true
    }

    /// This node's route as an offer to others, which binds it. It is `step` behind the next hop's,
    /// unless the node is bound to a better label already.
    pub fn advertise(&mut self, now: Instant, destination: Addr, step: u16) -> Option<Advert> {
        let route = self.route(destination)?;
        let bound = self.labels.bound(destination).filter(|best| route.label.is_better_than(*best));
        let label = bound.into_iter().fold(route.label.extended(step)?, Label::best);
        let between = route.path[..route.path.len() - 1].into();
        self.labels.record(now, destination, label).then_some(Advert {
            destination,
            label,
            between,
        })
    }

    /// Whether a Hello may offer the direct route to a neighbour, which would rule out any detour
    /// with the same number. A detour in use is kept, and an idle one is given up.
    pub fn advertise_neighbour(&mut self, cx: &mut Context, address: Addr, label: Label) -> bool {
        if let Some(entry) = self.get(address)
            && entry.route().is_some_and(|old| !old.is_direct() && !old.label.is_better_than(label))
        {
            if entry.is_in_use(cx.now) {
                return false;
            }
            self.mark_broken(cx, address);
        }
        self.labels.record(cx.now, address, label)
    }
}
