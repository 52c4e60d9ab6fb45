//! The commands for watching a protocol work, run as a user runs them.

mod chat;
mod desk;
mod edge_lists;
mod play;
mod replay;
mod trace;
