//! From messages to bytes.

use super::coding::{Encoder, pack_seq};
use super::*;

impl Message {
    /// `base` is the address that the message is sent from.
    pub fn emit(&self, base: Addr) -> Vec<u8> {
        let (kind, flags) = self.kind_and_flags();
        let mut encoder = Encoder::new(kind, flags, base);
        let e = &mut encoder;
        match self {
            Self::Hello(_, body) | Self::Welcome(body) => hello_body(e, body),
            Self::RelayedWelcome { joiner, welcomer } => {
                e.address(*joiner);
                e.address(*welcomer);
            }
            Self::NewNode(NewNode { radius, path }) => {
                e.number(*radius);
                e.addresses(path);
            }
            Self::NtRequest | Self::Probe => {}
            Self::NtReply(nodes) => e.addresses(nodes),
            Self::Request(body) => request(e, body),
            Self::Reply(reply) => {
                advert(e, &reply.advert);
                e.addresses(&reply.back);
                e.list(&reply.routes, |e, route| e.addresses(route));
                unusual_step(reply).into_iter().for_each(|step| e.number(step));
            }
            Self::LinkError(error) => {
                e.number(error.id);
                e.number(error.radius);
                e.address(error.reporter);
                e.address(error.lost);
            }
            Self::Unreachable(destination) => e.address(*destination),
            Self::Update(update) => {
                e.address(update.source);
                advert(e, &update.advert);
            }
        }
        encoder.finish()
    }

    pub(super) fn kind_and_flags(&self) -> (u8, u8) {
        let flags = |alternates: bool, rank: Option<u16>| {
            (ALTERNATES * u8::from(alternates)) | (RANKED * u8::from(rank.is_some()))
        };
        match self {
            Self::Hello(purpose, _) => (HELLO, *purpose as u8 | GRADED),
            Self::Welcome(_) => (WELCOME, GRADED),
            Self::RelayedWelcome { .. } => (WELCOME, RELAYED),
            Self::NewNode(_) => (NEW_NODE, 0),
            Self::NtRequest => (NT_REQUEST, 0),
            Self::NtReply(_) => (NT_REPLY, 0),
            Self::Request(r) => (ROUTE_REQUEST, r.spread as u8 | flags(r.alternates, rank(r))),
            Self::Reply(reply) => (ROUTE_REPLY, flags(reply.alternates, unusual_step(reply))),
            Self::LinkError(_) => (ROUTE_ERROR, 0),
            Self::Unreachable(_) => (ROUTE_ERROR, UNREACHABLE),
            Self::Update(_) => (ROUTE_UPDATE, 0),
            Self::Probe => (PROBE, 0),
        }
    }
}

fn hello_body(e: &mut Encoder, body: &HelloBody) {
    e.number(body.seq.0);
    e.number(u32::try_from(body.interval.as_millis()).unwrap_or(u32::MAX));
    let mut last = None;
    e.list(&body.listings, |e, &Listing { address, status, offer }| {
        let skipped =
            last.replace(address.0).map(|last| address.0.wrapping_sub(last).wrapping_sub(1));
        let skipped = skipped.unwrap_or(u32::MAX).min(FAR.into()) as u8;
        let has_offer = offer != status.usual_offer();
        let status = match status {
            Status::Heard => 0,
            Status::Own => 1,
            Status::Linked(grade) => 2 + grade.step(),
        };
        e.number(skipped << 5 | (HAS_OFFER * u8::from(has_offer)) | status);
        if skipped == FAR {
            e.address(address);
        }
        if has_offer {
            e.number(pack_seq(offer));
        }
    });
}

fn request(e: &mut Encoder, request: &Request) {
    e.number(request.id);
    e.number(request.radius);
    e.address(request.destination);
    e.number(pack_seq(request.bound.map(|bound| bound.seq.next())));
    e.addresses(&request.path);
    e.addresses(&request.ahead);
    rank(request).into_iter().for_each(|rank| e.number(rank));
}

fn rank(request: &Request) -> Option<u16> {
    request.bound.map(|bound| bound.rank).filter(|rank| *rank > 0)
}

fn unusual_step(reply: &Reply) -> Option<u16> {
    Some(reply.step).filter(|step| *step != Label::STEP)
}

fn advert(e: &mut Encoder, advert: &Advert) {
    e.address(advert.destination);
    e.number(advert.label.seq.0);
    e.number(advert.label.rank);
    e.addresses(&advert.between);
}
