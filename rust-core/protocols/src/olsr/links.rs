//! The link set: link sensing (7), link-layer notification (13) and hysteresis (14).
//!
//! Each link tuple is the notes of a monitor's link. The tuple's times say whether the link is
//! symmetric. The monitor judges failed frames, and says which neighbours are overdue.

use std::sync::Arc;

use manet_core::parts::{Link, LinkMonitor, LinkRules, Seq16, Verdict, text};
use manet_core::{
    Addr, Arrival, Context, Control, Duration, Failure, Hop, IfaceId, Instant, PacketId, Receipt,
    Table, Usage, earliest, row,
};

use super::neighbourhood::Neighbourhood;
use super::wire::{Hello, LinkType, Message, NeighbourType};
use super::{OlsrParams, Willingness};

/// A longer gap in a neighbour's packet numbers is an absence or a restart, and says no more of fading.
const MOST_MISSING: u16 = 3;

/// A link tuple (4.2.1, 14.1). Each of its times has expired once it is reached.
#[derive(Clone, Debug, Default)]
struct LinkTuple {
    /// The neighbour's main address, willingness and HELLO interval, from its last HELLO.
    main: Addr,
    willingness: Willingness,
    interval: Duration,
    /// L_time.
    until: Instant,
    symmetric_until: Instant,
    asymmetric_until: Instant,
    lost_until: Instant,
    /// Either end has given it up, and it has not been symmetric since.
    given_up: bool,
    /// It is weak, and a better link leads to the neighbour in two hops.
    is_spare: bool,
    /// The neighbour does not need it either, so it counts as asymmetric.
    is_bypassed: bool,
    /// The number of the last packet.
    packet: Option<Seq16>,
    hysteresis: Option<Hysteresis>,
}

/// How many of a neighbour's packets arrive (14.3).
#[derive(Clone, Debug)]
struct Hysteresis {
    quality: f64,
    pending: bool,
    /// The number of the last packet, when that came, and how many HELLO intervals have passed since.
    packet: Seq16,
    heard: Instant,
    silences: u32,
}

/// All that the neighbour set and the routes know of a symmetric link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymmetricLink {
    pub main: Addr,
    pub willingness: Willingness,
    /// A HELLO should have come by now.
    pub overdue: bool,
    /// It is kept only because the neighbour has selected this node.
    pub is_spare: bool,
}

impl LinkTuple {
    /// How a HELLO lists it, if at all (6.2, 14.2).
    fn link_type(&self, now: Instant) -> Option<LinkType> {
        match () {
            () if now < self.lost_until => Some(LinkType::Lost),
            () if self.is_pending() => None,
            () if now < self.symmetric_until && !self.is_bypassed => Some(LinkType::Symmetric),
            () if now < self.asymmetric_until => Some(LinkType::Asymmetric),
            () => Some(LinkType::Lost),
        }
    }

    fn is_pending(&self) -> bool {
        self.hysteresis.as_ref().is_some_and(|hysteresis| hysteresis.pending)
    }

    fn is_symmetric(&self, now: Instant) -> bool {
        self.link_type(now) == Some(LinkType::Symmetric)
    }

    /// A link is symmetric while the neighbour's HELLOs list it as heard (7.1.1). Returns whether the
    /// neighbour is waiting for this node's HELLO to mend a link that one of them gave up.
    fn hear_hello(
        &mut self,
        now: Instant,
        validity: Duration,
        listed: Option<LinkType>,
        params: &OlsrParams,
    ) -> bool {
        let before = self.link_type(now);
        self.asymmetric_until = now + validity;
        match listed {
            Some(LinkType::Lost) => {
                self.given_up |= now < self.symmetric_until;
                self.symmetric_until = now;
            }
            Some(LinkType::Symmetric | LinkType::Asymmetric) => {
                self.symmetric_until = now + validity;
                self.until = self.symmetric_until + params.neighbour_hold_time;
            }
            Some(LinkType::Unspecified) | None => {}
        }
        self.until = self.until.max(self.asymmetric_until);
        if params.restore_links && !self.is_pending() {
            self.lost_until = Instant::ZERO;
        }
        let mending = self.given_up && self.link_type(now) != before;
        self.given_up &= !self.is_symmetric(now);
        mending
    }

