//! One run: its clock, its traffic and its totals.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use anyhow::{Result, ensure};
use manet_core::{Actions, Instant, Rng};
use manet_host::{Datagram, Ticket};
use manet_radio::Wifi;
use manet_record::Folder;
use manet_scenario::{PacketNumber, Run, Scenario, Totals, Traffic};

use crate::address::{GROUP, address_of};
use crate::arp::Arp;
use crate::channel::{Air, radio_of};
use crate::link::{Frame, Unresolved};
use crate::oracle::Oracle;
use crate::stack::Stack;
use crate::{Help, Routing};

const UDP: u8 = 17;
const UDP_HEADER: usize = 8;

/// What happens above the radio. Each names a node, but for the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Event {
    Datagram { flow: u32 },
    Timer(u32),
    Survey(u32),
    ArpRequest { node: u32, neighbour: u32 },
    ArpTimer(u32),
    OracleRetry(u32),
}

/// One run of a scenario. The same scenario and routing give the same totals.
pub struct Simulation {
    pub(crate) now: Instant,
    pub(crate) run: Run,
    pub(crate) help: Help,
    pub(crate) wifi: Wifi<Frame>,
    pub(crate) arp: Arp<Frame>,
    pub(crate) unresolved: VecDeque<Unresolved>,
    /// Each node's protocol. There are none if the nodes follow the oracle.
    pub(crate) stacks: Vec<Stack>,
    pub(crate) oracle: Option<Oracle>,
    pub(crate) rng: Rng,
    /// An empty list, whose memory is used again.
    pub(crate) actions: Actions,
    /// The frames that have found a queue full.
    pub(crate) overflows: u64,
    air: Air,
    events: BinaryHeap<Reverse<(Instant, Event)>>,
    /// All datagrams of the traffic are copies of this.
    blank: Datagram,
    recordings: Option<Folder>,
}

impl Simulation {
    /// Starts the nodes. It fails if the scenario is impossible or has TCP, or if a protocol refuses its settings.
    pub fn new(scenario: Scenario, routing: &Routing) -> Result<Self> {
        ensure!(scenario.traffic != Traffic::Tcp, "the fast engine has no tcp traffic");
        ensure!(
            scenario.traffic != Traffic::Multicast || !routing.is_oracle(),
            "oracle has no multicast groups"
        );
        let (nodes, help) = (scenario.nodes, routing.help()?);
        let radio = radio_of(&scenario)?.reclaims(help.reclaims);
        let mut rng = Rng::new(u64::from(scenario.seed) << 40 ^ scenario.run);
        let run = Run::new(scenario)?;
        let payload = vec![0; UDP_HEADER + run.scenario().size as usize];
        let mut simulation = Self {
            now: Instant::ZERO,
            air: Air::new(run.scenario(), &radio, rng.bits()),
            wifi: Wifi::new(radio, nodes as usize, rng.bits()),
            arp: Arp::new(nodes, help.arp_queue),
            unresolved: VecDeque::new(),
            stacks: Vec::new(),
            oracle: routing.is_oracle().then(|| Oracle::new(nodes)),
            actions: Actions::new(),
            overflows: 0,
            events: BinaryHeap::new(),
            blank: Datagram::new(GROUP, GROUP, UDP, &payload),
            recordings: routing.recordings()?,
            run,
            help,
            rng,
        };
        for node in (0..nodes).filter(|_| !routing.is_oracle()) {
            let router =
                routing.start(node, simulation.rng.bits(), simulation.recordings.as_ref())?;
            simulation.start_stack(router)?;
        }
        for flow in simulation.run.flows().to_vec() {
            simulation.schedule(flow.start, Event::Datagram { flow: flow.number });
        }
        Ok(simulation)
    }

    /// What it is a run of.
    pub fn scenario(&self) -> &Scenario {
        self.run.scenario()
    }

