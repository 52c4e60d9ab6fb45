//! Explores every order of events on a small network of real nodes, in search of a routing loop.
//! docs/checking.md says what that covers.
//!
//! A [`Case`] names a protocol, a [`Start`] and a [`Budget`]. [`check`] visits every state that
//! they allow, and gives a [`Report`]. [`subjects`] has the protocols, whole and weakened.

mod case;
mod host;
mod model;
mod report;
mod store;
mod story;
mod subject;
pub mod subjects;
mod world;

pub use case::{Budget, Case, Prelude, Start};
pub use model::check;
pub use report::{Report, Verdict};
pub use subject::Subject;
