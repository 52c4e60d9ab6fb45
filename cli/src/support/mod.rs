//! What the commands that build something share: the sources inside this binary, the libraries
//! that are made from them, and the cache that holds both.

pub mod cache;
pub mod libraries;
pub mod sources;
pub mod tool;