    /// A packet raises the quality, and its number shows how many went missing before it (14.3).
    fn hear_packet(&mut self, now: Instant, seq: Seq16, params: &OlsrParams) {
        let Some(Hysteresis { packet, silences, .. }) = self.hysteresis else { return };
        if seq.is_newer_than(packet) {
            let missing = u32::from(seq.0.wrapping_sub(packet.0) - 1);
            self.miss_packets(now, missing.saturating_sub(silences), params);
        }
        let Some(link) = &mut self.hysteresis else { return };
        (link.packet, link.heard, link.silences) = (seq, now, 0);
        if seq != packet {
            link.quality += params.hysteresis_scaling * (1.0 - link.quality);
            if link.pending && link.quality > params.hysteresis_high {
                (link.pending, self.lost_until) = (false, Instant::ZERO);
            }
        }
    }

    fn miss_packets(&mut self, now: Instant, count: u32, params: &OlsrParams) {
        let Some(link) = &mut self.hysteresis else { return };
        // Not `powi`, whose rounding differs between platforms.
        (0..count).for_each(|_| link.quality *= 1.0 - params.hysteresis_scaling);
        if link.quality < params.hysteresis_low && !link.pending {
            link.pending = true;
            self.lost_until = self.until.min(now + params.neighbour_hold_time);
        }
    }

    /// When the next interval of silence ends, which counts as a lost packet (14.3).
    fn silence_end(&self) -> Option<Instant> {
        self.hysteresis.as_ref().map(|link| link.heard + self.interval * (link.silences + 1))
    }
}

/// The links by local interface and neighbour's interface.
#[derive(Clone, Debug)]
pub struct Links {
    params: Arc<OlsrParams>,
    monitor: LinkMonitor<LinkTuple>,
    /// No link changes by itself before then.
    sweep: Option<Instant>,
    /// The symmetric links may have changed.
    changed: bool,
    /// How many symmetric links the link layer has given up.
    breaks: u64,
}

impl Links {
    pub fn new(params: &Arc<OlsrParams>) -> Self {
        let rules = LinkRules::default()
            .max_neighbours(params.max_neighbours)
            .telling_weak_links(params.avoid_weak_links, params.allowed_frame_loss)
            .collision_time(params.collision_time);
        Self {
            params: params.clone(),
            monitor: LinkMonitor::new(rules),
            sweep: None,
            changed: false,
            breaks: 0,
        }
    }

    pub fn hear_packet(&mut self, now: Instant, control: &Control, seq: Seq16) {
        let before = self.symmetric(now, control.from);
        let last = self.monitor.notes_mut(control.from).and_then(|tuple| tuple.packet.replace(seq));
        if let Some(last) = last.filter(|last| seq.is_newer_than(*last)) {
            let missing = (seq.0.wrapping_sub(last.0) - 1).min(MOST_MISSING);
            (0..missing).for_each(|_| self.monitor.note_lost_hello(now, control.from));
        }
        self.monitor.hear_frame(now, control.from, control.signal_dbm);
        if let Some(tuple) = self.monitor.notes_mut(control.from) {
            tuple.hear_packet(now, seq, &self.params);
        }
        self.note_change(now, control.from, before);
    }

    /// A neighbour that sends data is not overdue.
    pub fn hear_data(&mut self, cx: &Context, arrival: Option<Arrival>) {
        if let Some(hop) = arrival.and_then(|arrival| arrival.hop()) {
            self.hear(cx.now, hop, |monitor| monitor.hear_data(cx, arrival));
        }
    }

