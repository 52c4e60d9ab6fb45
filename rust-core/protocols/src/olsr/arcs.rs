//! Links from one node to another, which expire: the two-hop set (4.3.2) and the topology set (4.4).

use std::hash::Hasher;
use std::hint::black_box;

use manet_core::parts::{AddrMap, Checksum};
use manet_core::{Addr, Instant, Table, Usage, earliest, row};
use smallvec::SmallVec;

use super::tuples::Tuples;

/// What a node's last message listed.
#[derive(Clone, Debug)]
struct Row<S, const N: usize> {
    stamp: S,
    until: Instant,
    /// In order.
    ends: SmallVec<[Addr; N]>,
}

impl<S, const N: usize> Row<S, N> {
    fn set(&mut self, stamp: S, ends: &[Addr], until: Instant) {
        (self.stamp, self.until) = (stamp, until);
        self.ends.clear();
        self.ends.extend_from_slice(ends);
    }
}

/// A bounded set of links, swept like [`Tuples`]. Most messages only repeat their node's last, and
/// a route search reads all of a node's links at once, so each node has a row. That also keeps a
/// stamp `S` for as long as the message is valid. Up to `N` links lie in the row itself.
#[derive(Clone, Debug)]
pub struct Arcs<S, const N: usize> {
    rows: AddrMap<Row<S, N>>,
    /// The links of earlier messages that the last did not list.
    unlisted: Tuples<(Addr, Addr)>,
    /// How many links the rows hold.
    listed: usize,
    sweep: Option<Instant>,
    bound: usize,
}

impl<S: Copy, const N: usize> Arcs<S, N> {
    pub fn new(bound: usize) -> Self {
        let (rows, unlisted) = (AddrMap::default(), Tuples::new(bound));
        Self { rows, unlisted, listed: 0, sweep: None, bound }
    }

    /// The stamp of the last message from a node.
    pub fn stamp(&self, from: Addr) -> Option<S> {
        self.rows.get(from).map(|row| row.stamp)
    }

    /// Records or refreshes the links that a message lists. Returns whether any was new.
    pub fn insert(
        &mut self,
        from: Addr,
        stamp: S,
        to: impl Iterator<Item = Addr>,
        until: Instant,
    ) -> bool {
        if self.rows.len() == self.bound && self.rows.get(from).is_none() {
            return false;
        }
        let (mut ends, before) = (sorted(to), self.len());
        let row =
            self.rows.get_or_insert_with(from, || Row { stamp, until, ends: SmallVec::new() });
        if row.ends != ends {
            let mut room = self.bound - before;
            ends.retain(|to| {
                let known = row.ends.binary_search(to).is_ok() || self.unlisted.remove((from, *to));
                let added = !known && room > 0;
                room -= usize::from(added);
                known || added
            });
            for to in row.ends.iter().filter(|to| ends.binary_search(to).is_err()) {
                self.unlisted.insert((from, *to), (), row.until);
            }
            self.listed = self.listed - row.ends.len() + ends.len();
        }
        row.set(stamp, &ends, until);
        self.sweep = earliest([self.sweep, Some(until)]);
        self.len() > before
    }

    /// The same for a message that lists all of a node's links. Returns whether they have changed.
    pub fn replace(
        &mut self,
        from: Addr,
        stamp: S,
        to: impl Iterator<Item = Addr>,
        until: Instant,
    ) -> bool {
        let ends = sorted(to);
        let simple =
            self.len() + ends.len() <= self.bound && self.unlisted_from(from).next().is_none();
        let Some(row) = self.rows.get_mut(from).filter(|_| simple) else {
            let removed = self.remove(from, |old| ends.binary_search(&old).is_err());
            return self.insert(from, stamp, ends.into_iter(), until) | removed;
        };
        let changed = row.ends != ends;
        self.listed = self.listed - row.ends.len() + ends.len();
        row.set(stamp, &ends, until);
        self.sweep = earliest([self.sweep, Some(until)]);
        changed
    }

    /// Removes the links from a node whose far end is `unwanted`. Returns whether there were any.
    pub fn remove(&mut self, from: Addr, unwanted: impl Fn(Addr) -> bool) -> bool {
        let before = self.len();
        if let Some(row) = self.rows.get_mut(from) {
            self.listed -= row.ends.len();
            row.ends.retain(|to| !unwanted(*to));
            self.listed += row.ends.len();
        }
        for to in Vec::from_iter(self.unlisted_from(from).filter(|to| unwanted(*to))) {
            self.unlisted.remove((from, to));
        }
        self.len() < before
    }

    /// Brings these nodes' rows into the cache. In a large network each is a miss, and in this tight
    /// loop the misses overlap.
    pub fn fetch(&self, nodes: impl Iterator<Item = Addr>) {
        let rows = nodes.filter_map(|node| self.rows.get(node));
        rows.for_each(|row| _ = black_box((row.until, row.ends.last().copied())));
    }

    /// The nodes to which `node` has a link, each once.
    #[inline]
    pub fn leaving(&self, node: Addr) -> impl Iterator<Item = Addr> {
        let listed = self.rows.get(node).map_or(&[][..], |row| &row.ends);
        listed.iter().copied().chain(self.unlisted_from(node))
    }

