//! From messages to bytes.

use super::*;

impl Message {
    pub fn emit(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        match self {
            Self::Hello(adverts) | Self::Notice(adverts) => {
                bytes.push(if matches!(self, Self::Hello(_)) { HELLO } else { NOTICE });
                for advert in adverts {
                    put(&mut bytes, &[advert.destination]);
                    bytes.extend([advert.regular, advert.best, advert.distance]);
                }
            }
            Self::Check => bytes.push(CHECK),
            Self::Answer => bytes.push(ANSWER),
            Self::Forward(ant) => {
                bytes.extend([FORWARD, ant.purpose as u8, ant.guide as u8]);
                bytes.extend(ant.generation.0.to_be_bytes());
                put(&mut bytes, &[ant.origin, ant.destination]);
                bytes.extend([ant.cost, ant.reach, ant.broadcasts]);
                put(&mut bytes, &ant.path);
            }
            Self::Backward(ant) => {
                bytes.extend([BACKWARD, ant.purpose as u8]);
                put(&mut bytes, &[ant.destination]);
                bytes.push(ant.cost);
                put(&mut bytes, &ant.path);
            }
        }
        bytes
    }
}

/// `message` with one more failure counted, unless it has had all its tries.
pub fn next_try(message: &[u8]) -> Option<Vec<u8>> {
    let (kind, rest) = message.split_first()?;
    Some([&[kind.checked_add(ONE_FAILURE)?], rest].concat())
}

fn put(bytes: &mut Vec<u8>, addresses: &[Addr]) {
    bytes.extend(addresses.iter().flat_map(|address| address.0.to_be_bytes()));
}
