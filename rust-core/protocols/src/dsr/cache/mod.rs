//! The route cache: a graph of links with adaptive lifetimes (4.1, appendix A).

mod learning;
mod paths;

use std::collections::BTreeSet;
use std::sync::Arc;

use manet_core::parts::AddrMap;
use manet_core::{Addr, Duration, Instant, Table, Usage, row, secs};

use super::DsrParams;
pub use paths::{CachedRoute, Limits};
use paths::{Frontier, Label};

/// The age that a link is taken to have when a packet only claims that it works.
const REPORTED_AGE: Duration = secs(2);

/// Why a link is believed to work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Evidence {
    /// A packet has just crossed it.
    Proven,
    /// One end has just heard the other, but a unicast frame might not pass.
    Inferred,
    /// It is part of someone's route.
    Reported,
    /// The same, for a hop that stands for a path through another network.
    External,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    to: Addr,
    external: bool,
    /// It is from this node, which finds its signal weak.
    is_weak: bool,
    /// When it was last known to work.
    confirmed: Instant,
    used: Instant,
    expires: Instant,
    /// Until then only proof brings it back, as other caches and packets in flight still name it.
    broken_until: Instant,
}

#[derive(Clone, Debug)]
struct Vertex {
    stability: Duration,
    links: Vec<Link>,
    label: Label,
}

/// Dead links stay until their room is needed, so the cache has no timer.
#[derive(Clone, Debug)]
pub struct RouteCache {
    params: Arc<DsrParams>,
    vertices: AddrMap<Vertex>,
    links: usize,
    gained: bool,
    /// The number of the last exploration, whose labels are the valid ones.
    round: u64,
    frontier: Frontier,
}

impl RouteCache {
    pub fn new(params: &Arc<DsrParams>) -> Self {
        let (vertices, frontier) = Default::default();
        Self { params: params.clone(), vertices, links: 0, gained: false, round: 0, frontier }
    }

    fn learn(&mut self, now: Instant, from: Addr, to: Addr, evidence: Evidence) {
        let far_stability = self.stability(to);
        let (min_life_time, timeout) = (self.params.min_life_time, self.params.route_cache_timeout);
        // Nearly every link is known already, and is found with its near end's stability.
        let known = self.vertices.get_mut(from).and_then(|vertex| {
            Some((vertex.stability, vertex.links.iter_mut().find(|link| link.to == to)?))
        });
        let (stability, link) = match known {
            Some(known) => known,
            None => (self.stability(from), self.link_or_new(now, from, to)),
        };
        let lifetime = stability.min(far_stability).clamp(min_life_time, timeout);
        if now < link.broken_until && evidence != Evidence::Proven {
            return;
        }
        let confirmed = match evidence {
            Evidence::Proven | Evidence::Inferred => now,
            Evidence::Reported | Evidence::External => {
                Instant::ZERO + (now - Instant::ZERO).saturating_sub(REPORTED_AGE)
            }
        };
        let (gained, external) = (link.expires <= now, evidence == Evidence::External);
        *link = Link {
            to,
            is_weak: link.is_weak,
            external: external && (gained || link.external),
            confirmed: link.confirmed.max(confirmed),
            used: if gained { now } else { link.used },
            expires: link.expires.max(now + lifetime),
            broken_until: Instant::ZERO,
        };
        self.gained |= gained;
    }

    /// Removes a link that has broken, and perhaps its reverse. Returns whether either was alive.
    pub fn cut(&mut self, now: Instant, from: Addr, to: Addr, both_ways: bool) -> bool {
        let until = now + self.params.broken_link_timeout;
        let mut alive = false;
        for (from, to) in [(from, to), (to, from)].into_iter().take(1 + usize::from(both_ways)) {
            let link = self.link_or_new(now, from, to);
            alive |= now < link.expires;
            (link.expires, link.broken_until) = (now, until);
        }
        if alive {
            let divisor = self.params.stability_decr_factor;
            self.restabilise([from, to], |stability| stability / divisor);
        }
        alive
    }

    /// This node sends a packet along `path`. That confirms the links, or an error soon will not.
    pub fn use_path(&mut self, now: Instant, path: &[Addr]) {
        let DsrParams { use_extends, route_cache_timeout, stability_incr_factor, .. } =
            *self.params;
        for pair in path.windows(2) {
            let Some(link) = self.link_mut(pair[0], pair[1]) else { continue };
            let gain = (now - link.used).saturating_mul(stability_incr_factor);
            (link.used, link.confirmed) = (now, now);
            link.expires = link.expires.max(now + use_extends.min(route_cache_timeout));
            self.restabilise([pair[0], pair[1]], |old| (old + gain).min(route_cache_timeout));
        }
    }

