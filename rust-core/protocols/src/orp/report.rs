//! The node's counters, and the sizes of its tables.

use manet_core::{Counter, Usage};

use super::Orp;
use super::wire::Message;

#[derive(Clone, Debug, Default)]
pub struct Counts {
    pub searches: u64,
    pub floods: u64,
    pub improvements: u64,
    pub dead_ends: u64,
    pub link_breaks: u64,
    /// Messages and their bytes, by kind.
    pub sent: [(u64, u64); Message::KINDS.len()],
}

impl Counts {
    pub fn counters(&self) -> Vec<Counter> {
        let mut counters = vec![
            Counter::new("searches", self.searches),
            Counter::new("floods", self.floods),
            Counter::new("improvements", self.improvements),
            Counter::new("dead-ends", self.dead_ends),
            Counter::new("link-breaks", self.link_breaks),
        ];
        for (kind, (messages, bytes)) in Message::KINDS.iter().zip(self.sent) {
            let kind = kind.to_lowercase();
            counters.push(Counter::new(format!("{kind}-sent"), messages));
            counters.push(Counter::new(format!("{kind}-sent-bytes"), bytes));
        }
        counters
    }
}

impl Orp {
    pub(super) fn report_usage(&self) -> Vec<Usage> {
        let mut usage = vec![
            self.zone.usage(),
            self.nodes.usage("nodes"),
            self.links.usage("links"),
            self.advertised.usage(),
            self.routes.usage(),
            self.buffer.usage(),
            self.floods.usage("seen floods"),
            Usage::new("neighbour timers", self.neighbour_timers.len(), self.params.max_neighbours),
            Usage::new("searches", self.searches.len(), self.params.max_queue_len),
            Usage::new("search timers", self.search_timers.len(), self.params.max_queue_len),
        ];
        usage.extend(self.broadcasts.usage());
        usage
    }
}
