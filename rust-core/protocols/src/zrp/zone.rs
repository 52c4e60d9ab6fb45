//! The routing zone (IARP 2): a shortest path to each node within the radius, and the links between
//! those nodes as far as they are known.

use std::collections::BTreeMap;

use manet_core::parts::{AddrTable, Checksum, text};
use manet_core::{Addr, Hop, Identity, Instant, Table, Usage, row};

use super::ZrpParams;
use super::link_states::LinkStates;
use super::neighbours::Adjacent;
use super::wire::{MAX_PATH, Path, joined};

/// A node of the zone. Others name it by its place among the members.
#[derive(Clone, Debug)]
pub struct Member {
    pub node: Addr,
    pub hops: u8,
    /// The member before it on its path. A neighbour has none.
    parent: Option<usize>,
    hop: Hop,
    /// The members that its link state lists.
    pub links: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Destination {
    member: usize,
    /// When this node last sent a packet of its own there.
    used: Option<Instant>,
}

/// A source route: the nodes to pass after this one, and the link to the first of them.
#[derive(Clone, Debug)]
pub struct SourceRoute {
    pub next_hop: Hop,
    pub path: Path,
}

#[derive(Clone, Debug, Default)]
pub struct Zone {
    /// The name of this node.
    centre: Addr,
    adjacent: Vec<Adjacent>,
    /// Nearest first, without the node itself.
    members: Vec<Member>,
    /// Every known address of a member.
    destinations: AddrTable<Destination>,
}

impl Zone {
    /// A breadth-first search, so that of equal paths those by the first of `adjacent` are taken.
    pub fn new(
        me: &Identity,
        centre: Addr,
        adjacent: Vec<Adjacent>,
        states: &LinkStates,
        params: &ZrpParams,
    ) -> Self {
        let mut zone = Self::default();
        let has_room = |zone: &Self, address| {
            zone.destinations.len() < params.max_entries
                && !me.owns(address)
                && !me.is_broadcast(address)
        };
        for &Adjacent { node, hop } in &adjacent {
            if has_room(&zone, node) {
                zone.add(Member { node, hops: 1, parent: None, hop, links: Vec::new() });
            }
        }
        let mut aliases = Vec::new();
        for place in 0.. {
            let Some(&Member { node, hops, hop, .. }) = zone.members.get(place) else { break };
            // A peripheral node's link state does not come this far, unless it is a neighbour.
            let is_current = hops < params.zone_radius || hops == 1;
            let Some(state) = states.get(node).filter(|_| is_current) else { continue };
            aliases.extend(state.aliases.iter().map(|&alias| (alias, place)));
            for &node in &state.neighbours {
                let link = zone.place(node).or_else(|| {
                    (hops < params.zone_radius && has_room(&zone, node)).then(|| {
                        let (hops, parent) = (hops + 1, Some(place));
                        zone.add(Member { node, hops, parent, hop, links: Vec::new() })
                    })
                });
                zone.members[place].links.extend(link);
            }
        }
        for (alias, member) in aliases {
            if has_room(&zone, alias) {
                zone.destinations.get_or_insert_with(alias, || Destination { member, used: None });
            }
        }
        Self { centre, adjacent, ..zone }
    }

    fn add(&mut self, member: Member) -> usize {
        let place = self.members.len();
        self.destinations.insert(member.node, Destination { member: place, used: None });
        self.members.push(member);
        place
    }

    pub fn centre(&self) -> Addr {
        self.centre
    }

    pub fn adjacent(&self) -> &[Adjacent] {
        &self.adjacent
    }

    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The place among the members of the node that has `address`.
    pub fn place(&self, address: Addr) -> Option<usize> {
        self.destinations.get(address).map(|destination| destination.member)
    }

    pub fn hops(&self, address: Addr) -> Option<u8> {
        self.place(address).map(|place| self.members[place].hops)
    }

    pub fn next_hop(&self, address: Addr) -> Option<Hop> {
        self.place(address).map(|place| self.members[place].hop)
    }

    /// Each destination, with its next hop and its distance.
    pub fn routes(&self) -> impl Iterator<Item = (Addr, Hop, u8)> {
        self.destinations.iter().map(|(address, destination)| {
            let member = &self.members[destination.member];
            (address, member.hop, member.hops)
        })
    }

