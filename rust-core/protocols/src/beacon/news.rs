//! What the node has yet to tell all its neighbours. One broadcast takes all of it.

use std::collections::{BTreeMap, BTreeSet};

use manet_core::{Addr, Context, Hop, Instant, Usage};

use super::destination::addresses;
use super::wire::{self, Loss, Message};
use super::{Beacon, BeaconParams};

/// It names only destinations that have an entry, so the table bounds it.
#[derive(Clone, Debug, Default)]
pub struct News {
    beacon: bool,
    indications: BTreeSet<Addr>,
    losses: BTreeMap<Addr, Loss>,
    due: Option<Instant>,
    quiet_until: Instant,
}

impl News {
    pub fn add_beacon(&mut self, cx: &mut Context, params: &BeaconParams) {
        self.beacon = true;
        self.plan(cx, params);
    }

    pub fn add_indication(&mut self, cx: &mut Context, params: &BeaconParams, destination: Addr) {
        self.indications.insert(destination);
        self.plan(cx, params);
    }

    pub fn add_loss(&mut self, cx: &mut Context, params: &BeaconParams, loss: Loss) {
        self.losses.insert(loss.destination, loss);
        self.plan(cx, params);
    }

    pub fn forget(&mut self, destination: Addr) {
        self.indications.remove(&destination);
        self.losses.remove(&destination);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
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
    for part in routes.chunks(wire::routes_within(iface.mtu)) {
        cx.send(hop, 1, &wrap(part.to_vec()).emit());
    }
}

impl Beacon {
    /// An indication gives the route as it is now, which may be shorter than when it became news.
    /// Losses go first, as a route may have been found again since.
    pub(super) fn broadcast_if_due(&mut self, cx: &mut Context) {
        if self.news.due.is_none_or(|due| cx.now < due) {
            return;
        }
        let quiet_until = cx.now + self.params.min_broadcast_interval;
        let news = std::mem::replace(&mut self.news, News { quiet_until, ..News::default() });
        let losses: Vec<_> = news.losses.into_values().collect();
        let mut routes: Vec<_> =
            news.indications.into_iter().filter_map(|to| self.indication(cx, to)).collect();
        self.counts.indications_forwarded += routes.len() as u64;
        if news.beacon {
            routes.extend(addresses(cx.identity).filter_map(|own| self.indication(cx, own)));
        }
        for iface in cx.identity.interfaces() {
            send(cx, Hop::broadcast(iface.id), &losses, Message::RouteLost);
            send(cx, Hop::broadcast(iface.id), &routes, Message::RouteIndication);
        }
    }
}
