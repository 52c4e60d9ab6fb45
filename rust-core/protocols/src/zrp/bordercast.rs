//! BRP's procedures (BRP 4.D): detecting queries, delaying them, and passing them outwards.

use std::collections::BTreeMap;

use manet_core::parts::Timers;
use manet_core::{Addr, Context, Hop, Instant, Usage};

use super::Zrp;
use super::coverage::tree_neighbours;
use super::wire::{MAX_LIST, MAX_PATH, Query};

/// A query's source and its number.
type Key = (Addr, u16);

#[derive(Clone, Debug, Default)]
enum Stage {
    /// Only copies for other nodes have come.
    #[default]
    Detected,
    /// It waits out its random delay.
    Delayed(Query),
    Processed,
}

#[derive(Clone, Debug, Default)]
struct Record {
    stage: Stage,
    /// The zone's nodes that are known to have sent it. Their zones are covered.
    bordercasters: Vec<Addr>,
    /// Whether a copy for other nodes has covered this node's whole zone.
    all_covered: bool,
}

/// The Query Coverage table (BRP 4.B.3). A record's timer ends its delay, or else its life.
#[derive(Clone, Debug, Default)]
pub struct Queries {
    records: BTreeMap<Key, Record>,
    timers: Timers<Key>,
}

impl Queries {
    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    pub fn forget_all(&mut self) {
        *self = Self::default();
    }

    pub fn usage(&self, bound: usize) -> Usage {
        Usage::new("queries", self.records.len(), bound)
    }
}

impl Zrp {
    /// BRP 4.D.3. With `RelayAfterOverhearing`, a node which one bordercaster passed over still
    /// serves the next that names it. Otherwise two that send at once can each silence the other's
    /// only recipient.
    pub(super) fn receive_query(&mut self, cx: &mut Context, query: Query) {
        let (key, sender) = ((query.route[0], query.id), query.route[query.route.len() - 1]);
        let Queries { records, timers } = &mut self.queries;
        if cx.identity.owns(key.0) {
            return;
        }
        if !records.contains_key(&key) {
            // To forget a live query instead would be to send it again.
            if records.len() == self.params.max_entries {
                return;
            }
            timers.set(key, cx.now + self.params.max_query_lifetime);
        }
        let record = records.entry(key).or_default();
        for &node in query.route.iter().filter(|&&node| self.zone.place(node).is_some()) {
            if record.bordercasters.len() < MAX_LIST && !record.bordercasters.contains(&node) {
                record.bordercasters.push(node);
            }
        }
        if query.route.iter().any(|&node| cx.identity.owns(node)) {
            return;
        }
        let is_two_way = self.zone.hops(sender) == Some(1);
        let is_recipient = query.recipients.contains(&self.name) || query.flood && is_two_way;
        if !(is_recipient || self.params.relay_after_overhearing) {
            record.all_covered |= self.params.query_control && !query.flood;
            return;
        }
        match &mut record.stage {
            Stage::Detected if is_recipient => {
                record.stage = Stage::Delayed(query);
                timers.set(key, cx.now + cx.rng.jitter(self.params.max_jitter));
            }
            Stage::Delayed(first) if is_two_way && query.route.len() < first.route.len() => {
                first.route = query.route;
            }
            _ => {}
        }
    }

    /// IERP 5.E.3, for each query whose delay is over.
    pub(super) fn process_due_queries(&mut self, cx: &mut Context) {
        while let Some(key) = self.queries.timers.pop_due(cx.now) {
            let Some(Record { stage: Stage::Delayed(query), bordercasters, all_covered }) =
                self.queries.records.remove(&key)
            else {
                continue;
            };
            self.queries
                .records
                .insert(key, Record { stage: Stage::Processed, ..Record::default() });
            self.queries.timers.set(key, cx.now + self.params.max_query_lifetime);
            if self.answer_query(cx, &query) {
                continue;
            }
            if !all_covered && self.bordercast(cx, query, &bordercasters) {
                self.counts.queries_relayed += 1;
            } else {
                self.counts.queries_terminated += 1;
            }
        }
    }

    /// BRP 4.D.2. Returns false if the query ends here, for want of an uncovered peripheral node or
    /// of room in its route.
    pub(super) fn bordercast(&self, cx: &mut Context, mut query: Query, covering: &[Addr]) -> bool {
        query.route.push(self.name);
        let covering = if self.params.query_control { covering } else { &[] };
        query.recipients.clear();
        if !query.flood {
            query.recipients = tree_neighbours(&self.zone, self.params.zone_radius, covering);
        }
        if query.route.len() == MAX_PATH || !query.flood && query.recipients.is_empty() {
            return false;
        }
        let message = query.emit(self.params.compress_addresses);
        for iface in cx.identity.interfaces() {
            let mut hops = query.recipients.iter().filter_map(|&node| self.zone.next_hop(node));
            if query.flood || hops.any(|hop| hop.iface == iface.id) {
                cx.send(Hop::broadcast(iface.id), 1, &message);
            }
        }
        true
    }
}
