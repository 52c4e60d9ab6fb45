//! What a node knows at one time, and how that differs from what it knew before.

use manet_core::parts::Checksum;
use manet_core::{Addr, Prefix, RouteState, Table};
use manet_sim::{Network, owner};

/// A route that packets may take.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    destination: Prefix,
    pub metric: u32,
    next_hop: Addr,
}

/// What a node knows, without what ticks.
pub struct Knowledge {
    /// In order, and each once.
    pub ways: Vec<Way>,
    /// Of their destinations and metrics alone.
    pub distances: Checksum,
    tables: Checksum,
}

/// What has happened in a sample. Later kinds outweigh earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    None,
    Tables,
    Forgetting,
    Routing,
}

impl Knowledge {
    pub fn of(net: &Network, node: usize) -> Self {
        let (router, routes) = (net.router(node), net.router(node).routes());
        let mut ways = Vec::with_capacity(routes.len());
        for route in routes.iter().filter(|route| route.state != RouteState::Invalid) {
            let (destination, metric) = (route.destination, route.metric);
            ways.push(Way { destination, metric, next_hop: route.hop.neighbour });
        }
        ways.sort_unstable();
        ways.dedup();
        let distance = |way: &Way| (way.destination, way.metric);
        let equals = ways.chunk_by(|a, b| distance(a) == distance(b));
        let distances = Checksum::of(equals.map(|equals| distance(&equals[0])));
        // A checksummed node leaves the routes out of its tables.
        let routes = routes.iter().map(|r| (r.destination, r.hop, r.metric, r.state as u8));
        let tables = router.tables(net.now());
        let tables = Checksum::of(tables.iter().map(steady_sum).chain([Checksum::of(routes)]));
        Self { ways, distances, tables }
    }

    pub fn change_to(&self, new: &Self, works: impl Fn(&Way) -> bool) -> Change {
        if self.ways == new.ways {
            return if self.tables == new.tables { Change::None } else { Change::Tables };
        }
        let gains = new.beyond(self).next().is_some();
        match (gains, self.beyond(new).next().is_some()) {
            _ if !self.beyond(new).all(works) => Change::Routing,
            (true, true) if self.distances == new.distances => Change::None,
            (true, _) => Change::Routing,
            (false, _) => Change::Forgetting,
        }
    }

    /// The ways that `other` lacks.
    fn beyond(&self, other: &Self) -> impl Iterator<Item = &Way> {
        self.ways.iter().filter(|way| other.ways.binary_search(way).is_err())
    }
}

/// The checksum of a table, without what ticks.
pub fn steady_sum(table: &Table) -> Checksum {
    let Table { name, columns, rows } = table.steady();
    Checksum::of([(name, columns, rows)])
}

/// Who reaches whom, once the links have stopped changing.
pub struct Reach {
    /// For each two nodes, whether they are neighbours.
    linked: Vec<Vec<bool>>,
    /// For each node, the lowest node that it is connected with.
    islands: Vec<Option<usize>>,
}

impl Reach {
    pub fn of(net: &Network) -> Self {
        let count = net.node_count();
        let (mut linked, mut islands) = (vec![vec![false; count]; count], vec![None; count]);
        net.links().iter().for_each(|link| linked[link.from][link.to] = true);
        for first in 0..count {
            let mut open = vec![first];
            while let Some(node) = open.pop() {
                if islands[node].is_none() {
                    islands[node] = Some(first);
                    open.extend((0..count).filter(|&next| linked[node][next]));
                }
            }
        }
        Self { linked, islands }
    }

    /// Whether a way of `node` starts with a link, and leads to no node that is cut off.
    pub fn works(&self, node: usize, way: &Way) -> bool {
        let island = owner(way.destination.first()).and_then(|(far, _)| self.islands.get(far));
        owner(way.next_hop).is_some_and(|(next, _)| self.linked[node].get(next) == Some(&true))
            && island.is_none_or(|far| *far == self.islands[node])
    }
}
