//! Control messages that wait out their jitter.

use std::collections::VecDeque;

use crate::parts::Trim;
use crate::{Hop, IfaceId, Instant, Usage};

const BOUND: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Waiting {
    due: Instant,
    pub hop: Hop,
    pub ttl: u8,
    pub message: Vec<u8>,
}

/// Sorted by when each message is due.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outbox(VecDeque<Waiting>);

impl Outbox {
    /// Returns false if there is no room.
    pub fn push(&mut self, due: Instant, hop: Hop, ttl: u8, message: &[u8]) -> bool {
        if self.0.len() == BOUND {
            return false;
        }
        let index = self.0.partition_point(|waiting| waiting.due <= due);
        let message = message.to_vec();
        self.0.insert(index, Waiting { due, hop, ttl, message });
        true
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.front().map(|waiting| waiting.due)
    }

    pub fn pop_due(&mut self, now: Instant) -> Option<Waiting> {
        let due = if self.deadline()? <= now { self.0.pop_front() } else { None };
        self.0.trim();
        due
    }

    pub fn forget(&mut self, iface: IfaceId) {
        self.0.retain(|waiting| waiting.hop.iface != iface);
    }

    pub fn usage(&self) -> Usage {
        Usage::new("jittered messages", self.0.len(), BOUND)
    }
}
