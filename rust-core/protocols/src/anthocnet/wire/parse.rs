//! From bytes to messages.

use manet_core::Malformed;

use super::*;

const TRUNCATED: Malformed = Malformed("the message is cut short");

impl Message {
    pub fn parse(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader(bytes);
        let message = match reader.byte()? % ONE_FAILURE {
            HELLO => Self::Hello(reader.list(MAX_ADVERTS, Reader::advert)?),
            NOTICE => Self::Notice(reader.list(MAX_ADVERTS, Reader::advert)?),
            CHECK => Self::Check,
            ANSWER => Self::Answer,
            FORWARD => Self::Forward(ForwardAnt {
                purpose: reader.purpose()?,
                guide: reader.guide()?,
                generation: Seq16(u16::from_be_bytes(reader.bytes()?)),
                origin: reader.address()?,
                destination: reader.address()?,
                cost: reader.byte()?,
                reach: reader.byte()?,
                broadcasts: reader.byte()?,
                path: reader.list(usize::from(MAX_PATH) - 1, Reader::address)?,
            }),
            BACKWARD => Self::Backward(BackwardAnt {
                purpose: reader.purpose()?,
                destination: reader.address()?,
                cost: reader.byte()?,
                path: reader.list(usize::from(MAX_PATH) - 1, Reader::address)?,
            }),
            _ => return Err(Malformed("the type is unknown")),
        };
        if reader.0.is_empty() { Ok(message) } else { Err(Malformed("the message is too long")) }
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(TRUNCATED)?;
        self.0 = rest;
        Ok(*bytes)
    }

    fn byte(&mut self) -> Result<u8, Malformed> {
        self.bytes().map(u8::from_be_bytes)
    }

    fn address(&mut self) -> Result<Addr, Malformed> {
        let address = Addr(u32::from_be_bytes(self.bytes()?));
        address.is_unicast().then_some(address).ok_or(Malformed("an address is not a node's"))
    }

    fn purpose(&mut self) -> Result<Purpose, Malformed> {
        let all = [Purpose::Reactive, Purpose::Repair, Purpose::Proactive];
        all.get(usize::from(self.byte()?)).copied().ok_or(Malformed("an ant's purpose is unknown"))
    }

    fn guide(&mut self) -> Result<Guide, Malformed> {
        let all = [Guide::Nothing, Guide::Regular, Guide::Both];
        all.get(usize::from(self.byte()?)).copied().ok_or(Malformed("an ant's guide is unknown"))
    }

    fn advert(&mut self) -> Result<Advert, Malformed> {
        let (destination, [regular, best, distance]) = (self.address()?, self.bytes()?);
        if best > regular {
            return Err(Malformed("the best cost is above the regular one"));
        }
        Ok(Advert { destination, regular, best, distance })
    }

    /// Items up to the end of the message, and at most `most`.
    fn list<T>(
        &mut self,
        most: usize,
        item: impl Fn(&mut Self) -> Result<T, Malformed>,
    ) -> Result<Vec<T>, Malformed> {
        let mut items = Vec::new();
        while !self.0.is_empty() && items.len() < most {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
