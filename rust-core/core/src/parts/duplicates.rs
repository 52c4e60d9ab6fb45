//! Remembers what has been seen lately.

use std::collections::{BTreeSet, VecDeque};
use std::hint::black_box;

use super::Trim;
use crate::{Duration, Instant, Usage};

/// Keys seen within a fixed time. When it is full, the oldest is forgotten early.
///
/// A key must name the originator as well as its number, because every node counts alike.
#[derive(Clone, Debug)]
pub struct DuplicateCache<K> {
    keys: BTreeSet<K>,
    expiries: VecDeque<(Instant, K)>,
    lifetime: Duration,
    bound: usize,
}

impl<K: Copy + Ord> DuplicateCache<K> {
    /// A cache that keeps at most `bound` keys, each for `lifetime`.
    pub fn new(lifetime: Duration, bound: usize) -> Self {
        Self { keys: BTreeSet::new(), expiries: VecDeque::new(), lifetime, bound: bound.max(1) }
    }

    /// Records `key`, and returns whether it is new.
    pub fn insert(&mut self, now: Instant, key: K) -> bool {
        while self.expiries.front().is_some_and(|(end, _)| *end <= now) {
            self.forget_oldest();
        }
        self.expiries.trim();
        // The copies of a flood come close together, and the latest keys are quicker to reach.
        let is_recent = self.expiries.iter().rev().take(4).any(|(_, recent)| *recent == key);
        if is_recent || !self.keys.insert(key) {
            return false;
        }
        self.expiries.push_back((now + self.lifetime, key));
        if self.keys.len() > self.bound {
            self.forget_oldest();
        }
        true
    }

    /// For [`Protocol::prefetch`](crate::Protocol::prefetch).
    pub fn prefetch(&self) {
        black_box([self.expiries.front(), self.expiries.back()].map(|entry| entry.copied()));
    }

    /// Its size and bound, under `name`.
    pub fn usage(&self, name: &'static str) -> Usage {
        Usage::new(name, self.keys.len(), self.bound)
    }

    fn forget_oldest(&mut self) {
        if let Some((_, key)) = self.expiries.pop_front() {
            self.keys.remove(&key);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::secs;

    #[test]
    fn key_is_a_duplicate_until_it_expires() {
        let mut cache = DuplicateCache::new(secs(5), 9);
        assert!(cache.insert(Instant::ZERO, 1));
        assert!(!cache.insert(Instant::ZERO + secs(4), 1));
        assert!(cache.insert(Instant::ZERO + secs(5), 1));
    }

    #[test]
    fn full_cache_forgets_the_oldest() {
        let mut cache = DuplicateCache::new(secs(5), 2);
        let new = [1, 2, 3, 2, 1].map(|key| cache.insert(Instant::ZERO, key));
        assert_eq!(new, [true, true, true, false, true]);
        assert_eq!(cache.usage("").len, 2);
    }
}
