//! Keeping both ends of each link agreed on it, and noticing when it breaks (9.8, 9.11).
//!
//! Each node broadcasts its label and next hops as its hello, so whatever a lost activation has
//! left undone is done within a hello interval. The downstream end checks a doubtful link by
//! grafting it again, which is answered with such an update.

use manet_core::{Context, Hop, Instant};

use super::group::{Group, before, own_address};
use super::label::Label;
use super::wire::{Activation, Kind, Links, Message};
use super::{Common, Timer};

impl Group {
    pub fn schedule_hello(&self, common: &mut Common, cx: &mut Context) {
        let interval = common.params.aodv.hello_interval;
        let wait = interval - cx.rng.jitter(interval / 10);
        common.timers.set((self.address, Timer::Hello), cx.now + wait);
    }

    /// Gives up on silent downstream neighbours, and greets the other next hops.
    pub fn send_hellos(&mut self, common: &mut Common, cx: &mut Context) {
        let heard_after = before(cx.now, common.params.downstream_hold());
        while let Some(silent) = self.downstream.iter().find(|link| link.heard < heard_after) {
            let silent = silent.hop;
            self.lose_links(common, cx, |hop| hop == silent);
        }
        for iface in cx.identity.interfaces() {
            if self.next_hops().any(|link| link.hop.iface == iface.id) {
                self.send_update(common, cx, Hop::broadcast(iface.id));
            }
        }
    }

    pub fn send_update(&self, common: &Common, cx: &mut Context, to: Hop) {
        let Some(label) = self.label else { return };
        let here = |hop: Hop| (hop.iface == to.iface).then_some(hop.neighbour);
        let upstream = self.upstream_hop().and_then(here);
        let downstream = self.downstream.iter().filter_map(|link| here(link.hop)).collect();
        let update = self.activation(cx, to, Kind::Update(Links { label, upstream, downstream }));
        let summary = self.summary(common, cx.now, self.wanted_since);
        cx.send(to, 1, &Message::Activation(Activation { summary, ..update }).emit());
    }

    pub fn receive_update(
        &mut self,
        common: &mut Common,
        cx: &mut Context,
        from: Hop,
        join: bool,
        links: &Links,
    ) {
        let own = own_address(cx, from);
        let follows_this_node = links.upstream == Some(own);
        match self.upstream.filter(|upstream| upstream.link.hop == from) {
            Some(_) if links.label.hops >= common.params.max_tree_depth => {
                self.dissolve(common, cx)
            }
            Some(_) if links.downstream.contains(&own) => self.confirm(common, cx, links.label),
            // It may have been sent before the graft arrived.
            Some(upstream) if upstream.unanswered > 0 => {}
            _ if follows_this_node => self.add_downstream(common, cx, from, join),
            Some(_) => self.send_graft(common, cx),
            None => self.remove_downstream(from),
        }
    }

    /// Activates or checks the upstream link.
    pub fn send_graft(&mut self, common: &mut Common, cx: &mut Context) {
        let Some(upstream) = self.upstream else { return };
        let hop = upstream.link.hop;
        let mut graft = self.activation(cx, hop, Kind::Graft);
        graft.source = upstream.originator.unwrap_or(graft.source);
        let since = if upstream.confirmed { self.wanted_since } else { self.cut_off };
        graft.summary = self.summary(common, cx.now, since);
        cx.send(hop, 1, &Message::Activation(graft).emit());
        self.await_confirmation(common, cx);
    }

    /// The upstream neighbour has been told something that it must answer.
    pub fn await_confirmation(&mut self, common: &mut Common, cx: &Context) {
        let joined = self.is_joined();
        let Some(upstream) = &mut self.upstream else { return };
        upstream.link.joined = joined;
        upstream.unanswered = upstream.unanswered.saturating_add(1);
        common.timers.set((self.address, Timer::Watch), cx.now + common.params.check_wait());
    }

