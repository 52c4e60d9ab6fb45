//! What happens to a frame between its transmitter and its receivers.

use manet_core::{Duration, FailureCause, Hop, Instant, Wants, millis};

use super::arrivals::{FailedFrame, Reception, Role};
use super::queue::Task;
use super::{Network, Reports};
use crate::address::iface_id;
use crate::{Datagram, EventKind, LossCause, address_on, owner};

/// How often a link layer with feedback tries a unicast frame: 802.11's short retry limit.
const ATTEMPTS: usize = 7;

/// The faults of the medium. The default delays every frame by 1 ms and does nothing else. On a
/// [radio](crate::Builder::radio), which has faults of its own, only [`loss`](Self::loss) has an effect.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Air {
    loss: f64,
    broadcast_loss: f64,
    duplication: f64,
    congestion: f64,
    delay: Duration,
    jitter: Duration,
    failure_delay: Duration,
}

impl Default for Air {
    fn default() -> Self {
        Self {
            loss: 0.0,
            broadcast_loss: 0.0,
            duplication: 0.0,
            congestion: 0.0,
            delay: millis(1),
            jitter: Duration::ZERO,
            failure_delay: millis(10),
        }
    }
}

impl Air {
    /// The chance that one receiver misses one transmission, be it a frame or its acknowledgment.
    pub const fn loss(self, loss: f64) -> Self {
        Self { loss, ..self }
    }

    /// The chance that one receiver misses a broadcast, if that is higher, as beside hidden senders.
    pub const fn broadcast_loss(self, broadcast_loss: f64) -> Self {
        Self { broadcast_loss, ..self }
    }

    /// The chance that a frame which arrives does so twice.
    pub const fn duplication(self, duplication: f64) -> Self {
        Self { duplication, ..self }
    }

    /// The chance that a frame never leaves the queue. Feedback reports that for a unicast frame.
    pub const fn congestion(self, congestion: f64) -> Self {
        Self { congestion, ..self }
    }

    /// The least time that a frame takes. Retries add none.
    pub const fn delay(self, delay: Duration) -> Self {
        Self { delay, ..self }
    }

    /// The limit of a further random delay for each receiver, which reorders frames.
    pub const fn jitter(self, jitter: Duration) -> Self {
        Self { jitter, ..self }
    }

    /// The time that the link layer takes to report a failure. The default is 10 ms.
    pub const fn failure_delay(self, failure_delay: Duration) -> Self {
        Self { failure_delay, ..self }
    }
}

/// A frame as it leaves a node.
#[derive(Clone, Debug)]
pub(super) struct Transmission {
    pub node: usize,
    pub channel: u8,
    pub hop: Hop,
    pub datagram: Datagram,
}

impl Network {
    /// Changes the faults of the medium, for frames that are sent from now on.
    pub fn set_air(&mut self, air: Air) {
        self.options.air = air;
    }

    pub(super) fn transmit(&mut self, node: usize, hop: Hop, datagram: Datagram) {
        let Some(channel) = self.stations[node].live_channel_of(hop.iface) else {
            return self.record(node, EventKind::Lost(LossCause::Down, datagram));
        };
        let frame = Transmission { node, channel, hop, datagram };
        if self.options.radio.is_some() {
            return self.queue_frame(frame);
        }
        let (arrived, failure) = if self.befalls(self.options.air.congestion) {
            (false, Some(FailureCause::Congestion))
        } else if hop.is_broadcast() {
            (self.broadcast(&frame), None)
        } else {
            self.unicast(&frame)
        };
        self.conclude(self.now + self.options.air.failure_delay, frame, arrived, failure);
    }

