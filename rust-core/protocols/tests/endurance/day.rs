//! Five nodes that move, send and restart, and the heap that they and their network hold.

use manet_core::{Addr, Descriptor, Rng, millis, secs};
use manet_sim::{Air, EventKind, Network, Wander, address};

use crate::plans::Plan;
use crate::watch::Watch;

const NODES: usize = 5;

/// The node whose numbers are watched. It never restarts, and with the highest address it leads
/// MAODV's group.
pub const VETERAN: usize = NODES - 1;

pub const GROUP: Addr = Addr::new(239, 0, 0, 1);

/// The sender of injected messages, which is no node of the network.
pub const STRANGER: Addr = Addr::new(10, 1, 0, 0x7f);

const ROUND_SECONDS: u32 = 10;
const ROUNDS_IN_AN_HOUR: u32 = 3600 / ROUND_SECONDS;

#[derive(Debug, Default)]
pub struct Hour {
    /// The mean of the live bytes after each round.
    pub heap: f64,
    /// The packets whose ends were connected throughout their round, and those of them that arrived.
    sent: u32,
    arrived: u32,
}

impl Hour {
    pub fn delivery(&self) -> f64 {
        f64::from(self.arrived) / f64::from(self.sent)
    }
}

pub struct Day {
    net: Network,
    plan: Plan,
    watches: Vec<Watch>,
    rng: Rng,
    strays_sent: u32,
    heap: i64,
}

impl Day {
    pub fn new(protocol: Descriptor, plan: Plan) -> Self {
        let mut built = None;
        let heap = allocation_counter::measure(|| built = Some(network(protocol, &plan)));
        let watches = plan.numbers.iter().copied().map(Watch::new).collect();
        let (net, heap) = (built.unwrap(), heap.bytes_current);
        Self { net, plan, watches, rng: Rng::new(1), strays_sent: 0, heap }
    }

    /// Each watched number, and how often it has wrapped.
    pub fn wraps(&self) -> impl Iterator<Item = (&'static str, u32)> {
        self.watches.iter().map(|watch| (watch.number.name, watch.wraps))
    }

    pub fn run_hour(&mut self, number: u32) -> Hour {
        let mut hour = Hour::default();
        for round in 0..ROUNDS_IN_AN_HOUR {
            let change = allocation_counter::measure(|| {
                self.churn(number, round);
                self.run_round(&mut hour);
                self.read_the_air();
            });
            self.heap += change.bytes_current;
            hour.heap += self.heap as f64 / f64::from(ROUNDS_IN_AN_HOUR);
        }
        hour
    }

    /// Nodes 0 and 1 are each down for 20 s in every 10 minutes. The others must not restart, as
    /// that would free whatever they leak.
    fn churn(&mut self, hour: u32, round: u32) {
        let node = (round / 30 % 2) as usize;
        match round % 30 {
            10 => self.net.crash(node),
            12 => self.net.restart(node),
            20 if node == 0 => self.net.leave(2, GROUP),
            20 => self.net.join(2, GROUP),
            _ => {}
        }
        for watch in &self.watches {
            if let Some(message) = watch.push(hour, round) {
                self.net.inject(VETERAN, STRANGER, &message);
            }
        }
    }

    /// A flow from the veteran and one to it, a flow to the group, and packets for nobody.
    fn run_round(&mut self, hour: &mut Hour) {
        let [to, from] = [(); 2].map(|()| self.rng.below(VETERAN as u64) as usize);
        let mut flows =
            [(VETERAN, to, self.plan.packets), (from, VETERAN, 3)].map(|(from, to, count)| {
                (from, to, true, self.net.flow(from, to, secs(6) / count, count))
            });
        let mut others = self.net.flow_to(VETERAN, GROUP, millis(500), self.plan.group_packets);
        for second in 0..ROUND_SECONDS {
            if second < self.plan.strays {
                // Each address is new for hours, so a table that never forgets one keeps growing.
                self.strays_sent += 1;
                others.push(
                    self.net.send_to(VETERAN, address(200 + self.strays_sent as usize % 60_000)),
                );
            }
            self.net.run_for(secs(1));
            for (from, to, connected, _) in &mut flows {
                *connected &= self.is_connected(*from, *to);
            }
        }
        for (_, to, connected, tickets) in flows {
            for ticket in tickets {
                let arrived = self.net.take_fate(ticket).unwrap().reached(to);
                hour.sent += u32::from(connected);
                hour.arrived += u32::from(connected && arrived);
            }
        }
        for ticket in others {
            self.net.take_fate(ticket);
        }
    }

    fn is_connected(&self, from: usize, to: usize) -> bool {
        let (mut reached, mut pending) = ([false; NODES], vec![from]);
        while let Some(node) = pending.pop() {
            if self.net.is_running(node) && !std::mem::replace(&mut reached[node], true) {
                pending.extend((0..NODES).filter(|next| self.net.reaches(node, *next)));
            }
        }
        reached[to]
    }

    fn read_the_air(&mut self) {
        let protocol = self.net.protocol();
        for event in self.net.take_log().iter().filter(|event| event.node == VETERAN) {
            if let EventKind::Sent(_, datagram) | EventKind::Forwarded(_, datagram) = &event.kind
                && let Some(bytes) = datagram.readable(protocol.info)
            {
                let text = protocol.describe(bytes);
                for watch in &mut self.watches {
                    watch.read(datagram.source, bytes, &text);
                }
            }
        }
    }
}

fn network(protocol: Descriptor, plan: &Plan) -> Network {
    let builder = Network::builder(protocol, NODES).settings(plan.settings).log(true);
    let mut net = builder.air(Air::default().loss(0.01)).build().unwrap();
    net.set_feedback(VETERAN, plan.feedback);
    for node in 0..NODES {
        net.place(node, 140.0 * node as f64, 50.0);
        net.wander(node, Wander::within(700.0, 100.0).speed(2.0, 10.0));
    }
    net.join(0, GROUP);
    net.join(VETERAN, GROUP);
    net
}
