//! From bytes to messages.

use manet_core::{Malformed, millis};

use super::coding::{Decoder, node, unpack_seq};
use super::*;

const UNKNOWN: Malformed = Malformed("the message's type or flags are unknown");

type Parsed<T> = Result<T, Malformed>;

impl Message {
    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let (kind, flags, mut decoder) = Decoder::new(bytes)?;
        let d = &mut decoder;
        let message = match (kind, flags) {
            (HELLO, _) => {
                let purposes =
                    [Purpose::Periodic, Purpose::Joining, Purpose::Check, Purpose::Answer];
                let purpose = purposes.get(usize::from(flags & !GRADED)).ok_or(UNKNOWN)?;
                Self::Hello(*purpose, hello_body(flags, d)?)
            }
            (WELCOME, 0 | GRADED) => Self::Welcome(hello_body(flags, d)?),
            (WELCOME, RELAYED) => {
                Self::RelayedWelcome { joiner: d.address()?, welcomer: d.address()? }
            }
            (NEW_NODE, 0) => Self::NewNode(new_node(d)?),
            (NT_REQUEST, 0) => Self::NtRequest,
            (NT_REPLY, 0) => Self::NtReply(d.addresses()?),
            (ROUTE_REQUEST, _) => Self::Request(request(flags, d)?),
            (ROUTE_REPLY, _) if flags & !(ALTERNATES | RANKED) == 0 => Self::Reply(Reply {
                alternates: flags & ALTERNATES != 0,
                advert: advert(d)?,
                back: d.route()?,
                routes: d.list(Decoder::route)?,
                step: if flags & RANKED == 0 { Label::STEP } else { d.number()? },
            }),
            (ROUTE_ERROR, 0) => Self::LinkError(LinkError {
                id: d.number()?,
                radius: d.number()?,
                reporter: d.address()?,
                lost: d.address()?,
            }),
            (ROUTE_ERROR, UNREACHABLE) => Self::Unreachable(d.address()?),
            (ROUTE_UPDATE, 0) => Self::Update(Update { source: d.address()?, advert: advert(d)? }),
            (PROBE, 0) => Self::Probe,
            _ => return Err(UNKNOWN),
        };
        decoder.finish()?;
        Ok(message)
    }
}

fn hello_body(flags: u8, d: &mut Decoder) -> Parsed<HelloBody> {
    let (seq, interval) = (d.seq()?, millis(d.number()?));
    let mut last = None;
    let listings =
        d.list(|d| if flags & GRADED == 0 { ungraded_listing(d) } else { listing(d, &mut last) })?;
    if interval.is_zero() {
        return Err(Malformed("the Hello interval is zero"));
    }
    if !listings.is_sorted_by(|a, b| a.address < b.address) {
        return Err(Malformed("the neighbours are not in ascending order"));
    }
    Ok(HelloBody { seq, interval, listings })
}

/// `last` is the address of the one before.
fn listing(d: &mut Decoder, last: &mut Option<Addr>) -> Parsed<Listing> {
    let head: u8 = d.number()?;
    let address = match (head >> 5, *last) {
        (FAR, _) => d.address()?,
        (skipped @ ..FAR, Some(last)) => node(last.0.saturating_add(u32::from(skipped) + 1))?,
        _ => return Err(Malformed("a listing has no address")),
    };
    *last = Some(address);
    let status = match head & 15 {
        0 => Status::Heard,
        1 => Status::Own,
        step => Status::Linked(Grade::new(step - 2)),
    };
    let offer = if head & HAS_OFFER == 0 { status.usual_offer() } else { unpack_seq(d.number()?)? };
    Ok(Listing { address, status, offer })
}

fn ungraded_listing(d: &mut Decoder) -> Parsed<Listing> {
    let (address, packed) = (d.address()?, d.number::<u32>()?);
    let status = match packed & 7 {
        0 => Status::Heard,
        1 => Status::Own,
        2 => Status::Linked(Grade::GOOD),
        3 => Status::Linked(Grade::FAIR),
        4 => Status::Linked(Grade::POOR),
        _ => return Err(Malformed("a link's status is unknown")),
    };
    Ok(Listing { address, status, offer: unpack_seq(packed >> 3)? })
}

fn new_node(d: &mut Decoder) -> Parsed<NewNode> {
    let (radius, path) = (d.number()?, d.route()?);
    if path.is_empty() {
        Err(Malformed("no new node is named"))
    } else {
        Ok(NewNode { radius, path })
    }
}

fn request(flags: u8, d: &mut Decoder) -> Parsed<Request> {
    let spreads = [Spread::Directed, Spread::Pruned, Spread::Everyone, Spread::Standing];
    let mut request = Request {
        spread: *spreads.get(usize::from(flags & !(ALTERNATES | RANKED))).ok_or(UNKNOWN)?,
        alternates: flags & ALTERNATES != 0,
        id: d.number()?,
        radius: d.number()?,
        destination: d.address()?,
        bound: unpack_seq(d.number()?)?
            .map(|needed| Label::origin(Seq16(needed.0.wrapping_sub(1)))),
        path: d.route()?,
        ahead: d.route()?,
    };
    if flags & RANKED != 0 {
        let bound = request.bound.as_mut().ok_or(Malformed("a rank has no sequence number"))?;
        bound.rank = d.number()?;
    }
    Ok(request)
}

fn advert(d: &mut Decoder) -> Parsed<Advert> {
    Ok(Advert {
        destination: d.address()?,
        label: Label { seq: d.seq()?, rank: d.number()? },
        between: d.route()?,
    })
}
