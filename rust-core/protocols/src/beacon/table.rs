//! The route administration, and what a RouteIndication does to it: as written, and as mended.
//!
//! A lost route keeps its entry, and so its counter, for as long as a neighbour's route could
//! still lead through this node.

use manet_core::parts::{AddrTable, AddrTimers, Checksum, Seq32, text};
use manet_core::{Addr, Context, Counter, Hop, Instant, Route, Setup, Table, Usage, row};

use super::params::{BeaconParams, MESSAGE_LIFETIME};
use super::wire::{Indication, Loss, Message};

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// None once the route is lost.
    pub relayer: Option<Hop>,
    pub hop_count: u8,
    pub counter: Seq32,
    pub expires: Instant,
    /// Whether it leads to a designated destination, rather than back to a sender.
    pub designated: bool,
}

/// The entry that an indication leaves, and whether to pass it on.
type Outcome = (Entry, bool);

/// The rules as written, which know nothing of a route once it is lost. A new route is added (rule 3),
/// a shorter one replaces the old (rule 4), and a newer counter is noted and passed on (rule 5).
fn literal(held: Option<Entry>, offer: Entry) -> Option<Outcome> {
    let Some(held) = held.filter(|held| held.relayer.is_some()) else { return Some((offer, true)) };
    let is_shorter = offer.hop_count < held.hop_count;
    let is_newer = offer.counter.is_newer_than(held.counter);
    let counter = held.counter.newest(offer.counter);
    let kept = if is_shorter { offer } else { held };
    (is_shorter || is_newer).then_some((Entry { counter, ..kept }, is_newer))
}

/// A newer counter always replaces the route, and fewer hops decide only among equal ones. A lost
/// route needs a newer one. So an entry only ever improves, and stays worse than its relayer's.
fn mended(held: Option<Entry>, offer: Entry, forward_shorter: bool) -> Option<Outcome> {
    let Some(held) = held.filter(|held| !offer.counter.is_newer_than(held.counter)) else {
        return Some((offer, true));
    };
    let is_shorter = offer.counter == held.counter && offer.hop_count < held.hop_count;
    (is_shorter && held.relayer.is_some()).then_some((offer, forward_shorter))
}

#[derive(Clone, Debug)]
struct Slot {
    entry: Entry,
    forget: Instant,
    /// When this node last sent a packet of its own there.
    used: Option<Instant>,
}

#[derive(Clone, Debug)]
pub struct RouteTable {
    slots: AddrTable<Slot>,
    /// When each route expires, or each lost one is forgotten.
    timers: AddrTimers,
    bound: usize,
    /// Until then it takes routes of one hop only, as forgotten ones may still lead through this node.
    neighbours_only_until: Instant,
    routes_lost: u64,
}

impl RouteTable {
    pub fn new(params: &BeaconParams, setup: &Setup) -> Self {
        let (slots, timers, routes_lost) = Default::default();
        let until = if setup.restarted { setup.now + params.memory() } else { setup.now };
        Self { slots, timers, bound: params.max_routes, neighbours_only_until: until, routes_lost }
    }

    /// What the indication would do, if anything.
    pub fn judge(
        &self,
        cx: &mut Context,
        params: &BeaconParams,
        from: Hop,
        indication: &Indication,
        designated: bool,
    ) -> Option<Outcome> {
        let Indication { destination, counter, hop_count, lifetime } = *indication;
        let hop_count = hop_count.checked_add(1).filter(|_| cx.is_peer(destination))?;
        let expires = cx.now + lifetime;
        let offer = Entry { relayer: Some(from), hop_count, counter, expires, designated };
        let held = self.get(destination);
        if params.literal_rules && designated {
            return literal(held, offer);
        }
        if hop_count > 1 && cx.now < self.neighbours_only_until {
            return None;
        }
        // A destination whose counter has gone back has restarted, and must learn where it was.
        if let Some(held) =
            held.filter(|held| hop_count == 1 && held.counter.is_newer_than(counter))
        {
            let correction = Message::RouteLost(vec![Loss::new(destination, held.counter)]);
            cx.send_jittered(from, 1, &correction.emit(), params.max_jitter);
        }
        mended(held, offer, params.forward_shorter)
    }

    /// Sets a route, and tells the traces. Returns false if there is no room.
    pub fn add(&mut self, cx: &mut Context, destination: Addr, entry: Entry) -> bool {
        let route = |entry: Entry| Some((entry.relayer?, entry.hop_count));
        let old = self.get(destination).and_then(route);
        let is_set = self.set(destination, entry);
        if let Some((relayer, hops)) = route(entry).filter(|&new| is_set && Some(new) != old) {
            cx.route_found(destination.into(), relayer, hops.into());
        }
        is_set
    }

