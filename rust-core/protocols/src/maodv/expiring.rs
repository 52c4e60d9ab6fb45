//! A table whose entries need no timer.

use std::collections::BTreeMap;
use std::ops::RangeBounds;

use manet_core::{Duration, Instant, Usage};

/// Entries that last a fixed time from when they were last written. A full table forgets the
/// oldest early.
#[derive(Clone, Debug)]
pub struct Expiring<K, V> {
    entries: BTreeMap<K, (Instant, V)>,
    lifetime: Duration,
    bound: usize,
    next_sweep: Instant,
}

impl<K: Copy + Ord, V> Expiring<K, V> {
    pub fn new(lifetime: Duration, bound: usize) -> Self {
        Self { entries: BTreeMap::new(), lifetime, bound, next_sweep: Instant::ZERO }
    }

    /// Replacing an entry allocates nothing.
    pub fn insert(&mut self, now: Instant, key: K, value: V) {
        if !self.entries.contains_key(&key) {
            self.make_room(now);
        }
        self.entries.insert(key, (now + self.lifetime, value));
    }

    pub fn get(&self, now: Instant, key: K) -> Option<&V> {
        self.entries.get(&key).filter(|(end, _)| now < *end).map(|(_, value)| value)
    }

    pub fn get_mut(&mut self, now: Instant, key: K) -> Option<&mut V> {
        self.entries.get_mut(&key).filter(|(end, _)| now < *end).map(|(_, value)| value)
    }

    pub fn range(&self, now: Instant, keys: impl RangeBounds<K>) -> impl Iterator<Item = (K, &V)> {
        let live = self.entries.range(keys).filter(move |(_, (end, _))| now < *end);
        live.map(|(key, (_, value))| (*key, value))
    }

    pub fn usage(&self, name: &'static str) -> Usage {
        Usage::new(name, self.entries.len(), self.bound)
    }

    fn make_room(&mut self, now: Instant) {
        if self.next_sweep <= now {
            self.next_sweep = now + self.lifetime;
            self.entries.retain(|_, (end, _)| now < *end);
        }
        if self.entries.len() == self.bound
            && let Some((&oldest, _)) = self.entries.iter().min_by_key(|(_, (end, _))| *end)
        {
            self.entries.remove(&oldest);
        }
    }
}
