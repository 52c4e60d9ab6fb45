//! The messages. Their format is the project's own, and big-endian.
//! `docs/anthocnet.md` has the layout. Parsing never panics.

mod emit;
mod parse;
#[cfg(test)]
mod tests;
mod text;

use manet_core::Addr;
use manet_core::parts::Seq16;

pub use emit::next_try;

/// With these bounds every message fits an MTU of 576.
pub const MAX_ADVERTS: usize = 64;
pub const MAX_PATH: u8 = 128;
/// An ant with so many broadcasts left never runs out of them.
pub const UNLIMITED: u8 = u8::MAX;
/// The cost of a path that does not exist.
pub const NO_PATH: Cost = Cost::MAX;

const HELLO: u8 = 1;
const NOTICE: u8 = 2;
const CHECK: u8 = 3;
const ANSWER: u8 = 4;
const FORWARD: u8 = 5;
const BACKWARD: u8 = 6;
/// The top two bits of the type count a message's failed frames. Receivers ignore them.
const ONE_FAILURE: u8 = 0x40;

/// The sum of a path's link costs.
pub type Cost = u8;

/// The cost of two parts of a path that exists.
pub fn add(first: Cost, second: Cost) -> Cost {
    first.saturating_add(second).min(NO_PATH - 1)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    Hello(Vec<Advert>),
    /// A link failure notification, or by unicast a warning.
    Notice(Vec<Advert>),
    /// Asks a neighbour to show that it hears the sender.
    Check,
    Answer,
    Forward(ForwardAnt),
    Backward(BackwardAnt),
}

/// What the sender knows about one destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Advert {
    pub destination: Addr,
    /// Its least cost by regular pheromone.
    pub regular: Cost,
    /// Its least cost by pheromone of either kind.
    pub best: Cost,
    /// Its hops from a path that is in use.
    pub distance: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Reactive = 0,
    Repair = 1,
    Proactive = 2,
}

/// The pheromone that a forward ant follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guide {
    Nothing = 0,
    Regular = 1,
    Both = 2,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForwardAnt {
    pub purpose: Purpose,
    pub guide: Guide,
    pub generation: Seq16,
    pub origin: Addr,
    pub destination: Addr,
    /// From the origin to the sender.
    pub cost: Cost,
    /// The most hops of its whole path.
    pub reach: u8,
    /// How often it may still be broadcast.
    pub broadcasts: u8,
    /// The nodes before the sender. The receiver adds the sender, as it knows which of that node's
    /// addresses it can reach.
    pub path: Vec<Addr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BackwardAnt {
    pub purpose: Purpose,
    pub destination: Addr,
    /// From the sender to the destination.
    pub cost: Cost,
    /// The nodes before the receiver, from the origin on.
    pub path: Vec<Addr>,
}
