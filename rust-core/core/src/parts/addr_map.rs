//! A table by address, for where a tree is too slow.

#![allow(clippy::disallowed_types, reason = "nothing here shows the order of the hash table")]

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::hash::{BuildHasherDefault, Hasher};

use crate::Addr;

/// A hash table. It cannot be iterated, so no output can come to depend on its order.
#[derive(Clone)]
pub struct AddrMap<V>(HashMap<Addr, V, BuildHasherDefault<Multiplier>>);

impl<V> AddrMap<V> {
    /// The value for `address`.
    pub fn get(&self, address: Addr) -> Option<&V> {
        self.0.get(&address)
    }

    /// The value for `address`, which `make` gives if there is none yet.
    #[inline]
    pub fn get_or_insert_with(&mut self, address: Addr, make: impl FnOnce() -> V) -> &mut V {
        self.0.entry(address).or_insert_with(make)
    }

    /// Removes the entries that `keep` rejects.
    pub fn retain(&mut self, keep: impl Fn(&V) -> bool) {
        self.0.retain(|_, value| keep(value));
    }

    /// Removes all entries, and keeps the memory.
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<V> Default for AddrMap<V> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<V: fmt::Debug> fmt::Debug for AddrMap<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        BTreeMap::from_iter(&self.0).fmt(f)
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
        map.clear();
        assert_eq!(map.get(Addr(2)), None);
    }
}
