//! Gives a node one input, and carries out its actions.

use manet_core::{Action, DropReason, Hop, Input, Instant, PacketId, Rewrite, millis};

use super::Network;
use super::queue::Task;
use super::station::OpenPacket;
use crate::invariants::promise_for;
use crate::{Datagram, EventKind, Invariant};

impl Network {
    /// Does nothing if the node has crashed. A timer that is due gets a step of its own first, so
    /// that what follows can be put down to `input` alone.
    pub(super) fn feed(&mut self, node: usize, input: Input) {
        self.fire_due_timer(node);
        self.step(node, input);
        self.arm_timer(node, self.now);
    }

    pub(super) fn fire_due_timer(&mut self, node: usize) {
        let deadline = self.stations[node].process.as_ref().and_then(|process| process.deadline);
        if deadline.is_some_and(|due| due <= self.now) {
            self.record(node, EventKind::Timeout);
            self.step(node, Input::Timeout);
            self.arm_timer(node, self.now + millis(1));
        }
    }

    /// A deadline that has passed is put off until `if_overdue`. After a timeout that is later than
    /// now, so that a stuck deadline cannot stop the clock when nobody checks for one.
    pub(super) fn arm_timer(&mut self, node: usize, if_overdue: Instant) {
        let Some(process) = &mut self.stations[node].process else { return };
        let due =
            process.router.deadline().map(|due| if due <= self.now { if_overdue } else { due });
        if std::mem::replace(&mut process.deadline, due) != due
            && let Some(due) = due
        {
            self.queue.push(due, Task::Timer(node));
        }
    }

    fn step(&mut self, node: usize, input: Input) {
        let process = self.stations[node].process.as_mut();
        let Some(process) = process.filter(|_| self.violation.is_none()) else { return };
        let promise = promise_for(&*process.router, self.now, &input);
        let mut actions = std::mem::take(&mut self.actions);
        actions.clear();
        if let Err(error) = process.router.handle(self.now, input, &mut actions) {
            panic!("node {node} refused {input:?} at {}: {error}", self.now);
        }
        let breach = self.judge(node, input, promise, &actions);
        for action in actions.iter() {
            if let Err(detail) = self.carry_out(node, action) {
                self.violate(node, Invariant::ActionsPossible, detail);
            }
        }
        self.actions = actions;
        if let Some((invariant, detail)) = breach {
            self.violate(node, invariant, detail);
        }
    }

    /// An action on a handle that is not open is left out.
    fn carry_out(&mut self, node: usize, action: Action<&[u8]>) -> Result<(), String> {
        match action {
            Action::Send { hop, source, destination, ttl, message } => {
                let datagram = Datagram::control(self.protocol.info, source, destination, message)
                    .ok_or("it sent a message, but has neither a port nor an IP protocol")?;
                let ident = self.stations[node].next_ident();
                let datagram = Datagram { ttl, ident, ..datagram };
                self.record(node, EventKind::Sent(hop, datagram.clone()));
                self.transmit(node, hop, datagram);
            }
            Action::Forward { packet, hop, rewrite, keep } => {
                if let Some(open) = self.claim(node, packet, keep) {
                    self.forward(node, open, hop, rewrite)?;
                }
            }
            Action::Deliver { packet, rewrite, keep } => {
                if let Some(open) = self.claim(node, packet, keep) {
                    self.record(node, EventKind::Delivered(open.datagram.rewritten(rewrite)?));
                }
            }
            Action::Hold { packet } => {
                if let Some(open) = self.claim(node, packet, true) {
                    self.record(node, EventKind::Held(open.datagram));
                }
            }
            Action::Drop { packet, reason } => {
                if let Some(open) = self.claim(node, packet, false) {
                    self.record(node, EventKind::Dropped(reason, open.datagram));
                }
            }
            Action::Release { packet } => drop(self.claim(node, packet, false)),
            Action::RouteChanged { destination, hop, metric } => {
                self.record(node, EventKind::RouteChanged(destination, hop.zip(Some(metric))));
            }
            Action::Heard { .. } => {}
            _ => return Err(format!("this host does not know {action:?}")),
        }
        Ok(())
    }

    fn claim(&mut self, node: usize, id: PacketId, keep: bool) -> Option<OpenPacket> {
        let packets = &mut self.stations[node].process.as_mut()?.packets;
        if keep { packets.get(&id).cloned() } else { packets.remove(&id) }
    }

    fn forward(
        &mut self,
        node: usize,
        open: OpenPacket,
        hop: Hop,
        rewrite: Option<Rewrite<&[u8]>>,
    ) -> Result<(), String> {
        let mut datagram = open.datagram.rewritten(rewrite)?;
        datagram.ttl = datagram.ttl.saturating_sub(u8::from(!open.fresh));
        if datagram.ttl == 0 {
            self.record(node, EventKind::Dropped(DropReason::TtlExpired, datagram));
        } else {
            self.record(node, EventKind::Forwarded(hop, datagram.clone()));
            self.transmit(node, hop, datagram);
        }
        Ok(())
    }
}
