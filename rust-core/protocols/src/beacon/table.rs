//! The route administration.
//!
//! A lost route keeps its entry, and so its counter, for as long as a neighbour's route could
//! still lead through this node.

use std::collections::BTreeMap;

use manet_core::parts::{Seq32, Timers};
use manet_core::{Addr, Hop, Instant, Route, Table, Usage};

use super::params::MESSAGE_LIFETIME;
use super::wire::Indication;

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

#[derive(Clone, Debug)]
struct Slot {
    entry: Entry,
    forget: Instant,
    /// When this node last sent a packet of its own there.
    used: Option<Instant>,
}

#[derive(Clone, Debug)]
pub struct RouteTable {
    slots: BTreeMap<Addr, Slot>,
    /// When each route expires, or each lost one is forgotten.
    timers: Timers<Addr>,
    bound: usize,
}

impl RouteTable {
    pub fn new(bound: usize) -> Self {
        Self { slots: BTreeMap::new(), timers: Timers::default(), bound }
    }

    pub fn get(&self, destination: Addr) -> Option<Entry> {
        self.slots.get(&destination).map(|slot| slot.entry)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Addr, Entry)> {
        self.slots.iter().map(|(&destination, slot)| (destination, slot.entry))
    }

    pub fn relayer(&self, destination: Addr) -> Option<Hop> {
        self.get(destination)?.relayer
    }

    /// Adds or replaces an entry. Returns false if there is no room.
    pub fn set(&mut self, destination: Addr, entry: Entry) -> bool {
        if self.slots.len() == self.bound && !self.slots.contains_key(&destination) {
            return false;
        }
        let forget = entry.expires + MESSAGE_LIFETIME;
        let slot = self.slots.entry(destination).or_insert(Slot { entry, forget, used: None });
        (slot.entry, slot.forget) = (entry, slot.forget.max(forget));
        let due = if entry.relayer.is_some() { entry.expires } else { slot.forget };
        self.timers.set(destination, due);
        true
    }

    pub fn remove(&mut self, destination: Addr) {
        self.timers.cancel(destination);
        self.slots.remove(&destination);
    }

    pub fn mark_used(&mut self, now: Instant, destination: Addr) {
        if let Some(slot) = self.slots.get_mut(&destination) {
            slot.used = Some(now);
        }
    }

    pub fn last_used(&self, destination: Addr) -> Option<Instant> {
        self.slots.get(&destination)?.used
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
        self.iter().filter_map(route).collect()
    }

    pub fn administration(&self) -> Table {
        let rows = self.iter().map(|(destination, entry)| {
            [
                destination.to_string(),
                entry.relayer.map_or("lost".into(), |hop| hop.neighbour.to_string()),
                entry.relayer.map_or("-".into(), |_| entry.hop_count.to_string()),
                entry.counter.to_string(),
                if entry.designated { "beacon" } else { "return" }.into(),
            ]
        });
        Table::new("Administration", ["Destination", "Relayer", "Hops", "Counter", "Kind"], rows)
    }

    pub fn usage(&self) -> Usage {
        Usage::new("routes", self.slots.len(), self.bound)
    }
}
