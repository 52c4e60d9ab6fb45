//! The route table, and the rules that keep it free of loops (RFC 3561, 6.1 and 6.2).
//!
//! Along any route, each node's entry is strictly better than that of the node before it: it has a
//! newer sequence number, or the same number and fewer hops. Three rules keep that so.
//!
//! 1. An entry is only ever replaced by a better one, and its number never falls.
//! 2. An entry that turns invalid, by a break, an error or expiry, gets a number above any that this
//!    node has advertised, so that no route through this node can be offered back to it.
//! 3. An invalid entry is remembered for as long as a neighbour might still route through it.

use manet_core::parts::{HashTable, Seq32, Timers};
use manet_core::{
    Addr, Context, Duration, Hop, IfaceId, Instant, Prefix, Route, RouteState, Usage,
};

use super::precursors::Precursors;

/// A route table entry (2). Others may read it, but only the table changes it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub hop: Hop,
    /// 0 for an address that was this node's own, whose `hop` means nothing.
    pub hops: u8,
    pub valid: bool,
    /// When a valid entry expires, or an invalid one is deleted.
    pub until: Instant,
    pub seq: Option<Seq32>,
    /// The number is this node's own increment, which the destination may not have reached. It is
    /// never advertised, so it need not be raised again; and therefore no entry gets more than one
    /// ahead of its destination.
    raised: bool,
    /// No offer is taken until then, whatever its number.
    barred_until: Instant,
    /// An invalid route may be repaired until then (6.12).
    pub repairable_until: Instant,
    /// This node counts as a source on the route until then.
    pub sourced_until: Instant,
    pub precursors: Precursors,
}

impl Entry {
    fn new(hop: Hop) -> Self {
        Self {
            hop,
            hops: 0,
            valid: false,
            until: Instant::ZERO,
            seq: None,
            raised: false,
            barred_until: Instant::ZERO,
            repairable_until: Instant::ZERO,
            sourced_until: Instant::ZERO,
            precursors: Precursors::default(),
        }
    }

    /// The number with which this route may be offered to others.
    pub fn advertised_seq(&self) -> Option<Seq32> {
        self.seq.filter(|_| self.valid && !self.raised)
    }

    fn last_until(&mut self, until: Instant) {
        self.until = self.until.max(until);
    }

    fn prefers(&self, offer: &Offer) -> bool {
        self.seq.is_none_or(|seq| {
            offer.seq.is_newer_than(seq)
                || offer.seq == seq && (!self.valid || offer.hops < self.hops)
        })
    }

    fn point(&mut self, cx: &mut Context, destination: Prefix, hop: Hop, hops: u8, until: Instant) {
        if !self.valid || (self.hop, self.hops) != (hop, hops) {
            cx.route_found(destination, hop, hops.into());
        }
        // Neighbours upstream may have been promised the old lifetime.
        self.until = if self.valid { self.until.max(until) } else { until };
        self.valid = true;
        self.repairable_until = Instant::ZERO;
        (self.hop, self.hops) = (hop, hops);
    }
}

/// A route that a message offers.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub destination: Prefix,
    pub seq: Seq32,
    pub hop: Hop,
    pub hops: u8,
    pub until: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The offer is now the route.
    Taken,
    /// The route is as it was, but the offer has made its number one that may be advertised.
    Validated,
    /// There was a valid route at least as good, so the offer may still be passed on.
    Matched,
    /// There is no valid route, and the offer is stale or the table is full.
    Refused,
}

#[derive(Clone, Debug, Default)]
pub struct RouteTable {
    entries: HashTable<Prefix, Entry>,
    /// One for each entry, at or before its `until`. Using a route need not touch it.
    timers: Timers<Prefix>,
    /// Bit n is set once a subnet route of length n has been seen.
    subnet_lengths: u32,
    /// No new entry is made until then.
    closed_until: Instant,
    delete_period: Duration,
    bound: usize,
}

impl RouteTable {
    pub fn new(delete_period: Duration, bound: usize) -> Self {
        Self { delete_period, bound, ..Self::default() }
    }

    pub fn get(&self, destination: Prefix) -> Option<&Entry> {
        self.entries.get(destination)
    }

