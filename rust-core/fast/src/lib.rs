//! The fast engine: one run of a study on [`manet_radio`], with no ns-3.
//!
//! Each node has what ns-3 and our module give it: IP, ARP, and the same inputs to its protocol.
//!
//! ```
//! use manet_core::Descriptor;
//! use manet_fast::{Routing, Simulation};
//! use manet_protocols::aodv::Aodv;
//! use manet_scenario::Scenario;
//!
//! let scenario = Scenario { nodes: 20, width: 600.0, duration: 5.0, ..Scenario::default() };
//! let routing = Routing::new(Descriptor::of::<Aodv>());
//! let totals = Simulation::new(scenario, &routing)?.finish()?;
//! assert!(totals["delivered"] > 0.9 * totals["reachable"]);
//! # anyhow::Ok(())
//! ```

mod address;
mod arp;
mod channel;
mod gauge;
mod link;
mod nearby;
mod oracle;
mod routing;
mod simulation;
mod stack;

pub use channel::radio_of;
pub use routing::{Help, Routing};
pub use simulation::Simulation;
