//! Follows every packet of the traffic, and gives the totals that a study's measures come from.

use std::collections::BTreeMap;

use manet_core::{DropReason, Duration, Instant};

use crate::Scenario;
use crate::time::{from_seconds, to_seconds};

/// The bytes of LLC and IP, which every frame of the traffic has.
const HEADERS: u32 = 8 + 20;

/// What was counted in a run, by name. Every measure is worked out from these.
pub type Totals = BTreeMap<String, f64>;

/// Names a packet of the traffic, and all copies of it. An engine keeps it with the packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PacketNumber(pub u32);

/// A node that a packet is for.
pub struct Goal {
    node: u32,
    /// Those of a shortest path as the packet was sent, if there was one.
    fewest_hops: Option<u32>,
    reached: bool,
}

impl Goal {
    pub fn new(node: u32, fewest_hops: Option<u32>) -> Self {
        Self { node, fewest_hops, reached: false }
    }
}

/// What is known of one packet.
#[derive(Default)]
struct Journey {
    sent: Instant,
    flow: u32,
    /// That of its IP payload as it was sent.
    length: u32,
    goals: Vec<Goal>,
    /// The nodes that have transmitted it.
    path: Vec<u32>,
    /// Why the last layer that let go of it did so.
    dropped: Option<Box<str>>,
    looped: bool,
    broadcast: bool,
    /// It was seen after the end.
    in_transit: bool,
}

impl Journey {
    /// Why it has not reached a goal.
    fn cause(&self, goal: &Goal) -> &str {
        match goal.fewest_hops {
            None => "no-path",
            _ if self.in_transit => "in-transit",
            _ if self.broadcast => "broadcast-missed",
            _ => self.dropped.as_deref().unwrap_or("unreported"),
        }
    }
}

/// When a flow first sent a packet that had a path, and when one first arrived after that.
struct Discovery {
    start: Instant,
    end: Option<Instant>,
}

/// Declares the totals that are plain counts, each of which has its field's name.
macro_rules! counts {
    ($($name:ident),+) => {
        #[derive(Default)]
        struct Counts {
            $($name: u64),+
        }

        impl Counts {
            fn totals(&self) -> Totals {
                Totals::from([$((stringify!($name).into(), self.$name as f64)),+])
            }
        }
    };
}

counts! {
    sent, reachable, delivered_reachable, delivered_in_time, duplicates, hops, fewest_hops,
    payload_bytes, data_frames, control_frames, frames_on_air, overhead_bytes
}

/// Hears from an engine what becomes of each packet.
///
/// At the scenario's end, the engine calls [`stop`](Self::stop). It then shows the meter each packet
/// that is still on its way, by [`see`](Self::see) or by any other call, and takes the
/// [`totals`](Self::totals).
pub struct Meter {
    scenario: Scenario,
    journeys: Vec<Journey>,
    /// By flow.
    discoveries: BTreeMap<u32, Discovery>,
    delays: Vec<Duration>,
    counts: Counts,
    stopped: Option<Instant>,
}

impl Meter {
    pub(crate) fn new(scenario: &Scenario) -> Self {
        Self {
            scenario: scenario.clone(),
            journeys: Vec::new(),
            discoveries: BTreeMap::new(),
            delays: Vec::new(),
            counts: Counts::default(),
            stopped: None,
        }
    }

    pub(crate) fn follow(
        &mut self,
        now: Instant,
        flow: u32,
        length: u32,
        goals: Vec<Goal>,
    ) -> Option<PacketNumber> {
        if self.stopped.is_some() {
            return None;
        }
        let reachable = goals.iter().filter(|goal| goal.fewest_hops.is_some()).count();
        self.counts.sent += goals.len() as u64;
        self.counts.reachable += reachable as u64;
        if reachable > 0 {
            self.discoveries.entry(flow).or_insert(Discovery { start: now, end: None });
        }
        self.journeys.push(Journey { sent: now, flow, length, goals, ..Journey::default() });
        Some(PacketNumber(self.journeys.len() as u32 - 1))
    }

    /// A packet still exists. That matters only once the meter has stopped.
    pub fn see(&mut self, packet: PacketNumber) {
        self.journeys[packet.0 as usize].in_transit = self.stopped.is_some();
    }

    /// Whether it still measures. If not, it only notes that it has seen the packet.
    fn is_running(&mut self, packet: Option<PacketNumber>) -> bool {
        if let Some(packet) = packet {
            self.see(packet);
        }
        self.stopped.is_none()
    }

    /// A node has handed its MAC a frame, which may hold a packet of the traffic. Its bytes are
    /// counted from the LLC header on.
    pub fn transmit(&mut self, node: u32, packet: Option<PacketNumber>, bytes: u32) {
        if !self.is_running(packet) {
            return;
        }
        let Some(packet) = packet else {
            self.counts.control_frames += 1;
            self.counts.overhead_bytes += u64::from(bytes);
            return;
        };
        let journey = &mut self.journeys[packet.0 as usize];
        self.counts.data_frames += 1;
        self.counts.overhead_bytes += u64::from(bytes.saturating_sub(journey.length + HEADERS));
        if journey.path.last() != Some(&node) {
            journey.looped |= journey.path.contains(&node);
            journey.path.push(node);
        }
    }

