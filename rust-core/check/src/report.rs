//! What an exploration found, and its row in a Markdown table.

use std::fmt;

use crate::{Budget, Case};

/// How an exploration ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No state has a loop, and some state has a route of several hops that the start had not.
    NoLoop,
    /// No state has a loop, but none has such a route either, so the case shows nothing.
    NoRoute,
    /// A shortest path to a loop, as lines of text.
    Loop(String),
}

/// The result of [`check`](crate::check). It prints as a row below [`HEADING`](Self::HEADING).
#[derive(Clone, Debug)]
pub struct Report {
    /// What was explored.
    pub case: Case,
    /// What was found.
    pub verdict: Verdict,
    /// The distinct states of the network that were reached.
    pub states: usize,
    /// The most events that it takes to reach a state.
    pub depth: usize,
}

impl Report {
    /// The first two lines of a table of reports.
    pub const HEADING: &str = "\
        | Protocol | Start | Feedback | Delay | Packets | Losses | Changes | Restarts | Timers \
        | Depth | States | Result |\n|---|---|---|---|---|---|---|---|---|---|---|---|";
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Case { subject, start, feedback, delay, destination, budget } = self.case;
        let Budget { packets, losses, changes, restarts, timers } = budget;
        let (name, feedback) = (subject.name(), if feedback { "yes" } else { "no" });
        let to =
            destination.filter(|_| packets > 0).map_or(String::new(), |node| format!(" to {node}"));
        let result = match self.verdict {
            Verdict::NoLoop => "no loop",
            Verdict::NoRoute => "no route forms",
            Verdict::Loop(_) => "loop",
        };
        write!(f, "| {name} | {start} | {feedback} | {}s ", delay.as_secs_f64())?;
        write!(f, "| {packets}{to} | {losses} | {changes} | {restarts} | {timers} ")?;
        write!(f, "| {} | {} | {result} |", self.depth, thousands(self.states))
    }
}

fn thousands(count: usize) -> String {
    match count / 1000 {
        0 => count.to_string(),
        more => format!("{},{:03}", thousands(more), count % 1000),
    }
}
