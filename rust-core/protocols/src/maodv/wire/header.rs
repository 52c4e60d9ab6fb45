//! The routing header of a group's packets.

use bytes::BufMut;
use manet_core::parts::{Reader, Seq16};
use manet_core::{Addr, Duration, Malformed, millis};

use super::short_millis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// The packet's own IP protocol.
    pub protocol: u8,
    /// With the IP source, it names the packet's flow.
    pub epoch: u16,
    pub number: Seq16,
    /// How long nodes have held the packet since it was numbered.
    pub age: Duration,
    pub transmitter: Addr,
}

impl Header {
    pub const LEN: u16 = 12;
    /// Its first byte, which is no control message's.
    pub const TYPE: u8 = 0x80;

    pub fn parse(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut r = Reader::new(bytes);
        let [Self::TYPE, protocol] = r.bytes()? else {
            return Err(Malformed("the header's type is unknown"));
        };
        Ok(Self {
            protocol,
            epoch: r.u16()?,
            number: Seq16(r.u16()?),
            age: millis(r.u16()?.into()),
            transmitter: r.node_address()?,
        })
    }

    pub fn emit(self) -> [u8; Self::LEN as usize] {
        let mut bytes = [0; Self::LEN as usize];
        let mut out = &mut bytes[..];
        out.put_slice(&[Self::TYPE, self.protocol]);
        out.put_u16(self.epoch);
        out.put_u16(self.number.0);
        out.put_u16(short_millis(self.age));
        out.put_u32(self.transmitter.0);
        bytes
    }
}
