//! A deterministic in-memory network and a property suite for MANET routing protocols.
//!
//! - [`Network`] hosts many nodes of one protocol in virtual time, and checks each [`Invariant`]
//!   after every step.
//! - [`Solo`] hosts one node, for tests that feed it inputs and read its actions.
//! - [`property_suite!`] runs a protocol through random scenarios.
//!
//! ```
//! use manet_core::{Protocol, secs};
//! use manet_sim::Network;
//!
//! fn packet_crosses_a_chain<P: Protocol>() {
//!     let mut net = Network::chain::<P>(3);
//!     let packet = net.send(0, 2);
//!     net.run_for(secs(2));
//!     assert_eq!(net.fate(packet).path(), Some(&[0, 1, 2][..]));
//! }
//! ```

mod address;
mod event;
mod fate;
mod invariants;
mod network;
mod prepared;
mod solo;
mod suite;
mod trace;
mod wire;

pub use address::{MAX_NODES, address, address_on, owner};
pub use event::{Event, EventKind, Message};
pub use fate::{Delivery, Dropped, Fate, Loss, LossCause};
pub use invariants::{Invariant, Violation};
pub use manet_host::{Datagram, Ticket};
pub use manet_radio::{Radio, Standard};
pub use network::{Air, Builder, Link, Network, Point, Reports, Wander, best_route};
pub use prepared::prepared;
pub use solo::{OwnedAction, Solo};
pub use suite::{Property, Suite, SuiteError};
pub use wire::assert_round_trips;

#[doc(hidden)]
pub use manet_core;
