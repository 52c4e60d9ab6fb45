//! The search for the best routes through the cache, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use manet_core::{Addr, Context, Duration, Hop, Identity, Instant, Route, RouteState};

use super::super::wire::{MAX_HOPS, Path};
use super::{Link, RouteCache};

/// The cost of a link that has just been confirmed.
const HOP: u64 = 1000;
const WEAK_HOP: u64 = 3 * HOP;
/// Any route within the network is better than one that leaves it (4.1).
const EXTERNAL: u64 = 1 << 56;

/// The cheaper route is better, and of equal ones the one that lives longer (appendix A).
type Rank = (u64, Reverse<Instant>);
pub(super) type Frontier = BinaryHeap<Reverse<(Rank, Addr)>>;

/// The best route to a node that one exploration has found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    round: u64,
    rank: Rank,
    hops: usize,
    previous: Addr,
}

impl Label {
    pub const NONE: Self =
        Self { round: 0, rank: (0, Reverse(Instant::ZERO)), hops: 0, previous: Addr::UNSPECIFIED };
}

/// What a route in a reply or for a salvage must meet.
#[derive(Clone, Copy, Debug)]
pub struct Limits<'a> {
    pub avoid: &'a [Addr],
    pub max_age: Duration,
    /// Whether its last hop may be external, which in a reply it may not (6.3).
    pub may_leave: bool,
}

#[derive(Clone, Debug)]
pub struct CachedRoute {
    /// From the address of the outgoing interface to the destination.
    pub path: Path,
    pub hop: Hop,
    pub external: bool,
    pub expires: Instant,
}

impl CachedRoute {
    /// The route as hosts are told of it.
    pub fn as_route(&self, to: Addr, state: RouteState, expires: Option<Instant>) -> Route {
        let mut route = Route::new(to.into(), self.hop, self.path.len() as u32 - 1);
        (route.state, route.expires) = (state, expires);
        route
    }
}

impl RouteCache {
    /// The best route to `target`.
    pub fn find(
        &mut self,
        cx: &Context,
        target: Addr,
        limits: Option<Limits>,
    ) -> Option<CachedRoute> {
        self.vertices.get(target)?;
        self.explore(cx.now, cx.identity, Some(target), limits);
        self.trace(cx.identity, target)
    }

    /// The best route to each of `targets` that has one.
    pub fn find_each(
        &mut self,
        now: Instant,
        identity: &Identity,
        targets: impl Iterator<Item = Addr>,
    ) -> Vec<(Addr, CachedRoute)> {
        let known: Vec<Addr> = targets.filter(|node| self.vertices.get(*node).is_some()).collect();
        if !known.is_empty() {
            self.explore(now, identity, None, None);
        }
        known
            .into_iter()
            .filter_map(|target| Some((target, self.trace(identity, target)?)))
            .collect()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Addr> {
        self.vertices.in_order().map(|(node, _)| node)
    }

    fn explore(
        &mut self,
        now: Instant,
        identity: &Identity,
        goal: Option<Addr>,
        limits: Option<Limits>,
    ) {
        self.round += 1;
        self.frontier.clear();
        for iface in identity.interfaces() {
            let rank = (0, Reverse(now + Duration::MAX));
            self.offer(iface.address, Label { round: self.round, rank, ..Label::NONE });
        }
        let allowed = |link: &Link| {
            limits.is_none_or(|Limits { avoid, max_age, may_leave }| {
                (may_leave || !link.external)
                    && now - link.confirmed < max_age
                    && !avoid.contains(&link.to)
            })
        };
        while let Some(Reverse((rank, node))) = self.frontier.pop() {
            if Some(node) == goal {
                return;
            }
            let Some(vertex) = self.vertices.get_mut(node) else { continue };
            let (label, (cost, Reverse(expires))) = (vertex.label, rank);
            if label.rank != rank || label.hops == MAX_HOPS || cost >= EXTERNAL {
                continue;
            }
            let links = std::mem::take(&mut vertex.links);
            for link in &links {
                if now < link.expires && allowed(link) && !identity.owns(link.to) {
                    let rank = (cost + self.cost(now, link), Reverse(expires.min(link.expires)));
                    let hops = label.hops + 1;
                    self.offer(link.to, Label { rank, hops, previous: node, ..label });
                }
            }
            self.vertex_or_new(node).links = links;
        }
    }

    fn cost(&self, now: Instant, link: &Link) -> u64 {
        let age = (now - link.confirmed).as_millis() as u64;
        let doubt = (age * HOP).checked_div(self.params.age_per_hop.as_millis() as u64);
        let base = if link.is_weak { WEAK_HOP } else { HOP };
        base + doubt.unwrap_or(0) + if link.external { EXTERNAL } else { 0 }
    }

    fn offer(&mut self, node: Addr, label: Label) {
        if let Some(vertex) = self.vertices.get_mut(node)
            && (vertex.label.round != label.round || label.rank < vertex.label.rank)
        {
            vertex.label = label;
            self.frontier.push(Reverse((label.rank, node)));
        }
    }

    /// The route that the last exploration found to `target`.
    fn trace(&self, identity: &Identity, target: Addr) -> Option<CachedRoute> {
        let label = |node| Some(self.vertices.get(node)?.label).filter(|l| l.round == self.round);
        let Label { rank: (cost, Reverse(expires)), hops, .. } = label(target)?;
        let back = std::iter::successors(Some(target), |&node| Some(label(node)?.previous));
        let mut path: Path = back.take(hops + 1).collect();
        path.reverse();
        let iface = identity.interfaces().iter().find(|iface| iface.address == path[0])?;
        let hop = Hop::new(iface.id, *path.get(1)?);
        Some(CachedRoute { path, hop, external: cost >= EXTERNAL, expires })
    }
}
