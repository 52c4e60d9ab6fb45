//! Local connectivity: which links work, and in both directions (6.8, 6.10).
//!
//! Link-layer feedback tells that for free. Without it, hellos show only that a neighbour can be
//! heard, so a next hop in use is also checked with a unicast request for itself. The RFC is content
//! with hearing it, so without `VerifyLinks` only a silent one is checked.

use std::hint::black_box;

use manet_core::parts::{Link, LinkMonitor, LinkRules, Timers, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Duration, Failure, Frame, Hop, IfaceId, Instant,
    Overheard, Packet, Receipt, Table, Usage, earliest, row,
};

use super::table::RouteTable;
use super::{AodvParams, Tables};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Timer {
    /// The last hello is too old for silence to mean a break (6.9).
    Hellos,
    /// A RREP-ACK is overdue.
    Ack,
    /// It is time to send a check, or the last one went unanswered.
    Check,
}

const TIMERS: [Timer; 3] = [Timer::Hellos, Timer::Ack, Timer::Check];

/// What the passing of time asks of the node.
pub enum Timeout {
    /// To invalidate the routes through this neighbour.
    Lost(Hop),
    /// To check this link, and then to [await the answer](Links::await_answer).
    Check(Hop),
}

#[derive(Clone, Debug, Default)]
struct Notes {
    blacklisted_until: Instant,
    /// Whether a check has been sent and its answer is awaited.
    is_asked: bool,
    /// The source and destination of the last packet that it was given to relay.
    relaying: Option<(Addr, Addr)>,
}

manet_core::counters!(Counts: link_breaks, link_checks, blacklistings);

#[derive(Clone, Debug)]
pub struct Links {
    monitor: LinkMonitor<Notes>,
    timers: Timers<(Hop, Timer)>,
    blacklistings: u64,
    /// `VerifyLinks`.
    verifies: bool,
}

/// A request or a reply makes a route to its previous hop (6.5, 6.7).
pub fn add_neighbour_route(cx: &mut Context, tables: &mut Tables, hop: Hop) {
    let Tables { params, routes, links, .. } = tables;
    if links.may_route_directly(cx, params, routes, hop) {
        routes.add_neighbour(cx, hop, cx.now + params.active_route_timeout);
    }
}

impl Links {
    pub fn new(params: &AodvParams) -> Self {
        // The timers pace the checks, and the monitor only counts them.
        let rules = LinkRules::default()
            .max_neighbours(params.max_routes)
            .telling_weak_links(params.avoid_weak_links, params.allowed_frame_loss)
            .collision_time(params.collision_time)
            .check_waits(Duration::ZERO, Duration::ZERO);
        Self {
            monitor: LinkMonitor::new(rules),
            timers: Timers::default(),
            blacklistings: 0,
            verifies: params.verify_links,
        }
    }

    pub fn hear(&mut self, now: Instant, hop: Hop) {
        if let Some(evicted) = self.monitor.admit(now, hop) {
            self.reset(evicted);
        }
        self.monitor.hear_frame(now, hop, None);
    }

    pub fn prefetch(&self, hop: Hop) {
        self.monitor.prefetch(hop);
        black_box(self.monitor.notes(hop).map(|notes| notes.blacklisted_until));
    }

    pub fn hear_control(&mut self, now: Instant, control: &Control) {
        if let Some(evicted) = self.monitor.hear(now, control) {
            self.reset(evicted);
        }
        if !control.broadcast {
            self.confirm(now, control.from);
        }
    }

    pub fn hear_data(&mut self, cx: &Context, arrival: Option<Arrival>) {
        self.monitor.hear_data(cx, arrival);
    }

    /// A passive acknowledgment: the next hop is heard relaying the flow that it was last given
    /// (6.10).
    pub fn overhear(&mut self, cx: &Context, params: &AodvParams, overheard: Overheard) {
        let Some(hop) = overheard.from.hop().filter(|hop| cx.is_peer(hop.neighbour)) else {
            return;
        };
        self.monitor.hear_frame(cx.now, hop, overheard.from.signal_dbm);
        if !params.passive_ack {
            return;
        }
        self.hear(cx.now, hop);
        if let (Frame::Data(data), Some(notes)) = (overheard.frame, self.monitor.notes_mut(hop))
            && notes.relaying == Some((data.packet.source, data.packet.destination))
        {
            notes.relaying = None;
            self.confirm(cx.now, hop);
        }
    }

    pub fn take_receipt(&mut self, now: Instant, receipt: &Receipt) {
        self.monitor.take_receipt(now, receipt);
    }

    pub fn is_weak(&self, now: Instant, hop: Hop) -> bool {
        self.monitor.is_weak(now, hop)
    }