    pub fn overhear(&mut self, now: Instant, from: Arrival) {
        if let Some(hop) = from.hop().filter(|_| self.params.avoid_weak_links) {
            self.hear(now, hop, |monitor| monitor.hear_frame(now, hop, from.signal_dbm));
        }
    }

    pub fn take_receipt(&mut self, now: Instant, receipt: &Receipt) {
        self.hear(now, receipt.hop, |monitor| monitor.take_receipt(now, receipt));
    }

    /// Makes or updates the tuple of a HELLO's sender, if there is room. `seq` is its packet's number.
    /// Returns whether the neighbour is waiting for this node's HELLO.
    pub fn hear_hello(
        &mut self,
        cx: &Context,
        near: &Neighbourhood,
        from: Hop,
        seq: Seq16,
        message: Message,
        hello: Hello,
    ) -> Option<bool> {
        let (now, params, before) = (cx.now, &*self.params, self.symmetric(cx.now, from));
        let own = cx.identity.interface(from.iface).map(|iface| iface.address);
        let listed = hello.entries().filter(|(_, address)| Some(*address) == own);
        // ns-3's OLSR lists an address once for each link to its node, so any link may be meant.
        let listed =
            listed.map(|(code, _)| code.link).filter(|link| *link != LinkType::Unspecified);

        self.monitor.admit(now, from);
        // Only L_time ends a link.
        self.monitor.expect_hellos(from, hello.interval, Duration::MAX);
        // A neighbour that selects this node over a weak link has no better one.
        let is_selected = || {
            hello
                .entries()
                .any(|(code, address)| code.neighbour == NeighbourType::Mpr && Some(address) == own)
        };
        let is_spare = self.monitor.is_weak(now, from)
            && near.relays_to(message.originator).any(|hop| !self.monitor.is_weak(now, hop));
        let tuple = self.monitor.notes_mut(from)?;
        (tuple.main, tuple.willingness) = (message.originator, hello.willingness);
        tuple.interval = hello.interval;
        (tuple.is_spare, tuple.is_bypassed) = (is_spare, is_spare && !is_selected());
        if params.hysteresis && tuple.hysteresis.is_none() {
            let quality = params.hysteresis_scaling;
            let pending = quality <= params.hysteresis_high;
            tuple.hysteresis =
                Some(Hysteresis { quality, pending, packet: seq, heard: now, silences: 0 });
        }
        let mending = tuple.hear_hello(now, message.validity, listed.min(), params);
        if now < tuple.symmetric_until {
            self.monitor.prove(now, from);
        }
        self.note_change(now, from, before);
        Some(mending)
    }

    pub fn broadcast_hops(&self, now: Instant, iface: IfaceId) -> impl Iterator<Item = Hop> {
        self.monitor.broadcast_hops(now, iface)
    }

    pub fn forward(&mut self, cx: &mut Context, packet: PacketId, hop: Hop) {
        self.monitor.note_use(cx.now, hop);
        cx.forward(packet, hop);
    }

    /// The monitor's verdict on a failed frame. If the link is broken, [`lose`](Self::lose) it.
    pub fn fail(&mut self, now: Instant, failure: &Failure) -> Verdict {
        let verdict = self.monitor.fail(now, failure);
        if verdict == Verdict::Broken {
            self.monitor.note_lost_hello(now, failure.hop);
        }
        verdict
    }