    /// For each member, its hops from the nearest of `origins` if known links make them at most
    /// `limit`. A link works both ways, so it also counts from an end whose link state is unknown.
    pub fn distances(
        &self,
        origins: impl IntoIterator<Item = usize>,
        limit: u8,
    ) -> Vec<Option<u8>> {
        let mut distances = vec![None; self.members.len()];
        origins.into_iter().for_each(|origin| distances[origin] = Some(0));
        for hops in 0..limit {
            let mut grew = false;
            for (from, member) in self.members.iter().enumerate() {
                for (near, far) in member.links.iter().flat_map(|&to| [(from, to), (to, from)]) {
                    if distances[near] == Some(hops) && distances[far].is_none() {
                        (distances[far], grew) = (Some(hops + 1), true);
                    }
                }
            }
            if !grew {
                break;
            }
        }
        distances
    }

    pub fn note_use(&mut self, address: Addr, when: Instant) {
        if let Some(destination) = self.destinations.get_mut(address) {
            destination.used = Some(when);
        }
    }

    /// The destinations that this node has sent to, and when it last did.
    pub fn uses(&self) -> impl Iterator<Item = (Addr, Instant)> {
        self.destinations.iter().filter_map(|(address, to)| Some((address, to.used?)))
    }

    /// `route` with the zone's path in place of all that comes before its furthest node in the zone
    /// (IERP 5.E.1). As zone paths are shortest, no nearer node gives fewer hops, unless by a link
    /// that the zone knows to be gone. A beginning that works and is as short stays as it is.
    pub fn route_along(&self, route: &[Addr]) -> Option<SourceRoute> {
        let mut nodes = route.iter().enumerate().rev();
        let (last, place) = nodes.find_map(|(at, &node)| Some((at, self.place(node)?)))?;
        let member = &self.members[place];
        if usize::from(member.hops) + (route.len() - last) > MAX_PATH {
            return None;
        }
        if usize::from(member.hops) == last + 1 && self.has_path(&route[..=last]) {
            return self.strict_route(route);
        }
        let before = std::iter::successors(member.parent, |&place| self.members[place].parent);
        let mut path: Path = before.map(|place| self.members[place].node).collect();
        path.reverse();
        path.extend(route[last..].iter().copied());
        Some(SourceRoute { next_hop: member.hop, path })
    }

    /// `route` as it is, if it starts with a neighbour.
    pub fn strict_route(&self, route: &[Addr]) -> Option<SourceRoute> {
        let first = &self.members[self.place(*route.first()?)?];
        (first.hops == 1)
            .then_some(SourceRoute { next_hop: first.hop, path: route.try_into().ok()? })
    }

    /// One of the shortest paths to `address` that passes none of `avoided`.
    pub fn path_avoiding(&self, address: Addr, avoided: &[Addr]) -> Option<Vec<Addr>> {
        let (last, mut parents) = (self.place(address)?, BTreeMap::new());
        for (place, member) in self.members[..last].iter().enumerate() {
            let is_reached = member.hops == 1 || parents.contains_key(&place);
            if is_reached && !avoided.contains(&member.node) {
                for &next in member.links.iter().filter(|&&to| self.members[to].hops > member.hops)
                {
                    parents.entry(next).or_insert(place);
                }
            }
        }
        let before = std::iter::successors(parents.get(&last), |&place| parents.get(place));
        let mut path: Vec<_> = before.map(|&place| self.members[place].node).collect();
        path.reverse();
        path.push(address);
        let Member { node, hops, .. } = self.members[last];
        (path.len() == usize::from(hops) && !avoided.contains(&node)).then_some(path)
    }

    fn has_path(&self, path: &[Addr]) -> bool {
        let is_link = |pair: &[Addr]| {
            let ends = self.place(pair[0]).zip(self.place(pair[1]));
            ends.is_some_and(|(from, to)| self.members[from].links.contains(&to))
        };
        self.hops(path[0]) == Some(1) && path.windows(2).all(is_link)
    }

    pub fn table(&self, radius: u8) -> Table {
        let rows = self.routes().map(|(address, _, hops)| {
            let place = if hops == radius { "peripheral" } else { "interior" };
            let path = self.route_along(&[address]).map(|route| joined(&route.path));
            row![address, hops, place, text::or(path, "-")]
        });
        Table::new("Zone", ["Destination", "Hops", "Place", "Path"], rows)
    }

    /// Of the table. A path is its destination, behind the path to the member before that.
    pub fn checksum(&self) -> Checksum {
        Checksum::of(self.destinations.iter().map(|(address, destination)| {
            let Member { hops, parent, .. } = self.members[destination.member];
            (address, hops, parent.map(|place| self.members[place].node))
        }))
    }

    pub fn usage(&self, bound: usize) -> Usage {
        Usage::new("zone addresses", self.destinations.len(), bound)
    }
}
