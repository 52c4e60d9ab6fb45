//! What the node has yet to tell all its neighbours. With a `MinBroadcastInterval`, one broadcast
//! takes all of it.

use std::collections::BTreeMap;

use manet_core::parts::AddrTable;
use manet_core::{Addr, Context, Counter, Hop, Instant, Usage};

use super::BeaconParams;
use super::destination::{Destination, addresses};
use super::links::Links;
use super::table::RouteTable;
use super::wire::{self, Loss, Message};

/// It names only destinations that have an entry, so the table bounds it.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    beacon: bool,
    indications: AddrTable<()>,
    losses: BTreeMap<Addr, Loss>,
    due: Option<Instant>,
    quiet_until: Instant,
    forwarded: u64,
}

impl Batch {
    pub fn add_beacon(&mut self, cx: &mut Context, params: &BeaconParams) {
        self.beacon = true;
        self.plan(cx, params);
    }

    pub fn add_indication(&mut self, cx: &mut Context, params: &BeaconParams, destination: Addr) {
        self.indications.insert(destination, ());
        self.plan(cx, params);
    }

    pub fn add_loss(&mut self, cx: &mut Context, params: &BeaconParams, loss: Loss) {
        self.losses.insert(loss.destination, loss);
        self.plan(cx, params);
    }

    pub fn forget(&mut self, destination: Addr) {
        self.indications.remove(destination);
        self.losses.remove(&destination);
    }

    pub fn clear(&mut self, quiet_until: Instant) {
        *self = Self { quiet_until, forwarded: self.forwarded, ..Self::default() };
    }

    /// An indication gives the route as it is now, which may be shorter than when it was added.
    /// Losses go first, as a route may have been found again since.
    pub fn send_if_due(
        &mut self,
        cx: &mut Context,
        params: &BeaconParams,
        own: &Destination,
        table: &RouteTable,
        links: &Links,
    ) {
        if self.due.is_none_or(|due| cx.now < due) {
            return;
        }
        let losses: Vec<_> = self.losses.values().copied().collect();
        let mut routes = own.indications(cx, table, self.indications.addresses());
        self.forwarded += routes.len() as u64;
        if self.beacon {
            routes.extend(own.indications(cx, table, addresses(cx.identity)));
        }
        let together = if params.min_broadcast_interval.is_zero() { 1 } else { usize::MAX };
        let (now, interfaces) = (cx.now, cx.identity.interfaces().iter());
        for hop in interfaces.flat_map(|iface| links.monitor.broadcast_hops(now, iface.id)) {
            losses.chunks(together).for_each(|part| send(cx, hop, part, Message::RouteLost));
            routes.chunks(together).for_each(|part| send(cx, hop, part, Message::RouteIndication));
        }
        self.clear(cx.now + params.min_broadcast_interval);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    pub fn counter(&self) -> Counter {
        Counter::new("indications-forwarded", self.forwarded)
    }

    pub fn usage(&self, bound: usize) -> [Usage; 2] {
        [
            Usage::new("indications to send", self.indications.len(), bound),
            Usage::new("losses to send", self.losses.len(), bound),
        ]
    }

    fn plan(&mut self, cx: &mut Context, params: &BeaconParams) {
        if self.due.is_none() {
            self.due = Some(cx.now.max(self.quiet_until) + cx.rng.jitter(params.max_jitter));
        }
    }
}

/// Sends `routes` in as many messages as the interface's MTU needs.
pub fn send<T: Clone>(cx: &mut Context, hop: Hop, routes: &[T], wrap: impl Fn(Vec<T>) -> Message) {
    let Some(iface) = cx.identity.interface(hop.iface) else { return };
    for part in routes.chunks(wire::routes_within(iface.udp_room())) {
        cx.send(hop, 1, &wrap(part.to_vec()).emit());
    }
}
