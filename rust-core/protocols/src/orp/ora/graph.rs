//! An undirected graph with link costs, and its cheapest routes.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use manet_core::Addr;

pub type Cost = u32;

/// The vertices of a route, with both its ends.
pub(super) type Path = Vec<usize>;

const UNREACHED: Cost = Cost::MAX;

#[derive(Clone, Debug)]
pub struct Graph {
    /// Sorted. A vertex is an index into this.
    nodes: Vec<Addr>,
    /// Those of one vertex lie together, sorted by the vertex at the other end.
    links: Vec<(usize, Cost)>,
    /// For each vertex, where its links are.
    spans: Vec<Range<usize>>,
}

impl Graph {
    /// Costs must be above zero. A link that is given twice has the higher one.
    pub fn new(links: &[(Addr, Addr, Cost)]) -> Self {
        let (nodes, links) = number_nodes(links);

        // Each vertex gets room for its links, which are then put there.
        let mut starts = vec![0_u32; nodes.len() + 1];
        for &(a, b, _) in &links {
            starts[a as usize + 1] += 1;
            starts[b as usize + 1] += 1;
        }
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let (mut unsorted, mut ends) = (vec![(0, 0, 0); 2 * links.len()], starts.clone());
        for (a, b, cost) in links {
            for (from, to) in [(a, b), (b, a)] {
                unsorted[ends[from as usize] as usize] = (from, to, cost);
                ends[from as usize] += 1;
            }
        }
        // Every link goes both ways. So to turn each round, vertex by vertex, puts them in order.
        let mut all = vec![(0, 0); unsorted.len()];
        let mut spans = Vec::from_iter(starts.iter().map(|&start| start as usize..start as usize));
        for (to, from, cost) in unsorted {
            let span = &mut spans[from as usize];
            match all[span.clone()].last_mut().filter(|last| last.0 == to as usize) {
                Some(last) => last.1 = cost.max(last.1),
                None => (all[span.end], span.end) = ((to as usize, cost), span.end + 1),
            }
        }
        Self { nodes, links: all, spans }
    }

    /// The nodes after `source` on a cheapest route that passes none of `avoided`.
    pub fn cheapest(&self, source: Addr, destination: Addr, avoided: &[Addr]) -> Option<Vec<Addr>> {
        let (source, destination) = (self.vertex(source)?, self.vertex(destination)?);
        let avoided: Vec<usize> = avoided.iter().filter_map(|node| self.vertex(*node)).collect();
        Some(self.addresses(&self.detour(source, destination, &avoided, &[])?))
    }

    /// The cost of going from `source` along `route`, if all its links exist.
    pub fn route_cost(&self, source: Addr, route: &[Addr]) -> Option<Cost> {
        let starts = std::iter::once(&source).chain(route);
        starts.zip(route).map(|(a, b)| self.link(self.vertex(*a)?, self.vertex(*b)?)).sum()
    }

