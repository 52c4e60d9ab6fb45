//! The pheromone table: all that a node keeps for each destination.

use std::collections::BTreeMap;
use std::sync::Arc;

use manet_core::{Addr, Context, Hop, Instant, Route, RouteState, Table, Usage, row};

use super::AntHocNetParams;
use super::diffusion::Turns;
use super::pheromone::{Pheromone, Regular, draw};
use super::wire::{Advert, BackwardAnt, Cost, NO_PATH, Purpose};

#[derive(Clone, Debug, Default)]
pub struct Destination {
    address: Addr,
    pheromone: Pheromone,
    /// Until when the node counts as a source of its data, and as a relay.
    source_until: Instant,
    relay_until: Instant,
    /// The fewest hops from a path in use that a neighbour has implied, and until when that holds.
    distance: Option<(u8, Instant)>,
    /// The least regular cost that a neighbour may believe this node to have.
    announced: Cost,
    awaits_notification: bool,
    /// The route that the host's traces last heard of.
    traced: Option<(Hop, Cost)>,
    pub turns: Turns,
}

impl Destination {
    /// The length of the best path, in which a weak link counts as several.
    pub fn hops(&self) -> usize {
        self.pheromone.regular_cost().into()
    }

    fn new(address: Addr) -> Self {
        Self { address, announced: NO_PATH, ..Self::default() }
    }

    pub fn address(&self) -> Addr {
        self.address
    }

    pub fn pheromone(&self) -> &Pheromone {
        &self.pheromone
    }

    /// A data packet keeps it in use `until` then.
    pub fn note_data(&mut self, until: Instant, is_relayed: bool) {
        *(if is_relayed { &mut self.relay_until } else { &mut self.source_until }) = until;
    }

    pub fn is_source(&self, now: Instant) -> bool {
        now < self.source_until
    }

    pub fn is_relay(&self, now: Instant) -> bool {
        now < self.relay_until
    }

    /// The node's hops from a path that carries data for it.
    pub fn distance(&self, now: Instant) -> u8 {
        if self.is_in_use(now) { 0 } else { self.distance.map_or(u8::MAX, |(hops, _)| hops) }
    }

    pub fn needs_repair(&self, now: Instant) -> bool {
        self.is_in_use(now) && self.pheromone.best().is_none()
    }

    /// Whether the node has no path, and no neighbour should think that it has.
    pub fn is_known_to_be_unreachable(&self) -> bool {
        self.announced == NO_PATH && self.pheromone.best().is_none()
    }

    pub fn is_worse_than_announced(&self) -> bool {
        self.pheromone.regular_cost() > self.announced
    }

    pub fn mark_for_notification(&mut self) {
        self.awaits_notification = true;
    }

    pub fn awaits_notification(&self) -> bool {
        self.awaits_notification
    }

    /// What to tell all neighbours, which are then taken to know it.
    pub fn announce(&mut self, cx: &Context) -> Advert {
        let advert = self.advert(cx);
        (self.announced, self.awaits_notification) = (advert.regular, false);
        advert
    }

    pub fn advert(&self, cx: &Context) -> Advert {
        let regular =
            if cx.identity.owns(self.address) { 0 } else { self.pheromone.regular_cost() };
        let best = regular.min(self.pheromone.virtual_cost());
        Advert { destination: self.address, regular, best, distance: self.distance(cx.now) }
    }

    /// The nodes ahead of a backward ant are about to route through this one. If they were searching,
    /// a path through them is dead, and otherwise it is safe only if it leads downhill.
    pub fn pass_backward_ant(&mut self, ant: &BackwardAnt) {
        let least = self.pheromone.regular_cost().min(ant.cost);
        self.pheromone.remove_regular(|path| {
            let is_safe = ant.purpose == Purpose::Proactive && path.leads_downhill(least);
            ant.path.contains(&path.hop.neighbour) && !is_safe
        });
        if !ant.path.is_empty() {
            self.announced = self.announced.min(ant.cost);
        }
    }

    /// Removes the regular pheromone through the hops that are `lost`. If there was any, it returns what
    /// the best path cost.
    pub fn remove_regular(&mut self, cx: &mut Context, lost: impl Fn(Hop) -> bool) -> Option<Cost> {
        self.pheromone.remove_regular(|path| lost(path.hop)).then(|| self.trace(cx))
    }

    pub fn clear(&mut self, cx: &mut Context) {
        self.pheromone = Pheromone::default();
        self.trace(cx);
    }

    fn is_in_use(&self, now: Instant) -> bool {
        self.is_source(now) || self.is_relay(now)
    }

    /// Tells the host if the best path has changed. Returns the cost of the one before.
    fn trace(&mut self, cx: &mut Context) -> Cost {
        let best = self.pheromone.best().map(|path| (path.hop, path.cost()));
        let before = std::mem::replace(&mut self.traced, best);
        match best {
            _ if best == before => {}
            Some((hop, cost)) => cx.route_found(self.address.into(), hop, cost.into()),
            None => cx.route_lost(self.address.into()),
        }
        before.map_or(NO_PATH, |(_, cost)| cost)
    }
}

#[derive(Clone, Debug)]
pub struct PheromoneTable {
    params: Arc<AntHocNetParams>,
    entries: BTreeMap<Addr, Destination>,
}

impl PheromoneTable {
    pub fn new(params: Arc<AntHocNetParams>) -> Self {
        Self { params, entries: BTreeMap::new() }
    }

