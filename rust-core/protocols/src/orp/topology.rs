//! What a node knows beyond its zone: the network table, and the links that passing messages have
//! named. With the zone and the routes in use, these make its graph.

use std::collections::BTreeSet;

use manet_core::parts::Quality;
use manet_core::{Addr, Context, Identity, Instant, Usage};

use super::OrpParams;
use super::ora::Adjacency;
use super::routes::RouteTable;
use super::soft_state::SoftState;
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

/// With so many links, the tables lie outside the processor's cache when a message comes.
const LARGE: usize = 256;
/// The most nodes that wait to be entered.
const MOST_PENDING: usize = 4096;

/// In a large network, what messages name is entered in batches, which takes a fraction of the time.
/// Call [`catch_up`](Self::catch_up) before any question.
#[derive(Clone, Debug)]
pub struct Topology {
    nodes: SoftState<Addr>,
    links: SoftState<(Addr, Addr)>,
    /// The paths that wait to be entered, one after another.
    pending: Vec<Addr>,
    /// When each was named, and its length.
    named: Vec<(Instant, usize)>,
}

impl Topology {
    pub fn new(params: &OrpParams) -> Self {
        Self {
            nodes: SoftState::new(params.node_lifetime, params.max_entries),
            links: SoftState::new(params.link_lifetime, params.max_entries),
            pending: Vec::new(),
            named: Vec::new(),
        }
    }

    pub fn note_node(&mut self, now: Instant, node: Addr) {
        self.note_path(now, &[node]);
    }

    pub fn forget_node(&mut self, node: Addr) {
        self.catch_up();
        self.nodes.forget(node);
    }

    /// Takes in the nodes and links of a path that a message has named.
    pub fn learn_path(&mut self, cx: &Context, path: &[Addr]) {
        for stretch in path.split(|node| cx.identity.owns(*node)) {
            self.note_path(cx.now, stretch);
        }
    }

    /// Stops believing in the links of a path that has let this node down.
    pub fn forget_path(&mut self, path: &[Addr]) {
        self.catch_up();
        links_of(path).for_each(|link| self.links.forget(link));
    }

    pub fn expire(&mut self, now: Instant) {
        self.catch_up();
        self.nodes.expire(now);
        self.links.expire(now);
    }

    pub fn is_behind(&self) -> bool {
        !self.named.is_empty()
    }

    pub fn catch_up(&mut self) {
        let mut rest = &self.pending[..];
        for (time, length) in self.named.drain(..) {
            let path = rest.split_off(..length).expect("the lengths add up");
            path.iter().for_each(|node| self.nodes.note(time, *node));
            links_of(path).for_each(|link| self.links.note(time, link));
        }
        self.pending.clear();
    }

    fn note_path(&mut self, now: Instant, path: &[Addr]) {
        if !path.is_empty() {
            self.pending.extend_from_slice(path);
            self.named.push((now, path.len()));
        }
        if self.links.len() < LARGE || self.pending.len() >= MOST_PENDING {
            self.catch_up();
        }
    }

    pub fn node_expiry(&self, node: Addr) -> Option<Instant> {
        self.nodes.expiry(node)
    }

    pub fn link_expiries(&self, path: &[Addr]) -> impl Iterator<Item = Instant> {
        links_of(path).filter_map(|link| self.links.expiry(link))
    }

    /// The NT: the `nodes` of the zone, and those that messages have named or routes lead to.
    pub fn network_table(&self, mut nodes: BTreeSet<Addr>, routes: &RouteTable) -> BTreeSet<Addr> {
        debug_assert!(!self.is_behind());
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
        debug_assert!(!self.is_behind());
        let mut links = Adjacency::with_capacity(512 + self.links.len());
        let mut speakers = Vec::with_capacity(32);
        zone.prefetch_hellos();
        for (hop, neighbour) in zone.usable(now) {
            links.add(HERE, hop.neighbour, link_cost(zone.quality(now, hop)));
            let beyond = neighbour.reaches().filter(|(node, _)| !identity.owns(*node));
            links.add_star(hop.neighbour, beyond.map(|(node, quality)| (node, link_cost(quality))));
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
        let mut far = Vec::with_capacity(self.links.len() + 256);
        self.links.iter().for_each(|link| far.push(link));
        for (_, route) in routes.working() {
            far.extend(links_of(&route.path).map(|link| (link, route.since)));
        }
        far.extend(links_of(suggested).map(|link| (link, Instant::ZERO)));
        for ((a, b), since) in far {
            if !(may_be_near[a.0 as usize % FILTER] | may_be_near[b.0 as usize % FILTER]) {
                links.push(a, b, link_cost(Quality::Good));
            } else if !overruled(a, since) && !overruled(b, since) {
                links.add(a, b, link_cost(Quality::Good));
            }
        }
        links
    }

    pub fn usage(&self) -> [Usage; 2] {
        [self.nodes.usage("nodes"), self.links.usage("links")]
    }
}

#[cfg(test)]
mod tests {
    use manet_core::{Rng, millis};

    use super::*;

    #[test]
    fn batches_leave_the_same_tables_as_single_paths_even_when_they_are_full() {
        let params = OrpParams { max_entries: 2 * LARGE, ..OrpParams::default() };
        let (mut batched, mut prompt) = (Topology::new(&params), Topology::new(&params));
        let (mut rng, mut batches) = (Rng::new(1), 0);
        for step in 0..3000 {
            let now = Instant::ZERO + millis(20) * step;
            let path = Vec::from_iter((0..rng.below(6)).map(|_| Addr(rng.below(40) as u32)));
            for topology in [&mut batched, &mut prompt] {
                match step % 100 {
                    30 => topology.forget_path(&path),
                    60 => topology.forget_node(Addr(step % 40)),
                    99 => topology.expire(now),
                    _ => topology.note_path(now, &path),
                }
            }
            prompt.catch_up();
            batches += u32::from(batched.is_behind());
            assert!(batched.is_behind() || format!("{batched:?}") == format!("{prompt:?}"));
        }
        assert!((2000..2950).contains(&batches), "{batches}");
    }
}
