//! Rules 1 and 2: the node's own addresses, and their counter.

use manet_core::parts::Seq32;
use manet_core::{Addr, Context, Identity};

use super::Beacon;
use super::table::Entry;
use super::wire::{Indication, Loss};

pub fn addresses(identity: &Identity) -> impl Iterator<Item = Addr> {
    identity.interfaces().iter().map(|iface| iface.address).chain(identity.aliases())
}

impl Beacon {
    /// What this node can tell others about a destination. Rule 1: it is 0 hops from itself.
    pub(super) fn indication(&self, cx: &Context, destination: Addr) -> Option<Indication> {
        if !cx.identity.owns(destination) {
            return self.table.indication(cx.now, destination);
        }
        let lifetime = self.params.hold_time();
        Some(Indication { destination, counter: self.counter, hop_count: 0, lifetime })
    }

    /// Rule 2.
    pub(super) fn beacon_if_due(&mut self, cx: &mut Context) {
        if self.next_beacon.is_some_and(|due| due <= cx.now) {
            self.counter = self.counter.next();
            self.counts.beacons += 1;
            self.next_beacon = Some(cx.now + self.params.beacon_interval);
            self.news.add_beacon(cx, &self.params);
        }
    }

    /// Adopts a newer counter that others hold for this node from before a restart, so that its next
    /// indication outbids that. Returns whether it did.
    pub(super) fn catch_up(&mut self, held: Seq32) -> bool {
        let is_behind = !self.params.literal_rules && held.is_newer_than(self.counter);
        if is_behind {
            self.counter = held;
        }
        is_behind
    }

    /// Sends the node's next indications without waiting for their interval.
    pub(super) fn hasten(&mut self, cx: &mut Context) {
        if self.params.destination && !cx.identity.interfaces().is_empty() {
            let soon = cx.now + cx.rng.jitter(self.params.min_broadcast_interval);
            self.next_beacon = Some(self.next_beacon.map_or(soon, |due| due.min(soon)));
        }
        for (destination, _) in self.table.iter() {
            if self.renewals.get(destination).is_some() {
                self.renewals.set(destination, cx.now);
            }
        }
    }

    pub(super) fn gain_address(&mut self, cx: &mut Context, address: Addr) {
        if let Some(entry) = self.table.get(address) {
            self.catch_up(entry.counter);
            self.forget(address);
            if entry.relayer.is_some() {
                cx.route_lost(address.into());
            }
        }
        self.lose_relayers(cx, |hop| hop.neighbour == address);
        self.waiting.take(address).for_each(|packet| cx.deliver(packet.id));
        self.hasten(cx);
    }

    /// The node was the end of every route to the address, so it has lost one of 0 hops.
    pub(super) fn lose_address(&mut self, cx: &mut Context, address: Addr) {
        if cx.identity.owns(address) {
            return;
        }
        let (counter, designated) = (self.counter, self.params.destination);
        let expires = cx.now + self.params.hold_time();
        if self
            .table
            .set(address, Entry { relayer: None, hop_count: 0, counter, expires, designated })
        {
            self.news.add_loss(cx, &self.params, Loss::new(address, counter));
        } else {
            self.wary_until = cx.now + self.params.memory();
        }
    }
}
