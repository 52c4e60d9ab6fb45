//! The routes, and the rules that keep them free of loops.
//!
//! An entry's [`Label`] only ever improves, and a route's label is worse than the one that its next
//! hop advertised. So labels improve along every path, and no path returns. An entry is forgotten
//! only when every route that a neighbour took from it has expired.

use manet_core::parts::{AddrTable, Checksum, Seq32, text};
use manet_core::{
    Addr, Context, Hop, Instant, Route, RouteState, Setup, Table, Usage, earliest, row,
};

use super::DsdvParams;
use super::requests::RequestState;
use super::settling::Settling;
use super::wire::{Metric, Record, is_odd};

/// A newer number is better, and for equal numbers fewer hops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub seq: Seq32,
    /// With an odd number, the hops before the break.
    pub hops: u8,
}

impl Label {
    pub fn is_valid(self) -> bool {
        !is_odd(self.seq)
    }

    /// Whether it stands for an address that this node has lost.
    pub fn is_disowned(self) -> bool {
        self.hops == 0
    }

    pub fn record(self, destination: Addr) -> Record {
        let hops = Metric::Hops(u32::from(self.hops) + 1);
        let metric = if self.is_valid() { hops } else { Metric::Broken };
        Record { destination, metric, seq: self.seq }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    hop: Hop,
    /// What packets follow.
    label: Label,
    /// What neighbours were last told, which lags while the route settles.
    advertised: Label,
    /// When they are to be told the present label.
    due: Option<Instant>,
    /// Whether they have been told of a change since the last full update.
    is_recent: bool,
    requests: RequestState,
    /// When a valid route breaks, or a broken one is forgotten.
    expires: Instant,
    settling: Settling,
}

impl Entry {
    fn new(now: Instant, hop: Hop, label: Label, expires: Instant, params: &DsdvParams) -> Self {
        let (requests, settling) = (RequestState::default(), Settling::new(now, params));
        let (due, is_recent) = (Some(now), false);
        Self { hop, label, advertised: label, due, is_recent, requests, expires, settling }
    }

    fn replace(&mut self, now: Instant, hop: Hop, label: Label, params: &DsdvParams) {
        if label.seq == self.label.seq {
            self.settling.improve(now);
        } else {
            self.settling.renew(now, params);
        }
        // A route to a destination that had none is news at once.
        let may_improve = self.label.is_valid() && label.hops > self.advertised.hops;
        let due = if may_improve { self.settling.end() } else { now };
        // Further numbers must not put the advertisement off for ever.
        self.due = earliest([self.due, Some(due)]);
        (self.hop, self.label, self.expires) = (hop, label, now + params.hold_time());
    }

    fn invalidate(&mut self, cx: &mut Context, destination: Addr, odd: Seq32, until: Instant) {
        self.label.seq = odd;
        (self.due, self.expires) = (Some(cx.now), until);
        cx.route_lost(destination.into());
    }
}

#[derive(Clone, Debug, Default)]
pub struct RouteTable {
    entries: AddrTable<Entry>,
    /// No entry expires before this.
    sweep: Option<Instant>,
    /// No new destination is taken until then, as a lost address found no room for its entry.
    closed_until: Instant,
    /// Until then, routes from before a restart may still lead through this node.
    restarting_until: Instant,
}

impl RouteTable {
    pub fn new(params: &DsdvParams, setup: &Setup) -> Self {
        let restarting_until =
            if setup.restarted { setup.now + params.memory() } else { setup.now };
        Self { restarting_until, ..Self::default() }
    }

    pub fn next_hop(&self, destination: Addr) -> Option<Hop> {
        self.entries.get(destination).filter(|entry| entry.label.is_valid()).map(|entry| entry.hop)
    }

    pub fn hops(&self, destination: Addr) -> usize {
        self.entries.get(destination).map_or(1, |entry| entry.label.hops.into())
    }

    /// A route, valid or broken, with the state of the requests for its destination.
    pub fn requests_for(&mut self, destination: Addr) -> Option<(Hop, Label, &mut RequestState)> {
        let entry = self.entries.get_mut(destination)?;
        Some((entry.hop, entry.label, &mut entry.requests))
    }

    /// Whether neighbours have been told of a valid route with so many hops.
    pub fn advertises(&self, destination: Addr, hops: u8) -> bool {
        let advertised = self.entries.get(destination).map(|entry| entry.advertised);
        advertised.is_some_and(|label| label.is_valid() && label.hops == hops)
    }

    /// After a restart, any route of more than one hop may be one that still leads through this node.
    pub fn takes_only_neighbours(&self, now: Instant) -> bool {
        now < self.restarting_until
    }

    /// Considers a route with an even number. If it is taken, returns when to advertise it.
    pub fn offer(
        &mut self,
        cx: &mut Context,
        params: &DsdvParams,
        destination: Addr,
        hop: Hop,
        label: Label,
    ) -> Option<Instant> {
        let expires = cx.now + params.hold_time();
        let Some(entry) = self.entries.get_mut(destination) else {
            if self.entries.len() == params.max_routes || cx.now < self.closed_until {
                return None;
            }
            self.entries.insert(destination, Entry::new(cx.now, hop, label, expires, params));
            self.sweep_by(expires);
            cx.route_found(destination.into(), hop, label.hops.into());
            return Some(cx.now);
        };
        let old = entry.label;
        if (hop, label) == (entry.hop, old) {
            entry.expires = expires;
        }
        let shorter = label.seq == old.seq && label.hops < old.hops;
        let is_free = cfg!(without_loop_rule) && !old.is_valid();
        if old.is_disowned() || !(shorter || label.seq.is_newer_than(old.seq) || is_free) {
            return None;
        }
        if !old.is_valid() || (hop, label.hops) != (entry.hop, old.hops) {
            cx.route_found(destination.into(), hop, label.hops.into());
        }
        entry.replace(cx.now, hop, label, params);
        let due = entry.due;
        self.sweep_by(expires);
        due
    }

