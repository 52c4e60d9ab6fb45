//! Numbers, addresses and lists in as few bytes as their values need.
//!
//! A number is written in groups of seven bits, most significant first, with the top bit set in all
//! but the last byte. An address is the number that results from XOR with the message's base
//! address, so in one subnet most take one or two bytes. A list is its length and then its items.

use manet_core::parts::{Reader, Seq16};
use manet_core::{Addr, Malformed};

const TOO_LARGE: Malformed = Malformed("a number is too large for its field");

pub struct Decoder<'a> {
    bytes: Reader<'a>,
    base: u32,
}

impl<'a> Decoder<'a> {
    /// Returns the message's type and flags too.
    pub fn new(message: &'a [u8]) -> Result<(u8, u8, Self), Malformed> {
        let mut bytes = Reader::new(message);
        let ([kind, flags], base) = (bytes.bytes()?, bytes.u32()?);
        Ok((kind, flags, Self { bytes, base }))
    }

    pub fn number<T: TryFrom<u32>>(&mut self) -> Result<T, Malformed> {
        let mut number = 0u32;
        loop {
            let byte = self.bytes.u8()?;
            number = number.checked_mul(128).ok_or(TOO_LARGE)? | u32::from(byte & 0x7f);
            if byte < 0x80 {
                return T::try_from(number).map_err(|_| TOO_LARGE);
            }
        }
    }

    pub fn seq(&mut self) -> Result<Seq16, Malformed> {
        self.number().map(Seq16)
    }

    pub fn address(&mut self) -> Result<Addr, Malformed> {
        node(self.number::<u32>()? ^ self.base)
    }

    /// At most 255 items.
    pub fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Malformed>,
    ) -> Result<Vec<T>, Malformed> {
        let length: u8 = self.number()?;
        // A request's path is about to gain its sender.
        let mut items = Vec::with_capacity(usize::from(length) + 1);
        for _ in 0..length {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn addresses(&mut self) -> Result<Vec<Addr>, Malformed> {
        self.list(Self::address)
    }

    /// Addresses of which none comes twice.
    pub fn route(&mut self) -> Result<Vec<Addr>, Malformed> {
        let route = self.addresses()?;
        let repeats = (0..route.len()).any(|index| route[..index].contains(&route[index]));
        if repeats { Err(Malformed("a route passes a node twice")) } else { Ok(route) }
    }

    pub fn finish(self) -> Result<(), Malformed> {
        self.bytes.finish()
    }
}

pub fn node(address: u32) -> Result<Addr, Malformed> {
    Some(Addr(address))
        .filter(|address| address.is_unicast())
        .ok_or(Malformed("an address is not a node's"))
}

/// 0 for none, else the number plus one.
pub fn pack_seq(seq: Option<Seq16>) -> u32 {
    seq.map_or(0, |seq| u32::from(seq.0) + 1)
}

pub fn unpack_seq(packed: u32) -> Result<Option<Seq16>, Malformed> {
    packed
        .checked_sub(1)
        .map(|seq| u16::try_from(seq).map(Seq16).map_err(|_| TOO_LARGE))
        .transpose()
}

pub struct Encoder {
    bytes: Vec<u8>,
    base: u32,
}

impl Encoder {
    pub fn new(kind: u8, flags: u8, base: Addr) -> Self {
        let mut bytes = Vec::with_capacity(64);
        bytes.extend([kind, flags]);
        bytes.extend(base.0.to_be_bytes());
        Self { bytes, base: base.0 }
    }

    pub fn number(&mut self, number: impl Into<u32>) {
        let number = number.into();
        let leading = number.checked_ilog2().unwrap_or(0) / 7;
        self.bytes.extend((1..=leading).rev().map(|group| (number >> (7 * group)) as u8 | 0x80));
        self.bytes.push(number as u8 & 0x7f);
    }

    pub fn address(&mut self, address: Addr) {
        self.number(address.0 ^ self.base);
    }

    /// Items beyond 255 are left out.
    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        let length = u8::try_from(items.len()).unwrap_or(u8::MAX);
        self.number(length);
        items[..length.into()].iter().for_each(|item| write(self, item));
    }

    pub fn addresses(&mut self, addresses: &[Addr]) {
        self.list(addresses, |encoder, address| encoder.address(*address));
    }

    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }
}
