//! The commands for watching a protocol work and writing one, run as a user runs them.

mod chat;
mod desk;
mod edge_lists;
mod new;
mod play;
mod replay;
#[path = "../desk/mod.rs"]
mod shared;
mod trace;
