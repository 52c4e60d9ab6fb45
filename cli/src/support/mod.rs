//! What the commands share: the sources inside this binary, the libraries that are made from them,
//! the cache that holds both, and the reading of users' text.

pub mod cache;
pub mod libraries;
pub mod sources;
pub mod text;
pub mod tool;