    /// The entries that cover `address`, longest prefix first.
    pub fn covering(&self, address: Addr) -> impl Iterator<Item = (Prefix, &Entry)> {
        let mut lengths = u64::from(self.subnet_lengths) | 1 << 32;
        let next_length = std::iter::from_fn(move || {
            let length = lengths.checked_ilog2()?;
            lengths ^= 1 << length;
            Some(length as u8)
        });
        next_length.filter_map(move |length| {
            let prefix = Prefix::new(address, length);
            Some((prefix, self.entries.get(prefix)?))
        })
    }

    /// The valid route that packets to `address` take.
    pub fn route(&self, address: Addr) -> Option<(Prefix, &Entry)> {
        self.covering(address).find(|(_, entry)| entry.valid)
    }

    /// Returns the next hop and the hop count for `address`, and keeps its route valid at least `until` then (6.2,
    /// 6.7).
    pub fn use_route(
        &mut self,
        address: Addr,
        until: Instant,
        precursor: Option<Hop>,
        is_source: bool,
    ) -> Option<(Hop, u8)> {
        let entry = self.route_mut(address)?;
        entry.last_until(until);
        if let Some(precursor) = precursor {
            entry.precursors.insert(precursor);
        }
        if is_source {
            entry.sourced_until = until;
        }
        Some((entry.hop, entry.hops))
    }

    /// Keeps the route to `address` valid at least `until` then, if it leads through `hop`.
    pub fn refresh(&mut self, address: Addr, hop: Hop, until: Instant) {
        if let Some(entry) = self.route_mut(address).filter(|entry| entry.hop == hop) {
            entry.last_until(until);
        }
    }

    pub fn add_precursor(&mut self, destination: Prefix, hop: Hop) {
        if let Some(entry) = self.entries.get_mut(destination) {
            entry.precursors.insert(hop);
        }
    }

    /// Whether packets to `address` take a subnet route through `hop`.
    pub fn has_subnet_route(&self, address: Addr, hop: Hop) -> bool {
        self.subnet_lengths != 0
            && self.route(address).is_some_and(|(to, entry)| !to.is_host() && entry.hop == hop)
    }

    /// The route to `address`, or else what is remembered of one.
    pub fn known(&self, address: Addr) -> Option<(Prefix, &Entry)> {
        self.route(address).or_else(|| self.covering(address).next())
    }

    /// The valid routes whose next hop `lost` picks, with their hop counts.
    pub fn through(&self, lost: impl Fn(Hop) -> bool) -> Vec<(Prefix, u8)> {
        let routes = self.entries.unordered().filter(|(_, entry)| entry.valid && lost(entry.hop));
        let mut routes =
            Vec::from_iter(routes.map(|(destination, entry)| (destination, entry.hops)));
        routes.sort_unstable();
        routes
    }

    pub fn offer(&mut self, cx: &mut Context, offer: Offer) -> Outcome {
        let Offer { destination, seq, hop, hops, until } = offer;
        let entry = self.entry(cx.now, destination, hop).filter(|e| e.barred_until <= cx.now);
        let Some(entry) = entry else { return Outcome::Refused };
        if entry.prefers(&offer) {
            entry.point(cx, destination, hop, hops, until);
            (entry.seq, entry.raised) = (Some(seq), false);
            self.timers.set_no_later(destination, until);
            return Outcome::Taken;
        }
        if !entry.valid {
            return Outcome::Refused;
        }
        if entry.seq == Some(seq) {
            if entry.hop == hop {
                entry.last_until(until);
            }
            if std::mem::take(&mut entry.raised) {
                return Outcome::Validated;
            }
        }
        Outcome::Matched
    }

    /// Routes straight to a neighbour, and keeps the number that was known for it. A route that
    /// ends at its next hop cannot loop.
    pub fn add_neighbour(&mut self, cx: &mut Context, hop: Hop, until: Instant) {
        let destination = hop.neighbour.into();
        if let Some(entry) = self.entry(cx.now, destination, hop) {
            let was_valid = entry.valid;
            entry.point(cx, destination, hop, 1, until);
            if !was_valid {
                self.timers.set_no_later(destination, until);
            }
        }
    }

    /// Returns whether the route was valid. One that is `repairable` stays so until it would have
    /// expired (6.12).
    pub fn invalidate(&mut self, cx: &mut Context, destination: Prefix, repairable: bool) -> bool {
        let Some(entry) = self.entries.get_mut(destination).filter(|entry| entry.valid) else {
            return false;
        };
        if repairable {
            entry.repairable_until = entry.until;
        }
        if !entry.raised && !cfg!(without_loop_rule) {
            entry.seq = entry.seq.map(Seq32::next);
            entry.raised = true;
        }
        entry.valid = false;
        entry.until = cx.now + self.delete_period;
        self.timers.set_no_later(destination, entry.until);
        cx.route_lost(destination);
        true
    }

