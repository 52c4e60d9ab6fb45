//! A network that follows a script, one step at a time.

use anyhow::{Result, bail};
use manet_core::Instant;
use manet_record::Folder;
use manet_sim::{Invariant, Link, Network, Ticket};

use super::script::{Happening, Script};
use crate::support::names::GROUP;
use crate::support::protocol::borrowed;

pub struct Run<'a> {
    pub script: &'a Script,
    pub net: Network,
    /// The packets so far.
    pub tickets: Vec<Ticket>,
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
    pub fn new(script: &'a Script, recordings: Option<&Folder>) -> Result<Self> {
        // A loop is something to watch, and no reason to stop.
        let checks = Invariant::ALL.iter().copied().filter(|&check| check != Invariant::LoopFree);
        let mut builder = Network::builder(script.protocol, 0)
            .seed(script.seed)
            .link_costs(true)
            .log(true)
            .checks(&Vec::from_iter(checks))
            .record_violations();
        if let Some(folder) = recordings {
            builder = builder.record(folder.clone());
        }
        Ok(Self { script, net: builder.build()?, tickets: Vec::new(), done: 0 })
    }

    /// Does the next thing that is due by `end`. If there is none, time moves on to `end`.
    pub fn step_until(&mut self, end: Instant) -> Result<Option<Step>> {
        if let Some(violation) = self.net.violation() {
            let (name, at) = (&self.script.nodes[violation.node].name, violation.at);
            let (invariant, detail) =
                (violation.invariant, self.script.names.text(&violation.detail));
            bail!("at {at} the protocol breaks the rule {invariant:?} in node {name}: {detail}");
        }
        let next = self.script.happenings.get(self.done).filter(|(at, _)| *at <= end);
        let horizon = next.map_or(end, |(at, _)| *at);
        if self.net.step_until(horizon) {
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
