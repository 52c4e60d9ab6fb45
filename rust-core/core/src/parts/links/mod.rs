//! Link sensing: which neighbours are heard, which hear this node, and which links have failed.

mod conditions;
mod link;
mod pace;
mod rules;
mod signal;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::hint::black_box;

pub use conditions::Conditions;
pub use link::{Link, LinkStatus};
pub use rules::LinkRules;
use signal::{Channel, Trend};
pub use signal::{Outlook, Quality};

use super::{FrameLosses, HopMap};
use crate::{
    Arrival, Context, Control, Duration, Failure, Frame, Hop, Identity, IfaceId, Instant, Packet,
    Receipt, Table, Usage, earliest,
};

/// What a failed frame says of its link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Nothing, and the frame is to be dropped. It was lost in a queue, or it is a TCP segment that has
    /// collided: sent again, it would hide the load from TCP, which would then fill every queue.
    Congestion,
    /// Collisions may be the cause, so the link deserves another try.
    Retry,
    /// The link is broken.
    Broken,
}

/// Judges the links to a node's neighbours, by the [`LinkRules`] of its protocol.
///
/// The protocol shows it every frame that it receives ([`hear`](Self::hear),
/// [`hear_data`](Self::hear_data)) and every one that fails ([`fail`](Self::fail)). It takes the
/// neighbours that have fallen silent from [`pop_silent`](Self::pop_silent), and asks for a link's
/// [`status`](Self::status) before it routes over it. A link is two-way once a unicast message has
/// come over it, or the protocol has other [proof](Self::prove). That also restores a broken one.
#[derive(Clone, Debug)]
pub struct LinkMonitor<T = ()> {
    rules: LinkRules,
    links: HopMap<Link<T>>,
    channels: BTreeMap<IfaceId, Channel>,
    conditions: BTreeMap<IfaceId, Conditions>,
    /// No link falls silent before then.
    sweep: Option<Instant>,
    breaks: u64,
    checks: u64,
}

/// What the protocol tells it.
impl<T: Default> LinkMonitor<T> {
    /// A monitor that knows no neighbour yet.
    pub fn new(rules: LinkRules) -> Self {
        let (links, channels, conditions) = Default::default();
        Self { rules, links, channels, conditions, sweep: None, breaks: 0, checks: 0 }
    }

    /// Notes a sound control message. Returns the link that had to make room, if one did.
    pub fn hear(&mut self, now: Instant, control: &Control) -> Option<Hop> {
        let evicted = self.admit(now, control.from);
        self.hear_frame(now, control.from, control.signal_dbm);
        if !control.broadcast {
            self.prove(now, control.from);
        }
        evicted
    }

    /// Notes a data packet from a known neighbour.
    pub fn hear_data(&mut self, cx: &Context, arrival: Option<Arrival>) {
        if let Some((hop, arrival)) = arrival.and_then(|arrival| Some((arrival.hop()?, arrival))) {
            self.hear_frame(cx.now, hop, arrival.signal_dbm);
            self.note_packet(cx.now, hop);
        }
    }

