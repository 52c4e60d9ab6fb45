//! The sources of three protocols, compiled again without one rule against loops each.

#![cfg(not(test))]
#![expect(dead_code, reason = "only the crate of all protocols takes checksums")]

#[path = "../../protocols/src/aodv/mod.rs"]
pub mod aodv;
#[path = "../../protocols/src/dsdv/mod.rs"]
pub mod dsdv;
#[path = "../../protocols/src/orp/mod.rs"]
pub mod orp;
