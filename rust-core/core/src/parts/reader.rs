//! Taking the fields of a message from its bytes.

use crate::{Addr, Malformed};

/// Reads big-endian fields from the front of a message. It never panics and never allocates: a
/// field that the bytes do not hold in full is [`Malformed`].
///
/// ```
/// use manet_core::parts::Reader;
/// use manet_core::{Addr, Malformed};
///
/// fn parse(message: &[u8]) -> Result<(u16, Addr), Malformed> {
///     let mut reader = Reader::new(message);
///     let (number, origin) = (reader.u16()?, reader.node_address()?);
///     reader.finish()?;
///     Ok((number, origin))
/// }
///
/// assert_eq!(parse(&[1, 2, 10, 0, 0, 1]), Ok((258, Addr::new(10, 0, 0, 1))));
/// assert_eq!(parse(&[1, 2, 10]), Err(Malformed("the message is cut short")));
/// ```
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    rest: &'a [u8],
    cut_short: Malformed,
}

impl<'a> Reader<'a> {
    /// A reader at the start of `message`.
    pub const fn new(message: &'a [u8]) -> Self {
        Self::with_error(message, Malformed("the message is cut short"))
    }

    /// A reader that fails with `cut_short` when its bytes run out.
    pub const fn with_error(bytes: &'a [u8], cut_short: Malformed) -> Self {
        Self { rest: bytes, cut_short }
    }

    /// The next `N` bytes, as in `let [kind, flags] = reader.bytes()?`.
    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (field, rest) = self.rest.split_first_chunk().ok_or(self.cut_short)?;
        self.rest = rest;
        Ok(*field)
    }

    /// The next byte.
    #[inline]
    pub fn u8(&mut self) -> Result<u8, Malformed> {
        self.bytes().map(u8::from_be_bytes)
    }

    /// The next two bytes as a number.
    #[inline]
    pub fn u16(&mut self) -> Result<u16, Malformed> {
        self.bytes().map(u16::from_be_bytes)
    }

    /// The next four bytes as a number.
    #[inline]
    pub fn u32(&mut self) -> Result<u32, Malformed> {
        self.bytes().map(u32::from_be_bytes)
    }

    /// The next four bytes as an address of any kind.
    #[inline]
    pub fn address(&mut self) -> Result<Addr, Malformed> {
        self.u32().map(Addr)
    }

    /// The next four bytes as an address, which must be [unicast](Addr::is_unicast).
    #[inline]
    pub fn node_address(&mut self) -> Result<Addr, Malformed> {
        let address = self.address()?;
        address.is_unicast().then_some(address).ok_or(Malformed("an address is not a node's"))
    }

    /// The next `len` bytes as a reader of their own, for a part that states its length.
    #[inline]
    pub fn take(&mut self, len: usize) -> Result<Self, Malformed> {
        let part = self.rest.split_off(..len).ok_or(self.cut_short)?;
        Ok(Self::with_error(part, self.cut_short))
    }

    /// The bytes that have not been read.
    pub const fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Whether every byte has been read.
    pub const fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// Fails unless every byte has been read.
    pub const fn finish(self) -> Result<(), Malformed> {
        if self.is_empty() { Ok(()) } else { Err(Malformed("bytes follow the message")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_come_in_order_and_big_endian() {
        let mut reader = Reader::new(&[7, 1, 2, 0, 1, 0, 0, 224, 0, 0, 1]);
        assert_eq!((reader.u8(), reader.u16(), reader.u32()), (Ok(7), Ok(258), Ok(65_536)));
        assert!(reader.clone().finish().is_err() && reader.clone().node_address().is_err());
        assert_eq!(reader.address(), Ok(Addr::new(224, 0, 0, 1)));
        assert_eq!(reader.finish(), Ok(()));
    }

    #[test]
    fn part_ends_at_its_length_with_the_error_of_the_whole() {
        let short = Malformed("short");
        let mut reader = Reader::with_error(&[1, 2, 3], short);
        let mut part = reader.take(1).unwrap();
        assert_eq!((part.u16(), part.u8()), (Err(short), Ok(1)));
        assert_eq!(reader.take(3).err(), Some(short));
        assert_eq!(reader.rest(), [2, 3]);
    }
}
