//! What a node knows beyond its zone: the network table, and the links that passing messages have
//! named. With the zone and the routes in use, these make its graph.

use std::collections::BTreeSet;
use std::hash::Hash;

use manet_core::parts::{HashTable, Quality};
use manet_core::{Addr, Context, Duration, Identity, Instant, Usage};

use super::OrpParams;
use super::ora::Adjacency;
use super::routes::RouteTable;
use super::zone::{Zone, link_cost};

/// This node in its own graph, whichever of its addresses others know it by.
pub const HERE: Addr = Addr::UNSPECIFIED;

/// A link's two ends, the lower first.
pub fn link(a: Addr, b: Addr) -> (Addr, Addr) {
    (a.min(b), a.max(b))
}

pub fn links_of(path: &[Addr]) -> impl Iterator<Item = (Addr, Addr)> {
    path.windows(2).map(|pair| link(pair[0], pair[1]))
}

#[derive(Clone, Debug)]
pub struct Topology {
    nodes: SoftState<Addr>,
    links: SoftState<(Addr, Addr)>,
}

impl Topology {
    pub fn new(params: &OrpParams) -> Self {
        Self {
            nodes: SoftState::new(params.node_lifetime, params.max_entries),
            links: SoftState::new(params.link_lifetime, params.max_entries),
        }
    }

    pub fn note_node(&mut self, now: Instant, node: Addr) {
        self.nodes.note(now, node);
    }

    pub fn forget_node(&mut self, node: Addr) {
        self.nodes.forget(node);
    }

    /// Takes in the nodes and links of a path that a message has named.
    pub fn learn_path(&mut self, cx: &Context, path: &[Addr]) {
        for stretch in path.split(|node| cx.identity.owns(*node)) {
            stretch.iter().for_each(|node| self.nodes.note(cx.now, *node));
            links_of(stretch).for_each(|link| self.links.note(cx.now, link));
        }
    }

    /// Stops believing in the links of a path that has let this node down.
    pub fn forget_path(&mut self, path: &[Addr]) {
        links_of(path).for_each(|link| self.links.forget(link));
    }

    pub fn expire(&mut self, now: Instant) {
        self.nodes.expire(now);
        self.links.expire(now);
    }

    pub fn node_expiry(&self, node: Addr) -> Option<Instant> {
        self.nodes.expiry(node)
    }

    pub fn link_expiries(&self, path: &[Addr]) -> impl Iterator<Item = Instant> {
        links_of(path).filter_map(|link| self.links.expiry(link))
    }

    /// The NT: the `nodes` of the zone, and those that messages have named or routes lead to.
    pub fn network_table(&self, mut nodes: BTreeSet<Addr>, routes: &RouteTable) -> BTreeSet<Addr> {
        nodes.extend(self.nodes.iter().map(|(node, _)| node));
        nodes.extend(routes.working().map(|(destination, _)| destination));
        nodes
    }

    pub fn adjacency(
        &self,
        now: Instant,
        identity: &Identity,
        zone: &Zone,
        routes: &RouteTable,
        suggested: &[Addr],
    ) -> Adjacency {
        let mut links = Adjacency::with_capacity(512 + self.links.heard.len());
        let mut speakers = Vec::new();
        for (hop, neighbour) in zone.usable(now) {
            links.add(HERE, hop.neighbour, link_cost(zone.quality(now, hop)));
            for (node, quality) in neighbour.reaches().filter(|(node, _)| !identity.owns(*node)) {
                links.add(hop.neighbour, node, link_cost(quality));
            }
            speakers.extend(neighbour.last_hello().map(|heard| (hop.neighbour, heard)));
        }
        speakers.sort_unstable();
        // Most links are far away, which the last bits of an address are enough to show.
        const FILTER: usize = 2048;
        let mut may_be_near = [false; FILTER];
        let own = identity.interfaces().iter().map(|iface| iface.address).chain(identity.aliases());
        for node in speakers.iter().map(|(address, _)| *address).chain(own) {
            may_be_near[node.0 as usize % FILTER] = true;
        }
        // A neighbour's Hello overrules what was said of its links before.
        let overruled = |end: Addr, since: Instant| {
            let speaker = speakers.binary_search_by_key(&end, |(address, _)| *address);
            identity.owns(end) || speaker.is_ok_and(|index| speakers[index].1 > since)
        };
        let believe = |links: &mut Adjacency, (a, b), since| {
            if !overruled(a, since) && !overruled(b, since) {
                links.add(a, b, link_cost(Quality::Good));
            }
        };
        for ((a, b), since) in self.links.iter() {
            if may_be_near[a.0 as usize % FILTER] | may_be_near[b.0 as usize % FILTER] {
                believe(&mut links, (a, b), since);
            } else {
                links.push(a, b, link_cost(Quality::Good));
            }
        }
        for (_, route) in routes.working() {
            links_of(&route.path).for_each(|link| believe(&mut links, link, route.since));
        }
        links_of(suggested).for_each(|link| believe(&mut links, link, Instant::ZERO));
        links
    }

    pub fn usage(&self) -> [Usage; 2] {
        [self.nodes.usage("nodes"), self.links.usage("links")]
    }
}

/// Things that have been heard of, each with when that last was. When full, it takes no new one.
#[derive(Clone, Debug)]
struct SoftState<K: Copy + Hash + Ord> {
    heard: HashTable<K, Instant>,
    lifetime: Duration,
    bound: usize,
}

impl<K: Copy + Hash + Ord> SoftState<K> {
    fn new(lifetime: Duration, bound: usize) -> Self {
        Self { heard: HashTable::default(), lifetime, bound }
    }

    fn note(&mut self, now: Instant, key: K) {
        if let Some(heard) = self.heard.get_mut(key) {
            *heard = now;
        } else if self.heard.len() < self.bound {
            self.heard.insert(key, now);
        }
    }

    fn forget(&mut self, key: K) {
        self.heard.remove(key);
    }

    fn expiry(&self, key: K) -> Option<Instant> {
        Some(*self.heard.get(key)? + self.lifetime)
    }

    /// In no order.
    fn iter(&self) -> impl Iterator<Item = (K, Instant)> {
        self.heard.unordered().map(|(key, heard)| (key, *heard))
    }

    fn expire(&mut self, now: Instant) {
        if let Some(span) = (now - Instant::ZERO).checked_sub(self.lifetime) {
            let expired_until = Instant::ZERO + span;
            self.heard.retain(|heard| *heard > expired_until);
        }
    }

    fn usage(&self, name: &'static str) -> Usage {
        Usage::new(name, self.heard.len(), self.bound)
    }
}

#[cfg(test)]
mod tests {
    use manet_core::secs;

    use super::*;

    #[test]
    fn each_entry_expires_in_its_own_time() {
        let (mut known, at) = (SoftState::new(secs(5), 9), |time| Instant::ZERO + secs(time));
        known.note(at(0), 'a');
        known.note(at(1), 'b');
        known.expire(at(5));
        assert_eq!(Vec::from_iter(known.iter()), [('b', at(1))]);
    }
}
