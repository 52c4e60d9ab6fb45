//! From bytes to messages.

use manet_core::Malformed;
use manet_core::parts::Reader;

use super::*;

impl Message {
    pub fn parse(bytes: &[u8]) -> Result<Self, Malformed> {
        let r = &mut Reader::new(bytes);
        let message = match r.u8()? % ONE_FAILURE {
            HELLO => Self::Hello(list(r, MAX_ADVERTS, advert)?),
            NOTICE => Self::Notice(list(r, MAX_ADVERTS, advert)?),
            CHECK => Self::Check,
            ANSWER => Self::Answer,
            FORWARD => Self::Forward(ForwardAnt {
                purpose: purpose(r)?,
                guide: guide(r)?,
                generation: Seq16(r.u16()?),
                origin: r.node_address()?,
                destination: r.node_address()?,
                cost: r.u8()?,
                reach: r.u8()?,
                broadcasts: r.u8()?,
                path: list(r, usize::from(MAX_PATH) - 1, Reader::node_address)?,
            }),
            BACKWARD => Self::Backward(BackwardAnt {
                purpose: purpose(r)?,
                destination: r.node_address()?,
                cost: r.u8()?,
                path: list(r, usize::from(MAX_PATH) - 1, Reader::node_address)?,
            }),
            _ => return Err(Malformed("the type is unknown")),
        };
        if r.is_empty() { Ok(message) } else { Err(Malformed("the message is too long")) }
    }
}

fn purpose(r: &mut Reader) -> Result<Purpose, Malformed> {
    let all = [Purpose::Reactive, Purpose::Repair, Purpose::Proactive];
    all.get(usize::from(r.u8()?)).copied().ok_or(Malformed("an ant's purpose is unknown"))
}

fn guide(r: &mut Reader) -> Result<Guide, Malformed> {
    let all = [Guide::Nothing, Guide::Regular, Guide::Both];
    all.get(usize::from(r.u8()?)).copied().ok_or(Malformed("an ant's guide is unknown"))
}

fn advert(r: &mut Reader) -> Result<Advert, Malformed> {
    let (destination, [regular, best, distance]) = (r.node_address()?, r.bytes()?);
    if best > regular {
        return Err(Malformed("the best cost is above the regular one"));
    }
    Ok(Advert { destination, regular, best, distance })
}

/// Items up to the end of the message, and at most `most`.
fn list<'a, T>(
    r: &mut Reader<'a>,
    most: usize,
    item: impl Fn(&mut Reader<'a>) -> Result<T, Malformed>,
) -> Result<Vec<T>, Malformed> {
    let mut items = Vec::new();
    while !r.is_empty() && items.len() < most {
        items.push(item(r)?);
    }
    Ok(items)
}
