//! The packets that applications send, and the account of them.

use manet_core::{Addr, Duration};

use super::Network;
use super::queue::Task;
use crate::{
    Datagram, Delivery, Dropped, EventKind, Fate, Loss, LossCause, Ticket, address, owner,
};

const UDP: u8 = 17;

impl Network {
    /// Sends a packet from one node to the [address](Self::address) of another.
    pub fn send(&mut self, from: usize, to: usize) -> Ticket {
        self.send_to(from, self.address(to))
    }

    /// Sends a packet to any address: a node's, a group's, a broadcast or nobody's.
    pub fn send_to(&mut self, from: usize, destination: Addr) -> Ticket {
        let ticket = self.new_ticket(Fate::new(from, destination, self.now));
        self.originate(ticket, from, destination);
        ticket
    }

    /// Schedules `count` packets from one node to another, `gap` apart and starting now.
    pub fn flow(&mut self, from: usize, to: usize, gap: Duration, count: u32) -> Vec<Ticket> {
        self.flow_to(from, self.address(to), gap, count)
    }

    /// Schedules such a flow to any address.
    pub fn flow_to(&mut self, from: usize, to: Addr, gap: Duration, count: u32) -> Vec<Ticket> {
        let schedule = |index| {
            let at = self.now + gap.saturating_mul(index);
            let ticket = self.new_ticket(Fate::new(from, to, at));
            self.queue.push(at, Task::Originate(ticket, from, to));
            ticket
        };
        (0..count).map(schedule).collect()
    }

    /// Cancels the packets of all flows that have not been sent yet.
    pub fn stop_flows(&mut self) {
        self.queue.retain(|task| !matches!(task, Task::Originate(..)));
    }

    /// What has become of a packet so far. Panics after [`take_fate`](Self::take_fate).
    pub fn fate(&self, ticket: Ticket) -> &Fate {
        self.fates.get(&ticket).unwrap_or_else(|| panic!("the fate of {ticket} is not kept"))
    }

    /// Ends the account of a packet, so that a long run needs no more memory than a short one.
    pub fn take_fate(&mut self, ticket: Ticket) -> Option<Fate> {
        self.fates.remove(&ticket)
    }

    pub(super) fn originate(&mut self, ticket: Ticket, node: usize, destination: Addr) {
        self.fire_due_timer(node);
        let station = &mut self.stations[node];
        let source = station.source_address(node);
        let mut datagram =
            Datagram::new(source, destination, UDP, &payload(ticket, self.options.packet_size));
        (datagram.ident, datagram.ticket) = (station.next_ident(), Some(ticket));
        datagram.path = vec![address(node)];
        if !self.is_running(node) {
            return self.record(node, EventKind::Lost(LossCause::Down, datagram));
        }
        self.record(node, EventKind::Originated(datagram.clone()));
        let now = self.now;
        let input = self.packets(node).originate(now, &datagram);
        self.feed(node, input);
    }

    pub(super) fn update_fate(&mut self, node: usize, event: &EventKind) {
        use EventKind::{Delivered, Forwarded, Lost};
        let (Forwarded(_, copy) | Delivered(copy) | EventKind::Dropped(_, copy) | Lost(_, copy)) =
            event
        else {
            return;
        };
        let Some(ticket) = copy.ticket else { return };
        let Some(fate) = self.fates.get_mut(&ticket) else { return };
        let at = self.now;
        match *event {
            Delivered(_) => {
                let path = copy.path.iter().filter_map(|&at| Some(owner(at)?.0)).collect();
                let intact = (copy.protocol, copy.destination) == (UDP, fate.destination)
                    && *copy.payload == payload(ticket, self.options.packet_size);
                fate.deliveries.push(Delivery { node, at, path, intact });
            }
            EventKind::Dropped(reason, _) => fate.drops.push(Dropped { node, at, reason }),
            Lost(cause, _) => fate.losses.push(Loss { node, at, cause }),
            _ => fate.transmissions += 1,
        }
    }

    fn new_ticket(&mut self, fate: Fate) -> Ticket {
        self.tickets_issued += 1;
        let ticket = Ticket(self.tickets_issued);
        self.fates.insert(ticket, fate);
        ticket
    }
}

/// It follows from the ticket, so that damage shows.
fn payload(ticket: Ticket, size: usize) -> Vec<u8> {
    (0..size - 8).map(|index| index as u8).chain(ticket.0.to_be_bytes()).collect()
}