    /// A hello has come. For a DELETE_PERIOD, a silence of `hold` now means a break (6.9).
    pub fn expect_hellos(&mut self, now: Instant, params: &AodvParams, hop: Hop, hold: Duration) {
        if self.monitor.get(hop).is_some() {
            self.monitor.expect_hellos(hop, hold, hold);
            self.timers.set((hop, Timer::Hellos), now + params.delete_period);
        }
    }

    pub fn last_heard(&self, hop: Hop) -> Option<Instant> {
        self.monitor.get(hop).map(Link::heard)
    }

    pub fn note_use(&mut self, now: Instant, hop: Hop) {
        self.monitor.note_use(now, hop);
    }

    /// A data packet went to `hop`. Without feedback, something else must show that it arrives.
    pub fn note_packet(&mut self, cx: &Context, params: &AodvParams, hop: Hop, packet: &Packet) {
        self.note_use(cx.now, hop);
        if cx.identity.has_feedback(hop.iface) {
            return;
        }
        if self.monitor.get(hop).is_none() {
            self.hear(cx.now, hop);
        }
        if let Some(notes) = self.monitor.notes_mut(hop) {
            notes.relaying = Some((packet.source, packet.destination));
        }
        if !self.is_confirmed(cx.now, params, hop) {
            self.start_check(cx.now, params, hop);
        }
    }

    /// A link that may be one-way must not displace a route that works, unless the link layer would
    /// tell at once. If that route is in use, the link is checked so that it can.
    pub fn may_route_directly(
        &mut self,
        cx: &Context,
        params: &AodvParams,
        routes: &RouteTable,
        hop: Hop,
    ) -> bool {
        if self.is_weak(cx.now, hop) {
            return false;
        }
        if !self.verifies {
            return true;
        }
        if self.is_blacklisted(cx.now, hop) {
            return false;
        }
        if cx.identity.has_feedback(hop.iface) || self.is_confirmed(cx.now, params, hop) {
            return true;
        }
        match routes.get(hop.neighbour.into()).filter(|e| e.valid && e.hop != hop) {
            Some(detour) if cx.now < detour.sourced_until || !detour.precursors.is_empty() => {
                if detour.hops > 1 {
                    self.start_check(cx.now, params, hop);
                }
                false
            }
            _ => true,
        }
    }

    /// A hello does not show that a link which failed works again: if it is one-way, each hello
    /// would undo the detour and cost a packet. A route discovery has to find the neighbour first.
    pub fn doubts_hellos(&self, cx: &Context, routes: &RouteTable, hop: Hop) -> bool {
        self.verifies
            && cx.identity.has_feedback(hop.iface)
            && self.monitor.get(hop).is_some_and(Link::is_broken)
            && !routes.get(hop.neighbour.into()).is_some_and(|e| e.valid && e.hop == hop)
    }

    pub fn await_ack(&mut self, now: Instant, params: &AodvParams, hop: Hop) {
        if self.monitor.get(hop).is_some() {
            self.timers.set_no_later((hop, Timer::Ack), now + params.next_hop_wait);
        }
    }

    /// A reply has arrived after all, so the link is two-way (6.8).
    pub fn acknowledge(&mut self, hop: Hop) {
        if let Some(notes) = self.monitor.notes_mut(hop) {
            notes.blacklisted_until = Instant::ZERO;
            self.timers.cancel((hop, Timer::Ack));
        }
    }

    pub fn count_check(&mut self, now: Instant, hop: Hop) {
        self.monitor.take_check(now, hop);
    }

    /// A check has been sent, or may be at the time that `outcome` gives.
    pub fn await_answer(
        &mut self,
        now: Instant,
        params: &AodvParams,
        hop: Hop,
        outcome: Result<(), Instant>,
    ) {
        if let Some(notes) = self.monitor.notes_mut(hop) {
            notes.is_asked |= outcome.is_ok();
            let due = outcome.err().unwrap_or(now + params.ring_traversal_time(1));
            self.timers.set((hop, Timer::Check), due);
        }
    }

    pub fn is_blacklisted(&self, now: Instant, hop: Hop) -> bool {
        self.monitor.notes(hop).is_some_and(|notes| now < notes.blacklisted_until)
    }

    pub fn blacklist(&mut self, now: Instant, params: &AodvParams, hop: Hop) {
        if let Some(notes) = self.monitor.notes_mut(hop) {
            self.blacklistings += 1;
            notes.blacklisted_until = now + params.black_list_timeout;
        }
    }

    pub fn fail(&mut self, now: Instant, failure: &Failure) -> Verdict {
        // A request restores a broken link without any proof, so a reply on it deserves its tries too.
        self.note_use(now, failure.hop);
        let verdict = self.monitor.fail(now, failure);
        if verdict == Verdict::Broken {
            self.reset(failure.hop);
        }
        verdict
    }

