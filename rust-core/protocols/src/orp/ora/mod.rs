//! The Optimum Route Algorithm: which routes between two nodes of a graph belong in the ORT and in
//! the NORT. With links of equal cost, "cheapest" is "fewest hops".

mod adjacency;
mod disjoint;
mod graph;
#[cfg(test)]
mod tests;

use manet_core::Addr;

pub use adjacency::Adjacency;
use graph::Path;
pub use graph::{Cost, Graph};

/// The most routes to one destination in the NORT.
const SPARE_ROUTES: usize = 2;

/// Finding the largest set that holds a cheapest route is NP-hard, so only this many cheapest routes
/// are tried as its member. The result is exact if there are no more.
const CHEAPEST_ROUTES_TRIED: usize = 32;

/// Each route lists the nodes after the source, and each list is cheapest first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Routes {
    pub optimum: Vec<Vec<Addr>>,
    pub spare: Vec<Vec<Addr>>,
}

impl Routes {
    /// At most `limit` optimum routes, and the spare ones.
    pub fn between(graph: &Graph, source: Addr, destination: Addr, limit: usize) -> Self {
        Self::first(graph, source, destination, limit, usize::MAX)
    }

    /// The same, with no more spare routes than make `most` in all.
    pub fn first(
        graph: &Graph,
        source: Addr,
        destination: Addr,
        limit: usize,
        most: usize,
    ) -> Self {
        let ends = graph.vertex(source).zip(graph.vertex(destination));
        let Some((source, destination)) = ends.filter(|(a, b)| a != b) else {
            return Self::default();
        };
        let optimum = optimum(graph, source, destination, limit);
        let others =
            graph.routes_by_cost(source, destination).filter(|path| !optimum.contains(path));
        let wanted = SPARE_ROUTES.min(most.saturating_sub(optimum.len()));
        let spare = others.take(wanted).map(|path| graph.addresses(&path)).collect();
        Self { optimum: optimum.iter().map(|path| graph.addresses(path)).collect(), spare }
    }

    /// The optimum routes and then the spare ones.
    pub fn in_order(self) -> impl Iterator<Item = Vec<Addr>> {
        self.optimum.into_iter().chain(self.spare)
    }
}

/// The largest set that holds a cheapest route and in which no two routes share a node, other than a
/// neighbour of the destination that is not also a neighbour of the source; among those, the
/// cheapest in total. Between neighbours it is the cheapest route alone.
fn optimum(graph: &Graph, source: usize, destination: usize, limit: usize) -> Vec<Path> {
    let cheapest = graph.cheapest_routes(source, destination, CHEAPEST_ROUTES_TRIED);
    let Some(first) = cheapest.first() else { return Vec::new() };
    if limit == 1 || graph.link(source, destination).is_some() {
        return vec![first.clone()];
    }
    let rank =
        |set: &[Path]| (limit - set.len(), set.iter().map(|path| graph.cost(path)).sum::<Cost>());
    let mut best = disjoint::routes(graph, source, destination, &[], limit);
    if !best.iter().any(|path| graph.cost(path) == graph.cost(first)) {
        // No set beats the one that need not hold a cheapest route.
        let ideal = rank(&best);
        best.clear();
        for member in cheapest {
            let mut set = disjoint::routes(graph, source, destination, &member, limit - 1);
            set.push(member);
            if rank(&set) < rank(&best) {
                best = set;
            }
            if rank(&best) == ideal {
                break;
            }
        }
    }
    best.sort_by_cached_key(|path| (graph.cost(path), path.clone()));
    best
}
