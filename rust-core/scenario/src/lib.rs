//! What a run of a study means in any simulator: its movement, its traffic and its measurement.
//!
//! An engine reads a [`Scenario`], and makes a [`Run`] of it. The run says where each node is, and
//! who sends when. The engine carries the packets, and tells the run's [`Meter`] what becomes of them.
//!
//! ```
//! use manet_core::millis;
//! use manet_scenario::{Run, Scenario};
//!
//! let mut scenario = Scenario::default();
//! scenario.set("mobility", "grid")?;
//! scenario.set("nodes", "2")?;
//! let mut run = Run::new(scenario)?;
//!
//! let flow = run.flows()[0];
//! let packet = run.send_datagram(flow.start, flow).unwrap();
//! run.meter.transmit(flow.source, Some(packet), 100);
//! run.meter.receive_datagram(flow.start + millis(3), flow.sink, packet);
//! run.meter.stop(run.scenario().end());
//! assert_eq!(run.meter.totals()["p50_ms"], 3.0);
//! # anyhow::Ok(())
//! ```
//!
//! This crate is linked into ns-3 programs, so it stays small. `manet-study` has the rest of a study.

mod causes;
mod cells;
mod key;
mod meter;
mod movement;
mod random;
mod run;
mod scenario;
mod suggest;
mod time;
mod topology;
mod traffic;

pub use causes::CAUSES;
pub use key::Key;
pub use meter::{Meter, PacketNumber, Totals};
pub use movement::{Movement, Vector};
pub use run::Run;
pub use scenario::{
    Bitrate, Channel, KEYS, MOST_NODES, Mobility, Scenario, Standard, Traffic, WAYPOINTS,
};
pub use suggest::suggest;
pub use topology::FADING_EXPONENT;
pub use traffic::Flow;
