//! IERP's route discovery (IERP 5.E.2 and E.3): searching while packets wait, and answering.

use std::collections::BTreeMap;

use manet_core::parts::{RateLimit, Timers};
use manet_core::{Addr, Context, Instant, Usage};

use super::wire::{NoticeKind, Query};
use super::{Zrp, ZrpParams};

/// One search, with one timer, for each destination that packets wait for.
#[derive(Clone, Debug)]
pub struct Searches {
    /// How many queries each has sent.
    queries: BTreeMap<Addr, u32>,
    timers: Timers<Addr>,
    limit: RateLimit,
    /// Starts at random, so that a restarted node's queries are not taken for its old ones.
    last_id: Option<u16>,
}

impl Searches {
    pub fn new(params: &ZrpParams) -> Self {
        let limit = RateLimit::new(params.rate_limit);
        Self { queries: BTreeMap::new(), timers: Timers::default(), limit, last_id: None }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    /// Whether a query for `destination` has gone unanswered.
    pub fn is_failing(&self, destination: Addr) -> bool {
        self.queries.get(&destination).is_some_and(|&queries| queries > 1)
    }

    pub fn end(&mut self, destination: Addr) {
        self.queries.remove(&destination);
        self.timers.cancel(destination);
    }

    pub fn usage(&self, params: &ZrpParams) -> Usage {
        Usage::new("searches", self.queries.len(), params.max_queue_len)
    }
}

impl Zrp {
    /// Makes sure of a search for a packet that has just been held. A new one begins at `start`.
    pub(super) fn search(&mut self, cx: &mut Context, destination: Addr, start: Instant) {
        let Searches { queries, timers, .. } = &mut self.searches;
        if queries.contains_key(&destination) {
            return;
        }
        if queries.len() == self.params.max_queue_len {
            queries.retain(|&destination, _| self.buffer.waits_for(destination));
            timers.retain(|destination| queries.contains_key(&destination));
        }
        queries.insert(destination, 0);
        if start > cx.now {
            timers.set(destination, start);
        } else {
            self.send_query(cx, destination);
        }
    }

    pub(super) fn continue_due_searches(&mut self, cx: &mut Context) {
        while let Some(destination) = self.searches.timers.pop_due(cx.now) {
            self.flush(cx, destination);
            self.send_query(cx, destination);
        }
    }

    /// Sends the next query of the search for `destination`, if there still is one.
    fn send_query(&mut self, cx: &mut Context, destination: Addr) {
        let Searches { queries, timers, limit, last_id } = &mut self.searches;
        let Some(sent) = queries.get_mut(&destination) else { return };
        if self.zone.members().is_empty() {
            return timers.set(destination, cx.now + self.params.query_wait);
        }
        if let Err(allowed) = limit.take(cx.now) {
            return timers.set(destination, allowed);
        }
        timers.set(destination, cx.now + self.params.backoff(*sent));
        self.counts.searches += u64::from(*sent == 0);
        *sent = sent.saturating_add(1);
        let flood = sent.checked_rem(self.params.flood_every) == Some(0);
        let id = last_id.map_or_else(|| cx.rng.bits() as u16, |last| last.wrapping_add(1));
        *last_id = Some(id);
        let query = Query { id, destination, flood, route: Vec::new(), recipients: Vec::new() };
        if self.bordercast(cx, query, &[]) {
            self.counts.queries += 1;
            self.counts.queries_flooded += u64::from(flood);
        }
    }

    /// IERP 5.D.2: replies if the destination is here, in the zone, or at the end of a fresh route.
    /// Returns whether it did.
    pub(super) fn answer_query(&mut self, cx: &mut Context, query: &Query) -> bool {
        let destination = query.destination;
        let mut ahead = vec![destination];
        if !cx.identity.owns(destination) {
            let way = self.zone.way_along(&ahead).or_else(|| self.fresh_way(cx.now, destination));
            // A node that has passed the query on has no route, whatever this one still believes.
            match way.filter(|way| !way.path.iter().any(|node| query.route.contains(node))) {
                Some(way) => ahead = [&[self.name][..], &way.path].concat(),
                None => return false,
            }
        }
        if !self.send_notice(cx, NoticeKind::Reply, &query.route, &ahead) {
            return false;
        }
        self.counts.replies += 1;
        let back: Vec<_> = query.route.iter().rev().copied().collect();
        self.learn_route(cx, &back, false);
        true
    }
}
