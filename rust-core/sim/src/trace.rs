//! A digest of all events, and the events themselves if they are wanted.

use std::hash::{Hash, Hasher};

use manet_core::parts::Checksum;

use crate::Event;

#[derive(Debug)]
pub(crate) struct Trace {
    digest: Checksum,
    logging: bool,
    limit: usize,
    pub log: Vec<Event>,
}

impl Trace {
    pub fn new(logging: bool) -> Self {
        Self { digest: Checksum::default(), logging, limit: usize::MAX, log: Vec::new() }
    }

    /// From now on, a log of `limit` events loses its older half.
    pub fn limit(&mut self, limit: usize) {
        self.limit = limit;
    }

    pub fn record(&mut self, event: Event) {
        event.hash(&mut self.digest);
        if self.logging {
            if self.log.len() >= self.limit {
                self.log.drain(..self.limit / 2);
            }
            self.log.push(event);
        }
    }

    pub fn digest(&self) -> u64 {
        self.digest.finish()
    }
}

#[cfg(test)]
mod tests {
    use manet_core::Instant;

    use super::*;
    use crate::EventKind;

    #[test]
    fn limited_log_keeps_the_latest_events_and_the_digest_of_all() {
        let (mut limited, mut whole) = (Trace::new(true), Trace::new(true));
        limited.limit(10);
        for node in 0..100 {
            let event = Event { at: Instant::ZERO, node, kind: EventKind::Crashed };
            limited.record(event.clone());
            whole.record(event);
        }
        assert_eq!(limited.log, whole.log[90..]);
        assert_eq!(limited.digest(), whole.digest());
    }
}