    /// The upstream neighbour may have been silent for too long, or not have answered.
    pub fn watch_upstream(&mut self, common: &mut Common, cx: &mut Context) {
        let Some(upstream) = self.upstream else { return };
        if upstream.unanswered > common.params.aodv.allowed_hello_loss {
            return self.lose_links(common, cx, |hop| hop == upstream.link.hop);
        }
        match self.next_check(common, cx.now).filter(|due| cx.now < *due) {
            Some(due) => common.timers.set((self.address, Timer::Watch), due),
            None => self.send_graft(common, cx),
        }
    }

    /// The tree has carried a packet, so its links are watched more closely for a while (9.11).
    pub fn note_activity(&mut self, common: &mut Common, now: Instant) {
        let was_idle = self.active_until <= now;
        self.active_until = now + common.params.aodv.active_route_timeout;
        if was_idle && self.upstream.is_some() {
            let due = now + common.params.retransmit_time;
            common.timers.set_no_later((self.address, Timer::Watch), due);
        }
    }

    /// A frame to `hop` got no answer. Returns whether that is a next hop that deserves another try.
    pub fn tolerate_failure(&mut self, common: &mut Common, cx: &mut Context, hop: Hop) -> bool {
        let Some(link) = self.next_hop_mut(hop) else { return false };
        let tolerated =
            link.losses.count(cx.now, link.heard) <= common.params.aodv.allowed_frame_loss;
        if !tolerated {
            self.lose_links(common, cx, |next| next == hop);
        }
        tolerated
    }

    /// Deletes broken links. The node downstream of a break then searches, and the other one waits
    /// for it (9.8).
    pub fn lose_links(
        &mut self,
        common: &mut Common,
        cx: &mut Context,
        lost: impl Fn(Hop) -> bool,
    ) {
        common.counts.breaks += self.next_hops().filter(|link| lost(link.hop)).count() as u64;
        if self.upstream_hop().is_some_and(&lost) {
            self.drop_upstream(common, cx);
        }
        if self.downstream.iter().any(|link| lost(link.hop)) {
            self.downstream.retain(|link| !lost(link.hop));
            self.linger_until = cx.now + common.params.prune_timeout;
        }
    }

    pub fn drop_upstream(&mut self, common: &mut Common, cx: &mut Context) {
        let Some(upstream) = self.upstream.take() else { return };
        if upstream.confirmed {
            self.cut_off = before(upstream.link.heard, common.params.retransmit_time);
        }
        common.timers.cancel((self.address, Timer::Watch));
        cx.route_lost(self.address.into());
    }

    /// When the upstream link needs a check, unless one is under way.
    fn next_check(&self, common: &Common, now: Instant) -> Option<Instant> {
        let upstream = self.upstream.filter(|upstream| upstream.unanswered == 0)?;
        let idle = upstream.link.heard + common.params.aodv.hello_hold();
        let busy = upstream.link.heard.max(upstream.tested) + common.params.retransmit_time;
        Some(if now < self.active_until { idle.min(busy) } else { idle })
    }

    fn confirm(&mut self, common: &mut Common, cx: &mut Context, above: Label) {
        let Some(upstream) = &mut self.upstream else { return };
        upstream.link.heard = cx.now;
        (upstream.confirmed, upstream.unanswered, upstream.originator) = (true, 0, None);
        let label = above.below(1);
        let moved = self.label.is_none_or(|old| old.hops != label.hops);
        self.adopt(common, cx, label);
        if moved {
            self.trace_route(cx);
        }
        if let Some(due) = self.next_check(common, cx.now) {
            common.timers.set((self.address, Timer::Watch), due);
        }
    }

    /// Labels can be stale, so a cycle can still close. Its distances then rise with every update,
    /// until they pass the limit. A last update takes all nodes below off the tree as well, since
    /// their labels would lead a repair astray again.
    fn dissolve(&mut self, common: &mut Common, cx: &mut Context) {
        common.counts.dissolutions += 1;
        let label = self.label.map(|label| label.below(u8::MAX));
        self.forget_tree(common, cx);
        self.label = label;
        for iface in cx.identity.interfaces() {
            self.send_update(common, cx, Hop::broadcast(iface.id));
        }
        self.label = None;
    }
}
