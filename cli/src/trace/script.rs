//! All that is to happen in a trace, from the edge list and the flags.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use manet_core::{Addr, Descriptor, Instant, Setup, millis, secs};
use manet_protocols::CHECKSUMMED;
use manet_sim::address;

use super::Arguments;
use super::cells;
use super::row::LATEST;
use super::topology::{Ends, Topology};
use crate::support::names::{GROUP, Names};
use crate::support::protocol::{self, Setting, borrowed};
use crate::support::text::time;

const EVERYONE: Addr = Addr::new(10, 1, 255, 255);
const GAP: Duration = millis(250);
const MOST_PACKETS: u32 = 10_000;

#[derive(Clone, Copy)]
pub enum Happening {
    Start(usize),
    Link(Ends, Option<u32>),
    Send(usize, Addr),
}

pub struct Node {
    pub name: String,
    pub settings: Vec<Setting>,
    pub is_member: bool,
}

/// The packets of one `--send`.
#[derive(Clone, Copy)]
pub struct Burst {
    from: usize,
    to: Addr,
    count: u32,
}

pub struct Script {
    pub protocol: Descriptor,
    /// The same for the silent runs, which need only know when a table changes.
    pub silent_protocol: Descriptor,
    /// Whether the tables are too long to be written out at every turn.
    pub is_large: bool,
    pub seed: u64,
    pub nodes: Vec<Node>,
    pub names: Names,
    /// In the order of their times.
    pub happenings: Vec<(Instant, Happening)>,
    /// The packets that wait for the network to settle.
    pub untimed: Vec<Burst>,
}

impl Script {
    pub fn new(arguments: &Arguments, topology: &Topology) -> Result<Self> {
        let (protocol, is_large) = (protocol::find(&arguments.protocol)?, topology.is_large());
        let summed = manet_protocols::find(CHECKSUMMED, &arguments.protocol).ok();
        let mut script = Self {
            protocol,
            silent_protocol: summed.copied().filter(|_| is_large).unwrap_or(protocol),
            is_large,
            seed: arguments.seed,
            nodes: Vec::new(),
            names: Names::with_group(),
            happenings: Vec::new(),
            untimed: Vec::new(),
        };
        script.names.insert(EVERYONE, "all");
        for (node, (name, start)) in topology.nodes.iter().enumerate() {
            script.names.insert(address(node), name);
            script.nodes.push(Node { name: name.clone(), settings: Vec::new(), is_member: false });
            script.happenings.push((*start, Happening::Start(node)));
        }
        let changes = topology.changes.iter();
        script
            .happenings
            .extend(changes.map(|(&(at, ends), &cost)| (at, Happening::Link(ends, cost))));
        script.set(&arguments.set, topology).context("--set")?;
        for name in &arguments.join {
            script.nodes[topology.find(name).context("--join")?].is_member = true;
        }
        for text in &arguments.send {
            script.send(text, topology).with_context(|| format!("--send {text}"))?;
        }
        script.happenings.sort_by_key(|(at, _)| *at);
        Ok(script)
    }

    /// When the last thing happens.
    pub fn end(&self) -> Instant {
        self.happenings.last().map_or(Instant::ZERO, |(at, _)| *at)
    }

    /// Lets the untimed packets go from `start` on, each `--send` a second after the one before.
    pub fn release(&mut self, mut start: Instant) {
        for burst in std::mem::take(&mut self.untimed) {
            self.schedule(burst, start);
            start += GAP * (burst.count - 1) + secs(1);
        }
    }

    fn schedule(&mut self, Burst { from, to, count }: Burst, start: Instant) {
        let packets = (0..count).map(|index| (start + GAP * index, Happening::Send(from, to)));
        self.happenings.extend(packets);
    }

    /// A setting for one node overrides one for all, whichever comes first.
    fn set(&mut self, texts: &[String], topology: &Topology) -> Result<()> {
        let mut shared = Vec::new();
        for text in texts {
            let key = text.rsplit_once('=').map_or("", |(key, _)| key);
            if let Some((name, _)) = key.rsplit_once(':') {
                let setting = protocol::setting(&self.protocol, &text[name.len() + 1..])?;
                self.nodes[topology.find(name)?].settings.push(setting);
            } else {
                shared.push(protocol::setting(&self.protocol, text)?);
            }
        }
        for node in &mut self.nodes {
            node.settings = [&shared[..], &node.settings].concat();
            self.protocol.build(&borrowed(&node.settings), Setup::new(0))?;
        }
        Ok(())
    }

    fn send(&mut self, text: &str, topology: &Topology) -> Result<()> {
        let cells = cells::split(text, ',')?;
        let ([from, to, rest @ ..], ..=4) = (&cells[..], cells.len()) else {
            bail!("write FROM,TO or FROM,TO,TIME or FROM,TO,TIME,COUNT");
        };
        let to = match (topology.find(to), to.as_str()) {
            (Err(_), "group") => GROUP,
            (Err(_), "all") => EVERYONE,
            (node, _) => address(node?),
        };
        let count = rest.get(1).map_or(Some(1), |count| count.parse().ok());
        let count = count.filter(|count| (1..=MOST_PACKETS).contains(count));
        let count = count.with_context(|| format!("the count is from 1 to {MOST_PACKETS}"))?;
        let burst = Burst { from: topology.find(from)?, to, count };
        let Some(start) = rest.first().filter(|start| !start.is_empty()) else {
            self.untimed.push(burst);
            return Ok(());
        };
        let start = time(start).ok().filter(|start| *start <= LATEST);
        let start = start.with_context(|| format!("the time is from 0 to {LATEST:?}"))?;
        let (start, born) = (Instant::ZERO + start, topology.nodes[burst.from].1);
        ensure!(born <= start, "{from:?} starts later, at {:?}", born - Instant::ZERO);
        self.schedule(burst, start);
        Ok(())
    }
}
