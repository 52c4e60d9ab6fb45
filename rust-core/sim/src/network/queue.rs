//! The tasks that lie ahead, in the order of their time and then of their scheduling.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use manet_core::parts::Trim;
use manet_core::{Addr, Instant};
use manet_radio::Effort;

use super::air::Transmission;
use super::arrivals::{FailedFrame, Reception};
use crate::Ticket;

#[derive(Debug)]
pub(super) enum Task {
    /// A node's deadline was at this time, though it may have moved since.
    Timer(usize),
    Receive(Reception),
    Fail(FailedFrame),
    /// With the node that has received the frame.
    Acknowledge(Arc<Transmission>, usize, Effort),
    Originate(Ticket, usize, Addr),
    Move,
    /// The radios on a channel tell their nodes how busy it has been.
    Survey(u8),
}

#[derive(Debug, Default)]
pub(super) struct Queue {
    /// Boxed, because the map moves its values often.
    tasks: BTreeMap<(Instant, u64), Box<Task>>,
    /// The receptions that were scheduled in order, as all are unless the air has jitter.
    receptions: VecDeque<((Instant, u64), Task)>,
    scheduled: u64,
    latest: Instant,
    run_at_latest: usize,
}

impl Queue {
    pub fn push(&mut self, at: Instant, task: Task) {
        self.scheduled += 1;
        let key = (at, self.scheduled);
        let is_in_order = self.receptions.back().is_none_or(|(last, _)| *last < key);
        if is_in_order && matches!(task, Task::Receive(_)) {
            self.receptions.push_back((key, task));
        } else {
            self.tasks.insert(key, Box::new(task));
        }
    }

    pub fn pop_due(&mut self, end: Instant) -> Option<(Instant, Task)> {
        let reception = self.receptions.front().map(|(key, _)| *key).filter(|key| key.0 <= end);
        let limit = reception.unwrap_or((end, u64::MAX));
        let (at, task) = match self.tasks.first_entry().filter(|first| *first.key() < limit) {
            Some(first) => (first.key().0, *first.remove()),
            None => (reception?.0, self.receptions.pop_front()?.1),
        };
        self.receptions.trim();
        self.run_at_latest = if at == self.latest { self.run_at_latest + 1 } else { 1 };
        self.latest = at;
        Some((at, task))
    }

    pub fn retain(&mut self, keep: impl Fn(&Task) -> bool) {
        self.tasks.retain(|_, task| keep(task));
        self.receptions.retain(|(_, task)| keep(task));
    }

    /// The tasks that are pending, and those that have run since time last moved.
    pub fn pressure(&self) -> usize {
        self.tasks.len() + self.receptions.len() + self.run_at_latest
    }
}
