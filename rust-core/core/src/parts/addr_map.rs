//! A table by address or by a key made of addresses, for where a tree is too slow.

#![allow(clippy::disallowed_types, reason = "nothing here shows the order of the hash table")]

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasherDefault, Hash, Hasher};

use crate::Addr;

/// A hash table by address.
pub type AddrMap<V> = HashTable<Addr, V>;

/// A hash table. It is read in the order of keys, so that no output depends on its own.
#[derive(Clone)]
pub struct HashTable<K, V>(HashMap<K, V, BuildHasherDefault<Multiplier>>);

impl<K: Copy + Hash + Ord, V> HashTable<K, V> {
    /// How many keys have a value.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether none has.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value for `key`.
    #[inline]
    pub fn get(&self, key: K) -> Option<&V> {
        self.0.get(&key)
    }

    /// The value for `key`, to change.
    #[inline]
    pub fn get_mut(&mut self, key: K) -> Option<&mut V> {
        self.0.get_mut(&key)
    }

    /// Sets the value for `key`.
    pub fn insert(&mut self, key: K, value: V) {
        self.0.insert(key, value);
    }

    /// The value for `key`, which `make` gives if there is none yet.
    #[inline]
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        self.0.entry(key).or_insert_with(make)
    }

    /// All entries, sorted by key.
    pub fn in_order(&self) -> impl Iterator<Item = (K, &V)> {
        let mut entries = Vec::from_iter(self.0.iter().map(|(key, value)| (*key, value)));
        entries.sort_unstable_by_key(|(key, _)| *key);
        entries.into_iter()
    }

    /// All entries in no order, for a result that cannot show one.
    pub fn unordered(&self) -> impl Iterator<Item = (K, &V)> {
        self.0.iter().map(|(key, value)| (*key, value))
    }

    /// The wrapping sum of a `term` for each entry, which needs no order.
    pub fn sum(&self, term: impl Fn(K, &V) -> u64) -> u64 {
        self.0.iter().map(|(key, value)| term(*key, value)).fold(0, u64::wrapping_add)
    }

    /// Removes the value for `key`. A table that is mostly empty gives back its room.
    pub fn remove(&mut self, key: K) {
        self.take(key);
    }

    /// The same, and returns the value.
    pub fn take(&mut self, key: K) -> Option<V> {
        let value = self.0.remove(&key);
        self.trim();
        value
    }

    /// Keeps only the `wanted` keys, in a new table. Removals leave marks that make a table grow,
    /// and so this one's memory follows its entries.
    pub fn rebuild(&mut self, wanted: impl Fn(K) -> bool) {
        self.0 = self.0.drain().filter(|(key, _)| wanted(*key)).collect();
    }

    /// Removes the entries that `keep` rejects. It must not matter in which order it sees them.
    pub fn retain(&mut self, mut keep: impl FnMut(&V) -> bool) {
        self.0.retain(|_, value| keep(value));
        self.trim();
    }

    /// Removes all entries, and keeps the memory.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    fn trim(&mut self) {
        if self.len() < self.0.capacity() / 4 {
            self.0.shrink_to(2 * self.len());
        }
    }
}

impl<K, V> Default for HashTable<K, V> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Copy + Hash + Ord + fmt::Debug, V: fmt::Debug> fmt::Debug for HashTable<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.in_order()).finish()
    }
}

/// Folds the high bits of a product down, as addresses may differ at either end.
#[derive(Default)]
struct Multiplier(u64);

impl Hasher for Multiplier {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_u8(&mut self, byte: u8) {
        self.write_u32(byte.into());
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.0 = (self.0 ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn first_value_stays_until_it_is_removed_and_prints_in_order() {
        let mut map = AddrMap::default();
        let values = [(9, 'a'), (2, 'b'), (9, 'c'), (5, 'd')]
            .map(|(n, v)| *map.get_or_insert_with(Addr(n), || v));
        assert_eq!(values, ['a', 'b', 'a', 'd']);
        map.retain(|value| *value != 'd');
        assert_eq!(format!("{map:?}"), "{0.0.0.2: 'b', 0.0.0.9: 'a'}");
        map.insert(Addr(2), 'e');
        *map.get_mut(Addr(9)).unwrap() = 'f';
        assert_eq!(Vec::from_iter(map.in_order()), [(Addr(2), &'e'), (Addr(9), &'f')]);
        assert_eq!((map.len(), map.is_empty(), map.get(Addr(2))), (2, false, Some(&'e')));
        assert_eq!(map.sum(|address, _| address.0.into()), 11);
        map.rebuild(|address| address != Addr(9));
        assert_eq!((map.len(), map.get(Addr(9))), (1, None));
        map.clear();
        assert_eq!((map.len(), map.is_empty(), map.get(Addr(2))), (0, true, None));
    }
}
