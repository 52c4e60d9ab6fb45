//! The rule against loops.
//!
//! A node that offers a route to others *advertises* it with a label: the destination's sequence
//! number and a rank, which grows with each hop. It remembers the best label that it has advertised, and forwards only
//! to a neighbour whose advertised label is strictly better than that. Since what a node remembers
//! is at least as good as anything that it has advertised, the remembered labels improve strictly
//! along every route and every alternate, and so none can come back to a node that it has passed.

use std::collections::BTreeMap;
use std::fmt;

use manet_core::parts::Seq16;
use manet_core::{Addr, Duration, Instant, Usage};

/// How good a route is, for the purpose of ordering nodes. Only the destination raises `seq`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub seq: Seq16,
    pub rank: u16,
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.seq, self.rank)
    }
}

impl Label {
    /// What a hop usually adds to the rank. That leaves room for nodes that are put between.
    pub const STEP: u16 = 16;

    /// What a destination advertises for itself.
    pub const fn origin(seq: Seq16) -> Self {
        Self { seq, rank: 0 }
    }

    pub fn is_better_than(self, other: Self) -> bool {
        self.seq.is_newer_than(other.seq) || self.seq == other.seq && self.rank < other.rank
    }

    /// The label of a route through the neighbour that advertised this one.
    pub fn extended(self, step: u16) -> Option<Self> {
        Some(Self { rank: self.rank.checked_add(step.max(1))?, ..self })
    }

    pub fn best(self, other: Self) -> Self {
        if other.is_better_than(self) { other } else { self }
    }

    /// The step with which so many nodes can extend it, one after another, and all beat `bound`.
    pub fn step_within(self, bound: Option<Self>, nodes: usize) -> Option<u16> {
        let Some(bound) = bound.filter(|bound| !self.seq.is_newer_than(bound.seq)) else {
            return Some(Self::STEP);
        };
        let room = bound.rank.checked_sub(self.rank).filter(|_| self.seq == bound.seq)?;
        Some((room / (nodes as u16 + 1)).min(Self::STEP)).filter(|step| *step > 0)
    }
}

#[derive(Clone, Copy, Debug)]
struct Advertised {
    label: Label,
    until: Instant,
    /// No label at all is allowed until then.
    barred_until: Instant,
}

/// For each destination, the best label advertised within the last `memory`.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// This node's sequence number as a destination.
    own_seq: Seq16,
    best: BTreeMap<Addr, Advertised>,
    /// A label found no room, so until then only destinations that have one are allowed.
    closed_until: Instant,
    memory: Duration,
    bound: usize,
}

impl Labels {
    pub fn new(memory: Duration, bound: usize) -> Self {
        Self { memory, bound, ..Self::default() }
    }

    pub fn own_seq(&self) -> Seq16 {
        self.own_seq
    }

    /// Takes a number that others need or remember for this node, if it is newer.
    pub fn raise_own_seq(&mut self, seq: Option<Seq16>) {
        self.own_seq = seq.map_or(self.own_seq, |seq| self.own_seq.newest(seq));
    }

    /// Whether a neighbour that advertised `label` may be a next hop.
    pub fn allows(&self, now: Instant, destination: Addr, label: Label) -> bool {
        match self.best.get(&destination) {
            Some(best) => {
                best.barred_until <= now
                    && (label.is_better_than(best.label) || cfg!(without_loop_rule))
            }
            None => self.closed_until <= now,
        }
    }

    /// The label that a next hop's must beat.
    pub fn bound(&self, destination: Addr) -> Option<Label> {
        self.best.get(&destination).map(|best| best.label)
    }

    /// Call this before advertising. If it returns false there is no room, and the node must not.
    #[must_use]
    pub fn record(&mut self, now: Instant, destination: Addr, label: Label) -> bool {
        let closed = self.best.len() == self.bound || now < self.closed_until;
        if closed && !self.best.contains_key(&destination) {
            return false;
        }
        let new = Advertised { label, until: now, barred_until: Instant::ZERO };
        let best = self.best.entry(destination).or_insert(new);
        if label.is_better_than(best.label) {
            best.label = label;
        }
        best.until = now + self.memory;
        true
    }

    /// This node has lost an address, which it has advertised as its own. Until `barred_until`
    /// neighbours may still route to it directly, and under any number, as this node may have had a
    /// higher one before a restart.
    pub fn disown(&mut self, now: Instant, address: Addr, barred_until: Instant) {
        if self.record(now, address, Label::origin(self.own_seq)) {
            self.best.entry(address).and_modify(|best| best.barred_until = barred_until);
        } else {
            self.closed_until = now + self.memory;
        }
    }

    pub fn expire(&mut self, now: Instant) {
        self.best.retain(|_, best| now < best.until);
    }

    pub fn usage(&self) -> Usage {
        Usage::new("labels", self.best.len(), self.bound)
    }
}

#[cfg(test)]
mod tests {
    use manet_core::secs;

    use super::*;

    const D: Addr = Addr(9);

    const fn label(seq: u16, rank: u16) -> Label {
        Label { seq: Seq16(seq), rank }
    }

    #[test]
    fn only_a_label_better_than_the_best_advertised_is_allowed() {
        let mut advertised = Labels::new(secs(5), 1);
        assert!(advertised.allows(Instant::ZERO, D, label(0, 200)));
        assert!(advertised.record(Instant::ZERO, D, label(u16::MAX, 2)));
        assert!(advertised.record(Instant::ZERO, D, label(u16::MAX, 6)));
        let allowed = [label(u16::MAX, 1), label(u16::MAX, 2), label(0, 9), label(65_534, 0)]
            .map(|label| advertised.allows(Instant::ZERO, D, label));
        assert_eq!(allowed, [true, false, true, false]);
        assert_eq!(advertised.bound(D), Some(label(u16::MAX, 2)));
    }

    #[test]
    fn step_shrinks_to_fit_the_nodes_below_a_bound_with_the_same_number() {
        let step = |bound, nodes| label(5, 16).step_within(bound, nodes);
        assert_eq!([None, Some(label(4, 0))].map(|bound| step(bound, 9)), [Some(16); 2]);
        let steps = [0, 1, 3, 31, 32].map(|nodes| step(Some(label(5, 48)), nodes));
        assert_eq!(steps, [Some(16), Some(16), Some(8), Some(1), None]);
        assert_eq!(
            [label(5, 16), label(5, 3), label(6, 99)].map(|to| step(Some(to), 1)),
            [None; 3]
        );
    }

    #[test]
    fn lost_address_takes_no_route_even_if_the_table_is_full() {
        let (mut advertised, later) = (Labels::new(secs(5), 1), Instant::ZERO + secs(2));
        advertised.raise_own_seq(Some(Seq16(3)));
        for address in [D, Addr(8)] {
            advertised.disown(Instant::ZERO, address, later);
            assert!(!advertised.allows(Instant::ZERO, address, label(100, 1)));
            assert!(!advertised.allows(later, address, label(3, 1)));
        }
        assert!(advertised.allows(later, D, label(4, 1)));
    }

    #[test]
    fn full_table_forbids_advertising_until_a_label_expires() {
        let mut advertised = Labels::new(secs(5), 1);
        assert!(advertised.record(Instant::ZERO, D, label(1, 1)));
        advertised.expire(Instant::ZERO + secs(4));
        assert!(!advertised.record(Instant::ZERO, Addr(8), label(1, 1)));
        advertised.expire(Instant::ZERO + secs(5));
        assert!(advertised.record(Instant::ZERO, Addr(8), label(1, 1)));
    }
}
