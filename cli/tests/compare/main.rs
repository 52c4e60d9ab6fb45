//! `manet compare` with a stand-in for the simulator. `tests/compare` has the tests with ns-3.

mod bad_input;
mod children;
mod damage;
mod desk;
mod encodings;
mod engines;
mod jobs;
mod measures;
mod output;
mod resuming;
mod settings;
#[path = "../desk/mod.rs"]
mod shared;
mod stored;
mod warnings;
