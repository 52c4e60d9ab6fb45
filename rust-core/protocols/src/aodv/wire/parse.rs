//! From bytes to messages.

use bytes::Buf;
use manet_core::{Malformed, millis};

use super::*;

const TRUNCATED: Malformed = Malformed("the message is cut short");

impl Message {
    pub fn parse(mut bytes: &[u8]) -> Result<Self, Malformed> {
        let bytes = &mut bytes;
        let [kind, flags] = take(bytes)?;
        let mut message = match kind {
            RREQ => Self::Request(parse_request(flags, bytes)?),
            RREP => Self::Reply(parse_reply(flags, bytes)?),
            RERR => Self::Error(parse_error(flags, bytes)?),
            RREP_ACK => Self::ReplyAck,
            _ => return Err(Malformed("the message type is unknown")),
        };
        let hello_interval = parse_extensions(bytes)?;
        if let Self::Reply(reply) = &mut message {
            reply.hello_interval = hello_interval;
        }
        Ok(message)
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Malformed> {
    let mut field = [0; N];
    bytes.try_copy_to_slice(&mut field).map_err(|_| TRUNCATED)?;
    Ok(field)
}

fn word(bytes: &mut &[u8]) -> Result<u32, Malformed> {
    take(bytes).map(u32::from_be_bytes)
}

/// A hop count that the receiver can add one to.
fn hop_count(hops: u8) -> Result<u8, Malformed> {
    (hops < u8::MAX).then_some(hops).ok_or(Malformed("the hop count is 255"))
}

fn node_address(bytes: &mut &[u8]) -> Result<Addr, Malformed> {
    let address = Addr(word(bytes)?);
    address.is_unicast().then_some(address).ok_or(Malformed("the originator is not a node"))
}

/// Section 2 has groups treated like any other destination.
fn destination_address(bytes: &mut &[u8]) -> Result<Addr, Malformed> {
    let address = Addr(word(bytes)?);
    let sound = address.is_unicast() || address.is_multicast();
    sound.then_some(address).ok_or(Malformed("the destination is neither a node nor a group"))
}

fn parse_request(flags: u8, bytes: &mut &[u8]) -> Result<Request, Malformed> {
    let [_reserved, hops] = take(bytes)?;
    Ok(Request {
        multicast_flags: flags & MULTICAST_FLAGS,
        gratuitous: flags & GRATUITOUS != 0,
        destination_only: flags & DESTINATION_ONLY != 0,
        hops: hop_count(hops)?,
        id: word(bytes)?,
        destination: destination_address(bytes)?,
        destination_seq: Some(Seq32(word(bytes)?)).filter(|_| flags & UNKNOWN_SEQUENCE == 0),
        originator: node_address(bytes)?,
        originator_seq: Seq32(word(bytes)?),
    })
}

fn parse_reply(flags: u8, bytes: &mut &[u8]) -> Result<Reply, Malformed> {
    let [prefix_size, hops] = take(bytes)?;
    Ok(Reply {
        ack_required: flags & ACK_REQUIRED != 0,
        prefix_size: prefix_size & 0x1f,
        hops: hop_count(hops)?,
        destination: destination_address(bytes)?,
        destination_seq: Seq32(word(bytes)?),
        originator: node_address(bytes)?,
        lifetime: millis(word(bytes)?.into()),
        hello_interval: None,
    })
}

fn parse_error(flags: u8, bytes: &mut &[u8]) -> Result<Error, Malformed> {
    let [_reserved, count] = take(bytes)?;
    if count == 0 {
        return Err(Malformed("the error lists no destination"));
    }
    let unreachable = (0..count).map(|_| Ok((Addr(word(bytes)?), Seq32(word(bytes)?))));
    Ok(Error {
        no_delete: flags & NO_DELETE != 0,
        unreachable: unreachable.collect::<Result<_, _>>()?,
    })
}

/// Checks every extension, and returns the hello interval if one gives it.
fn parse_extensions(bytes: &mut &[u8]) -> Result<Option<Duration>, Malformed> {
    let mut hello_interval = None;
    while !bytes.is_empty() {
        let [kind, length] = take(bytes)?;
        let mut body = bytes.split_off(..usize::from(length)).ok_or(TRUNCATED)?;
        match (kind, length) {
            (HELLO_INTERVAL_EXTENSION, 4) => hello_interval = Some(millis(word(&mut body)?.into())),
            (HELLO_INTERVAL_EXTENSION, _) => return Err(Malformed("a hello interval is 4 bytes")),
            (0, _) => return Err(Malformed("an extension has type 0")),
            (FIRST_MANDATORY_EXTENSION.., _) => {
                return Err(Malformed("an extension that may not be skipped is unknown"));
            }
            _ => {}
        }
    }
    Ok(hello_interval)
}
