//! A story for a network, as plain data that can shrink and be printed.

use std::fmt;

use manet_core::{Addr, Duration};

use crate::{Air, Link, Reports};

#[derive(Clone, Debug)]
pub(super) struct Scenario {
    pub seed: u64,
    pub host: Host,
    /// The channels of each node.
    pub channels: Vec<&'static [u8]>,
    /// Two-way links that join all nodes, each on a channel that its ends share.
    pub tree: Vec<Link>,
    /// Whether the nodes start out wandering, rather than joined by the tree.
    pub mobile: bool,
    /// Each change, with the time that passes after it.
    pub steps: Vec<(Change, Duration)>,
    pub ending: Ending,
}

/// What the host offers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Host {
    pub feedback: bool,
    pub reports: Reports,
    pub previous_hop: bool,
    pub overhearing: bool,
    pub signal: bool,
    pub link_costs: bool,
    /// Whether frames go by 802.11, with RTS in every third scenario.
    pub radio: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    Flow {
        from: usize,
        to: Addr,
        gap: Duration,
        count: u32,
    },
    Connect(Link),
    Disconnect(Link),
    /// Cuts one or both directions of the working link that `pick` selects.
    Break {
        pick: usize,
        two_way: bool,
    },
    Crash(usize),
    Restart(usize),
    Interface {
        node: usize,
        channel: u8,
        up: bool,
    },
    Feedback {
        node: usize,
        on: bool,
    },
    Membership {
        node: usize,
        group: Addr,
        member: bool,
    },
    Place {
        node: usize,
        x: u16,
        y: u16,
    },
    Wander {
        node: usize,
        speed: u8,
    },
    Air(Air),
    /// Garbage and mutated copies of real messages.
    Forge {
        node: usize,
        seed: u64,
        count: u8,
    },
}

/// What the delivery properties do once the changes are over.
#[derive(Clone, Debug, Default)]
pub(super) struct Ending {
    /// The links that are added if they would work one way only.
    pub one_way: Vec<Link>,
    /// Whether the probes' nodes also send while the network settles.
    pub busy: bool,
    pub probes: Vec<Probe>,
    pub shift: Shift,
}

/// A change of topology while the probes run.
#[derive(Clone, Debug, Default)]
pub(super) struct Shift {
    /// From the start of the probes.
    pub after: Duration,
    pub come: Vec<Link>,
    /// Each selects a link to cut, among those that have carried a probe and have a detour.
    pub go: Vec<usize>,
}

/// A flow that has to arrive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub from: usize,
    pub to: usize,
    pub gap: Duration,
    pub count: u32,
}

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "  seed {}, {:?}", self.seed, self.host)?;
        writeln!(f, "  {} nodes, on channels {:?}", self.channels.len(), self.channels)?;
        let start = if self.mobile { "wandering; if need be, mended by" } else { "joined by" };
        writeln!(f, "  {start} {}", list(&self.tree))?;
        for (change, wait) in &self.steps {
            match change {
                Change::Connect(link) => write!(f, "  Connect {link}")?,
                Change::Disconnect(link) => write!(f, "  Disconnect {link}")?,
                _ => write!(f, "  {change:?}")?,
            }
            writeln!(f, ", then {wait:?} pass")?;
        }
        let Ending { one_way, busy, probes, shift } = &self.ending;
        if !one_way.is_empty() {
            writeln!(f, "  then one-way links {}", list(one_way))?;
        }
        if !probes.is_empty() {
            writeln!(f, "  then it settles, {}", if *busy { "with traffic" } else { "quietly" })?;
        }
        probes.iter().try_for_each(|probe| writeln!(f, "  {probe:?}"))?;
        let Shift { after, come, go } = shift;
        if !go.is_empty() {
            writeln!(
                f,
                "  after {after:?}, links [{}] come, and links in use {go:?} go",
                list(come)
            )?;
        }
        Ok(())
    }
}

fn list(links: &[Link]) -> String {
    links.iter().map(Link::to_string).collect::<Vec<_>>().join(", ")
}
