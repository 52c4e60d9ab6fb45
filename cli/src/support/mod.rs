//! What the commands share: the sources inside this binary, the libraries that are made from them,
//! the cache that holds both, the choice of a protocol, and the reading and showing of users' text.

pub mod cache;
pub mod libraries;
pub mod names;
pub mod plugin;
pub mod protocol;
pub mod sources;
pub mod text;
pub mod tool;