    /// An invalid entry takes the number in an error, unless that is stale (6.1, 6.11).
    pub fn copy_number(&mut self, destination: Prefix, seq: Seq32) {
        if let Some(entry) = self.entries.get_mut(destination) {
            entry.seq = entry.seq.map(|own| own.newest(seq));
        }
    }

    /// Ends all hope of repairing an invalid route, and takes its precursors.
    pub fn give_up(&mut self, destination: Prefix) -> Precursors {
        let Some(entry) = self.entries.get_mut(destination) else { return Precursors::default() };
        entry.repairable_until = Instant::ZERO;
        std::mem::take(&mut entry.precursors)
    }

    /// Leaves an invalid entry for an address that was this node's own. If there is no room for it,
    /// the table takes no new destination for as long as the entry would have lasted.
    pub fn disown(&mut self, now: Instant, address: Addr, seq: Seq32, barred_until: Instant) {
        let until = now + self.delete_period;
        let hop = Hop::new(IfaceId(0), address);
        match self.entry(now, address.into(), hop) {
            Some(entry) => {
                *entry =
                    Entry { until, seq: Some(seq), raised: true, barred_until, ..Entry::new(hop) };
                self.timers.set(address.into(), until);
            }
            None => self.closed_until = until,
        }
    }

    /// Deletes the entry for an address that is now this node's own, and returns its number.
    pub fn remove(&mut self, cx: &mut Context, address: Addr) -> Option<Seq32> {
        let entry = self.entries.take(address.into())?;
        self.timers.cancel(address.into());
        if entry.valid {
            cx.route_lost(address.into());
        }
        entry.seq
    }

    /// Keeps the invalid entries for `address` for a further DELETE_PERIOD, and returns its end
    /// (6.11).
    pub fn put_off_deletion(&mut self, now: Instant, address: Addr) -> Instant {
        let until = now + self.delete_period;
        self.remember(address, until);
        until
    }

    /// Keeps them at least `until` then.
    pub fn remember(&mut self, address: Addr, until: Instant) {
        loop {
            let fading = |(_, entry): &(Prefix, &Entry)| !entry.valid && entry.until < until;
            let Some((prefix, _)) = self.covering(address).find(fading) else { return };
            if let Some(entry) = self.entries.get_mut(prefix) {
                entry.until = until;
            }
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    pub fn expire(&mut self, cx: &mut Context) {
        while let Some(destination) = self.timers.pop_due(cx.now) {
            let Some(entry) = self.entries.get(destination) else { continue };
            if entry.until > cx.now {
                self.timers.set(destination, entry.until);
            } else if self.invalidate(cx, destination, false) {
                self.give_up(destination);
            } else {
                self.entries.remove(destination);
            }
        }
    }

    /// Every route, with `usable` as the state of the valid ones.
    pub fn report(&self, usable: RouteState) -> Vec<Route> {
        let routes =
            self.entries.in_order().filter(|(_, e)| e.hops > 0).map(|(destination, entry)| {
                let mut route = Route::new(destination, entry.hop, entry.hops.into());
                route.state = if entry.valid { usable } else { RouteState::Invalid };
                route.sequence = entry.seq.map(|seq| seq.0);
                route.expires = Some(entry.until);
                route
            });
        routes.collect()
    }

    pub fn usage(&self) -> [Usage; 2] {
        [
            Usage::new("routes", self.entries.len(), self.bound),
            Usage::new("route timers", self.timers.len(), self.bound),
        ]
    }

    fn route_mut(&mut self, address: Addr) -> Option<&mut Entry> {
        let prefix = if self.subnet_lengths == 0 { address.into() } else { self.route(address)?.0 };
        self.entries.get_mut(prefix).filter(|entry| entry.valid)
    }

    /// Evicting an entry would break rule 3, so a full table makes no new one.
    fn entry(&mut self, now: Instant, destination: Prefix, hop: Hop) -> Option<&mut Entry> {
        if self.entries.len() == self.bound || now < self.closed_until {
            return self.entries.get_mut(destination);
        }
        if !destination.is_host() {
            self.subnet_lengths |= 1 << destination.length();
        }
        Some(self.entries.get_or_insert_with(destination, || Entry::new(hop)))
    }
}
