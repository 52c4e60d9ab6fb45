//! Messages as lines for traces.

use std::fmt::{Display, Formatter, Result};

use manet_core::Addr;

use super::{Advert, Cost, Guide, Message, NO_PATH, Purpose, UNLIMITED};

impl Display for Message {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Hello(adverts) => write_adverts(f, "HELLO", adverts),
            Self::Notice(adverts) => write_adverts(f, "NOTICE", adverts),
            Self::Check => f.write_str("CHECK"),
            Self::Answer => f.write_str("ANSWER"),
            Self::Forward(ant) => {
                let guide = match ant.guide {
                    Guide::Nothing => "nothing",
                    Guide::Regular => "regular",
                    Guide::Both => "both",
                };
                write!(f, "FORWARD {} {} from={}", ant.purpose, ant.destination, ant.origin)?;
                write!(f, " generation={} follows={guide}", ant.generation)?;
                write!(f, " cost={} reach={}", ant.cost, ant.reach)?;
                if ant.broadcasts != UNLIMITED {
                    write!(f, " broadcasts={}", ant.broadcasts)?;
                }
                write_path(f, &ant.path)
            }
            Self::Backward(ant) => {
                write!(f, "BACKWARD {} {} cost={}", ant.purpose, ant.destination, ant.cost)?;
                write_path(f, &ant.path)
            }
        }
    }
}

impl Display for Purpose {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Reactive => "reactive",
            Self::Repair => "repair",
            Self::Proactive => "proactive",
        })
    }
}

fn write_adverts(f: &mut Formatter<'_>, kind: &str, adverts: &[Advert]) -> Result {
    let text = |cost: Cost| if cost == NO_PATH { "none".into() } else { cost.to_string() };
    f.write_str(kind)?;
    for (index, advert) in adverts.iter().enumerate() {
        let (comma, destination) = (if index == 0 { "" } else { "," }, advert.destination);
        let (regular, best, distance) = (text(advert.regular), text(advert.best), advert.distance);
        write!(f, "{comma} {destination} regular={regular} best={best} distance={distance}")?;
    }
    Ok(())
}

fn write_path(f: &mut Formatter<'_>, path: &[Addr]) -> Result {
    write!(f, " path={path:?}")
}
