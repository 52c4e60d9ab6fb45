//! An undirected graph in the order of addresses, and its routes by cost.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use manet_core::Addr;
use manet_core::parts::AddrMap;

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
        let (mut nodes, mut seen) = (Vec::new(), AddrMap::default());
        let mut number = |node| {
            *seen.get_or_insert_with(node, || {
                nodes.push((node, nodes.len()));
                nodes.len() - 1
            })
        };
        let mut links =
            Vec::from_iter(links.iter().map(|&(a, b, cost)| (number(a), number(b), cost)));
        links.retain(|(a, b, _)| a != b);
        nodes.sort_unstable();
        let mut vertices = vec![0; nodes.len()];
        nodes.iter().enumerate().for_each(|(vertex, &(_, number))| vertices[number] = vertex);

        // Each vertex gets room for its links, which are then put there.
        let mut spans = vec![0..0; nodes.len()];
        links.iter().flat_map(|&(a, b, _)| [a, b]).for_each(|end| spans[vertices[end]].end += 1);
        let mut total = 0;
        for span in &mut spans {
            (*span, total) = (total..total, total + span.end);
        }
        let (mut unsorted, mut filled) = (vec![(0, 0); total], spans.clone());
        for (a, b, cost) in links {
            for (from, to) in [(vertices[a], vertices[b]), (vertices[b], vertices[a])] {
                unsorted[filled[from].end] = (to as u32, cost);
                filled[from].end += 1;
            }
        }
        // Every link goes both ways. So to turn each round, vertex by vertex, puts them in order.
        let mut all = vec![(0, 0); total];
        for (to, span) in filled.into_iter().enumerate() {
            for &(from, cost) in &unsorted[span] {
                let span = &mut spans[from as usize];
                match all[span.clone()].last_mut().filter(|last| last.0 == to) {
                    Some(last) => last.1 = cost.max(last.1),
                    None => (all[span.end], span.end) = ((to, cost), span.end + 1),
                }
            }
        }
        Self { nodes: nodes.into_iter().map(|(node, _)| node).collect(), links: all, spans }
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
