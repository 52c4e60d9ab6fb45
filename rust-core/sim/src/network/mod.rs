//! Many nodes of one protocol in virtual time.
//!
//! Each file adds one side of [`Network`]. A frame goes from `host` (a node's actions) through
//! `air` (who hears it) or `wifi` (a real radio), and `queue` to `arrivals` (a node's inputs).

mod air;
mod arrivals;
mod builder;
mod host;
mod inspect;
mod lifecycle;
mod links;
mod mobility;
mod monitor;
mod queue;
mod station;
mod traffic;
mod wifi;

use std::collections::BTreeMap;

use manet_core::{Actions, Descriptor, Duration, Instant, Rng};

pub use air::Air;
pub use builder::{Builder, Reports};
pub use inspect::best_route;
pub(crate) use inspect::counter;
pub use links::Link;
pub use mobility::{Point, Wander};

use crate::invariants::RouteGraph;
use crate::trace::Trace;
use crate::{Event, EventKind, Fate, Ticket, Violation};
use builder::Options;
use queue::{Queue, Task};
use station::Station;

/// A deterministic network. Nodes are numbered from 0, and have the addresses that
/// [`address_on`](crate::address_on) gives.
///
/// Time passes only in [`run_for`](Self::run_for) and its kin; every other call takes effect at
/// once. Frames have no size limit, and collide only on a [radio](Builder::radio).
///
/// # Panics
///
/// Methods panic when they are given a node or a channel that does not exist, and when a node
/// breaks an invariant, unless [`Builder::record_violations`] was set.
#[derive(Debug)]
pub struct Network {
    protocol: Descriptor,
    options: Options,
    now: Instant,
    /// Seeds the nodes and their movement, which therefore do not depend on the traffic.
    seeds: Rng,
    /// Decides what the air does to each frame.
    luck: Rng,
    stations: Vec<Station>,
    /// The costs of the explicit links, by transmitter, channel and receiver.
    links: BTreeMap<(usize, u8, usize), Option<u32>>,
    queue: Queue,
    /// The radios of each channel, if the network has any.
    channels: BTreeMap<u8, wifi::Channel>,
    /// Whether the queue holds a [`Task::Move`].
    moving: bool,
    actions: Actions,
    tickets_issued: u64,
    fates: BTreeMap<Ticket, Fate>,
    trace: Trace,
    routes: RouteGraph,
    violation: Option<Violation>,
}

impl Network {
    fn empty(protocol: Descriptor, options: Options) -> Self {
        let mut seeds = Rng::new(options.seed);
        Self {
            protocol,
            now: Instant::ZERO,
            luck: Rng::new(seeds.bits()),
            seeds,
            stations: Vec::new(),
            links: BTreeMap::new(),
            queue: Queue::default(),
            channels: BTreeMap::new(),
            moving: false,
            actions: Actions::new(),
            tickets_issued: 0,
            fates: BTreeMap::new(),
            trace: Trace::new(options.log),
            routes: RouteGraph::default(),
            violation: None,
            options,
        }
    }

    /// Lets `span` pass.
    pub fn run_for(&mut self, span: Duration) {
        self.run_until(self.now + span);
    }

    /// Runs everything that is due up to and including `end`.
    pub fn run_until(&mut self, end: Instant) {
        while self.step_until(end) {}
        if self.violation.is_none() {
            self.now = self.now.max(end);
        }
    }

    /// Runs the next pending task if it is due by `end`, and returns whether there was one.
    pub fn step_until(&mut self, end: Instant) -> bool {
        if self.violation.is_some() {
            return false;
        }
        let radio = self.radio_deadline().filter(|(at, _)| *at <= end);
        let Some((at, task)) = self.queue.pop_due(radio.map_or(end, |(at, _)| at)) else {
            let Some((at, channel)) = radio else { return false };
            self.now = at;
            self.step_radio(channel);
            return true;
        };
        self.now = at;
        match task {
            Task::Timer(node) => self.fire_due_timer(node),
            Task::Receive(reception) => self.receive(reception),
            Task::Fail(failed) => self.fail(failed),
            Task::Acknowledge(frame, to, effort) => self.acknowledge(&frame, to, effort),
            Task::Originate(ticket, node, destination) => self.originate(ticket, node, destination),
            Task::Survey(channel) => self.survey(channel),
            Task::Move => self.move_nodes(),
        }
        true
    }

    /// The record ends at a violation, so that its last events are the cause.
    fn record(&mut self, node: usize, kind: EventKind) {
        if self.violation.is_some() {
            return;
        }
        self.update_fate(node, &kind);
        self.trace.record(Event { at: self.now, node, kind });
    }
}
