//! The limit of what routing can do. It knows every place and link address, and sends nothing of its
//! own. It holds a packet while there is no path, and sends a failed frame again.

use std::rc::Rc;

use manet_core::{DropReason, Duration, Instant, millis, secs};
use manet_host::Datagram;

use crate::Simulation;
use crate::address::{address_of, node_at};
use crate::link::Frame;
use crate::simulation::Event;

const PATIENCE: Duration = secs(30);
const RETRY_INTERVAL: Duration = millis(100);

/// For each node, the packets that have no path, and since when.
pub struct Oracle(Vec<Vec<(Instant, Datagram)>>);

impl Oracle {
    pub fn new(nodes: u32) -> Self {
        Self(vec![Vec::new(); nodes as usize])
    }

    pub fn waiting(&self) -> impl Iterator<Item = &Datagram> {
        self.0.iter().flatten().map(|(_, datagram)| datagram)
    }
}

impl Simulation {
    /// A packet has come from a neighbour, or back from the MAC.
    pub(crate) fn receive_by_oracle(&mut self, node: u32, datagram: &Datagram) {
        if datagram.destination == address_of(node) {
            self.deliver(node, datagram);
        } else if datagram.ttl <= 1 {
            self.lose(datagram, DropReason::TtlExpired.name());
        } else {
            let mut datagram = datagram.clone();
            datagram.ttl -= 1;
            self.route_by_oracle(node, datagram);
        }
    }

    pub(crate) fn route_by_oracle(&mut self, node: u32, datagram: Datagram) {
        self.send_or_hold(node, self.now, datagram);
    }

    pub(crate) fn retry_by_oracle(&mut self, node: u32) {
        for (since, datagram) in std::mem::take(self.held(node)) {
            self.send_or_hold(node, since, datagram);
        }
    }

    fn send_or_hold(&mut self, node: u32, since: Instant, datagram: Datagram) {
        if let Some(next) = self.run.best_next_hop(self.now, node, node_at(datagram.destination)) {
            self.queue(node, Some(next), Frame::Ip(Rc::new(datagram)));
        } else if self.now - since > PATIENCE {
            self.lose(&datagram, DropReason::BufferTimeout.name());
        } else {
            if self.held(node).is_empty() {
                self.schedule(self.now + RETRY_INTERVAL, Event::OracleRetry(node));
            }
            self.held(node).push((since, datagram));
        }
    }

    fn held(&mut self, node: u32) -> &mut Vec<(Instant, Datagram)> {
        &mut self.oracle.as_mut().expect("the nodes follow the oracle").0[node as usize]
    }
}
