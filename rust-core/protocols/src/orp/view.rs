//! A node's graph: its zone, its routes, and links that messages have named.

use manet_core::{Addr, Identity, Instant};

use super::cost::Grade;
use super::ora::{Adjacency, Cost, Graph};
use super::shared::Shared;
use super::topology::{HERE, links_of};

/// A link beyond the zone, when it was named, and what it is taken to cost.
type FarLink = ((Addr, Addr), Instant, Cost);

impl Shared {
    /// The network as far as it is known. The topology must not be behind.
    pub fn adjacency(&self, now: Instant, identity: &Identity) -> Adjacency {
        let named = self.topology.links().map(|(link, since)| (link, since, Grade::FAIR.cost()));
        self.view(now, identity, named)
    }

    /// The same, for the ORT and the NORT.
    pub fn graph(&self, now: Instant, identity: &Identity) -> Graph {
        Graph::new(&self.adjacency(now, identity).links())
    }

    /// The zone and the routes, with a path that was `suggested` at that time. It has come by a flood or
    /// from an old route, so its links are taken to be like this node's usual one.
    pub fn surroundings(
        &self,
        now: Instant,
        identity: &Identity,
        suggested: (&[Addr], Instant),
    ) -> Adjacency {
        let (path, since) = suggested;
        let cost = if path.len() > 1 { self.zone.usual_grade(now).cost() } else { 0 };
        self.view(now, identity, links_of(path).map(|link| (link, since, cost)))
    }

    fn view(
        &self,
        now: Instant,
        identity: &Identity,
        named: impl Iterator<Item = FarLink>,
    ) -> Adjacency {
        let mut links = Adjacency::with_capacity(512 + named.size_hint().1.unwrap_or(0));
        let mut speakers = Vec::with_capacity(32);
        self.zone.prefetch_hellos();
        for (hop, neighbour) in self.zone.usable(now) {
            links.add(HERE, hop.neighbour, self.zone.grade(now, hop).cost());
            let beyond = neighbour.reaches().filter(|(node, _)| !identity.owns(*node));
            links.add_star(hop.neighbour, beyond.map(|(node, grade)| (node, grade.cost())));
            speakers.extend(neighbour.last_hello().map(|heard| (hop.neighbour, heard)));
        }
        speakers.sort_unstable();
        // A neighbour's Hello overrules what was said of its links before.
        let overruled = |end: Addr, since: Instant| {
            let speaker = speakers.binary_search_by_key(&end, |(address, _)| *address);
            identity.owns(end) || speaker.is_ok_and(|index| speakers[index].1 > since)
        };
        let routed = self.routes.working().flat_map(|(_, route)| {
            links_of(&route.path).map(|link| (link, route.since, Grade::FAIR.cost()))
        });
        routed.chain(named).for_each(|((a, b), since, cost)| {
            if !overruled(a, since) && !overruled(b, since) {
                links.add_unless_known(a, b, cost);
            }
        });
        links
    }
}