    /// Each link in both directions, in order.
    pub fn all_links(&self) -> impl Iterator<Item = (Addr, Addr, Cost)> {
        self.nodes.iter().enumerate().flat_map(move |(vertex, &from)| {
            self.links(vertex).iter().map(move |&(to, cost)| (from, self.nodes[to], cost))
        })
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// At least twice the number of links.
    pub(super) fn link_ends(&self) -> usize {
        self.links.len()
    }

    pub(super) fn vertex(&self, node: Addr) -> Option<usize> {
        self.nodes.binary_search(&node).ok()
    }

    pub(super) fn links(&self, vertex: usize) -> &[(usize, Cost)] {
        &self.links[self.spans[vertex].clone()]
    }

    pub(super) fn link(&self, a: usize, b: usize) -> Option<Cost> {
        let index = self.links(a).binary_search_by_key(&b, |(other, _)| *other).ok()?;
        Some(self.links(a)[index].1)
    }

    pub(super) fn cost(&self, path: &[usize]) -> Cost {
        path.windows(2).filter_map(|pair| self.link(pair[0], pair[1])).sum()
    }

    pub(super) fn addresses(&self, path: &[usize]) -> Vec<Addr> {
        path[1..].iter().map(|vertex| self.nodes[*vertex]).collect()
    }

    /// Up to `limit` of the routes that share the lowest cost.
    pub(super) fn cheapest_routes(
        &self,
        source: usize,
        destination: usize,
        limit: usize,
    ) -> Vec<Path> {
        let distance = self.distances(destination, &[]);
        let (mut found, mut open) = (Vec::new(), vec![vec![source]]);
        while let Some(path) = open.pop().filter(|_| found.len() < limit) {
            let end = path[path.len() - 1];
            if end == destination {
                found.push(path);
            } else {
                let onward = self.downhill(end, &distance).rev();
                open.extend(onward.map(|next| [&path[..], &[next]].concat()));
            }
        }
        found
    }

    /// Every route that passes no node twice, cheapest first, by Yen's algorithm.
    pub(super) fn routes_by_cost(
        &self,
        source: usize,
        destination: usize,
    ) -> impl Iterator<Item = Path> {
        let mut found: Vec<Path> = Vec::new();
        let first = self.detour(source, destination, &[], &[]);
        let mut candidates: BTreeSet<_> =
            first.map(|path| (self.cost(&path), path)).into_iter().collect();
        std::iter::from_fn(move || {
            let last = found.last().map_or(&[][..], Vec::as_slice);
            for fork in 0..last.len().saturating_sub(1) {
                let same_start = found.iter().filter(|path| path.starts_with(&last[..=fork]));
                let taken: Vec<usize> = same_start.map(|path| path[fork + 1]).collect();
                // Where the last route only follows an earlier one, the detour is a candidate already.
                if taken[..taken.len() - 1].contains(&last[fork + 1]) {
                    continue;
                }
                if let Some(rest) = self.detour(last[fork], destination, &last[..fork], &taken) {
                    let path = [&last[..fork], &rest].concat();
                    candidates.insert((self.cost(&path), path));
                }
            }
            found.push(candidates.pop_first()?.1);
            found.last().cloned()
        })
    }

    /// A cheapest route that passes none of `avoided`, and whose first hop is none of `taken`.
    fn detour(
        &self,
        source: usize,
        destination: usize,
        avoided: &[usize],
        taken: &[usize],
    ) -> Option<Path> {
        let distance = self.distances(destination, &[avoided, &[source]].concat());
        let starts = self
            .links(source)
            .iter()
            .filter(|(next, _)| distance[*next] != UNREACHED && !taken.contains(next));
        let &(first, _) = starts.min_by_key(|(next, cost)| distance[*next] + cost)?;
        let rest =
            std::iter::successors(Some(first), |vertex| self.downhill(*vertex, &distance).next());
        Some(std::iter::once(source).chain(rest).collect())
    }

    /// The next hops from `vertex` on its cheapest routes.
    fn downhill(&self, vertex: usize, distance: &[Cost]) -> impl DoubleEndedIterator<Item = usize> {
        let tight = move |&&(next, cost): &&(usize, Cost)| {
            distance[next].checked_add(cost) == Some(distance[vertex])
        };
        self.links(vertex).iter().filter(tight).map(|(next, _)| *next)
    }

    /// The Bellman-Ford algorithm with a queue. Links differ little in cost, so few vertices come up
    /// twice, and that is cheaper than Dijkstra's heap.
    fn distances(&self, destination: usize, avoided: &[usize]) -> Vec<Cost> {
        let mut distance = vec![UNREACHED; self.len()];
        if avoided.contains(&destination) {
            return distance;
        }
        // Nothing improves on zero, so these are never entered.
        avoided.iter().for_each(|vertex| distance[*vertex] = 0);
        distance[destination] = 0;
        let mut open = VecDeque::with_capacity(self.len());
        open.push_back((0, destination));
        while let Some((so_far, vertex)) = open.pop_front() {
            if so_far > distance[vertex] {
                continue;
            }
            for &(next, cost) in self.links(vertex) {
                if so_far + cost < distance[next] {
                    distance[next] = so_far + cost;
                    open.push_back((distance[next], next));
                }
            }
        }
        avoided.iter().for_each(|vertex| distance[*vertex] = UNREACHED);
        distance
    }
}

/// The nodes in order, and the links between different ones by their places in that order.
fn number_nodes(links: &[(Addr, Addr, Cost)]) -> (Vec<Addr>, Vec<(u32, u32, Cost)>) {
    fn renumber(
        links: &[(Addr, Addr, Cost)],
        vertex: impl Fn(Addr) -> u32,
    ) -> Vec<(u32, u32, Cost)> {
        let mut numbered =
            Vec::from_iter(links.iter().map(|&(a, b, cost)| (vertex(a), vertex(b), cost)));
        numbered.retain(|(a, b, _)| a != b);
        numbered
    }
    let ends = || links.iter().flat_map(|&(a, b, _)| [a, b]);
    // Address 0 stands for the node itself. The others are mostly numbered in a row, above this base.
    let base = ends().fold(u32::MAX, |base, node| base.min(node.0.wrapping_sub(1)));
    let offset = |node: Addr| node.0.saturating_sub(base) as usize;
    let most = offset(ends().fold(Addr(0), Addr::max));
    if most > 16 * links.len() {
        let nodes = Vec::from_iter(BTreeSet::from_iter(ends()));
        let links = renumber(links, |node| nodes.partition_point(|other| *other < node) as u32);
        return (nodes, links);
    }
    let mut present = vec![false; most + 1];
    ends().for_each(|node| present[offset(node)] = true);
    let (mut nodes, mut vertices, mut count) = (vec![Addr(0); most + 2], vec![0; most + 1], 0);
    for (offset, is_present) in present.into_iter().enumerate() {
        let node = if offset == 0 { Addr(0) } else { Addr(base + offset as u32) };
        (nodes[count], vertices[offset]) = (node, count as u32);
        count += usize::from(is_present);
    }
    nodes.truncate(count);
    (nodes, renumber(links, |node| vertices[offset(node)]))
}