    /// Lets all happen that comes before `end`, or before the run's own. It fails if a protocol breaks its
    /// contract with the host.
    pub fn run_until(&mut self, end: Instant) -> Result<()> {
        let end = end.min(self.scenario().end());
        loop {
            self.take_reports()?;
            let above = self.events.peek().map_or(end, |Reverse((time, _))| end.min(*time));
            if let Some(now) = self.wifi.deadline().filter(|radio| *radio < above) {
                self.now = now;
                self.wifi.step(&mut |now, from, listeners: &mut _| {
                    self.air.reach(now, from, &mut self.run.movement, listeners);
                });
            } else if above < end {
                let Reverse((now, event)) = self.events.pop().expect("it was just seen");
                self.now = now;
                self.handle(event)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Runs to the end. The totals are the meter's, `count:NAME` for each of the protocols' counters, and
    /// `overflows` if a queue was ever full where ns-3 would have had more room.
    pub fn finish(mut self) -> Result<Totals> {
        let end = self.scenario().end();
        self.run_until(end)?;
        self.run.meter.stop(end);
        self.show_packets_in_transit();
        let mut totals = self.run.meter.totals();
        for counter in self.stacks.iter().flat_map(|stack| stack.router.counters()) {
            *totals.entry(format!("count:{}", counter.name)).or_default() += counter.value as f64;
        }
        if self.overflows > 0 && self.scenario().channel != manet_scenario::Channel::Ns2 {
            totals.insert("overflows".into(), self.overflows as f64);
        }
        // A recording ends as its router is dropped.
        self.stacks.clear();
        self.recordings.as_ref().map(Folder::check).transpose()?;
        Ok(totals)
    }

    pub(crate) fn schedule(&mut self, time: Instant, event: Event) {
        self.events.push(Reverse((time, event)));
    }

    /// Tells the meter, if the datagram is one of the traffic.
    pub(crate) fn lose(&mut self, datagram: &Datagram, cause: &str) {
        if let Some(packet) = number_of(datagram) {
            self.run.meter.lose(packet, cause);
        }
    }

    /// Hands a datagram to a node's application.
    pub(crate) fn deliver(&mut self, node: u32, datagram: &Datagram) {
        let is_whole =
            datagram.protocol == UDP && datagram.payload.len() == self.blank.payload.len();
        match number_of(datagram) {
            Some(packet) if is_whole => self.run.meter.receive_datagram(self.now, node, packet),
            _ => self.lose(datagram, "malformed"),
        }
    }

    fn handle(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Datagram { flow } => return self.send_datagram(flow),
            Event::Timer(node) => return self.fire_timer(node),
            Event::Survey(node) => return self.survey(node),
            Event::ArpTimer(node) => self.retry_arp(node),
            Event::ArpRequest { node, neighbour } => self.ask(node, neighbour),
            Event::OracleRetry(node) => self.retry_by_oracle(node),
        }
        Ok(())
    }

    fn send_datagram(&mut self, number: u32) -> Result<()> {
        let flow = self.run.flows()[number as usize];
        let mut datagram = self.blank.clone();
        datagram.source = address_of(flow.source);
        if self.run.members().is_empty() {
            datagram.destination = address_of(flow.sink);
        }
        datagram.ticket =
            self.run.send_datagram(self.now, flow).map(|packet| Ticket(packet.0.into()));
        if let Some(next) = self.run.next_datagram(self.now) {
            self.schedule(next, Event::Datagram { flow: number });
        }
        if self.oracle.is_some() {
            self.route_by_oracle(flow.source, datagram);
            return Ok(());
        }
        self.originate(flow.source, datagram)
    }

    fn show_packets_in_transit(&mut self) {
        let queued =
            Vec::from_iter((0..self.scenario().nodes).flat_map(|node| self.wifi.reset(node)));
        let framed = queued.iter().chain(self.arp.waiting());
        let stored = self.stacks.iter().flat_map(|stack| stack.packets.iter());
        let datagrams = (framed.filter_map(Frame::datagram))
            .chain(stored.map(|(_, held)| &held.datagram))
            .chain(self.oracle.iter().flat_map(Oracle::waiting));
        datagrams.filter_map(number_of).for_each(|packet| self.run.meter.see(packet));
    }
}

pub(crate) fn number_of(datagram: &Datagram) -> Option<PacketNumber> {
    datagram.ticket.map(|ticket| PacketNumber(ticket.0 as u32))
}
