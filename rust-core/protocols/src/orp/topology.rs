//! What a node knows beyond its zone: the network table, and the links that passing messages have
//! named.

use std::collections::BTreeSet;

use manet_core::{Addr, Context, Instant, Usage};

use super::OrpParams;
use super::routes::RouteTable;
use super::soft_state::SoftState;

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
    longest_path: usize,
}

impl Topology {
    pub fn new(params: &OrpParams) -> Self {
        Self {
            nodes: SoftState::new(params.node_lifetime, params.max_entries),
            links: SoftState::new(params.link_lifetime, params.max_entries),
            pending: Vec::new(),
            named: Vec::new(),
            longest_path: 0,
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
        self.longest_path = self.longest_path.max(path.len());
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

    /// Each with when it was last named, in no order.
    pub fn links(&self) -> impl Iterator<Item = ((Addr, Addr), Instant)> {
        debug_assert!(!self.is_behind());
        self.links.iter()
    }

    /// The most nodes on a path that a message has named, which hints at the size of the network.
    pub fn longest_path(&self) -> usize {
        self.longest_path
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
