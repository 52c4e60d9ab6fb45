//! IERP's route discovery (IERP 5.E.2 and E.3): searching while packets wait, and answering.

use std::collections::{BTreeMap, BTreeSet};

use manet_core::parts::{RateLimit, Timers};
use manet_core::{Addr, Context, Instant, Usage};

use super::wire::{MAX_LIST, NoticeKind, Query};
use super::{Zrp, ZrpParams};

#[derive(Clone, Debug)]
struct Search {
    /// How many queries it has sent.
    sent: u32,
    /// When it began or last sent one.
    served: Instant,
    /// The nodes on the routes of the waiting packets. Any that enters the zone offers a way on.
    awaited: BTreeSet<Addr>,
}

/// One search, with one timer, for each destination that packets wait for.
#[derive(Clone, Debug)]
pub struct Searches {
    running: BTreeMap<Addr, Search>,
    timers: Timers<Addr>,
    limit: RateLimit,
    /// Starts at random, so that a restarted node's queries are not taken for its old ones.
    last_id: Option<u16>,
}

impl Searches {
    pub fn new(params: &ZrpParams) -> Self {
        let limit = RateLimit::new(params.rate_limit);
        Self { running: BTreeMap::new(), timers: Timers::default(), limit, last_id: None }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    /// Whether a query for `destination` has gone unanswered.
    pub fn is_failing(&self, destination: Addr) -> bool {
        self.running.get(&destination).is_some_and(|search| search.sent > 1)
    }

    /// The destinations that have a packet whose route passes a `wanted` node.
    pub fn awaiting(&self, wanted: impl Fn(Addr) -> bool) -> impl Iterator<Item = Addr> {
        self.running.iter().filter_map(move |(&destination, search)| {
            search.awaited.iter().any(|&node| wanted(node)).then_some(destination)
        })
    }

    pub fn end(&mut self, destination: Addr) {
        self.running.remove(&destination);
        self.timers.cancel(destination);
    }

    pub fn usage(&self, params: &ZrpParams) -> Usage {
        Usage::new("searches", self.running.len(), params.max_queue_len)
    }
}

impl Zrp {
    /// Makes sure of a search for a packet that has just been held, and was to go by `ahead`. A new
    /// one begins at `start`.
    pub(super) fn search(
        &mut self,
        cx: &mut Context,
        destination: Addr,
        ahead: &[Addr],
        start: Instant,
    ) {
        let Searches { running, timers, .. } = &mut self.searches;
        if let Some(Search { awaited, .. }) = running.get_mut(&destination) {
            return awaited.extend(ahead.iter().take(MAX_LIST - awaited.len()));
        }
        if running.len() == self.params.max_queue_len {
            running.retain(|&destination, _| self.buffer.waits_for(destination));
            timers.retain(|destination| running.contains_key(&destination));
        }
        let awaited = ahead.iter().copied().collect();
        running.insert(destination, Search { sent: 0, served: cx.now, awaited });
        if start > cx.now {
            timers.set(destination, start);
        } else {
            self.send_query(cx, destination);
        }
    }

    /// Those that the rate limit has held up fall due together, and go in the order of their waits.
    pub(super) fn continue_due_searches(&mut self, cx: &mut Context) {
        let Searches { running, timers, .. } = &mut self.searches;
        let mut due: Vec<_> = std::iter::from_fn(|| timers.pop_due(cx.now)).collect();
        due.sort_by_key(|to| running.get(to).map(|search| (search.served, search.sent)));
        for destination in due {
            self.flush(cx, destination);
            self.send_query(cx, destination);
        }
    }

    /// Sends the next query of the search for `destination`, if there still is one.
    fn send_query(&mut self, cx: &mut Context, destination: Addr) {
        let Searches { running, timers, limit, last_id } = &mut self.searches;
        let Some(Search { sent, served, .. }) = running.get_mut(&destination) else { return };
        if self.zone.members().is_empty() {
            return timers.set(destination, cx.now + self.params.query_wait);
        }
        if let Err(allowed) = limit.take(cx.now) {
            return timers.set(destination, allowed);
        }
        timers.set(destination, cx.now + self.params.backoff(*sent));
        self.counts.searches += u64::from(*sent == 0);
        (*sent, *served) = (sent.saturating_add(1), cx.now);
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
            // A node that has passed the query on has no route, whatever this one still believes.
            let path = self.zone.path_avoiding(destination, &query.route).or_else(|| {
                let path = self.fresh_way(cx.now, destination)?.path;
                (!path.iter().any(|node| query.route.contains(node))).then(|| path.to_vec())
            });
            let Some(path) = path else { return false };
            ahead = [vec![self.name], path].concat();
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
