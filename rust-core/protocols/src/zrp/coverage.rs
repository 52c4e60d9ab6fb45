//! The bordercast tree (BRP 3): which neighbours lead to the peripheral nodes that a query has not
//! covered.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use manet_core::Addr;

use super::zone::{Member, Zone};

/// The neighbours in a tree of shortest paths to the peripheral nodes that lie in the zone of none
/// of `bordercasters`. The drafts do not say which tree. This one takes, again and again, the
/// neighbour that leads to most of those that are left, as each costs a transmission.
pub fn tree_neighbours(zone: &Zone, radius: u8, bordercasters: &[Addr]) -> Vec<Addr> {
    let members = zone.members();
    let covered = zone.distances(bordercasters.iter().filter_map(|&node| zone.place(node)), radius);
    let neighbours = (0..members.len()).take_while(|&place| members[place].hops == 1);
    let mut branches: Vec<_> =
        neighbours.map(|place| (place, periphery_behind(members, place, radius))).collect();
    branches.iter_mut().for_each(|(_, leaves)| leaves.retain(|&leaf| covered[leaf].is_none()));
    let mut chosen = Vec::new();
    while let Some((neighbour, reached)) = (branches.iter())
        .filter(|(_, leaves)| !leaves.is_empty())
        .min_by_key(|(_, leaves)| Reverse(leaves.len()))
        .cloned()
    {
        chosen.push(members[neighbour].node);
        branches.iter_mut().for_each(|(_, leaves)| leaves.retain(|leaf| !reached.contains(leaf)));
    }
    chosen
}

/// The peripheral nodes to which a shortest path starts with `neighbour`.
fn periphery_behind(members: &[Member], neighbour: usize, radius: u8) -> BTreeSet<usize> {
    let mut ring = BTreeSet::from([neighbour]);
    for hops in 2..=radius {
        let next = ring.iter().flat_map(|&place| &members[place].links);
        ring = next.copied().filter(|&place| members[place].hops == hops).collect();
    }
    ring
}
