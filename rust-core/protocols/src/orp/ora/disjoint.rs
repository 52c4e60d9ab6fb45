//! The largest and then cheapest set of disjoint routes, as a minimum-cost maximum flow.
//!
//! Each node becomes an entry and an exit, joined by an arc whose capacity is the number of routes
//! that may pass it. Flow is added one route at a time along the cheapest augmenting path, which may
//! push an earlier route aside.

use std::collections::VecDeque;

use super::graph::{Graph, Path};

/// Arcs come in pairs: `index ^ 1` is the reverse, and its room is the flow.
struct Arc {
    to: usize,
    room: usize,
    cost: i64,
}

struct Network {
    arcs: Vec<Arc>,
    /// The arcs by the point that they leave, and where those of each point start.
    by_point: Vec<usize>,
    starts: Vec<usize>,
}

const fn entry(vertex: usize) -> usize {
    2 * vertex
}

const fn exit(vertex: usize) -> usize {
    2 * vertex + 1
}

/// At most `limit` routes that are disjoint from each other and from `taken`, between two nodes that
/// are not neighbours.
pub fn routes(
    graph: &Graph,
    source: usize,
    destination: usize,
    taken: &[usize],
    limit: usize,
) -> Vec<Path> {
    let mut arcs = Vec::with_capacity(2 * (graph.len() + graph.link_ends()));
    let mut add = |from, to, room, cost: i64| {
        arcs.extend([Arc { to, room, cost }, Arc { to: from, room: 0, cost: -cost }]);
    };
    for vertex in (0..graph.len()).filter(|vertex| *vertex != destination) {
        let shared =
            graph.link(vertex, destination).is_some() && graph.link(vertex, source).is_none();
        let room =
            if shared { limit } else { usize::from(vertex != source && !taken.contains(&vertex)) };
        add(entry(vertex), exit(vertex), room, 0);
        for &(next, cost) in graph.links(vertex) {
            add(exit(vertex), entry(next), limit, cost.into());
        }
    }
    let mut network = Network::new(arcs, 2 * graph.len());
    // Each route needs a first hop of its own.
    let tries = 0..limit.min(graph.links(source).len());
    let count = tries.take_while(|_| network.augment(exit(source), entry(destination))).count();
    (0..count).map(|_| network.take_route(source)).collect()
}

impl Network {
    /// A counting sort, which keeps the arcs of each point in their order.
    fn new(arcs: Vec<Arc>, points: usize) -> Self {
        let mut starts = vec![0; points + 1];
        arcs.iter().for_each(|reverse| starts[reverse.to] += 1);
        (1..=points).for_each(|point| starts[point] += starts[point - 1]);
        let mut by_point = vec![0; arcs.len()];
        for index in (0..arcs.len()).rev() {
            let start = &mut starts[arcs[index ^ 1].to];
            *start -= 1;
            by_point[*start] = index;
        }
        Self { arcs, by_point, starts }
    }

    fn leaving(&self, point: usize) -> &[usize] {
        &self.by_point[self.starts[point]..self.starts[point + 1]]
    }

    /// Adds one unit of flow, if there is room. Reverse arcs cost less than nothing, so this is the
    /// Bellman-Ford algorithm.
    fn augment(&mut self, start: usize, end: usize) -> bool {
        let mut distance = vec![i64::MAX; self.starts.len()];
        let mut reached_by = vec![None; self.starts.len()];
        let mut open = VecDeque::with_capacity(self.starts.len());
        open.push_back((0, start));
        distance[start] = 0;
        while let Some((so_far, point)) = open.pop_front() {
            if so_far > distance[point] {
                continue;
            }
            for &index in self.leaving(point) {
                let Arc { to, room, cost } = self.arcs[index];
                if room > 0 && so_far + cost < distance[to] {
                    distance[to] = so_far + cost;
                    reached_by[to] = Some(index);
                    open.push_back((distance[to], to));
                }
            }
        }
        let mut point = end;
        while let Some(index) = reached_by[point] {
            self.arcs[index].room -= 1;
            self.arcs[index ^ 1].room += 1;
            point = self.arcs[index ^ 1].to;
        }
        point == start
    }

    /// Follows and removes one unit of flow.
    fn take_route(&mut self, source: usize) -> Path {
        let mut path = vec![source];
        loop {
            let mut leaving = self.leaving(exit(path[path.len() - 1])).iter();
            let Some(&index) = leaving.find(|&&i| i % 2 == 0 && self.arcs[i ^ 1].room > 0) else {
                return path;
            };
            self.arcs[index ^ 1].room -= 1;
            path.push(self.arcs[index].to / 2);
        }
    }
}
