//! From bytes to messages.

use manet_core::parts::Seq16;
use manet_core::{Addr, Malformed};

use super::*;
use crate::zrp::IP_PROTOCOL;

const CUT_SHORT: Malformed = Malformed("the message is cut short");
const BAD_POINTER: Malformed = Malformed("the pointer lies outside the route");

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(CUT_SHORT)?;
        self.0 = rest;
        Ok(*bytes)
    }

    fn byte(&mut self) -> Result<u8, Malformed> {
        self.bytes().map(u8::from_be_bytes)
    }

    fn address(&mut self) -> Result<Addr, Malformed> {
        self.address_like(Addr::UNSPECIFIED, 0)
    }

    /// An address whose first `shared` bytes are those of `model`.
    fn address_like(&mut self, model: Addr, shared: usize) -> Result<Addr, Malformed> {
        let mut bytes = model.0.to_be_bytes();
        for byte in &mut bytes[shared..] {
            *byte = self.byte()?;
        }
        let address = Addr(u32::from_be_bytes(bytes));
        if address.is_unicast() { Ok(address) } else { Err(Malformed("an address is not unicast")) }
    }

    fn list<L: Default + Extend<Addr>>(&mut self, most: usize) -> Result<L, Malformed> {
        let (mut list, count) = (L::default(), usize::from(self.byte()?));
        if count > most {
            return Err(Malformed("the route is too long"));
        }
        if count == 0 {
            return Ok(list);
        }
        let first = self.address()?;
        list.extend([first]);
        let shared = if count > 1 { usize::from(self.byte()?) } else { 0 };
        if shared > 3 {
            return Err(Malformed("addresses share more than three bytes"));
        }
        for _ in 1..count {
            list.extend([self.address_like(first, shared)?]);
        }
        Ok(list)
    }

    fn link_state(&mut self) -> Result<LinkState, Malformed> {
        Ok(LinkState {
            source: self.address()?,
            seq: Seq16(u16::from_be_bytes(self.bytes()?)),
            neighbours: self.list(MAX_LIST)?,
            aliases: self.list(MAX_LIST)?,
        })
    }

    fn hello(&mut self) -> Result<Hello, Malformed> {
        let mut hello = Hello {
            own: self.link_state()?,
            heard: self.list(MAX_LIST)?,
            unheard: self.list(MAX_LIST)?,
            weak: self.list(MAX_LIST)?,
            relayed: Vec::new(),
        };
        while !self.0.is_empty() {
            hello.relayed.push(self.link_state()?);
        }
        Ok(hello)
    }

    fn query(&mut self) -> Result<Query, Malformed> {
        let query = Query {
            flood: self.byte()? & FLOOD != 0,
            id: u16::from_be_bytes(self.bytes()?),
            destination: self.address()?,
            route: self.list(MAX_PATH - 1)?,
            recipients: self.list(MAX_LIST)?,
        };
        if query.route.is_empty() { Err(Malformed("the query has no source")) } else { Ok(query) }
    }

    fn notice(&mut self, kind: NoticeKind) -> Result<Message, Malformed> {
        let [hops_left, pointer] = self.bytes()?;
        let notice =
            Notice { kind, hops_left, pointer: pointer.into(), route: self.list(MAX_PATH)? };
        if notice.pointer + 1 >= notice.route.len() {
            return Err(BAD_POINTER);
        }
        Ok(Message::Notice(notice))
    }
}

impl Message {
    pub fn parse(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader(bytes);
        let message = match reader.byte()? {
            HELLO => Self::Hello(reader.hello()?),
            QUERY => Self::Query(reader.query()?),
            REPLY => reader.notice(NoticeKind::Reply)?,
            UPDATE => reader.notice(NoticeKind::Update)?,
            ERROR => reader.notice(NoticeKind::Error)?,
            _ => return Err(Malformed("the type is unknown")),
        };
        if reader.0.is_empty() { Ok(message) } else { Err(Malformed("bytes follow the message")) }
    }
}

impl Header {
    /// The header at the start of `bytes`, and its length.
    pub fn parse(bytes: &[u8]) -> Result<(Self, u16), Malformed> {
        let mut reader = Reader(bytes);
        let [kind, protocol, pointer] = reader.bytes()?;
        if kind != HEADER || protocol == IP_PROTOCOL {
            return Err(Malformed("this is not a single routing header"));
        }
        let header = Self { protocol, pointer: pointer.into(), route: reader.list(MAX_PATH - 1)? };
        if !(1..header.route.len()).contains(&header.pointer) {
            return Err(BAD_POINTER);
        }
        Ok((header, (bytes.len() - reader.0.len()) as u16))
    }
}
