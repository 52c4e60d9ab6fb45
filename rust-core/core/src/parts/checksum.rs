//! A quick hash, to tell whether something has changed without keeping it.

use std::hash::{Hash, Hasher};

use crate::Table;

/// A hash with no random key. Each round is a bijection, so one changed word always shows. Compare it
/// only with those from the same build.
///
/// ```
/// use manet_core::parts::Checksum;
///
/// assert_eq!(Checksum::of([1, 2]), Checksum::of([1, 2]));
/// assert_ne!(Checksum::of([1, 2]), Checksum::of([2, 1]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Checksum(u64);

impl Checksum {
    /// The checksum of `items`, in their order.
    pub fn of(items: impl IntoIterator<Item = impl Hash>) -> Self {
        let mut sum = Self::default();
        items.into_iter().for_each(|item| item.hash(&mut sum));
        sum
    }

    /// That of the [steady](Table::steady) columns of tables that are short enough to write out.
    pub fn of_tables(tables: impl IntoIterator<Item = Table>) -> Self {
        Self::of(tables.into_iter().map(|table| table.steady().rows))
    }
}

impl Default for Checksum {
    fn default() -> Self {
        Self(1)
    }
}

impl Hasher for Checksum {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|word| self.write_u64(u64::from_le_bytes(*word)));
        self.write_u64(rest.iter().fold(1, |word, byte| word << 8 | u64::from(*byte)));
    }

    #[inline]
    fn write_u8(&mut self, word: u8) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        let product = (self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 = product ^ product >> 32;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