    /// Reports a failure at the time `at`, if the host does that, or else notes a loss.
    pub(super) fn conclude(
        &mut self,
        at: Instant,
        Transmission { node, hop, datagram, .. }: Transmission,
        arrived: bool,
        failure: Option<FailureCause>,
    ) {
        let reports = self.stations[node].feedback && self.options.reports != Reports::Withheld;
        match failure.filter(|_| reports && !hop.is_broadcast()) {
            Some(cause) => {
                let crashes = self.stations[node].crashes;
                let failed = FailedFrame { node, crashes, hop, cause, datagram };
                self.queue.push(at, Task::Fail(failed));
            }
            None if arrived => {}
            None => self.record(node, EventKind::Lost(LossCause::Air, datagram)),
        }
    }

    /// Returns whether anyone receives it.
    fn broadcast(&mut self, frame: &Transmission) -> bool {
        let (air, mut arrived) = (self.options.air, false);
        for to in self.listeners(frame.node, frame.channel) {
            if !self.befalls(air.loss.max(air.broadcast_loss)) {
                self.carry(frame, to, Role::Everyone);
                arrived = true;
            }
        }
        arrived
    }

    /// Returns whether the neighbour receives it, and what a link layer with feedback would report.
    fn unicast(&mut self, frame: &Transmission) -> (bool, Option<FailureCause>) {
        let &Transmission { node, channel, hop, .. } = frame;
        let target = owner(hop.neighbour)
            .filter(|&(to, on)| on == channel && self.carries(node, channel, to))
            .map(|(to, _)| to);
        self.let_others_overhear(frame, target);
        let Some(to) = target else { return (false, Some(FailureCause::NoAnswer)) };
        let attempts = if self.stations[node].feedback { ATTEMPTS } else { 1 };
        let (arrived, acknowledged) = self.attempt(attempts, self.carries(to, channel, node));
        if arrived {
            self.carry(frame, to, Role::Addressee);
        }
        (arrived, (!acknowledged).then_some(FailureCause::NoAnswer))
    }

    /// Returns whether any attempt arrives and whether one is acknowledged. As in 802.11, the
    /// receiver passes on only one of the attempts.
    fn attempt(&mut self, attempts: usize, can_answer: bool) -> (bool, bool) {
        let loss = self.options.air.loss;
        let mut arrived = false;
        for _ in 0..attempts {
            if !self.befalls(loss) {
                arrived = true;
                if can_answer && !self.befalls(loss) {
                    return (true, true);
                }
            }
        }
        (arrived, false)
    }

    fn let_others_overhear(&mut self, frame: &Transmission, target: Option<usize>) {
        if !self.options.overhearing {
            return;
        }
        for to in self.listeners(frame.node, frame.channel) {
            let listens = Some(to) != target && self.wants(to).overhearing;
            if listens && !self.misses_frame() {
                self.carry(frame, to, Role::Bystander(frame.hop.neighbour));
            }
        }
    }

    fn carry(&mut self, frame: &Transmission, node: usize, role: Role) {
        let Air { delay, jitter, duplication, .. } = self.options.air;
        for _ in 0..=u8::from(self.befalls(duplication)) {
            let at = self.now + delay + self.luck.jitter(jitter);
            self.arrive(at, frame, node, role);
        }
    }

    pub(super) fn arrive(&mut self, at: Instant, frame: &Transmission, node: usize, role: Role) {
        let from = Hop::new(iface_id(frame.channel), address_on(frame.node, frame.channel));
        let measured = self.options.signal && self.wants(node).signal;
        let signal_dbm = measured.then(|| self.signal_dbm(frame.node, node)).flatten();
        let datagram = frame.datagram.clone();
        self.queue.push(at, Task::Receive(Reception { node, from, role, signal_dbm, datagram }));
    }

    pub(super) fn misses_frame(&mut self) -> bool {
        self.befalls(self.options.air.loss)
    }

    pub(super) fn wants(&self, node: usize) -> Wants {
        let process = self.stations[node].process.as_ref();
        process.map(|process| process.router.wants()).unwrap_or_default()
    }

    fn befalls(&mut self, chance: f64) -> bool {
        chance > 0.0 && self.luck.chance(chance)
    }
}