    /// Takes a neighbour's odd number, or corrects it. Returns whether that calls for an update.
    pub fn receive_break(
        &mut self,
        cx: &mut Context,
        params: &DsdvParams,
        from: Hop,
        to: Addr,
        odd: Seq32,
    ) -> bool {
        let entry =
            self.entries.get_mut(to).filter(|entry| entry.label.is_valid() && cx.is_peer(to));
        let Some(entry) = entry else { return false };
        if !odd.is_newer_than(entry.label.seq) {
            return self.correct(cx.now, to, odd);
        }
        let is_broken = entry.hop == from || params.spread_breaks;
        if is_broken {
            entry.invalidate(cx, to, odd, cx.now + params.memory());
        }
        is_broken
    }

    /// An entry that is newer than `heard` is advertised without settling. Returns whether it is.
    pub fn correct(&mut self, now: Instant, destination: Addr, heard: Seq32) -> bool {
        let entry = self.entries.get_mut(destination);
        let Some(entry) = entry.filter(|entry| entry.label.seq.is_newer_than(heard)) else {
            return false;
        };
        entry.due = Some(now);
        true
    }

    /// Breaks the valid routes that are `lost`, by next hop and expiry. Returns whether there were any.
    pub fn break_routes(
        &mut self,
        cx: &mut Context,
        params: &DsdvParams,
        lost: impl Fn(Hop, Instant) -> bool,
    ) -> bool {
        let mut any = false;
        for (to, entry) in self.entries.iter_mut() {
            if entry.label.is_valid() && lost(entry.hop, entry.expires) {
                entry.invalidate(cx, to, entry.label.seq.next(), cx.now + params.memory());
                any = true;
            }
        }
        any
    }

    /// The records of a full update, or those that are due. Also when the next change is due.
    pub fn advertise(&mut self, now: Instant, is_full: bool) -> (Vec<Record>, Option<Instant>) {
        let (mut records, mut next_due) = (Vec::new(), None);
        for (destination, entry) in self.entries.iter_mut() {
            let is_due = entry.due.take_if(|due| *due <= now).is_some();
            if is_due {
                entry.advertised = entry.label;
            }
            entry.is_recent = !is_full && (entry.is_recent || is_due);
            if is_due || is_full {
                records.push(entry.advertised.record(destination));
            }
            next_due = earliest([next_due, entry.due]);
        }
        (records, next_due)
    }

    /// Takes no route to an address that this node has lost, while others may lead here.
    pub fn disown(&mut self, now: Instant, params: &DsdvParams, lost: Hop, odd: Seq32) {
        let until = now + params.memory();
        if self.entries.len() == params.max_routes {
            self.closed_until = until;
        } else {
            let entry = Entry::new(now, lost, Label { seq: odd, hops: 0 }, until, params);
            self.entries.insert(lost.neighbour, entry);
            self.sweep_by(until);
        }
    }

    /// Forgets an address that is now this node's own, and returns the number that it had.
    pub fn remove(&mut self, cx: &mut Context, destination: Addr) -> Option<Seq32> {
        let entry = self.entries.remove(destination)?;
        if entry.label.is_valid() {
            cx.route_lost(destination.into());
        }
        Some(entry.label.seq)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.sweep
    }

    /// Breaks stale routes and forgets old breaks. Returns whether a route broke.
    pub fn expire(&mut self, cx: &mut Context, params: &DsdvParams) -> bool {
        let now = cx.now;
        if self.sweep.is_none_or(|sweep| now < sweep) {
            return false;
        }
        let broke = self.break_routes(cx, params, |_, expires| expires <= now);
        self.entries.retain(|_, entry| now < entry.expires);
        self.sweep = self.entries.iter().map(|(_, entry)| entry.expires).min();
        broke
    }

    pub fn report(&self) -> Vec<Route> {
        let routes = self.entries.iter().map(|(destination, entry)| {
            let mut route = Route::new(destination.into(), entry.hop, entry.label.hops.into());
            (route.sequence, route.expires) = (Some(entry.label.seq.0), Some(entry.expires));
            if !entry.label.is_valid() {
                (route.state, route.metric) = (RouteState::Invalid, Route::INFINITE);
            }
            route
        });
        routes.collect()
    }

    pub fn advertisements(&self, now: Instant) -> Table {
        let rows = self.entries.iter().map(|(destination, entry)| {
            let Label { seq, hops } = entry.advertised;
            let metric = text::or((!is_odd(seq)).then_some(hops), "inf");
            let settling = format!("{:.3}s", entry.settling.wait().as_secs_f64());
            row![destination, metric, seq, settling, Table::time_left(entry.due, now)]
        });
        Table::new("Advertised", ["Destination", "Metric", "Sequence", "Settling", "Due"], rows)
    }

    /// Of the advertisements, without what ticks.
    pub fn checksum(&self) -> Checksum {
        let hops = |label: Label| label.is_valid().then_some(label.hops);
        Checksum::of(self.entries.iter().map(|(to, entry)| (to, hops(entry.advertised))))
    }

    /// The records of all changes since the last full update.
    pub fn recent(&self) -> Vec<Record> {
        let recent = self.entries.iter().filter(|(_, entry)| entry.is_recent);
        recent.map(|(destination, entry)| entry.advertised.record(destination)).collect()
    }

    pub fn usage(&self, params: &DsdvParams) -> Usage {
        Usage::new("routes", self.entries.len(), params.max_routes)
    }

    fn sweep_by(&mut self, latest: Instant) {
        self.sweep = earliest([self.sweep, Some(latest)]);
    }
}
