//! The parts that protocols share. Each table has a bound or leaves it to its owner, and any
//! order in it is repeatable.
//!
//! Most protocols need [`LinkMonitor`] and [`Broadcasts`], and those that work on demand
//! [`RouteDiscovery`]. [`Pacer`] keeps them from overloading the channel, and [`Traffic`] also from
//! multiplying packets.
//! [`Neighbours`] and [`Radios`] are for protocols that judge links by themselves.

mod addr_map;
mod addr_table;
mod addr_timers;
mod broadcasts;
mod checksum;
mod discovery;
mod duplicates;
mod fading;
mod frame_losses;
mod handshake;
mod hop_map;
mod links;
mod neighbours;
mod order;
mod pacer;
mod rate_limit;
mod reader;
mod send_buffer;
mod sequence;
#[cfg(test)]
mod stage;
pub mod text;
mod timers;
mod traffic;
mod trim;
mod weak_links;

pub use addr_map::{AddrMap, HashTable};
pub use addr_table::AddrTable;
pub use addr_timers::AddrTimers;
pub use broadcasts::Broadcasts;
pub use checksum::Checksum;
pub use discovery::{Ring, RingRules, RouteDiscovery, backoff};
pub use duplicates::DuplicateCache;
pub use fading::{Radio, Radios, Signal};
pub use frame_losses::FrameLosses;
pub use handshake::Handshake;
pub use hop_map::HopMap;
pub use links::{Conditions, Link, LinkMonitor, LinkRules, LinkStatus, Outlook, Quality, Verdict};
pub use neighbours::{Neighbour, Neighbours};
pub use order::{require_at_most, require_less};
pub use pacer::Pacer;
pub use rate_limit::RateLimit;
pub use reader::Reader;
pub use send_buffer::SendBuffer;
pub use sequence::{Seq16, Seq32};
pub use timers::Timers;
pub use traffic::Traffic;
pub use trim::Trim;
pub use weak_links::WeakRequests;
