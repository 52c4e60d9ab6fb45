//! The way back from a destination (`ReturnRoutes`).
//!
//! The rules make routes to destinations only, yet relayers are to forward "back and forth". So a
//! sender that is no destination indicates itself too, but only along its route, ahead of its first
//! packet and then every `BeaconInterval` while it keeps sending. Those on the way treat that like
//! any other indication.

use manet_core::{Addr, Context, Hop};

use super::Beacon;
use super::destination::addresses;
use super::news::send;
use super::wire::{Message, Return};

impl Beacon {
    /// Indicates this node to a destination that it has lately sent to, unless that is done.
    pub(super) fn lay_return_route(&mut self, cx: &mut Context, toward: Addr) {
        let is_recent = |used| cx.now - used < self.params.hold_time();
        if self.params.return_routes
            && !self.params.destination
            && self.renewals.get(toward).is_none()
            && self.table.last_used(toward).is_some_and(is_recent)
            && self.table.get(toward).is_some_and(|to| to.designated && to.relayer.is_some())
        {
            self.counter = self.counter.next();
            self.counts.return_indications += 1;
            self.renewals.set(toward, cx.now + self.params.beacon_interval);
            self.send_return(cx, toward, u8::MAX, addresses(cx.identity));
        }
    }

    /// It goes on even if it brings nothing new, as one toward another destination may have
    /// overtaken it. But it goes on only once, or its copies could multiply in a loop.
    pub(super) fn receive_return(&mut self, cx: &mut Context, from: Hop, back: &Return) {
        for indication in &back.routes {
            self.learn(cx, from, indication, false);
        }
        if let Some(first) = back.routes.first()
            && self.seen_returns.insert(cx.now, (back.toward, first.destination, first.counter.0))
        {
            self.pass_on_return(cx, back);
        }
    }

    pub(super) fn pass_on_return(&self, cx: &mut Context, back: &Return) {
        if let Some(hop_limit) = back.hop_limit.checked_sub(1) {
            let senders = back.routes.iter().map(|route| route.destination);
            self.send_return(cx, back.toward, hop_limit, senders);
        }
    }

    fn send_return(
        &self,
        cx: &mut Context,
        toward: Addr,
        hop_limit: u8,
        senders: impl Iterator<Item = Addr>,
    ) {
        if let Some(relayer) = self.table.relayer(toward) {
            let routes: Vec<_> = senders.filter_map(|sender| self.indication(cx, sender)).collect();
            send(cx, relayer, &routes, |routes| {
                Message::Return(Return { toward, hop_limit, routes })
            });
        }
    }
}