    pub fn break_link(&mut self, hop: Hop) {
        self.monitor.break_link(hop);
        self.reset(hop);
    }

    /// The neighbour's address is now this node's own.
    pub fn stop_checking(&mut self, address: Addr) {
        self.timers.retain(|(hop, _)| hop.neighbour != address);
    }

    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.monitor.forget_interface(iface);
        self.timers.retain(|(hop, _)| hop.iface != iface);
    }

    /// Call it at the deadline, until it returns none.
    pub fn pop_due(&mut self, cx: &Context, params: &AodvParams) -> Option<Timeout> {
        let has_failed = |link: &Link<Notes>| {
            link.notes.is_asked && link.unanswered_checks() > params.allowed_hello_loss
        };
        while let Some((hop, timer)) = self.timers.pop_due(cx.now) {
            match timer {
                Timer::Hellos => self.monitor.expect_no_hellos(hop),
                Timer::Ack => {
                    self.blacklist(cx.now, params, hop);
                    // One lost frame does not prove a break. An answer lifts the blacklisting.
                    if self.verifies {
                        self.start_check(cx.now, params, hop);
                    }
                }
                Timer::Check if !self.verifies && self.is_confirmed(cx.now, params, hop) => {
                    self.confirm(cx.now, hop)
                }
                Timer::Check if self.monitor.get(hop).is_some_and(has_failed) => {
                    if self.verifies {
                        self.blacklist(cx.now, params, hop);
                    }
                    self.break_link(hop);
                    return Some(Timeout::Lost(hop));
                }
                Timer::Check => return Some(Timeout::Check(hop)),
            }
        }
        let silent = self.monitor.pop_silent(cx)?;
        self.reset(silent);
        Some(Timeout::Lost(silent))
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.timers.deadline(), self.monitor.deadline()])
    }

    pub fn table(&self, now: Instant) -> Table {
        let rows = self.monitor.iter().map(|(hop, link)| {
            let blacklisted = Some(link.notes.blacklisted_until).filter(|until| now < *until);
            let silent = Table::time_left(Some(now), link.heard());
            row![hop.neighbour, hop.iface.0, silent, Table::time_left(blacklisted, now)]
        });
        Table::new("Neighbours", ["Address", "Interface", "Silent", "Blacklisted"], rows)
    }

    pub fn counters(&self) -> Vec<Counter> {
        let (link_breaks, link_checks) = (self.monitor.breaks(), self.monitor.checks());
        Counts { link_breaks, link_checks, blacklistings: self.blacklistings }.counters()
    }

    pub fn usage(&self) -> [Usage; 2] {
        let links = self.monitor.usage();
        [links, Usage::new("link timers", self.timers.len(), links.bound * TIMERS.len())]
    }

    /// The neighbour has shown that it hears this node. Only the answer to a check lifts a
    /// blacklisting: a link that is fading lets a message through now and then.
    fn confirm(&mut self, now: Instant, hop: Hop) {
        let Some(notes) = self.monitor.notes_mut(hop) else { return };
        let is_blacklisted = now < notes.blacklisted_until;
        if is_blacklisted && !notes.is_asked && self.timers.get((hop, Timer::Check)).is_none() {
            return;
        }
        notes.is_asked = false;
        self.monitor.prove(now, hop);
        self.timers.cancel((hop, Timer::Check));
        if self.verifies {
            self.acknowledge(hop);
        }
    }

    /// To the RFC, any packet from a next hop shows that its link works (6.10).
    fn is_confirmed(&self, now: Instant, params: &AodvParams, hop: Hop) -> bool {
        let Some(link) = self.monitor.get(hop) else { return false };
        link.is_proved_within(now, params.active_route_timeout)
            || !self.verifies && now - link.heard() < params.hello_hold()
    }

    /// The first check leaves time for a passive acknowledgment.
    fn start_check(&mut self, now: Instant, params: &AodvParams, hop: Hop) {
        if self.monitor.get(hop).is_some() && self.timers.get((hop, Timer::Check)).is_none() {
            self.timers.set((hop, Timer::Check), now + params.next_hop_wait);
        }
    }

    /// Expects nothing more of a link that is gone. Only its blacklisting lasts.
    fn reset(&mut self, hop: Hop) {
        if let Some(notes) = self.monitor.notes_mut(hop) {
            (notes.is_asked, notes.relaying) = (false, None);
        }
        self.monitor.expect_no_hellos(hop);
        TIMERS.into_iter().for_each(|timer| self.timers.cancel((hop, timer)));
    }
}
