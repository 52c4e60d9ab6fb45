//! The zone: the neighbours, and through their Hellos the nodes two hops away.

mod prices;

use std::collections::BTreeSet;
use std::hint::black_box;

use manet_core::parts::{Link, LinkMonitor, LinkRules, Seq16, Timers, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Duration, Failure, Hop, Identity, IfaceId, Instant, Receipt,
    Usage, earliest, secs,
};

use super::OrpParams;
use super::cost::Grade;
use super::labels::Label;
use super::ora::Cost;
use super::routes::Route;
use super::wire::{HelloBody, Listing, Status};

/// For how long after a link broke it is not taken to be two-way without proof.
const SUSPICION: Duration = secs(1);
/// The most missed Hellos that count against a link's signal at one time.
const MOST_MISSED: u32 = 4;

/// What a neighbour has said.
#[derive(Clone, Debug, Default)]
pub struct Neighbour {
    /// Its latest Hello or Welcome, and when that came.
    hello: Option<(Instant, HelloBody)>,
    /// The latest number heard from it, unless it has yet to say.
    seq: Option<Seq16>,
    /// What its Hello says of the link to this node.
    reported: Option<Grade>,
    /// When the link last broke.
    broke: Option<Instant>,
    /// Until then the link counts as two-way, although its Hellos leave this node out.
    trusted_until: Instant,
    is_probed: bool,
}

impl Neighbour {
    pub fn last_hello(&self) -> Option<Instant> {
        self.hello.as_ref().map(|(time, _)| *time)
    }

    pub fn listings(&self) -> &[Listing] {
        self.hello.as_ref().map_or(&[], |(_, hello)| &hello.listings)
    }

    pub fn listing(&self, address: Addr) -> Option<&Listing> {
        let listings = self.listings();
        listings.get(listings.binary_search_by_key(&address, |listing| listing.address).ok()?)
    }

    /// The nodes that it has two-way links to, and its own further addresses.
    pub fn reaches(&self) -> impl Iterator<Item = (Addr, Grade)> {
        self.listings().iter().filter_map(|listing| Some((listing.address, listing.grade()?)))
    }

    fn interval(&self, params: &OrpParams) -> Duration {
        self.hello.as_ref().map_or(params.hello_interval, |(_, hello)| hello.interval)
    }
}

#[derive(Clone, Debug)]
pub struct Zone {
    links: LinkMonitor<Neighbour>,
    /// When the answer to each check is due.
    checks: Timers<Hop>,
    /// No neighbour is forgotten before its timer. Use does not put that off, as the rule against
    /// loops needs a restarted node to be forgotten although it acknowledges frames.
    expiries: Timers<Hop>,
    /// How many links it has probed.
    probed: u8,
    params: OrpParams,
}

/// What the node tells it.
impl Zone {
    pub fn new(params: &OrpParams) -> Self {
        let rules = LinkRules::default()
            .max_neighbours(params.max_neighbours)
            .allowed_frame_loss(params.allowed_frame_loss)
            .collision_time(params.collision_time)
            .frame_loss_by_signal(params.strong_link_frame_loss, 0)
            .signal(params.use_signal, params.signal_horizon, params.signal_margin)
            .always_prove()
            .use_excuses_silence(params.keep_used_links);
        let (checks, expiries) = Default::default();
        Self { links: LinkMonitor::new(rules), checks, expiries, probed: 0, params: params.clone() }
    }

    /// Notes a control message. Returns the neighbour that had to make room for its sender, if any.
    pub fn hear(&mut self, cx: &Context, control: &Control) -> Option<Hop> {
        let hop = control.from;
        let was_overdue = self.links.get(hop).map(|link| link.is_overdue(cx.now));
        let evicted = self.links.hear(cx.now, control).inspect(|hop| self.forget(*hop));
        if was_overdue.is_none() {
            self.watch(hop);
        }
        if was_overdue != Some(false) && self.may_trust(cx, hop) {
            self.trust(cx.now, hop);
        }
        evicted
    }

    pub fn hear_data(&mut self, cx: &Context, arrival: Option<Arrival>) {
        self.links.hear_data(cx, arrival);
    }

