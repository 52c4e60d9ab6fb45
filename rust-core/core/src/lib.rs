//! The interface between MANET routing protocols and the simulators that host them.
//!
//! A protocol implements [`Protocol`]: a state machine with no I/O, clock, thread or global. A host
//! gets a [`Router`] from the protocol's [`Descriptor`], feeds it [`Input`]s and carries out the
//! [`Action`]s that come back. [`parts`] holds the pieces that protocols share.

// Lets `params!` name this crate in the same way inside and outside it.
extern crate self as manet_core;

mod action;
mod addr;
mod admission;
mod context;
mod descriptor;
mod feedback;
mod input;
mod interface;
mod node;
mod optional;
mod outbox;
mod panic;
pub mod params;
pub mod parts;
mod protocol;
mod report;
mod rng;
mod setup;
mod tally;
mod time;
pub mod wrapper;

pub use action::{Action, Actions, DropReason, Rewrite};
pub use addr::{Addr, AddrError, Prefix};
pub use admission::InputError;
pub use context::Context;
pub use descriptor::{Descriptor, Factory};
pub use input::{
    Arrival, Control, Data, Failure, FailureCause, Frame, Input, MAX_HEADER_LEN, Overheard, Packet,
    PacketId, Receipt,
};
pub use interface::{Hop, Identity, IfaceId, Interface};
pub use node::{Node, Router};
pub use optional::{Extension, ExtensionError, Wants};
pub use panic::{Panic, catch_panic, panic_message};
pub use protocol::{Info, LinkCheck, Lookup, Malformed, Protocol};
pub use report::{Counter, Route, RouteState, Table, Usage};
pub use rng::Rng;
pub use setup::Setup;
pub use time::{Duration, Instant, earliest, millis, secs};

#[doc(hidden)]
pub use serde;