    /// A radio has begun to transmit, be it a first try, a retry or an acknowledgment.
    pub fn radiate(&mut self, packet: Option<PacketNumber>, is_broadcast: bool) {
        if self.is_running(packet) {
            self.counts.frames_on_air += 1;
            if let Some(packet) = packet {
                self.journeys[packet.0 as usize].broadcast |= is_broadcast;
            }
        }
    }

    /// Some layer has let go of a packet, for one of the [`CAUSES`](crate::CAUSES) or a
    /// [`DropReason`] by its name. The last one to do so names the cause of a loss.
    pub fn lose(&mut self, packet: PacketNumber, cause: &str) {
        if self.is_running(Some(packet)) && cause != DropReason::Duplicate.name() {
            self.journeys[packet.0 as usize].dropped = Some(cause.into());
        }
    }

    /// A datagram has reached a node's application.
    pub fn receive_datagram(&mut self, now: Instant, node: u32, packet: PacketNumber) {
        if self.arrive(now, node, packet) {
            self.read(now, self.scenario.size);
        }
    }

    /// A segment has reached a node's TCP. Its payload counts once the application has
    /// [`read`](Self::read) it.
    pub fn receive_segment(&mut self, now: Instant, node: u32, packet: PacketNumber) {
        self.arrive(now, node, packet);
    }

    /// An application has read so many new bytes. They count only within the time that throughput
    /// is divided by.
    pub fn read(&mut self, now: Instant, bytes: u32) {
        if now < self.scenario.traffic_end() {
            self.counts.payload_bytes += u64::from(bytes);
        }
    }

    /// Returns whether the packet is for that node, and the first copy there.
    fn arrive(&mut self, now: Instant, node: u32, packet: PacketNumber) -> bool {
        if !self.is_running(Some(packet)) {
            return false;
        }
        let (journey, counts) = (&mut self.journeys[packet.0 as usize], &mut self.counts);
        let Some(goal) = journey.goals.iter_mut().find(|goal| goal.node == node) else {
            return false;
        };
        if std::mem::replace(&mut goal.reached, true) {
            counts.duplicates += 1;
            return false;
        }
        let delay = now - journey.sent;
        self.delays.push(delay);
        if let Some(fewest) = goal.fewest_hops {
            counts.delivered_reachable += 1;
            counts.delivered_in_time += u64::from(delay <= from_seconds(self.scenario.deadline));
            counts.hops += journey.path.len() as u64;
            counts.fewest_hops += u64::from(fewest);
        }
        if let Some(discovery) = self.discoveries.get_mut(&journey.flow) {
            discovery.end.get_or_insert(now);
        }
        true
    }

    /// Ends the measurement. A packet that is seen from now on was still on its way.
    pub fn stop(&mut self, now: Instant) {
        self.stopped = Some(now);
    }

    /// The totals, with `lost:CAUSE` for each cause of loss that occurred. One that means nothing is
    /// left out, as a delay is if nothing arrived. The engine adds `cpu_s`, `peak_mb`, and the sum of
    /// each of the protocols' counters as `count:NAME`.
    pub fn totals(&self) -> Totals {
        let mut totals = self.counts.totals();
        if self.counts.delivered_reachable == 0 {
            totals.retain(|name, _| name != "hops" && name != "fewest_hops");
        }
        let mut add = |name: &str, value| *totals.entry(name.into()).or_default() += value;
        add("packets", self.journeys.len() as f64);
        add("delivered", self.delays.len() as f64);
        add("looped", self.journeys.iter().filter(|journey| journey.looped).count() as f64);
        let kilobits = self.counts.payload_bytes as f64 * 8.0 / 1000.0;
        add("throughput_kbps", kilobits / self.scenario.duration);

        let millis = |span| to_seconds(span) * 1000.0;
        let mut delays = Vec::from_iter(self.delays.iter().copied().map(millis));
        delays.sort_by(f64::total_cmp);
        if !delays.is_empty() {
            add("mean_ms", delays.iter().sum::<f64>() / delays.len() as f64);
            for percent in [50, 95, 99] {
                add(&format!("p{percent}_ms"), delays[delays.len() * percent / 100]);
            }
        }
        for Discovery { start, end } in self.discoveries.values() {
            let end = end.or(self.stopped).unwrap_or(self.scenario.end());
            add("discovery_ms", millis(end - *start) / self.discoveries.len() as f64);
        }
        self.fairness().into_iter().for_each(|index| add("fairness", index));
        for journey in &self.journeys {
            for goal in journey.goals.iter().filter(|goal| !goal.reached) {
                add(&format!("lost:{}", journey.cause(goal)), 1.0);
            }
        }
        totals
    }

    /// Jain's index over each flow's share that arrived, of its packets that had a path.
    fn fairness(&self) -> Option<f64> {
        let mut flows = BTreeMap::<u32, (f64, f64)>::new();
        for journey in &self.journeys {
            for goal in journey.goals.iter().filter(|goal| goal.fewest_hops.is_some()) {
                let (arrived, reachable) = flows.entry(journey.flow).or_default();
                (*arrived, *reachable) = (*arrived + f64::from(goal.reached), *reachable + 1.0);
            }
        }
        let shares = || flows.values().map(|(arrived, reachable)| arrived / reachable);
        let squares = shares().map(|share| share * share).sum::<f64>();
        (squares > 0.0).then(|| shares().sum::<f64>().powi(2) / (flows.len() as f64 * squares))
    }
}