    pub fn overhear(&mut self, now: Instant, from: Arrival) {
        if let Some(hop) = from.hop() {
            self.links.hear_frame(now, hop, from.signal_dbm);
        }
    }

    pub fn take_receipt(&mut self, now: Instant, receipt: &Receipt) {
        self.links.take_receipt(now, receipt);
        self.trust(now, receipt.hop);
    }

    pub fn note_load(&mut self, iface: IfaceId, busy: f32) {
        self.links.note_load(iface, busy);
    }

    pub fn note_use(&mut self, now: Instant, hop: Hop) {
        self.links.note_use(now, hop);
    }

    /// Takes a Hello or a Welcome, which says whether the neighbour hears this node, and how well.
    pub fn take_hello(&mut self, cx: &Context, hop: Hop, hello: HelloBody) {
        let Some(neighbour) = self.links.notes_mut(hop) else { return };
        neighbour.seq = Some(hello.seq);
        let previous = neighbour.hello.replace((cx.now, hello));
        let me = cx.identity.interface(hop.iface).and_then(|me| neighbour.listing(me.address));
        let me = me.copied();
        neighbour.reported = me.and_then(|me| me.grade());
        let reported = neighbour.reported.map(prices::quality);
        match me {
            Some(_) => {
                neighbour.trusted_until = cx.now;
                self.links.prove(cx.now, hop);
            }
            None if cx.now < neighbour.trusted_until => {}
            None => self.links.revoke(hop),
        }
        self.links.report_quality(hop, reported);
        self.links.forgive_failures(hop);
        if let Some((then, HelloBody { interval, .. })) = previous {
            let missed = (cx.now - then).saturating_sub(interval / 2).div_duration_f64(interval);
            for _ in 0..(missed as u32).min(MOST_MISSED) {
                self.links.note_lost_hello(cx.now, hop);
            }
        }
        self.checks.cancel(hop);
        self.watch(hop);
    }

    /// A neighbour has named its own sequence number in a reply.
    pub fn note_seq(&mut self, hop: Hop, seq: Seq16) {
        if let Some(neighbour) = self.links.notes_mut(hop) {
            neighbour.seq = Some(seq);
        }
    }

    /// A neighbour has said since its Hello that it cannot reach `address`.
    pub fn withdraw(&mut self, hop: Hop, address: Addr) {
        if let Some((_, hello)) = self.links.notes_mut(hop).and_then(|n| n.hello.as_mut()) {
            hello.listings.retain(|listing| listing.address != address);
        }
    }

    /// The link breaks unless a Hello comes over it soon. Returns false if a check is running already.
    pub fn start_check(&mut self, now: Instant, hop: Hop) -> bool {
        let is_first = self.checks.get(hop).is_none();
        if is_first {
            self.checks.set(hop, now + 2 * self.params.max_jitter + self.params.round_trip(4));
        }
        is_first
    }

    /// Judges a failed frame. Also returns whether that has broken a link which was still alive.
    pub fn fail(&mut self, now: Instant, failure: &Failure) -> (Verdict, bool) {
        let breaks = self.breaks();
        let verdict = self.links.fail(now, failure);
        (verdict, self.note_break(now, failure.hop, self.breaks() > breaks))
    }

    /// Gives a link up. Returns whether it was still alive.
    pub fn break_link(&mut self, now: Instant, hop: Hop) -> bool {
        let was_alive = self.links.break_link(hop);
        self.note_break(now, hop, was_alive)
    }