    pub fn get(&self, destination: Addr) -> Option<&Destination> {
        self.entries.get(&destination)
    }

    pub fn get_mut(&mut self, destination: Addr) -> Option<&mut Destination> {
        self.entries.get_mut(&destination)
    }

    /// The entry for `destination`, which is made if there is room.
    pub fn entry(&mut self, destination: Addr) -> Option<&mut Destination> {
        if self.entries.len() < self.params.max_destinations {
            Some(self.entries.entry(destination).or_insert_with(|| Destination::new(destination)))
        } else {
            self.get_mut(destination)
        }
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Destination> {
        self.entries.values_mut()
    }

    /// Deposits regular pheromone for a path that costs `link` to `hop`, and `rest` from there. Returns
    /// false if the table is full.
    pub fn deposit(
        &mut self,
        cx: &mut Context,
        to: Addr,
        hop: Hop,
        link: Cost,
        rest: Cost,
    ) -> bool {
        let (memory, expires) =
            (self.params.pheromone_memory, cx.now + self.params.pheromone_lifetime);
        let Some(entry) = self.entry(to) else { return false };
        entry.pheromone.deposit(hop, link, rest, memory, expires);
        entry.trace(cx);
        true
    }

    /// An advert gives virtual pheromone. It may also change or end regular pheromone, but never makes any.
    pub fn learn(&mut self, cx: &mut Context, from: Hop, link: Cost, advert: Advert, memory: f64) {
        let Advert { destination, regular, best, distance } = advert;
        if cx.identity.is_broadcast(destination) {
            return;
        }
        let (hops, expires) = (distance.saturating_add(1), cx.now + self.params.virtual_lifetime());
        let Some(entry) = self.entry(destination) else { return };
        // A distance is only ever renewed by a lesser one, so all grow once the data stops.
        if entry.distance.is_none_or(|(known, _)| hops <= known) {
            entry.distance = Some((hops, expires));
        }
        if !cx.identity.owns(destination) {
            entry.pheromone.set_virtual(from, link, best, expires);
            entry.pheromone.revise(from, link, regular, memory);
            entry.trace(cx);
        }
    }

    /// Removes all pheromone through the hops that are `lost`. Returns the destinations that had regular
    /// pheromone there, each with what its best path cost.
    pub fn remove_next_hops(
        &mut self,
        cx: &mut Context,
        lost: impl Fn(Hop) -> bool,
    ) -> Vec<(Addr, Cost)> {
        let remove = |entry: &mut Destination| {
            entry.pheromone.remove_virtual(&lost);
            Some((entry.address, entry.remove_regular(cx, &lost)?))
        };
        self.iter_mut().filter_map(remove).collect()
    }

    /// Stochastic data routing (PPSN 3.2). The pheromone that a packet follows lasts anew.
    pub fn choose_next_hop(&mut self, cx: &mut Context, destination: Addr) -> Option<Hop> {
        let pheromone = &mut self.entries.get_mut(&destination)?.pheromone;
        let choices = pheromone.paths_for_data(self.params.downhill_only).map(Regular::choice);
        let hop = draw(cx.rng, choices, self.params.data_exponent)?;
        pheromone.renew(hop, cx.now + self.params.pheromone_lifetime);
        Some(hop)
    }

    /// One of the hops that data may take, if all are on one interface: a host may bind the packet to the
    /// interface that it is told of.
    pub fn lookup(&self, destination: Addr) -> Option<Hop> {
        let mut paths = self.get(destination)?.pheromone.paths_for_data(self.params.downhill_only);
        let first = paths.next()?.hop;
        paths.all(|other| other.hop.iface == first.iface).then_some(first)
    }

    /// Removes old pheromone, and the entries that then say nothing and are not sought.
    pub fn expire(&mut self, cx: &mut Context, is_sought: impl Fn(Addr) -> bool) {
        self.entries.retain(|&address, entry| {
            let has_pheromone = entry.pheromone.expire(cx.now);
            entry.distance.take_if(|(_, until)| *until <= cx.now);
            entry.trace(cx);
            has_pheromone || is_sought(address) || entry.distance(cx.now) < u8::MAX
        });
    }

    /// All regular pheromone is a route, which is active if data may follow it.
    pub fn routes(&self) -> Vec<Route> {
        let mut routes = Vec::new();
        for (&destination, Destination { pheromone, .. }) in &self.entries {
            let active = pheromone.paths_for_data(self.params.downhill_only);
            for path in pheromone.paths_for_data(false) {
                let mut route = Route::new(destination.into(), path.hop, path.cost().into());
                route.expires = Some(path.expires);
                if !active.clone().any(|active| active.hop == path.hop) {
                    route.state = RouteState::Standby;
                }
                routes.push(route);
            }
        }
        routes
    }

    pub fn table(&self) -> Table {
        let rows = self.entries.iter().flat_map(|(destination, entry)| {
            entry.pheromone.values().map(move |(hop, kind, cost, value)| {
                row![destination, hop.neighbour, hop.iface.0, kind, cost, format!("{value:.4}")]
            })
        });
        let columns = ["Destination", "Gateway", "Interface", "Kind", "Cost", "Pheromone"];
        Table::new("Pheromone", columns, rows)
    }

    pub fn usage(&self) -> Usage {
        Usage::new("destinations", self.entries.len(), self.params.max_destinations)
    }
}
