//! What the page can ask for. Nodes are numbered from 0, and places are in metres.

use serde::Deserialize;

/// One request of the page's.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Turn {
    #[serde(default)]
    pub commands: Vec<Command>,
    /// The number of the last event that the page has seen.
    pub since: Option<u64>,
    /// The node whose tables it shows.
    pub selected: Option<usize>,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Command {
    Move {
        node: usize,
        x: f64,
        y: f64,
    },
    /// Without a place, at a random one.
    Add {
        at: Option<[f64; 2]>,
    },
    Remove {
        node: usize,
    },
    Range {
        metres: f64,
    },
    /// Starts all nodes afresh, where they are.
    Protocol {
        name: String,
    },
    Scatter {
        nodes: usize,
    },
    Destination {
        node: usize,
        on: bool,
    },
    Member {
        node: usize,
        on: bool,
    },
    /// Without `to`, a flow to the group.
    Flow {
        from: usize,
        to: Option<usize>,
        on: bool,
    },
    Wander {
        on: bool,
    },
    Pause {
        on: bool,
    },
    Speed {
        factor: f64,
    },
    /// Pauses, and runs up to the next thing that can be seen.
    Step,
}