    /// Returns a neighbour that has fallen silent, failed its check or been forgotten, and whether its
    /// link was still alive. Call it at the deadline, until it returns none.
    pub fn pop_lost(&mut self, cx: &Context) -> Option<(Hop, bool)> {
        let breaks = self.breaks();
        if let Some(hop) = self.links.pop_silent(cx) {
            return Some((hop, self.note_break(cx.now, hop, self.breaks() > breaks)));
        }
        if let Some(hop) = self.checks.pop_due(cx.now) {
            return Some((hop, self.break_link(cx.now, hop)));
        }
        while let Some(hop) = self.expiries.pop_due(cx.now) {
            let end = self.forgotten_at(self.links.get(hop)?);
            if end <= cx.now {
                let was_alive = self.break_link(cx.now, hop);
                self.forget(hop);
                return Some((hop, was_alive));
            }
            self.expiries.set(hop, end);
        }
        None
    }

    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.links.forget_interface(iface);
        self.checks.retain(|hop| hop.iface != iface);
        self.expiries.retain(|hop| hop.iface != iface);
    }

    /// Takes a link to be two-way until Hellos have had time to show it.
    fn trust(&mut self, now: Instant, hop: Hop) {
        self.links.prove(now, hop);
        if let Some(neighbour) = self.links.notes_mut(hop) {
            neighbour.trusted_until = now + self.params.time_to_link();
        }
    }

    /// Times a neighbour's silence by the interval that it has promised.
    fn watch(&mut self, hop: Hop) {
        if let Some(link) = self.links.get(hop) {
            let patience = self.patience(link);
            self.expiries.set_no_later(hop, self.forgotten_at(link));
            self.links.expect_hellos(hop, patience, patience);
        }
    }

    /// Returns `was_alive`. A link that was lost before needs nothing more.
    fn note_break(&mut self, now: Instant, hop: Hop, was_alive: bool) -> bool {
        if let Some(neighbour) = self.links.notes_mut(hop).filter(|_| was_alive) {
            (neighbour.broke, neighbour.trusted_until) = (Some(now), now);
            self.checks.cancel(hop);
        }
        was_alive
    }

    fn forget(&mut self, hop: Hop) {
        self.links.remove(hop);
        self.checks.cancel(hop);
        self.expiries.cancel(hop);
    }
}

/// What it tells the node.
impl Zone {
    pub fn get(&self, hop: Hop) -> Option<&Neighbour> {
        self.links.notes(hop)
    }

    pub fn prefetch(&self, hop: Hop) {
        self.links.prefetch(hop);
    }

    /// Brings the neighbours' Hellos into the cache. In this tight loop the waits for memory overlap.
    pub fn prefetch_hellos(&self) {
        for (_, link) in self.links.iter() {
            let listings = link.notes.listings();
            let parts = [0, listings.len() / 2, listings.len().saturating_sub(1)];
            black_box((link.heard(), parts.map(|index| listings.get(index).copied())));
        }
    }

    /// Every neighbour, usable or not.
    pub fn hops(&self) -> impl Iterator<Item = Hop> {
        self.links.iter().map(|(hop, _)| hop)
    }

    /// The neighbours that new routes may start with: their links are two-way, and not overdue.
    pub fn usable(&self, now: Instant) -> impl Iterator<Item = (Hop, &Neighbour)> {
        let links = self.links.iter();
        links
            .filter(move |(_, link)| link.is_proved() && !link.is_overdue(now))
            .map(|(hop, link)| (hop, &link.notes))
    }

    /// The usable neighbours, and the nodes that they reach.
    pub fn nodes(&self, now: Instant, identity: &Identity) -> BTreeSet<Addr> {
        let nodes = (self.usable(now))
            .flat_map(|(hop, n)| n.reaches().map(|(node, _)| node).chain([hop.neighbour]));
        nodes.filter(|node| !identity.owns(*node)).collect()
    }

    /// The paths of one and two hops to a node: the next hop, the worst link and the cost of each.
    pub fn paths_to(&self, now: Instant, to: Addr) -> impl Iterator<Item = (Hop, Grade, Cost)> {
        self.usable(now).filter_map(move |(hop, neighbour)| {
            let is_direct = hop.neighbour == to;
            let second = if is_direct { None } else { Some(neighbour.listing(to)?.grade()?) };
            let first = self.grade(now, hop);
            let cost = first.cost() + second.map_or(0, Grade::cost);
            Some((hop, first.max(second.unwrap_or(first)), cost))
        })
    }

    /// The route to a node that a neighbour's existence or Hello offers.
    pub fn offer(&self, now: Instant, hop: Hop, to: Addr) -> Option<Route> {
        let neighbour = self.get(hop)?;
        let (label, path, since) = if hop.neighbour == to {
            (Label::origin(neighbour.seq?), vec![to], now)
        } else {
            let listing = neighbour.listing(to).filter(|listing| listing.grade().is_some())?;
            let rank = if listing.status == Status::Own { 0 } else { Label::STEP };
            let label = Label { seq: listing.offer?, rank };
            (label, vec![hop.neighbour, to], neighbour.last_hello()?)
        };
        let until = since + self.params.route_lifetime;
        (now < until).then_some(Route { hop, label, path, since, until })
    }

