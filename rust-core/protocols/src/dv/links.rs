//! Which neighbours there are, and what their links cost.
//!
//! A link that the host names has the host's cost. Any other has its interface's, from when the
//! neighbour shows by a unicast message that it hears this node, until it falls silent or frames to
//! it fail. The copy of its vector outlasts that, so that only the changes are needed if it returns.
//! Until they have come the copy is not used, as it may name destinations that are long gone.

use manet_core::parts::{FrameLosses, Handshake, Neighbour};
use manet_core::{Context, Control, Duration, Hop, IfaceId, Instant, Table};

use super::Dv;
use super::vector::Vector;

/// Without link-layer feedback nothing else shows that a link has become one-way. So its proof is
/// renewed after this many hello intervals, and lapses after twice as many.
const PROOF_INTERVALS: u32 = 10;

#[derive(Clone, Debug, Default)]
pub struct Link {
    /// None unless the link works.
    pub cost: Option<u32>,
    pub vector: Vector,
    /// Whether the copy has been up to date at some time since the link last began to work.
    pub caught_up: bool,
    pub handshake: Handshake,
    losses: FrameLosses,
    /// The longest that the neighbour may be silent, which follows from its own hello interval.
    hold_time: Duration,
}

impl Dv {
    /// Notes a neighbour's message, and returns whether it should be asked to prove its link.
    pub(super) fn hear(&mut self, cx: &mut Context, control: Control, interval: Duration) -> bool {
        let hop = control.from;
        self.admit(cx, hop);
        let Some(link) = self.links.get_mut(hop).map(|link| &mut link.state) else { return false };
        link.hold_time = interval * (self.params.allowed_hello_loss + 1);
        if !control.broadcast {
            link.handshake.prove(cx.now);
        }
        if self.given_costs.contains_key(&hop) {
            return false;
        }
        if cx.identity.has_feedback(hop.iface) {
            return !link.handshake.is_proved();
        }
        let renewal = interval.max(self.params.hello_interval) * PROOF_INTERVALS;
        if !link.handshake.is_proved_within(cx.now, renewal * 2) {
            link.handshake.revoke();
        }
        !link.handshake.is_proved_within(cx.now, renewal)
    }

    pub(super) fn set_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        let Some(cost) = cost else {
            self.given_costs.remove(&hop);
            return self.break_link(cx, hop);
        };
        let is_new = !self.given_costs.contains_key(&hop);
        let is_full = self.given_costs.len() == self.params.max_neighbours;
        if !cx.is_peer(hop.neighbour) || is_new && is_full {
            return;
        }
        self.given_costs.insert(hop, cost);
        self.admit(cx, hop);
        self.review_link(cx, hop);
        if is_new {
            self.request(cx, hop, self.params.max_jitter);
        }
    }

    /// Brings a link's cost up to date, and with it every route that the link could carry.
    pub(super) fn review_link(&mut self, cx: &mut Context, hop: Hop) {
        let Some(link) = self.links.get_mut(hop) else { return };
        let (heard, link) = (link.heard, &mut link.state);
        let found = cx.identity.interface(hop.iface).filter(|_| link.handshake.is_proved());
        // Links that cost nothing could hold a loop for ever.
        let cost = self.given_costs.get(&hop).copied().or(found.map(|iface| iface.cost));
        let cost = cost.map(|cost| cost.max(1));
        if found.is_some() && self.silences.get(hop).is_none() {
            self.silences.set(hop, heard + link.hold_time);
        }
        if std::mem::replace(&mut link.cost, cost) != cost {
            self.counts.link_breaks += u64::from(cost.is_none());
            link.caught_up &= cost.is_some();
            let affected: Vec<_> = link.vector.destinations().chain([hop.neighbour]).collect();
            self.reconsider(cx, affected);
        }
    }

    /// Starts to use a copy that is up to date, if its link works.
    pub(super) fn note_caught_up(&mut self, cx: &mut Context, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop).map(|link| &mut link.state)
            && link.cost.is_some()
            && !std::mem::replace(&mut link.caught_up, true)
        {
            let offered: Vec<_> = link.vector.destinations().collect();
            self.reconsider(cx, offered);
        }
    }

    pub(super) fn check_silence(&mut self, cx: &mut Context, hop: Hop) {
        match self.links.get(hop).map(|link| link.heard + link.state.hold_time) {
            Some(end) if cx.now < end => self.silences.set(hop, end),
            _ => self.break_link(cx, hop),
        }
    }

    /// Counts a frame that got no answer, and breaks the link if there have been too many.
    pub(super) fn count_failure(&mut self, cx: &mut Context, hop: Hop) {
        let losses =
            self.links.get_mut(hop).map(|link| link.state.losses.count(cx.now, link.heard));
        if losses.is_some_and(|losses| losses > self.params.allowed_frame_loss) {
            self.break_link(cx, hop);
        }
    }

    pub(super) fn note_data_from(&mut self, now: Instant, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.heard = now;
        }
    }

    pub(super) fn neighbours_on(&self, iface: IfaceId) -> Vec<Hop> {
        self.links.iter().map(|(hop, _)| hop).filter(|hop| hop.iface == iface).collect()
    }

    pub(super) fn neighbour_table(&self) -> Table {
        let rows = self.links.iter().map(|(hop, link)| {
            let cost = link.state.cost.map_or("inf".into(), |cost| cost.to_string());
            [hop.neighbour.to_string(), hop.iface.0.to_string(), cost]
        });
        Table::new("Neighbours", ["Address", "Interface", "Cost"], rows)
    }

    fn admit(&mut self, cx: &mut Context, hop: Hop) {
        let is_silent = |link: &Neighbour<Link>| link.heard + link.state.hold_time < cx.now;
        if let Some(evicted) = self.links.hear_if_room(cx.now, hop, is_silent) {
            self.silences.cancel(evicted);
            self.reconsider(cx, self.table.destinations_via(|next| next == evicted));
        }
    }

    fn break_link(&mut self, cx: &mut Context, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.state.handshake.revoke();
        }
        self.silences.cancel(hop);
        self.review_link(cx, hop);
    }
}