    /// The frame that was just [heard](Self::hear_frame) held a data packet for this node to take.
    pub fn note_packet(&mut self, now: Instant, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.pace.note_packet(now);
        }
    }

    /// Notes any other frame from a known neighbour.
    pub fn hear_frame(&mut self, now: Instant, hop: Hop, signal_dbm: Option<f32>) {
        let Some(link) = self.links.get_mut(hop) else { return };
        link.heard = now;
        if std::mem::take(&mut link.is_silent) {
            self.sweep = earliest([self.sweep, link.expiry()]);
        }
        if let Some((rules, dbm)) = self.rules.signal.zip(signal_dbm) {
            link.measure(self.channels.entry(hop.iface).or_default(), rules, now, dbm);
        }
    }

    /// Notes an acknowledgment, which shows that the link works both ways. From the first one on, a
    /// link gets fewer tries where frames seldom need a second.
    pub fn take_receipt(&mut self, now: Instant, receipt: &Receipt) {
        let hop = receipt.hop;
        self.conditions.entry(hop.iface).or_default().take_receipt(receipt);
        self.prove(now, hop);
        let Some(link) = self.links.get_mut(hop) else { return };
        (link.acknowledged, link.losses) = (now, FrameLosses::default());
        link.is_fast |= !conditions::is_slow(receipt.mbps);
        if let Some((rules, dbm)) = self.rules.signal.zip(receipt.signal_dbm) {
            link.measure(self.channels.entry(hop.iface).or_default(), rules, now, dbm);
        }
    }

    /// Notes for what share of the time an interface has found its channel busy.
    pub fn note_load(&mut self, iface: IfaceId, busy: f32) {
        self.conditions.entry(iface).or_default().note_load(busy);
    }

    /// Makes an entry for a neighbour that has none, as if it had just been heard. In a full table it
    /// takes the place of the one that is silent longest, which is returned. If that one's hellos are
    /// still coming, the newcomer gets none: each message would displace the next to speak.
    pub fn admit(&mut self, now: Instant, hop: Hop) -> Option<Hop> {
        if self.links.get(hop).is_some() {
            return None;
        }
        let mut evicted = None;
        if self.links.len() == self.rules.max_neighbours {
            let (quietest, link) = self.links.iter().min_by_key(|(_, link)| link.heard)?;
            link.expiry().is_none_or(|expiry| expiry <= now).then_some(())?;
            self.remove(quietest);
            evicted = Some(quietest);
        }
        self.links.admit(hop, self.rules.max_neighbours, || Link { heard: now, ..Link::default() });
        evicted
    }

    /// The neighbour sends hellos. After a silence of `due` it is overdue, and a failed frame gets no
    /// second try. After one of `hold` it is gone.
    pub fn expect_hellos(&mut self, hop: Hop, due: Duration, hold: Duration) {
        if let Some(link) = self.links.get_mut(hop) {
            link.hellos = Some((due, hold));
            self.sweep = earliest([self.sweep, link.expiry()]);
        }
    }

    /// Silence no longer says anything of this neighbour.
    pub fn expect_no_hellos(&mut self, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.hellos = None;
        }
    }

    /// A hello did not come. Frames that fade away are never measured, so a link within reach of fading
    /// would otherwise look stronger than it is.
    pub fn note_lost_hello(&mut self, now: Instant, hop: Hop) {
        let trend = self.links.get_mut(hop).and_then(|link| link.trend.as_mut());
        if let Some((trend, channel)) = trend.zip(self.channels.get(&hop.iface)) {
            trend.note_loss(channel, now);
        }
    }

    /// The neighbour has shown that it hears this node.
    pub fn prove(&mut self, now: Instant, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.handshake.prove(now);
            link.is_broken = false;
        }
    }

    /// The neighbour has said that it does not.
    pub fn revoke(&mut self, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.handshake.revoke();
        }
    }

    /// Ends a series of failed frames, for a protocol whose hellos vouch for the link anew.
    pub fn forgive_failures(&mut self, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.losses = FrameLosses::default();
        }
    }

    /// The neighbour has said how well it receives this node.
    pub fn report_quality(&mut self, hop: Hop, quality: Option<Quality>) {
        if let Some(link) = self.links.get_mut(hop) {
            link.reported = quality;
        }
    }

    /// A unicast frame has gone to `hop`.
    pub fn note_use(&mut self, now: Instant, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.used = Some(now);
        }
    }

    /// Judges a failed frame, and [breaks](Self::break_link) the link if that is the verdict.
    pub fn fail(&mut self, now: Instant, failure: &Failure) -> Verdict {
        self.fail_with_header(now, failure, |_| None)
    }

    /// The same for a protocol with a routing header, in which `next_header` finds the packet's own IP
    /// protocol.
    pub fn fail_with_header(
        &mut self,
        now: Instant,
        failure: &Failure,
        next_header: impl FnOnce(&[u8]) -> Option<u8>,
    ) -> Verdict {
        let hop = failure.hop;
        if !failure.is_unanswered() {
            return Verdict::Congestion;
        }
        // A link whose signal is unknown gets the tries of a fair one.
        let quality = match self.quality(now, hop) {
            Some(Quality::Good) if self.measured(now, hop).is_none() => Quality::Fair,
            quality => quality.unwrap_or(Quality::Fair),
        };
        let limits = self.rules.allowed_frame_loss;
        let allowed = self.conditions(hop.iface).allowed_loss(self.outlook(now, hop), limits);
        let allowed = allowed.unwrap_or(limits[quality as usize]);
        let is_tcp = matches!(failure.frame, Frame::Data(data)
            if next_header(data.header).unwrap_or(data.packet.protocol) == Packet::TCP);
        let span = self.rules.collision_time;
        // A broken link that the protocol has taken into use again gets its tries again.
        let is_open = |link: &&mut Link<T>| !link.is_lost() || link.used.is_some();
        if let Some(link) = self.links.get_mut(hop).filter(is_open) {
            // Frames that were queued behind this one, or that meet a real break, are sent again.
            let is_first = link.losses.ended_before(link.heard);
            let losses = link.losses.count(now, link.heard);
            let is_busy = match failure.frame {
                Frame::Data(_) => is_tcp && now - link.heard < span,
                Frame::Control(_) => link.pace.is_busy_within(now, span),
            };
            // The count is at its most only if frames fail with no delay, which no collision causes.
            if is_busy && losses < u8::MAX {
                link.losses.restart_series();
                return if is_tcp && is_first { Verdict::Congestion } else { Verdict::Retry };
            }
            if losses <= allowed && !link.is_overdue(now) {
                return Verdict::Retry;
            }
        }
        self.break_link(hop);
        Verdict::Broken
    }

    /// Gives a link up until the neighbour shows that it hears this node. Returns whether it had been
    /// neither broken nor silent.
    pub fn break_link(&mut self, hop: Hop) -> bool {
        let Some(link) = self.links.get_mut(hop) else { return false };
        let was_alive = !link.is_lost();
        (link.is_broken, link.used) = (true, None);
        link.handshake.revoke();
        self.breaks += u64::from(was_alive);
        was_alive
    }

    /// Counts a check of the link, if the wait since the last is over. The protocol then sends a message
    /// that the neighbour must answer by unicast.
    pub fn take_check(&mut self, now: Instant, hop: Hop) -> bool {
        let (first, longest) = self.rules.check_waits;
        let due =
            self.links.get_mut(hop).is_some_and(|link| link.handshake.ask(now, first, longest));
        self.checks += u64::from(due);
        due
    }

    /// The same, but only if the link lacks a proof that it needs, or soon will.
    pub fn take_needed_check(&mut self, cx: &Context, hop: Hop) -> bool {
        let is_needed = self.links.get(hop).is_some_and(|link| {
            !self.is_trusted(cx.identity, hop, link)
                && !link.is_proved_within(cx.now, self.rules.proof_lifetime / 2)
        });
        is_needed && self.take_check(cx.now, hop)
    }

    /// Returns a neighbour whose hellos have ceased. Call it at the deadline, until it returns none.
    pub fn pop_silent(&mut self, cx: &Context) -> Option<Hop> {
        self.sweep.filter(|sweep| *sweep <= cx.now)?;
        for (hop, link) in self.links.iter_mut() {
            if let Some((used, (_, hold))) = link.used.zip(link.hellos)
                && self.rules.use_excuses_silence
                && cx.identity.has_feedback(hop.iface)
            {
                link.excused_until = used + hold;
            }
        }
        let first = self.links.iter().filter_map(|(hop, link)| Some((link.expiry()?, hop))).min();
        self.sweep = first.map(|(end, _)| end);
        let (_, hop) = first.filter(|(end, _)| *end <= cx.now)?;
        let link = self.links.get_mut(hop)?;
        self.breaks += u64::from(!link.is_broken);
        (link.is_silent, link.used) = (true, None);
        link.handshake.revoke();
        Some(hop)
    }

    /// Forgets a neighbour, with the protocol's notes.
    pub fn remove(&mut self, hop: Hop) {
        self.retain(|other, _| other != hop);
    }

    /// Forgets the neighbours that `keep` rejects.
    pub fn retain(&mut self, keep: impl Fn(Hop, &Link<T>) -> bool) {
        self.links.retain(keep);
    }

    /// Forgets an interface that has gone down, and its neighbours.
    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.retain(|hop, _| hop.iface != iface);
        self.channels.remove(&iface);
        self.conditions.remove(&iface);
    }
}