    /// All links with their times, in order.
    fn to_vec(&self) -> Vec<(Addr, Addr, Instant)> {
        let mut all =
            Vec::from_iter(self.unlisted.iter().map(|(arc, (), end)| (arc.0, arc.1, end)));
        for (from, row) in self.rows.in_order() {
            all.extend(row.ends.iter().map(|to| (from, *to, row.until)));
        }
        all.sort_unstable();
        all
    }

    /// The links for people to read, with the heading `from` over their near ends.
    pub fn table(&self, name: &str, from: &str, now: Instant) -> Table {
        let arcs = self.to_vec().into_iter();
        let rows = arcs.map(|(from, to, until)| row![to, from, Table::time_left(Some(until), now)]);
        Table::new(name, ["Node", from, "Expires"], rows)
    }

    /// Of the links, without their times. A sum is the same wherever each of them is kept.
    pub fn checksum(&self) -> Checksum {
        let term = |from: Addr, to: Addr| Checksum::of([from, to, from]).finish();
        let listed = self
            .rows
            .sum(|from, row| row.ends.iter().map(|to| term(from, *to)).fold(0, u64::wrapping_add));
        let unlisted = self.unlisted.iter().map(|((from, to), ..)| term(from, to));
        Checksum::of([unlisted.fold(listed, u64::wrapping_add)])
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.sweep, self.unlisted.deadline()])
    }

    /// Removes the expired links, and returns whether there were any.
    pub fn expire(&mut self, now: Instant) -> bool {
        let before = self.len();
        self.unlisted.expire(now);
        if self.sweep.take_if(|sweep| *sweep <= now).is_some() {
            self.rows.retain(|row| {
                if now < row.until {
                    self.sweep = earliest([self.sweep, Some(row.until)]);
                } else {
                    self.listed -= row.ends.len();
                }
                now < row.until
            });
        }
        self.len() < before
    }

    /// The sizes of the set, in links and in nodes that have listed theirs.
    pub fn usage(&self, links: &'static str, nodes: &'static str) -> [Usage; 2] {
        [Usage::new(links, self.len(), self.bound), Usage::new(nodes, self.rows.len(), self.bound)]
    }

    fn len(&self) -> usize {
        self.listed + self.unlisted.len()
    }

    fn unlisted_from(&self, node: Addr) -> impl Iterator<Item = Addr> {
        self.unlisted.keys((node, Addr(0))..=(node, Addr::BROADCAST)).map(|(_, to)| to)
    }
}

/// In order, and each once.
#[inline]
fn sorted(nodes: impl Iterator<Item = Addr>) -> SmallVec<[Addr; 64]> {
    let mut list = SmallVec::new();
    nodes.for_each(|node| list.push(node));
    if !list.is_sorted_by(|a, b| a < b) {
        list.sort_unstable();
        list.dedup();
    }
    list
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use manet_core::secs;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn each_link_keeps_its_own_time(
            steps in prop::collection::vec(
                (0..3u64, 0..3u32, prop::collection::vec(0..16u32, 0..14), 0..6u64), 0..60),
        ) {
            let (mut arcs, mut plain) = (Arcs::<(), 4>::new(100), BTreeMap::new());
            let mut now = Instant::ZERO;
            for (wait, from, ends, validity) in steps {
                now += secs(wait);
                let (from, ends) = (Addr(from), Vec::from_iter(ends.into_iter().map(Addr)));
                let before = plain.len();
                plain.retain(|_, until| now < *until);
                prop_assert_eq!(arcs.expire(now), plain.len() < before);
                let before = Vec::from_iter(plain.keys().copied());
                let changed = if validity == 0 {
                    plain.retain(|(a, b), _| *a != from || !ends.contains(b));
                    arcs.remove(from, |to| ends.contains(&to))
                } else if validity % 2 == 0 {
                    plain.retain(|(a, _), _| *a != from);
                    plain.extend(ends.iter().map(|to| ((from, *to), now + secs(validity))));
                    arcs.replace(from, (), ends.into_iter(), now + secs(validity))
                } else {
                    plain.extend(ends.iter().map(|to| ((from, *to), now + secs(validity))));
                    arcs.insert(from, (), ends.into_iter(), now + secs(validity))
                };
                prop_assert_eq!(changed, !plain.keys().eq(&before));
                let all = Vec::from_iter(plain.iter().map(|((a, b), until)| (*a, *b, *until)));
                prop_assert_eq!(arcs.to_vec(), all);
                let leaving = plain.keys().filter(|arc| arc.0 == from).count();
                prop_assert_eq!(arcs.leaving(from).count(), leaving);
                let in_time = |until| arcs.deadline().is_some_and(|due| due <= until);
                prop_assert!(plain.values().copied().all(in_time));
            }
        }
    }

    #[test]
    fn full_set_refreshes_its_links_and_takes_no_others() {
        let (mut arcs, at) = (Arcs::<(), 4>::new(2), |time| Instant::ZERO + secs(time));
        assert!(arcs.insert(Addr(1), (), [5, 6, 7].map(Addr).into_iter(), at(1)));
        assert!(!arcs.insert(Addr(1), (), [4, 6].map(Addr).into_iter(), at(2)));
        assert_eq!(arcs.to_vec(), [(Addr(1), Addr(5), at(1)), (Addr(1), Addr(6), at(2))]);
    }
}