    /// A symmetric link that the link layer reports is listed as lost for the hold time (13). Returns
    /// the neighbour's main address, if it was such a link.
    pub fn lose(&mut self, now: Instant, hop: Hop) -> Option<Addr> {
        let before = self.symmetric(now, hop)?;
        self.breaks += 1;
        self.monitor.break_link(hop);
        self.monitor.forgive_failures(hop);
        let tuple = self.monitor.notes_mut(hop)?;
        tuple.lost_until = now + self.params.neighbour_hold_time;
        (tuple.until, tuple.symmetric_until, tuple.given_up) = (tuple.lost_until, now, true);
        self.note_change(now, hop, Some(before));
        Some(before.main)
    }

    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.monitor.forget_interface(iface);
        self.changed = true;
    }

    /// Lets time pass.
    pub fn expire(&mut self, now: Instant) {
        if self.sweep.is_none_or(|sweep| now < sweep) {
            return;
        }
        self.monitor.retain(|_, link| now < link.notes.until);
        for tuple in self.monitor.all_notes_mut() {
            while tuple.silence_end().is_some_and(|end| end <= now) {
                tuple.hysteresis.iter_mut().for_each(|link| link.silences += 1);
                tuple.miss_packets(now, 1, &self.params);
            }
        }
        self.sweep = self.monitor.iter().filter_map(|(_, link)| next_change(now, link)).min();
        self.changed = true;
    }

    /// Whether the symmetric links may have changed since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// The link to `hop`, if it is symmetric.
    pub fn symmetric(&self, now: Instant, hop: Hop) -> Option<SymmetricLink> {
        as_symmetric(now, self.monitor.get(hop)?)
    }

    pub fn all_symmetric(&self, now: Instant) -> impl Iterator<Item = (Hop, SymmetricLink)> {
        self.monitor.iter().filter_map(move |(hop, link)| Some((hop, as_symmetric(now, link)?)))
    }

    /// The links that a HELLO lists, each with the neighbour's main address.
    pub fn listed(&self, now: Instant) -> impl Iterator<Item = (Hop, Addr, LinkType)> {
        let links = self.monitor.iter();
        links
            .filter_map(move |(hop, link)| Some((hop, link.notes.main, link.notes.link_type(now)?)))
    }

    pub fn table(&self, now: Instant) -> Table {
        let rows = self.monitor.iter().map(|(hop, Link { notes: link, .. })| {
            let state = text::or(link.link_type(now), "pending");
            let quality = link.hysteresis.as_ref().map(|kept| format!("{:.3}", kept.quality));
            let expires = Table::time_left(Some(link.until), now);
            row![hop.neighbour, hop.iface.0, link.main, state, text::or(quality, "-"), expires]
        });
        Table::new("Links", ["Address", "Interface", "Node", "State", "Quality", "Expires"], rows)
    }

    pub fn breaks(&self) -> u64 {
        self.breaks
    }

    pub fn usage(&self) -> Usage {
        Usage { name: "links", ..self.monitor.usage() }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.sweep
    }

    fn hear(&mut self, now: Instant, hop: Hop, note: impl FnOnce(&mut LinkMonitor<LinkTuple>)) {
        let was_overdue = self.monitor.get(hop).is_some_and(|link| link.is_overdue(now));
        note(&mut self.monitor);
        if was_overdue {
            self.note_change(now, hop, None);
        }
    }

    fn note_change(&mut self, now: Instant, hop: Hop, before: Option<SymmetricLink>) {
        if let Some(link) = self.monitor.get(hop) {
            self.sweep = earliest([self.sweep, next_change(now, link)]);
            self.changed |= as_symmetric(now, link) != before;
        }
    }
}

fn as_symmetric(now: Instant, link: &Link<LinkTuple>) -> Option<SymmetricLink> {
    let LinkTuple { main, willingness, is_spare, .. } = link.notes;
    let overdue = link.is_overdue(now);
    link.notes.is_symmetric(now).then_some(SymmetricLink { main, willingness, overdue, is_spare })
}

/// When a link may next change by itself.
fn next_change(now: Instant, link: &Link<LinkTuple>) -> Option<Instant> {
    let (tuple, ahead) = (&link.notes, |time: Instant| (now < time).then_some(time));
    let overdue = ahead(now + tuple.interval.saturating_sub(link.silence(now)));
    let (symmetric, lost) = (ahead(tuple.symmetric_until), ahead(tuple.lost_until));
    earliest([Some(tuple.until), overdue, symmetric, lost, tuple.silence_end()])
}
