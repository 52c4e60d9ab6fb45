//! From messages to bytes.

use bytes::BufMut;

use super::*;

impl Message {
    pub fn emit(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(32);
        match self {
            Self::Request(request) => emit_request(request, &mut out),
            Self::Reply(reply) => emit_reply(reply, &mut out),
            Self::Error(error) => emit_error(error, &mut out),
            Self::ReplyAck => out.put_slice(&[RREP_ACK, 0]),
        }
        out
    }
}

fn flag(set: bool, bit: u8) -> u8 {
    if set { bit } else { 0 }
}

fn whole_millis(span: Duration) -> u32 {
    u32::try_from(span.as_millis()).unwrap_or(u32::MAX)
}

fn emit_request(request: &Request, out: &mut Vec<u8>) {
    let flags = request.multicast_flags
        | flag(request.gratuitous, GRATUITOUS)
        | flag(request.destination_only, DESTINATION_ONLY)
        | flag(request.destination_seq.is_none(), UNKNOWN_SEQUENCE);
    out.put_slice(&[RREQ, flags, 0, request.hops]);
    out.put_u32(request.id);
    out.put_u32(request.destination.0);
    out.put_u32(request.destination_seq.unwrap_or_default().0);
    out.put_u32(request.originator.0);
    out.put_u32(request.originator_seq.0);
}

fn emit_reply(reply: &Reply, out: &mut Vec<u8>) {
    out.put_slice(&[RREP, flag(reply.ack_required, ACK_REQUIRED), reply.prefix_size, reply.hops]);
    out.put_u32(reply.destination.0);
    out.put_u32(reply.destination_seq.0);
    out.put_u32(reply.originator.0);
    out.put_u32(whole_millis(reply.lifetime));
    if let Some(interval) = reply.hello_interval {
        out.put_slice(&[HELLO_INTERVAL_EXTENSION, 4]);
        out.put_u32(whole_millis(interval));
    }
}

fn emit_error(error: &Error, out: &mut Vec<u8>) {
    let count = u8::try_from(error.unreachable.len()).unwrap_or(u8::MAX);
    out.put_slice(&[RERR, flag(error.no_delete, NO_DELETE), 0, count]);
    for (destination, seq) in &error.unreachable[..count.into()] {
        out.put_u32(destination.0);
        out.put_u32(seq.0);
    }
}
