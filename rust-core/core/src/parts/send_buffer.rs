//! Data packets that wait for a route.

use std::borrow::Borrow;
use std::collections::VecDeque;

use super::Trim;
use crate::{Addr, Context, DropReason, Duration, Instant, Packet, Usage};

/// A first-in, first-out buffer that answers for the packets that it has to give up. It holds
/// packets, or a protocol's own records of them.
#[derive(Clone, Debug)]
pub struct SendBuffer<T = Packet> {
    /// Each packet with the end of its wait, oldest first.
    waiting: VecDeque<(Instant, T)>,
    longest_wait: Duration,
    bound: usize,
}

impl<T: Borrow<Packet> + Clone> SendBuffer<T> {
    /// A buffer of at most `bound` packets, each for at most `longest_wait`.
    pub fn new(bound: usize, longest_wait: Duration) -> Self {
        Self { waiting: VecDeque::new(), longest_wait, bound: bound.max(1) }
    }

    /// Holds a packet. If the buffer is full, the oldest packet is dropped.
    pub fn hold(&mut self, cx: &mut Context, packet: T) {
        self.hold_since(cx, packet, cx.now);
    }

    /// Holds a packet whose wait began at `start`, in its place among the others.
    pub fn hold_since(&mut self, cx: &mut Context, packet: T, start: Instant) {
        let end = start + self.longest_wait;
        if end <= cx.now && start < cx.now {
            return cx.discard(packet.borrow().id, DropReason::BufferTimeout);
        }
        if self.waiting.len() == self.bound {
            self.drop_oldest(cx, DropReason::BufferFull);
        }
        cx.hold(packet.borrow().id);
        let place = self.waiting.partition_point(|(other, _)| *other <= end);
        self.waiting.insert(place, (end, packet));
    }

    /// The waiting packets, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = &Packet> {
        self.waiting.iter().map(|(_, packet)| packet.borrow())
    }

    /// Whether a packet waits for `destination`.
    pub fn waits_for(&self, destination: Addr) -> bool {
        self.iter().any(|packet| packet.destination == destination)
    }

    /// Removes the packets that are `wanted`, oldest first. The caller must answer them.
    #[must_use]
    pub fn take(&mut self, wanted: impl Fn(&Packet) -> bool) -> Vec<T> {
        let all = self.waiting.iter().map(|(_, packet)| packet);
        let taken = all.filter(|&packet| wanted(packet.borrow())).cloned().collect();
        self.waiting.retain(|(_, packet)| !wanted(packet.borrow()));
        self.waiting.trim();
        taken
    }

    /// Removes the packets for `destination`, oldest first. The caller must answer them.
    #[must_use]
    pub fn take_for(&mut self, destination: Addr) -> Vec<T> {
        self.take(|packet| packet.destination == destination)
    }

    /// When the wait of each packet for `destination` began, oldest first.
    pub fn starts(&self, destination: Addr) -> impl Iterator<Item = Instant> {
        self.timed().filter(move |(_, one)| one.destination == destination).map(|(start, _)| start)
    }

    /// The waiting packets, oldest first, each with the start of its wait.
    pub fn timed(&self) -> impl Iterator<Item = (Instant, &Packet)> {
        self.waiting.iter().map(|(end, packet)| {
            (
                Instant::ZERO + (*end - Instant::ZERO).saturating_sub(self.longest_wait),
                packet.borrow(),
            )
        })
    }

    /// Drops the packets that are `unwanted`.
    pub fn discard(
        &mut self,
        cx: &mut Context,
        reason: DropReason,
        unwanted: impl Fn(&Packet) -> bool,
    ) {
        for packet in self.take(unwanted) {
            cx.discard(packet.borrow().id, reason);
        }
    }

    /// When the oldest packet's wait ends.
    pub fn deadline(&self) -> Option<Instant> {
        self.waiting.front().map(|(end, _)| *end)
    }

    /// Drops the packets that have waited too long.
    pub fn expire(&mut self, cx: &mut Context) {
        while self.deadline().is_some_and(|end| end <= cx.now) {
            self.drop_oldest(cx, DropReason::BufferTimeout);
        }
        self.waiting.trim();
    }

    /// Its size and bound.
    pub fn usage(&self) -> Usage {
        Usage::new("held packets", self.waiting.len(), self.bound)
    }

    fn drop_oldest(&mut self, cx: &mut Context, reason: DropReason) {
        if let Some((_, packet)) = self.waiting.pop_front() {
            cx.discard(packet.borrow().id, reason);
        }
    }
}
