//! Finds loops among active routes, one node's change at a time.

use std::collections::BTreeSet;

use manet_core::{Prefix, RouteState, Router};

use crate::{Invariant, owner};

/// A destination, and the node that is the next hop towards it.
type Edge = (Prefix, usize);

impl Invariant {
    /// Describes a breach of [`LoopFree`](Self::LoopFree) among nodes that no network hosts. They
    /// come in the order of their numbers, and have the addresses that those give them.
    pub fn find_loop<'a>(nodes: impl IntoIterator<Item = &'a dyn Router>) -> Option<String> {
        let mut graph = RouteGraph::default();
        nodes.into_iter().enumerate().find_map(|(node, router)| graph.update(node, router).err())
    }
}

/// The sorted edges of each node, as of its last input.
#[derive(Debug, Default)]
pub(crate) struct RouteGraph(Vec<Vec<Edge>>);

impl RouteGraph {
    /// Takes the present routes of `node`, and describes a loop that they close. The graph had
    /// none before, so a loop must run through one of the node's new edges.
    pub fn update(&mut self, node: usize, router: &dyn Router) -> Result<(), String> {
        if self.0.len() <= node {
            self.0.resize(node + 1, Vec::new());
        }
        let old = std::mem::replace(&mut self.0[node], edges(router));
        for &(destination, next) in &self.0[node] {
            if old.binary_search(&(destination, next)).is_err()
                && let Some(path) = self.path_back(node, destination, next)
            {
                return Err(format!("the routes to {destination} loop through nodes {path:?}"));
            }
        }
        Ok(())
    }

    pub fn forget(&mut self, node: usize) {
        if let Some(edges) = self.0.get_mut(node) {
            edges.clear();
        }
    }

    /// A path that leaves `start` by `next` and returns to it.
    fn path_back(&self, start: usize, destination: Prefix, next: usize) -> Option<Vec<usize>> {
        let mut visited = BTreeSet::new();
        let mut path = vec![start];
        let mut stack = vec![(1, next)];
        while let Some((depth, node)) = stack.pop() {
            path.truncate(depth);
            path.push(node);
            if node == start {
                return Some(path);
            }
            if visited.insert(node) {
                stack.extend(self.next_hops(node, destination).map(|next| (depth + 1, next)));
            }
        }
        None
    }

    fn next_hops(&self, node: usize, destination: Prefix) -> impl Iterator<Item = usize> {
        let edges = self.0.get(node).map_or(&[][..], Vec::as_slice);
        let first = edges.partition_point(|edge| edge.0 < destination);
        edges[first..].iter().take_while(move |edge| edge.0 == destination).map(|edge| edge.1)
    }
}

/// A node delivers what is addressed to it, so no packet takes its routes to itself.
fn edges(router: &dyn Router) -> Vec<Edge> {
    let is_own = |prefix: Prefix| prefix.is_host() && router.identity().owns(prefix.first());
    // A promise against loops covers the routes that a node may fall back on.
    let counts = |state| {
        state == RouteState::Active || state == RouteState::Standby && router.info().loop_free
    };
    let mut edges: Vec<Edge> = (router.routes().iter())
        .filter(|route| counts(route.state) && !is_own(route.destination))
        .filter_map(|route| Some((route.destination, owner(route.hop.neighbour)?.0)))
        .collect();
    edges.sort_unstable();
    edges
}
