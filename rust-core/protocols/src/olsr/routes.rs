//! The routing table (10, 12.6). It is computed only when it is read after a change.

use std::cmp::Reverse;
use std::sync::Arc;

use manet_core::parts::AddrMap;
use manet_core::{Addr, Hop, Identity, Prefix, Usage};
use smallvec::SmallVec;

use super::links::SymmetricLink;
use super::neighbourhood::Neighbourhood;
use super::topology::Topology;
use super::{OlsrParams, Willingness};

/// An entry of the table. Each computation writes, sorts and compares them all, so they are small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Route {
    pub destination: Prefix,
    pub hop: Hop,
    pub metric: u32,
}

#[derive(Clone, Debug, Default)]
pub struct RouteTable {
    params: Arc<OlsrParams>,
    /// How many changes the sets had seen when it was computed.
    changes: Option<u64>,
    computations: u64,
    /// No route leads to or through this neighbour.
    avoided: Option<Addr>,
    /// By destination.
    routes: Vec<Route>,
    // Working space, kept so that a computation need not allocate.
    links: Vec<(Hop, SymmetricLink)>,
    /// The nodes that the search has reached.
    reached: AddrMap<()>,
    candidates: Vec<Route>,
}

impl RouteTable {
    pub fn new(params: &Arc<OlsrParams>) -> Self {
        Self { params: params.clone(), ..Self::default() }
    }

    /// Computes the table anew if a set has changed.
    #[inline]
    pub fn update(&mut self, identity: &Identity, near: &Neighbourhood, topology: &Topology) {
        let changes = near.changes() + topology.changes();
        if self.changes.replace(changes) != Some(changes) {
            self.compute(identity, near, topology);
        }
    }

    pub fn avoid(&mut self, neighbour: Addr) {
        if self.avoided.replace(neighbour) != Some(neighbour) {
            self.changes = None;
        }
    }

    pub fn computations(&self) -> u64 {
        self.computations
    }

    pub fn usage(&self) -> Usage {
        Usage::new("routes", self.routes.len(), self.params.max_entries)
    }

    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// The route with the longest prefix that holds `destination`.
    pub fn best(&self, destination: Addr) -> Option<Route> {
        find(&self.routes, destination.into()).or_else(|| {
            let networks = self.routes.iter().filter(|r| r.destination.contains(destination));
            networks.max_by_key(|route| route.destination.length()).copied()
        })
    }

    fn compute(&mut self, identity: &Identity, near: &Neighbourhood, topology: &Topology) {
        self.computations += 1;
        self.routes.clear();
        self.add_nodes(near, topology);
        self.add_behind(topology.interfaces());
        // Two gateways must not send their common network's packets to each other.
        let own = &self.params.clone().associated_networks.0;
        self.add_behind(topology.associations().filter(|(network, _)| !own.contains(network)));
        let is_own = |to: Prefix| to.is_host() && identity.owns(to.first());
        self.routes.retain(|route| !is_own(route.destination));
    }

    /// A breadth-first search. It takes the best first hops first, so they win every tie.
    fn add_nodes(&mut self, near: &Neighbourhood, topology: &Topology) {
        let mut links = std::mem::take(&mut self.links);
        near.links().clone_into(&mut links);
        links.sort_unstable_by_key(|(hop, link)| {
            let avoided = link.overdue && self.params.avoid_overdue_neighbours;
            (avoided, link.is_spare, Reverse((link.willingness, near.is_selector(link.main))), *hop)
        });
        self.reached.clear();
        if let Some(avoided) = self.avoided {
            links.retain(|(hop, _)| hop.neighbour != avoided);
            self.reached.get_or_insert_with(avoided, || ());
        }
        links.iter().for_each(|(hop, _)| self.reach(hop.neighbour, *hop, 1));
        links.iter().for_each(|(hop, link)| self.reach(link.main, *hop, 1));
        // A neighbour's HELLO is fresher than its TC, and lists all that the TC does.
        let mut next = self.routes.len();
        near.two_hop().fetch(links.iter().map(|(_, link)| link.main));
        for (hop, link) in links.iter().filter(|(_, link)| link.willingness != Willingness::NEVER) {
            near.two_hop().leaving(link.main).for_each(|node| self.reach(node, *hop, 2));
        }
        self.links = links;
        while next < self.routes.len() {
            let ring = next..self.routes.len();
            topology.arcs().fetch(self.routes[next..].iter().map(|to| to.destination.first()));
            next = ring.end;
            for index in ring {
                let Route { destination, hop, metric } = self.routes[index];
                let ends = topology.arcs().leaving(destination.first());
                ends.for_each(|node| self.reach(node, hop, metric + 1));
            }
        }
        self.sort();
    }

    /// Adds a route, unless the node has one or there is no room. Until the search ends, routes are in
    /// the order found.
    #[inline]
    fn reach(&mut self, node: Addr, hop: Hop, metric: u32) {
        if self.routes.len() < self.params.max_entries {
            let route = Route { destination: node.into(), hop, metric };
            self.reached.get_or_insert_with(node, || self.routes.push(route));
        }
    }

    /// Routes each prefix that has no route yet to the nearest of the nodes paired with it.
    fn add_behind(&mut self, pairs: impl Iterator<Item = (Prefix, Addr)>) {
        self.candidates.extend(pairs.filter_map(|(prefix, node)| {
            find(&self.routes, node.into()).map(|route| Route { destination: prefix, ..route })
        }));
        self.candidates.sort_unstable_by_key(|route| (route.destination, route.metric, route.hop));
        for route in self.candidates.drain(..) {
            let place = self.routes.binary_search_by_key(&route.destination, |old| old.destination);
            if let Some(index) = place.err().filter(|_| self.routes.len() < self.params.max_entries)
            {
                self.routes.insert(index, route);
            }
        }
    }

    /// Ends the search. Plain numbers sort several times as fast as routes.
    fn sort(&mut self) {
        let found = SmallVec::<[Route; 512]>::from_slice(&self.routes);
        let key =
            |(route, index): (&Route, u64)| u64::from(route.destination.first().0) << 32 | index;
        let mut order: SmallVec<[u64; 512]> = found.iter().zip(0..).map(key).collect();
        order.sort_unstable();
        self.routes.clear();
        self.routes.extend(order.iter().map(|key| found[*key as u32 as usize]));
    }
}

/// The route to just this prefix among `routes`, which are in order.
pub fn find(routes: &[Route], destination: Prefix) -> Option<Route> {
    let index = routes.binary_search_by_key(&destination, |route| route.destination).ok()?;
    Some(routes[index])
}
