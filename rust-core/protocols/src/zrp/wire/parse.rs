//! From bytes to messages.

use manet_core::parts::{Reader, Seq16};
use manet_core::{Addr, Malformed};

use super::*;
use crate::zrp::IP_PROTOCOL;

const BAD_POINTER: Malformed = Malformed("the pointer lies outside the route");

impl Message {
    pub fn parse(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new(bytes);
        let r = &mut reader;
        let message = match r.u8()? {
            HELLO => Self::Hello(hello(r)?),
            QUERY => Self::Query(query(r)?),
            REPLY => notice(r, NoticeKind::Reply)?,
            UPDATE => notice(r, NoticeKind::Update)?,
            ERROR => notice(r, NoticeKind::Error)?,
            _ => return Err(Malformed("the type is unknown")),
        };
        reader.finish()?;
        Ok(message)
    }
}

impl Header {
    /// The header at the start of `bytes`, and its length.
    pub fn parse(bytes: &[u8]) -> Result<(Self, u16), Malformed> {
        let r = &mut Reader::new(bytes);
        let [kind, protocol, pointer] = r.bytes()?;
        if kind != HEADER || protocol == IP_PROTOCOL {
            return Err(Malformed("this is not a single routing header"));
        }
        let header = Self { protocol, pointer: pointer.into(), route: list(r, MAX_PATH - 1)? };
        if !(1..header.route.len()).contains(&header.pointer) {
            return Err(BAD_POINTER);
        }
        Ok((header, (bytes.len() - r.rest().len()) as u16))
    }
}

fn address(r: &mut Reader) -> Result<Addr, Malformed> {
    address_like(r, Addr::UNSPECIFIED, 0)
}

/// An address whose first `shared` bytes are those of `model`.
fn address_like(r: &mut Reader, model: Addr, shared: usize) -> Result<Addr, Malformed> {
    let mut bytes = model.0.to_be_bytes();
    for byte in &mut bytes[shared..] {
        *byte = r.u8()?;
    }
    let address = Addr(u32::from_be_bytes(bytes));
    if address.is_unicast() { Ok(address) } else { Err(Malformed("an address is not unicast")) }
}

fn list<L: Default + Extend<Addr>>(r: &mut Reader, most: usize) -> Result<L, Malformed> {
    let (mut list, count) = (L::default(), usize::from(r.u8()?));
    if count > most {
        return Err(Malformed("the route is too long"));
    }
    if count == 0 {
        return Ok(list);
    }
    let first = address(r)?;
    list.extend([first]);
    let shared = if count > 1 { usize::from(r.u8()?) } else { 0 };
    if shared > 3 {
        return Err(Malformed("addresses share more than three bytes"));
    }
    for _ in 1..count {
        list.extend([address_like(r, first, shared)?]);
    }
    Ok(list)
}

fn link_state(r: &mut Reader) -> Result<LinkState, Malformed> {
    Ok(LinkState {
        source: address(r)?,
        seq: Seq16(r.u16()?),
        neighbours: list(r, MAX_LIST)?,
        aliases: list(r, MAX_LIST)?,
    })
}

fn hello(r: &mut Reader) -> Result<Hello, Malformed> {
    let mut hello = Hello {
        own: link_state(r)?,
        heard: list(r, MAX_LIST)?,
        unheard: list(r, MAX_LIST)?,
        weak: list(r, MAX_LIST)?,
        relayed: Vec::new(),
    };
    while !r.is_empty() {
        hello.relayed.push(link_state(r)?);
    }
    Ok(hello)
}

fn query(r: &mut Reader) -> Result<Query, Malformed> {
    let query = Query {
        flood: r.u8()? & FLOOD != 0,
        id: r.u16()?,
        destination: address(r)?,
        route: list(r, MAX_PATH - 1)?,
        recipients: list(r, MAX_LIST)?,
    };
    if query.route.is_empty() { Err(Malformed("the query has no source")) } else { Ok(query) }
}

fn notice(r: &mut Reader, kind: NoticeKind) -> Result<Message, Malformed> {
    let [hops_left, pointer] = r.bytes()?;
    let notice = Notice { kind, hops_left, pointer: pointer.into(), route: list(r, MAX_PATH)? };
    if notice.pointer + 1 >= notice.route.len() {
        return Err(BAD_POINTER);
    }
    Ok(Message::Notice(notice))
}
