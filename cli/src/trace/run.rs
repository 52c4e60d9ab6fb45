//! A network that follows a script, one step at a time.

use anyhow::{Result, bail};
use manet_core::Instant;
use manet_record::Folder;
use manet_sim::{Builder, Invariant, Link, Network, Ticket};

use super::progress::Progress;
use super::script::{Happening, Script};
use crate::support::names::GROUP;
use crate::support::protocol::borrowed;

pub struct Run<'a> {
    pub script: &'a Script,
    pub net: Network,
    /// The packets so far.
    pub tickets: Vec<Ticket>,
    pub progress: &'a Progress,
    /// How many frames have arrived or failed, and timers fired.
    pub steps: u64,
    /// How many of the script's happenings are over.
    done: usize,
}

pub enum Step {
    /// The script's doing.
    Scripted(Happening),
    /// A frame arrived or failed, or a timer fired.
    Own,
}

impl<'a> Run<'a> {
    /// A run that nobody sees.
    pub fn silent(script: &'a Script, progress: &'a Progress) -> Result<Self> {
        Self::new(script, progress, Network::builder(script.silent_protocol, 0).log(true))
    }

    /// The run that is printed, which `logs` its events if they are too.
    pub fn printed(
        script: &'a Script,
        progress: &'a Progress,
        logs: bool,
        recordings: Option<&Folder>,
    ) -> Result<Self> {
        let mut builder = Network::builder(script.protocol, 0).log(logs);
        if let Some(folder) = recordings {
            builder = builder.record(folder.clone());
        }
        Self::new(script, progress, builder)
    }

    fn new(script: &'a Script, progress: &'a Progress, builder: Builder) -> Result<Self> {
        // A loop is something to watch, and no reason to stop.
        let checks = Invariant::ALL.iter().copied().filter(|&check| check != Invariant::LoopFree);
        let builder = builder.seed(script.seed).link_costs(true).checks(&Vec::from_iter(checks));
        let net = builder.record_violations().build()?;
        Ok(Self { script, net, tickets: Vec::new(), progress, steps: 0, done: 0 })
    }

    /// Does the next thing that is due by `end`. If there is none, time moves on to `end`.
    pub fn step_until(&mut self, end: Instant) -> Result<Option<Step>> {
        if let Some(violation) = self.net.violation() {
            let (name, at) = (&self.script.nodes[violation.node].name, violation.at);
            let (invariant, detail) =
                (violation.invariant, self.script.names.text(&violation.detail));
            bail!("at {at} the protocol breaks the rule {invariant:?} in node {name}: {detail}");
        }
        self.progress.reach(self.net.now());
        let next = self.script.happenings.get(self.done).filter(|(at, _)| *at <= end);
        let horizon = next.map_or(end, |(at, _)| *at);
        if self.net.step_until(horizon) {
            self.steps += 1;
            return Ok(Some(Step::Own));
        }
        self.net.run_until(horizon);
        let Some(&(_, happening)) = next else { return Ok(None) };
        self.done += 1;
        self.apply(happening)?;
        Ok(Some(Step::Scripted(happening)))
    }

    /// Whether the script changes more of the topology at this instant.
    pub fn is_changing(&self) -> bool {
        let next = self.script.happenings.get(self.done).filter(|(at, _)| *at == self.net.now());
        matches!(next, Some((_, Happening::Start(_) | Happening::Link(..))))
    }

    fn apply(&mut self, happening: Happening) -> Result<()> {
        match happening {
            Happening::Start(node) => {
                self.net.add_node(&[0], &borrowed(&self.script.nodes[node].settings))?;
                if self.script.nodes[node].is_member {
                    self.net.join(node, GROUP);
                }
            }
            Happening::Link([a, b], Some(cost)) => {
                self.net.connect(Link::between(a, b).costing(cost));
            }
            Happening::Link([a, b], None) => self.net.cut(a, b),
            Happening::Send(from, to) => self.tickets.push(self.net.send_to(from, to)),
        }
        Ok(())
    }
}
