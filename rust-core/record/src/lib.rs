//! Records the inputs of a node in any host, and replays them in Rust alone.
//!
//! A host wraps its routers with a [`Folder`], which writes a file for each. A [`Replay`] gives a new
//! node the same inputs, and compares what comes out.
//!
//! ```no_run
//! use manet_core::{Descriptor, Instant, secs};
//! use manet_record::{Error, Replay};
//!
//! fn has_a_route_at_90_seconds(protocols: &[Descriptor]) -> Result<bool, Error> {
//!     let mut replay = Replay::open("recordings/node-3.rec", protocols)?;
//!     replay.run_until(Instant::ZERO + secs(90))?;
//!     Ok(!replay.router().routes().is_empty())
//! }
//! ```

pub mod codec;
mod entry;
mod error;
mod folder;
mod frames;
mod recorder;
mod replay;
mod text;

pub use entry::{Outputs, Start};
pub use error::{Difference, Error};
pub use folder::{Folder, WriteError};
pub use frames::FORMAT;
pub use recorder::Recorder;
pub use replay::{Ending, Replay, Step};
pub use text::{describe_action, describe_input};