/// What it tells the protocol.
impl<T> LinkMonitor<T> {
    /// Whether routes may lead over `hop`.
    pub fn status(&self, now: Instant, identity: &Identity, hop: Hop) -> LinkStatus {
        match self.links.get(hop) {
            Some(link) if link.is_broken => LinkStatus::Broken,
            None | Some(Link { is_silent: true, .. }) => LinkStatus::Silent,
            Some(link)
                if self.is_trusted(identity, hop, link)
                    || link.is_proved_within(now, self.rules.proof_lifetime) =>
            {
                LinkStatus::Usable
            }
            Some(_) => LinkStatus::Unproved,
        }
    }

    /// Whether its status is [`LinkStatus::Usable`].
    pub fn is_usable(&self, cx: &Context, hop: Hop) -> bool {
        self.status(cx.now, cx.identity, hop) == LinkStatus::Usable
    }

    /// Where to send a message that every neighbour on `iface` needs: to all, and a copy over each link
    /// that is [busy](LinkRules::collision_time) and in use. A broadcast has no retries, so along a
    /// saturated path most are lost.
    pub fn broadcast_hops(&self, now: Instant, iface: IfaceId) -> impl Iterator<Item = Hop> {
        let span = self.rules.collision_time;
        let busy = self.links.iter().filter(move |(hop, link)| {
            let is_in_use = hop.iface == iface && link.is_used_within(now, span);
            is_in_use && link.pace.is_busy_within(now, span)
        });
        std::iter::once(Hop::broadcast(iface)).chain(busy.map(|(hop, _)| hop))
    }

