//! Links from one node to another, which expire: the two-hop set (4.3.2) and the topology set (4.4).

use manet_core::{Addr, Instant, Usage, earliest};

/// A bounded set of links, swept like [`Tuples`](super::tuples::Tuples). A message refreshes all of
/// one node's links and a route search reads them all, so they lie side by side.
#[derive(Clone, Debug)]
pub struct Arcs {
    /// The nodes that have links, in order.
    origins: Vec<Addr>,
    /// For each of those, the far ends in order, with their times.
    ends: Vec<Vec<(Addr, Instant)>>,
    len: usize,
    sweep: Option<Instant>,
    bound: usize,
}

impl Arcs {
    pub fn new(bound: usize) -> Self {
        Self { origins: Vec::new(), ends: Vec::new(), len: 0, sweep: None, bound }
    }

    /// Records or refreshes links from one node. Returns whether any was new.
    pub fn insert(&mut self, from: Addr, to: impl Iterator<Item = Addr>, until: Instant) -> bool {
        let row = self.origins.binary_search(&from).unwrap_or_else(|row| {
            self.origins.insert(row, from);
            self.ends.insert(row, Vec::new());
            row
        });
        let (ends, before) = (&mut self.ends[row], self.len);
        to.for_each(|to| match ends.binary_search_by_key(&to, |end| end.0) {
            Ok(index) => ends[index].1 = until,
            Err(_) if self.len == self.bound => {}
            Err(index) => {
                ends.insert(index, (to, until));
                self.len += 1;
            }
        });
        self.sweep = Some(self.sweep.map_or(until, |sweep| sweep.min(until)));
        self.drop_if_empty(row);
        self.len > before
    }

    /// Removes the links from a node whose far end is `unwanted`. Returns whether there were any.
    pub fn remove(&mut self, from: Addr, unwanted: impl Fn(Addr) -> bool) -> bool {
        let row = self.origins.binary_search(&from);
        row.is_ok_and(|row| self.retain(row, |(to, _)| !unwanted(*to)))
    }

    pub fn contains(&self, from: Addr, to: Addr) -> bool {
        self.leaving(from).any(|end| end == to)
    }

    /// The nodes to which `node` has a link, in order.
    pub fn leaving(&self, node: Addr) -> impl Iterator<Item = Addr> {
        let ends = self.origins.binary_search(&node).map_or(&[][..], |row| &self.ends[row]);
        ends.iter().map(|(to, _)| *to)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Addr, Addr, Instant)> {
        let rows = self.origins.iter().zip(&self.ends);
        rows.flat_map(|(from, ends)| ends.iter().map(|(to, until)| (*from, *to, *until)))
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.sweep
    }

    /// Removes the expired links, and returns whether there were any.
    pub fn expire(&mut self, now: Instant) -> bool {
        if self.sweep.is_none_or(|sweep| now < sweep) {
            return false;
        }
        let before = self.len;
        self.sweep = None;
        for row in (0..self.ends.len()).rev() {
            let times = || self.ends[row].iter().map(|(_, until)| *until);
            let (first, next) = (times().min(), times().filter(|until| now < *until).min());
            self.sweep = earliest([self.sweep, next]);
            if first != next {
                self.retain(row, |(_, until)| now < *until);
            }
        }
        self.len < before
    }

    pub fn usage(&self, name: &'static str) -> Usage {
        Usage::new(name, self.len, self.bound)
    }

    /// Returns whether it removed any.
    fn retain(&mut self, row: usize, keep: impl Fn(&(Addr, Instant)) -> bool) -> bool {
        let before = self.ends[row].len();
        self.ends[row].retain(keep);
        let removed = before - self.ends[row].len();
        self.len -= removed;
        self.drop_if_empty(row);
        removed > 0
    }

    fn drop_if_empty(&mut self, row: usize) {
        if self.ends[row].is_empty() {
            self.origins.remove(row);
            self.ends.remove(row);
        }
    }
}
