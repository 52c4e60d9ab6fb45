//! The sets of section 4, whose tuples expire.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::RangeInclusive;

use manet_core::{Instant, Usage};

/// A bounded set of tuples, each with the time at which it must be removed.
///
/// Most tuples are refreshed long before that time. So a refresh moves no timer, and the set is
/// swept when its earliest tuple would have expired.
#[derive(Clone, Debug)]
pub struct Tuples<K, V = ()> {
    tuples: BTreeMap<K, (V, Instant)>,
    sweep: Option<Instant>,
    bound: usize,
}

impl<K: Copy + Ord, V: Copy + PartialEq> Tuples<K, V> {
    pub fn new(bound: usize) -> Self {
        Self { tuples: BTreeMap::new(), sweep: None, bound }
    }

    /// Records or refreshes a tuple. Returns whether the set changed in more than a time.
    pub fn insert(&mut self, key: K, value: V, until: Instant) -> bool {
        let full = self.tuples.len() == self.bound;
        let changed = match self.tuples.entry(key) {
            Entry::Occupied(mut old) => old.insert((value, until)).0 != value,
            Entry::Vacant(_) if full => return false,
            Entry::Vacant(place) => {
                place.insert((value, until));
                true
            }
        };
        self.sweep = Some(self.sweep.map_or(until, |sweep| sweep.min(until)));
        changed
    }

    pub fn get(&self, key: K) -> Option<V> {
        self.tuples.get(&key).map(|(value, _)| *value)
    }

    pub fn contains(&self, key: K) -> bool {
        self.tuples.contains_key(&key)
    }

    /// Returns whether the tuple was there.
    pub fn remove(&mut self, key: K) -> bool {
        self.tuples.remove(&key).is_some()
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, V, Instant)> {
        self.tuples.iter().map(|(key, (value, until))| (*key, *value, *until))
    }

    pub fn keys(&self, range: RangeInclusive<K>) -> impl Iterator<Item = K> {
        self.tuples.range(range).map(|(key, _)| *key)
    }

    pub fn len(&self) -> usize {
        self.tuples.len()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.sweep
    }

    /// Removes the expired tuples, and returns whether there were any.
    pub fn expire(&mut self, now: Instant) -> bool {
        if self.sweep.is_none_or(|sweep| now < sweep) {
            return false;
        }
        let before = self.tuples.len();
        self.tuples.retain(|_, (_, until)| now < *until);
        self.sweep = self.tuples.values().map(|(_, until)| *until).min();
        self.tuples.len() < before
    }

    pub fn usage(&self, name: &'static str) -> Usage {
        Usage::new(name, self.tuples.len(), self.bound)
    }
}
