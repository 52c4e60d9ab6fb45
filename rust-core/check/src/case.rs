//! What to explore: where it starts, and how much may happen.

use std::fmt;

use manet_core::Duration;

use crate::Subject;

/// The most nodes in a network.
pub(crate) const MAX_NODES: usize = 4;

/// One exploration.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    /// The protocol on every node.
    pub subject: Subject,
    /// The first state.
    pub start: Start,
    /// Whether the hosts have link-layer feedback.
    pub feedback: bool,
    /// The longest that a frame is in flight. Beyond what the protocol assumes, a loop is no fault.
    pub delay: Duration,
    /// The one node that packets are for, or else they are for any.
    pub destination: Option<u8>,
    /// How much may happen.
    pub budget: Budget,
}

/// How often each kind of event may happen on one path. Frames arrive without limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Budget {
    /// Packets from any node's applications.
    pub packets: u8,
    /// Frames or acknowledgments lost on a link that is up.
    pub losses: u8,
    /// Links that come or go, between any two nodes.
    pub changes: u8,
    /// Nodes that lose their state and start again at once.
    pub restarts: u8,
    /// Timers that fire, on all nodes together.
    pub timers: u8,
}

/// A network, and what happens to it before the exploration.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    /// The two-way links. The nodes are those up to the highest number here, which is at most 3.
    pub links: &'static [(u8, u8)],
    /// Meanwhile frames arrive at once, and none is lost on a link that is up.
    pub prelude: &'static [Prelude],
}

/// One step towards the first state.
#[derive(Clone, Copy, Debug)]
pub enum Prelude {
    /// The first node sends a packet to the second.
    Send(u8, u8),
    /// The link between two nodes comes or goes.
    Change(u8, u8),
    /// A node loses its state and starts again.
    Restart(u8),
    /// Time passes.
    Wait(Duration),
}

impl Case {
    /// A case with feedback and no delay, in which nothing may happen yet.
    pub const fn new(subject: Subject, start: Start) -> Self {
        let budget = Budget { packets: 0, losses: 0, changes: 0, restarts: 0, timers: 0 };
        Self { subject, start, feedback: true, delay: Duration::ZERO, destination: None, budget }
    }

    /// Turns off [`feedback`](Self::feedback).
    pub const fn without_feedback(self) -> Self {
        Self { feedback: false, ..self }
    }

    /// Sets [`delay`](Self::delay).
    pub const fn delay(self, delay: Duration) -> Self {
        Self { delay, ..self }
    }

    /// Sets [`destination`](Self::destination).
    pub const fn to(self, node: u8) -> Self {
        Self { destination: Some(node), ..self }
    }

    /// Sets [`Budget::packets`].
    pub const fn packets(self, packets: u8) -> Self {
        Self { budget: Budget { packets, ..self.budget }, ..self }
    }

    /// Sets [`Budget::losses`].
    pub const fn losses(self, losses: u8) -> Self {
        Self { budget: Budget { losses, ..self.budget }, ..self }
    }

    /// Sets [`Budget::changes`].
    pub const fn changes(self, changes: u8) -> Self {
        Self { budget: Budget { changes, ..self.budget }, ..self }
    }

    /// Sets [`Budget::restarts`].
    pub const fn restarts(self, restarts: u8) -> Self {
        Self { budget: Budget { restarts, ..self.budget }, ..self }
    }

    /// Sets [`Budget::timers`].
    pub const fn timers(self, timers: u8) -> Self {
        Self { budget: Budget { timers, ..self.budget }, ..self }
    }
}

impl Start {
    /// Three nodes in a row.
    pub const LINE_3: Self = Self::fresh(&[(0, 1), (1, 2)]);
    /// Three nodes that all hear each other.
    pub const TRIANGLE: Self = Self::fresh(&[(0, 1), (1, 2), (0, 2)]);
    /// Four nodes in a row.
    pub const LINE_4: Self = Self::fresh(&[(0, 1), (1, 2), (2, 3)]);
    /// Four nodes in a ring.
    pub const SQUARE: Self = Self::fresh(&[(0, 1), (1, 2), (2, 3), (0, 3)]);
    /// Two triangles on one side: node 0 reaches node 3 by node 1 or by node 2.
    pub const DIAMOND: Self = Self::fresh(&[(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]);

    /// Nodes that have just started.
    pub const fn fresh(links: &'static [(u8, u8)]) -> Self {
        Self { links, prelude: &[] }
    }

    /// The same links, with this prelude.
    pub const fn after(self, prelude: &'static [Prelude]) -> Self {
        Self { prelude, ..self }
    }

    /// How many nodes there are.
    pub fn nodes(&self) -> u8 {
        self.links.iter().map(|&(a, b)| a.max(b).saturating_add(1)).max().unwrap_or(0)
    }
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let links: Vec<_> = self.links.iter().map(|(a, b)| format!("{a}-{b}")).collect();
        f.write_str(&links.join(" "))?;
        self.prelude.iter().try_for_each(|step| match step {
            Prelude::Send(from, to) => write!(f, ", {from}→{to}"),
            Prelude::Change(a, b) => write!(f, ", {a}/{b}"),
            Prelude::Restart(node) => write!(f, ", restart {node}"),
            Prelude::Wait(span) => write!(f, ", {}s", span.as_secs_f64()),
        })
    }
}
