//! A study of routing protocols, from the question to the report.
//!
//! A [`Study`] says what to compare. It is [`Planned`] into independent [`Job`]s, one for each run.
//! A [`Batch`] keeps the plan in a folder, and has an [`Engine`] make the runs that the folder lacks.
//! [`Results`] come from the folder alone. What one run means, whichever engine makes it, is in
//! [`manet_scenario`].
//!
//! ```no_run
//! use manet_study::{Batch, Engines, Planned, Results, Study};
//!
//! let mut study = Study::open("pause-time".as_ref())?;
//! study.set("runs", &["3".into()], "my program", "".into())?;
//! let engine = Engines::default().with_ns3("/usr/local/lib/rust-manet/rust-manet-benchmark".into())?;
//! let batch = Batch::new(Planned::new(&study)?, &engine, None)?;
//! batch.run(&engine, 4, &|_event| ())?;
//! Results::read(batch.folder())?.write_report()?;
//! # anyhow::Ok(())
//! ```

mod batch;
mod cluster;
mod digest;
mod engine;
mod extras;
mod folder;
pub mod launch;
#[cfg(test)]
mod manual;
mod measures;
mod movement;
mod plan;
mod planning;
pub mod plugin;
mod recovery;
mod report;
mod statistics;
mod study;
pub mod text;

pub use batch::{Batch, Event};
pub use digest::digest;
pub use engine::{Engine, Engines};
pub use manet_scenario::{KEYS, Key, Totals};
pub use plan::{Build, Job};
pub use planning::Planned;
pub use report::{Results, table};
pub use study::{HOST_ATTRIBUTES, OWN_KEYS, Protocol, Study, ready};
