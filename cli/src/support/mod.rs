//! What the commands share: the sources inside this binary, the libraries that are made from them,
//! the cache that holds both, the choice of a protocol, the starting of other programs, and the
//! reading and showing of users' text.

pub mod cache;
pub mod guard;
pub mod libraries;
mod memory;
pub mod names;
pub mod processes;
pub mod protocol;
pub mod sources;
pub mod text;
pub mod tool;
