//! Things that have been heard of, each with when that last was.

use std::hash::Hash;

use manet_core::parts::HashTable;
use manet_core::{Duration, Instant, Usage};

/// When full, it takes no new one.
#[derive(Clone, Debug)]
pub struct SoftState<K: Copy + Hash + Ord> {
    heard: HashTable<K, Instant>,
    lifetime: Duration,
    bound: usize,
}

impl<K: Copy + Hash + Ord> SoftState<K> {
    pub fn new(lifetime: Duration, bound: usize) -> Self {
        Self { heard: HashTable::default(), lifetime, bound }
    }

    #[inline]
    pub fn note(&mut self, now: Instant, key: K) {
        if let Some(heard) = self.heard.get_mut(key) {
            *heard = now;
        } else if self.heard.len() < self.bound {
            self.heard.insert(key, now);
        }
    }

    pub fn forget(&mut self, key: K) {
        self.heard.remove(key);
    }

    pub fn expiry(&self, key: K) -> Option<Instant> {
        Some(*self.heard.get(key)? + self.lifetime)
    }

    pub fn len(&self) -> usize {
        self.heard.len()
    }

    /// In no order.
    pub fn iter(&self) -> impl Iterator<Item = (K, Instant)> {
        self.heard.unordered().map(|(key, heard)| (key, *heard))
    }

    pub fn expire(&mut self, now: Instant) {
        if let Some(span) = (now - Instant::ZERO).checked_sub(self.lifetime) {
            let expired_until = Instant::ZERO + span;
            self.heard.retain(|heard| *heard > expired_until);
        }
    }

    pub fn usage(&self, name: &'static str) -> Usage {
        Usage::new(name, self.heard.len(), self.bound)
    }
}

#[cfg(test)]
mod tests {
    use manet_core::secs;

    use super::*;

    #[test]
    fn each_entry_expires_in_its_own_time() {
        let (mut known, at) = (SoftState::new(secs(5), 9), |time| Instant::ZERO + secs(time));
        known.note(at(0), 'a');
        known.note(at(1), 'b');
        known.expire(at(5));
        assert_eq!(Vec::from_iter(known.iter()), [('b', at(1))]);
    }
}
