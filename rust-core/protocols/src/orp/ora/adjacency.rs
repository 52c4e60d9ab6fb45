//! An undirected graph that is quick to build, for one cheapest route. Each directed request and each
//! review builds one.

use std::collections::VecDeque;

use manet_core::Addr;
use smallvec::SmallVec;

use super::Cost;

const UNREACHED: Cost = Cost::MAX;

/// A link as seen from one end.
#[derive(Clone, Copy, Debug, Default)]
struct Arc {
    to: u32,
    cost: Cost,
    /// The next of the same vertex, or 0.
    next: u32,
}

#[derive(Clone, Debug)]
pub struct Adjacency {
    /// A hash table whose places are the vertices. Each has its node and its first arc, or 0 if it is free.
    vertices: Vec<(Addr, u32)>,
    nodes: usize,
    /// In pairs: `index ^ 1` is the reverse. The first pair is none.
    arcs: Vec<Arc>,
}

impl Adjacency {
    /// It has room for about so many links, and grows.
    pub fn with_capacity(links: usize) -> Self {
        let mut arcs = Vec::with_capacity(2 * links + 2);
        arcs.extend([Arc::default(); 2]);
        Self { vertices: vec![(Addr(0), 0); (links / 2 + 8).next_power_of_two()], nodes: 0, arcs }
    }

    /// Costs must be above zero. A link that is given twice has the higher one.
    pub fn add(&mut self, a: Addr, b: Addr, cost: Cost) {
        self.add_star(a, [(b, cost)]);
    }

    /// The same for links from one node to different others.
    pub fn add_star(&mut self, a: Addr, others: impl IntoIterator<Item = (Addr, Cost)>) {
        let arcs =
            self.arcs_of(self.vertex(a)).map(|(index, arc)| (self.node(arc.to as usize), index));
        let known = SmallVec::<[_; 32]>::from_iter(arcs);
        for (b, cost) in others {
            let mut same = known.iter().filter(|(node, _)| *node == b).peekable();
            if same.peek().is_none() {
                self.push(a, b, cost);
            }
            for &(_, index) in same {
                let cost = cost.max(self.arcs[index].cost);
                (self.arcs[index].cost, self.arcs[index ^ 1].cost) = (cost, cost);
            }
        }
    }

    /// Adds a link, unless it has a cost already.
    pub fn add_unless_known(&mut self, a: Addr, b: Addr, cost: Cost) {
        if self.find(a, b).is_none() {
            self.push(a, b, cost);
        }
    }

    #[inline(always)]
    fn push(&mut self, a: Addr, b: Addr, cost: Cost) {
        if a == b {
            return;
        }
        if 4 * (self.nodes + 2) > 3 * self.vertices.len() {
            self.grow();
        }
        let index = self.arcs.len() as u32;
        let ((a, after_a), (b, after_b)) = (self.attach(a, index), self.attach(b, index + 1));
        self.arcs.push(Arc { to: b, cost, next: after_a });
        self.arcs.push(Arc { to: a, cost, next: after_b });
    }

    /// Makes an arc a node's first. Returns its vertex, and the arc that was.
    #[inline]
    fn attach(&mut self, node: Addr, arc: u32) -> (u32, u32) {
        let vertex = self.vertex(node);
        let (_, next) = std::mem::replace(&mut self.vertices[vertex], (node, arc));
        self.nodes += usize::from(next == 0);
        (vertex as u32, next)
    }

    /// Each link, in no order.
    pub fn links(&self) -> Vec<(Addr, Addr, Cost)> {
        let link = |pair: &[Arc]| {
            (self.node(pair[1].to as usize), self.node(pair[0].to as usize), pair[0].cost)
        };
        self.arcs[2..].chunks(2).map(link).collect()
    }

    /// The cost of going from `source` along `route`, if all its links exist.
    pub fn route_cost(&self, source: Addr, route: &[Addr]) -> Option<Cost> {
        let starts = std::iter::once(&source).chain(route);
        starts.zip(route).map(|(a, b)| Some(self.arcs[self.find(*a, *b)?].cost)).sum()
    }

    /// The nodes after `source` on a cheapest route that passes none of `avoided`. Of equal next hops it
    /// takes the lowest.
    pub fn cheapest(&self, source: Addr, destination: Addr, avoided: &[Addr]) -> Option<Vec<Addr>> {
        if source == destination || avoided.contains(&destination) {
            return None;
        }
        let (start, end) = (self.vertex(source), self.vertex(destination));
        let mut distance = vec![UNREACHED; self.vertices.len()];
        // Nothing improves on zero, so these are never entered.
        let barred =
            || avoided.iter().filter(|node| **node != source).map(|node| self.vertex(*node));
        barred().for_each(|vertex| distance[vertex] = 0);
        // The Bellman-Ford algorithm with a queue. Links differ little in cost, so few vertices come up twice.
        let mut open = VecDeque::with_capacity(self.nodes);
        open.push_back((0, end));
        distance[end] = 0;
        while let Some((so_far, vertex)) = open.pop_front() {
            if so_far > distance[vertex] || so_far >= distance[start] {
                continue;
            }
            for (_, Arc { to, cost, .. }) in self.arcs_of(vertex) {
                if so_far + cost < distance[to as usize] {
                    distance[to as usize] = so_far + cost;
                    open.push_back((so_far + cost, to as usize));
                }
            }
        }
        barred().for_each(|vertex| distance[vertex] = UNREACHED);
        let downhill = |&vertex: &usize| {
            let is_tight = |arc: &Arc| {
                distance[arc.to as usize].checked_add(arc.cost) == Some(distance[vertex])
            };
            let onward = self.arcs_of(vertex).map(|(_, arc)| arc).filter(is_tight);
            onward.map(|arc| arc.to as usize).min_by_key(|next| self.node(*next))
        };
        let route = std::iter::successors(Some(downhill(&start)?), downhill);
        Some(route.map(|vertex| self.node(vertex)).collect())
    }

    /// The place of a node, or the free one that it would take. Nodes are mostly numbered in a row, and
    /// then none displaces another.
    #[inline]
    fn vertex(&self, node: Addr) -> usize {
        let last = self.vertices.len() - 1;
        let mut place = node.0.wrapping_add((node.0 >> 16).wrapping_mul(40_503)) as usize & last;
        // One test, as two would often be mispredicted.
        while self.vertices[place].1.min(self.vertices[place].0.0 ^ node.0) != 0 {
            place = (place + 1) & last;
        }
        place
    }

    fn node(&self, vertex: usize) -> Addr {
        self.vertices[vertex].0
    }

    fn arcs_of(&self, vertex: usize) -> impl Iterator<Item = (usize, Arc)> {
        let arc = |index: u32| (index != 0).then(|| (index as usize, self.arcs[index as usize]));
        std::iter::successors(arc(self.vertices[vertex].1), move |(_, last)| arc(last.next))
    }

    fn find(&self, a: Addr, b: Addr) -> Option<usize> {
        let b = self.vertex(b) as u32;
        self.arcs_of(self.vertex(a)).find(|(_, arc)| arc.to == b).map(|(index, _)| index)
    }

    #[cold]
    fn grow(&mut self) {
        let links = self.links();
        self.vertices = vec![(Addr(0), 0); 2 * self.vertices.len()];
        self.arcs.truncate(2);
        self.nodes = 0;
        links.into_iter().for_each(|(a, b, cost)| self.push(a, b, cost));
    }
}
