//! A table in the order of addresses, for where a tree is too slow.

use super::Trim;
use crate::Addr;

/// A sorted table, for entries that are looked up far more often than they come and go. Networks are
/// mostly numbered in a row, so a table that holds most of one finds an address in a step or two.
#[derive(Clone, Debug)]
pub struct AddrTable<V> {
    addresses: Vec<Addr>,
    values: Vec<V>,
}

impl<V> AddrTable<V> {
    /// How many addresses have a value.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether none has.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The value for `address`.
    #[inline]
    pub fn get(&self, address: Addr) -> Option<&V> {
        self.values.get(place(&self.addresses, address).ok()?)
    }

    /// The value for `address`, to change.
    #[inline]
    pub fn get_mut(&mut self, address: Addr) -> Option<&mut V> {
        self.values.get_mut(place(&self.addresses, address).ok()?)
    }

    /// Sets the value for `address`.
    pub fn insert(&mut self, address: Addr, value: V) {
        match place(&self.addresses, address) {
            Ok(index) => self.values[index] = value,
            Err(index) => self.insert_at(index, address, value),
        }
    }

    /// The value for `address`, which `make` gives if there is none yet.
    #[inline]
    pub fn get_or_insert_with(&mut self, address: Addr, make: impl FnOnce() -> V) -> &mut V {
        let found = place(&self.addresses, address);
        let (Ok(index) | Err(index)) =
            found.inspect_err(|&index| self.insert_at(index, address, make()));
        &mut self.values[index]
    }

    /// Removes the value for `address`, and returns it.
    pub fn remove(&mut self, address: Addr) -> Option<V> {
        let index = place(&self.addresses, address).ok()?;
        self.addresses.remove(index);
        let value = self.values.remove(index);
        self.trim();
        Some(value)
    }

    /// Removes the entries that `keep` rejects. It sees them in order.
    pub fn retain(&mut self, mut keep: impl FnMut(Addr, &mut V) -> bool) {
        let (mut seen, mut kept) = (0, 0);
        self.values.retain_mut(|value| {
            let address = self.addresses[seen];
            let stays = keep(address, value);
            self.addresses[kept] = address;
            (seen, kept) = (seen + 1, kept + usize::from(stays));
            stays
        });
        self.addresses.truncate(kept);
        self.trim();
    }

    /// The addresses, in order.
    pub fn addresses(&self) -> impl ExactSizeIterator<Item = Addr> {
        self.addresses.iter().copied()
    }

    /// The entries, in the order of their addresses.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Addr, &V)> {
        self.addresses().zip(&self.values)
    }

    /// The same, to change.
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = (Addr, &mut V)> {
        self.addresses.iter().copied().zip(&mut self.values)
    }

    fn trim(&mut self) {
        self.addresses.trim();
        self.values.trim();
    }

    fn insert_at(&mut self, index: usize, address: Addr, value: V) {
        self.addresses.insert(index, address);
        self.values.insert(index, value);
    }
}

impl<V> Default for AddrTable<V> {
    fn default() -> Self {
        Self { addresses: Vec::new(), values: Vec::new() }
    }
}

/// A binary search among the places that `address` can have. Addresses differ by at least one, so it
/// is no more places from either end than it differs from the address there.
#[inline]
fn place(sorted: &[Addr], address: Addr) -> Result<usize, usize> {
    let (Some(first), Some(last)) = (sorted.first(), sorted.last()) else { return Err(0) };
    let above = address.0.checked_sub(first.0).ok_or(0_usize)?;
    let below = last.0.checked_sub(address.0).ok_or(sorted.len())?;
    let top = sorted.len() - 1;
    let (low, high) = (top.saturating_sub(below as usize), top.min(above as usize));
    sorted[low..=high].binary_search(&address).map(|at| low + at).map_err(|at| low + at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_address_has_the_place_that_a_plain_search_finds() {
        let all = [0, 1, 2, 3, 4, 5, 6, 9, u32::MAX - 1, u32::MAX].map(Addr);
        for chosen in 0..1 << all.len() {
            let picks = (0..all.len()).filter(|index| chosen >> index & 1 == 1);
            let sorted = Vec::from_iter(picks.map(|index| all[index]));
            for address in all {
                assert_eq!(place(&sorted, address), sorted.binary_search(&address));
            }
        }
    }

    #[test]
    fn values_stay_with_their_addresses_and_in_order() {
        let mut table = AddrTable::default();
        assert!(table.is_empty());
        let values = [(9, 'a'), (2, 'b'), (9, 'c'), (5, 'd'), (7, 'e')]
            .map(|(n, value)| *table.get_or_insert_with(Addr(n), || value));
        assert_eq!(values, ['a', 'b', 'a', 'd', 'e']);
        table.retain(|address, _| address != Addr(5));
        table.insert(Addr(2), 'f');
        table.insert(Addr(3), 'g');
        *table.get_mut(Addr(9)).unwrap() = 'h';
        assert_eq!([table.remove(Addr(7)), table.remove(Addr(7))], [Some('e'), None]);
        let expected = [(Addr(2), &'f'), (Addr(3), &'g'), (Addr(9), &'h')];
        assert_eq!(Vec::from_iter(table.iter()), expected);
        assert_eq!((table.len(), table.get(Addr(3)), table.get(Addr(5))), (3, Some(&'g'), None));
    }
}