    /// The quality of the neighbour's signal here, if that is measured.
    pub fn measured(&self, now: Instant, hop: Hop) -> Option<Quality> {
        let (rules, trend) = self.rules.signal.zip(self.links.get(hop)?.trend.as_ref())?;
        Some(trend.quality(self.channels.get(&hop.iface)?, now + rules.horizon, rules.margin))
    }

    /// That signal in more detail.
    pub fn outlook(&self, now: Instant, hop: Hop) -> Option<Outlook> {
        Some(self.links.get(hop)?.trend.as_ref()?.outlook(self.channels.get(&hop.iface)?, now))
    }

    /// What an interface has learnt from receipts and from its load.
    pub fn conditions(&self, iface: IfaceId) -> Conditions {
        self.conditions.get(&iface).copied().unwrap_or_default()
    }

    /// The worse of what the two ends measure, if either does.
    pub fn quality(&self, now: Instant, hop: Hop) -> Option<Quality> {
        self.measured(now, hop).max(self.links.get(hop)?.reported)
    }

    /// For [`Protocol::prefetch`](crate::Protocol::prefetch).
    pub fn prefetch(&self, hop: Hop) {
        if let Some(link) = self.links.get(hop) {
            black_box((link.heard, link.is_silent, link.trend.as_ref().map(Trend::level)));
        }
    }

    /// The link to `hop`.
    pub fn get(&self, hop: Hop) -> Option<&Link<T>> {
        self.links.get(hop)
    }

    /// The protocol's notes on `hop`.
    pub fn notes(&self, hop: Hop) -> Option<&T> {
        self.links.get(hop).map(|link| &link.notes)
    }

    /// The protocol's notes on `hop`, to change.
    pub fn notes_mut(&mut self, hop: Hop) -> Option<&mut T> {
        self.links.get_mut(hop).map(|link| &mut link.notes)
    }

    /// Every link, by interface and then address.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Hop, &Link<T>)> {
        self.links.iter()
    }

    /// The notes on every link in the same order, to change.
    pub fn all_notes_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.links.values_mut().iter_mut().map(|link| &mut link.notes)
    }

    /// When to call [`pop_silent`](Self::pop_silent).
    pub fn deadline(&self) -> Option<Instant> {
        self.sweep
    }

    /// How many links have broken or fallen silent.
    pub fn breaks(&self) -> u64 {
        self.breaks
    }

    /// How many checks have been taken.
    pub fn checks(&self) -> u64 {
        self.checks
    }

    /// The links, for people to read.
    pub fn table(&self, now: Instant, identity: &Identity) -> Table {
        let rows = self.iter().map(|(hop, link)| {
            let quality = self.quality(now, hop).map_or("-".into(), |known| format!("{known:?}"));
            [
                hop.neighbour.to_string(),
                hop.iface.0.to_string(),
                Table::time_left(Some(now), link.heard),
                format!("{:?}", self.status(now, identity, hop)).to_lowercase(),
                quality.to_lowercase(),
            ]
        });
        Table::new("Neighbours", ["Address", "Interface", "Silent", "Link", "Signal"], rows)
    }

    /// Its size and bound.
    pub fn usage(&self) -> Usage {
        Usage::new("neighbours", self.links.len(), self.rules.max_neighbours)
    }

    fn is_trusted(&self, identity: &Identity, hop: Hop, link: &Link<T>) -> bool {
        self.rules.trusts_feedback && !link.is_broken && identity.has_feedback(hop.iface)
    }
}