    pub fn set_weak(&mut self, own: Addr, neighbour: Addr, is_weak: bool) {
        if let Some(link) = self.link_mut(own, neighbour) {
            link.is_weak = is_weak;
        }
    }

    pub fn is_broken(&self, now: Instant, from: Addr, to: Addr) -> bool {
        self.link(from, to).is_some_and(|link| now < link.broken_until)
    }

    pub fn is_alive(&self, now: Instant, from: Addr, to: Addr) -> bool {
        self.link(from, to).is_some_and(|link| now < link.expires)
    }

    /// Whether a link has appeared since the last call.
    pub fn take_gained(&mut self) -> bool {
        std::mem::take(&mut self.gained)
    }

    /// Removes the links from and to an address.
    pub fn forget(&mut self, address: Addr) {
        self.retain(|from, link| from != address && link.to != address);
    }

    pub fn table(&self, now: Instant) -> Table {
        let rows = self.all().filter(|(_, link)| now < link.expires).map(|(from, link)| {
            let to = format!("{}{}", link.to, if link.external { " (external)" } else { "" });
            let age = Table::time_left(Some(now), link.confirmed);
            row![from, to, age, Table::time_left(Some(link.expires), now)]
        });
        Table::new("Links", ["From", "To", "Age", "Expires"], rows)
    }

    pub fn usage(&self) -> [Usage; 2] {
        [
            Usage::new("cached links", self.links, self.params.max_links),
            Usage::new("cached nodes", self.vertices.len(), 2 * self.params.max_links),
        ]
    }

    fn all(&self) -> impl Iterator<Item = (Addr, &Link)> {
        self.vertices
            .in_order()
            .flat_map(|(from, at)| at.links.iter().map(move |link| (from, link)))
    }

    fn stability(&self, node: Addr) -> Duration {
        self.vertices.get(node).map_or(self.params.init_stability, |vertex| vertex.stability)
    }

    fn restabilise(&mut self, ends: [Addr; 2], change: impl Fn(Duration) -> Duration) {
        for end in ends {
            if let Some(vertex) = self.vertices.get_mut(end) {
                vertex.stability = change(vertex.stability);
            }
        }
    }

    fn link(&self, from: Addr, to: Addr) -> Option<&Link> {
        self.vertices.get(from)?.links.iter().find(|link| link.to == to)
    }

    fn link_mut(&mut self, from: Addr, to: Addr) -> Option<&mut Link> {
        self.vertices.get_mut(from)?.links.iter_mut().find(|link| link.to == to)
    }

    /// A new link is dead.
    fn link_or_new(&mut self, now: Instant, from: Addr, to: Addr) -> &mut Link {
        let place = |vertex: &Vertex| vertex.links.iter().position(|link| link.to == to);
        let known = self.vertices.get(from).and_then(place);
        if known.is_none() {
            if self.links == self.params.max_links {
                self.make_room(now);
            }
            self.links += 1;
            self.vertex_or_new(to);
        }
        let links = &mut self.vertex_or_new(from).links;
        let index = known.unwrap_or_else(|| {
            let (confirmed, used, expires, broken_until) = Default::default();
            links.push(Link {
                to,
                external: false,
                is_weak: false,
                confirmed,
                used,
                expires,
                broken_until,
            });
            links.len() - 1
        });
        &mut links[index]
    }

    fn vertex_or_new(&mut self, node: Addr) -> &mut Vertex {
        let stability = self.params.init_stability;
        let new = || Vertex { stability, links: Vec::new(), label: Label::NONE };
        self.vertices.get_or_insert_with(node, new)
    }

    /// Frees an eighth of the cache: dead links first, then those unconfirmed for longest, which
    /// spares the routes in use (4.1).
    fn make_room(&mut self, now: Instant) {
        let rank = |from, link: &Link| {
            (now < link.expires.max(link.broken_until), link.confirmed, from, link.to)
        };
        let mut ranks: Vec<_> = self.all().map(|(from, link)| rank(from, link)).collect();
        let last = *ranks.select_nth_unstable(self.links / 8).1;
        self.retain(|from, link| rank(from, link) > last);
    }

    fn retain(&mut self, keep: impl Fn(Addr, &Link) -> bool) {
        for from in Vec::from_iter(self.nodes()) {
            self.vertex_or_new(from).links.retain(|link| keep(from, link));
        }
        let named: BTreeSet<Addr> = self.all().flat_map(|(from, link)| [from, link.to]).collect();
        self.vertices.rebuild(|node| named.contains(&node));
        self.links = self.all().count();
    }
}