    pub fn lose(&mut self, cx: &mut Context, destination: Addr, entry: Entry) {
        self.set(destination, Entry { relayer: None, ..entry });
        self.routes_lost += 1;
        cx.route_lost(destination.into());
    }

    /// Keeps the counter of an address that this node has lost. Returns false if there is no room.
    pub fn disown(&mut self, now: Instant, params: &BeaconParams, loss: Loss) -> bool {
        let (counter, expires, designated) =
            (loss.counter, now + params.hold_time(), params.destination);
        let entry = Entry { relayer: None, hop_count: 0, counter, expires, designated };
        let is_set = self.set(loss.destination, entry);
        if !is_set {
            self.neighbours_only_until = now + params.memory();
        }
        is_set
    }

    pub fn get(&self, destination: Addr) -> Option<Entry> {
        self.slots.get(destination).map(|slot| slot.entry)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Addr, Entry)> {
        self.slots.iter().map(|(destination, slot)| (destination, slot.entry))
    }

    pub fn relayer(&self, destination: Addr) -> Option<Hop> {
        self.get(destination)?.relayer
    }

    /// Adds or replaces an entry. Returns false if there is no room.
    pub fn set(&mut self, destination: Addr, entry: Entry) -> bool {
        if self.slots.len() == self.bound && self.slots.get(destination).is_none() {
            return false;
        }
        let forget = entry.expires + MESSAGE_LIFETIME;
        let slot =
            self.slots.get_or_insert_with(destination, || Slot { entry, forget, used: None });
        (slot.entry, slot.forget) = (entry, slot.forget.max(forget));
        let due = if entry.relayer.is_some() { entry.expires } else { slot.forget };
        self.timers.set(destination, due);
        true
    }

    pub fn remove(&mut self, destination: Addr) {
        self.timers.cancel(destination);
        self.slots.remove(destination);
    }

    pub fn mark_used(&mut self, now: Instant, destination: Addr) {
        if let Some(slot) = self.slots.get_mut(destination) {
            slot.used = Some(now);
        }
    }

    pub fn last_used(&self, destination: Addr) -> Option<Instant> {
        self.slots.get(destination)?.used
    }

    /// What this node can tell others about its route, if it has one.
    pub fn indication(&self, now: Instant, destination: Addr) -> Option<Indication> {
        let Entry { relayer, hop_count, counter, expires, .. } = self.get(destination)?;
        relayer.map(|_| Indication { destination, counter, hop_count, lifetime: expires - now })
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    /// The next entry whose time is up. The caller must set it again or remove it.
    pub fn pop_due(&mut self, now: Instant) -> Option<(Addr, Entry)> {
        let destination = self.timers.pop_due(now)?;
        Some((destination, self.get(destination)?))
    }

    pub fn report(&self) -> Vec<Route> {
        let route = |(destination, entry): (Addr, Entry)| {
            let mut route = Route::new(destination.into(), entry.relayer?, entry.hop_count.into());
            (route.sequence, route.expires) = (Some(entry.counter.0), Some(entry.expires));
            Some(route)
        };
        let mut routes = Vec::with_capacity(self.slots.len());
        routes.extend(self.iter().filter_map(route));
        routes
    }

    pub fn administration(&self) -> Table {
        let rows = self.iter().map(|(destination, entry)| {
            let relayer = text::or(entry.relayer.map(|hop| hop.neighbour), "lost");
            let hops = text::or(entry.relayer.and(Some(entry.hop_count)), "-");
            let kind = if entry.designated { "beacon" } else { "return" };
            row![destination, relayer, hops, entry.counter, kind]
        });
        Table::new("Administration", ["Destination", "Relayer", "Hops", "Counter", "Kind"], rows)
    }

    /// Of the administration, without what ticks.
    pub fn checksum(&self) -> Checksum {
        Checksum::of(self.iter().map(|(destination, entry)| {
            let route = entry.relayer.map(|hop| (hop.neighbour, entry.hop_count));
            (destination, route, entry.designated)
        }))
    }

    pub fn counter(&self) -> Counter {
        Counter::new("routes-lost", self.routes_lost)
    }

    pub fn usage(&self) -> Usage {
        Usage::new("routes", self.slots.len(), self.bound)
    }
}