    pub fn is_two_way(&self, hop: Hop) -> bool {
        self.links.get(hop).is_some_and(Link::is_proved)
    }

    /// Whether a link may be taken to be two-way: the link layer would soon tell if it is not.
    pub fn may_trust(&self, cx: &Context, hop: Hop) -> bool {
        let is_sound = |n: &Neighbour| n.broke.is_none_or(|broke| cx.now - broke >= SUSPICION);
        self.params.trust_new_links
            && cx.identity.has_feedback(hop.iface)
            && self.get(hop).is_some_and(is_sound)
    }

    /// Whether a node has not been heard lately, and no neighbour lists it.
    pub fn is_stranger(&self, now: Instant, hop: Hop) -> bool {
        let longest = self.params.hello_interval * self.params.hello_backoff.into();
        self.links.get(hop).is_none_or(|link| now - link.heard() > longest)
            && !self.holds(now, hop.neighbour)
    }

    pub fn holds(&self, now: Instant, node: Addr) -> bool {
        self.usable(now).any(|(hop, neighbour)| {
            hop.neighbour == node || neighbour.listing(node).is_some_and(|to| to.grade().is_some())
        })
    }

    /// A usable link to `address`.
    pub fn hop_to(&self, now: Instant, address: Addr) -> Option<Hop> {
        self.usable(now).map(|(hop, _)| hop).find(|hop| hop.neighbour == address)
    }

    /// The link on which `address` was last heard, usable or not.
    pub fn last_heard(&self, address: Addr) -> Option<Hop> {
        let links = self.links.iter().filter(|(hop, _)| hop.neighbour == address);
        links.max_by_key(|(_, link)| link.heard()).map(|(hop, _)| hop)
    }

    /// The closest usable neighbour: the strongest, or without signals the one that hears most nodes.
    pub fn closest(&self, now: Instant) -> Option<Hop> {
        let dbm = |hop| self.links.get(hop)?.signal_dbm().map(|dbm| dbm as i32);
        let closest = self.usable(now).max_by_key(|(hop, n)| (dbm(*hop), n.listings().len()));
        closest.map(|(hop, _)| hop)
    }

    pub fn is_silent_for(&self, now: Instant, hop: Hop, span: Duration) -> bool {
        self.links.get(hop).is_some_and(|link| now - link.heard() >= span)
    }

    /// When a neighbour will have missed too many Hellos.
    pub fn overdue_at(&self, hop: Hop) -> Option<Instant> {
        self.links.get(hop).map(|link| link.heard() + self.patience(link))
    }

    /// The neighbours that are not overdue, as a Hello would list them with every route offered.
    pub fn listings(&self, now: Instant) -> Vec<Listing> {
        let heard = self.links.iter().filter(|(_, link)| !link.is_overdue(now));
        let listings = heard.map(|(hop, link)| {
            let grade = link.is_proved().then(|| self.measured(now, hop, link));
            let status = grade.map_or(Status::Heard, Status::Linked);
            Listing { address: hop.neighbour, status, offer: grade.and(link.notes.seq) }
        });
        listings.collect()
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.links.deadline(), self.checks.deadline(), self.expiries.deadline()])
    }

    /// How many links have broken or fallen silent.
    pub fn breaks(&self) -> u64 {
        self.links.breaks()
    }

    pub fn usage(&self) -> [Usage; 2] {
        let (timers, bound) = (self.checks.len() + self.expiries.len(), self.params.max_neighbours);
        [self.links.usage(), Usage::new("neighbour timers", timers, 2 * bound)]
    }

    fn patience(&self, link: &Link<Neighbour>) -> Duration {
        self.params.patience(link.notes.interval(&self.params))
    }

    fn forgotten_at(&self, link: &Link<Neighbour>) -> Instant {
        link.heard() + self.params.neighbour_hold(link.notes.interval(&self.params))
    }
}
