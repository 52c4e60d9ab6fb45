//! A desk for `manet compare`, with the stand-in for the simulator on it.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;

pub use crate::shared::Desk;

pub const SIMULATOR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compare/simulator.sh");

pub type Row = BTreeMap<String, String>;

impl Desk {
    pub fn new() -> Self {
        let desk = Self::running("compare");
        symlink(SIMULATOR, desk.path("simulator")).unwrap();
        desk
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    /// The arguments of the runs that were made since it was last asked.
    pub fn calls(&self) -> Vec<String> {
        let calls = fs::read_to_string(self.path("calls")).unwrap_or_default();
        self.write("calls", "");
        let mut calls = Vec::from_iter(calls.lines().map(String::from));
        calls.sort();
        calls
    }
}
