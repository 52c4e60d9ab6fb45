//! Hellos: they say whom a node hears, and so give every node its zone.

use manet_core::{Addr, Context, Duration, Hop, Instant, secs};

use super::OrpParams;
use super::labels::Label;
use super::shared::Shared;
use super::wire::{HelloBody, Listing, Message, Purpose, Status};

/// A neighbour that has been heard within this time needs no check.
const LATELY: Duration = secs(3);
/// The share of its neighbours that a node lets come or go between two Hellos. At twice that it sends one
/// early.
const CHANGE: f64 = 0.2;

/// The Hellos and Welcomes that a node sends.
#[derive(Clone, Debug, Default)]
pub struct Hellos {
    /// The node looks at its neighbourhood then, and sends a Hello if it must.
    next_look: Option<Instant>,
    /// The next Hello is a joining one.
    joining: bool,
    /// The next Hello is a Welcome.
    welcoming: bool,
    /// How many looks the last Hello promised to wait at most, and how many have passed.
    promised: u8,
    waited: u8,
    /// The addresses in the last Hello, and the share of them that usually changes with each look.
    last: Vec<Addr>,
    churn: f64,
    /// The next Hello is for a stranger, and must not be left out.
    is_urgent: bool,
}

impl Hellos {
    /// Sends a joining Hello at `time`.
    pub fn join(&mut self, time: Instant) {
        (self.joining, self.next_look) = (true, Some(time));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.next_look
    }

    /// Whether a look is due. If so, it sets the next, and the caller must go on to
    /// [`broadcast_if_needed`](Self::broadcast_if_needed).
    pub fn take_look(&mut self, cx: &mut Context, params: &OrpParams) -> bool {
        let is_due = self.next_look.is_some_and(|due| due <= cx.now);
        if is_due {
            // The jitter is taken off, so that the promised interval holds.
            let interval = params.hello_interval;
            self.next_look = Some(cx.now + (interval - cx.rng.jitter(interval / 4)));
        }
        is_due
    }

    pub fn broadcast_if_needed(&mut self, cx: &mut Context, shared: &mut Shared) {
        let listings = listings(cx, shared);
        let (joining, welcoming) =
            (std::mem::take(&mut self.joining), std::mem::take(&mut self.welcoming));
        let addresses = Vec::from_iter(listings.iter().map(|listing| listing.address));
        let change = change(&self.last, &addresses);
        let is_urgent = std::mem::take(&mut self.is_urgent) || change >= 2.0 * CHANGE;
        self.waited += 1;
        if !(joining || welcoming || is_urgent) && self.waited < self.promised {
            return;
        }
        self.churn += 0.4 * (change / f64::from(self.waited) - self.churn);
        self.promised = if joining { 1 } else { self.next_promise(cx, shared) };
        (self.waited, self.last) = (0, addresses);
        let body = self.body(shared, listings);
        let message = match (joining, welcoming) {
            (true, _) => Message::Hello(Purpose::Joining, body),
            (_, true) => Message::Welcome(body),
            _ => Message::Hello(Purpose::Periodic, body),
        };
        shared.sender.broadcast(cx, &message, Duration::ZERO);
    }

    /// Sends the next Hello at once, for a stranger that has not heard of this node.
    pub fn hasten(&mut self, cx: &mut Context, params: &OrpParams) {
        let soon = cx.now + cx.rng.jitter(2 * params.max_jitter);
        (self.is_urgent, self.next_look) = (true, self.next_look.map(|due| due.min(soon)));
    }

    /// Answers a neighbour's Hello, if its purpose calls for that.
    pub fn answer(&mut self, cx: &mut Context, shared: &mut Shared, to: Hop, purpose: Purpose) {
        match purpose {
            Purpose::Joining if shared.params.unicast_welcome => {
                self.unicast(cx, shared, to, Message::Welcome);
            }
            // One Welcome, in place of the next Hello, serves all who join until it is sent.
            Purpose::Joining if !self.welcoming => {
                let soon = cx.now + cx.rng.jitter(shared.params.hello_interval / 4);
                (self.welcoming, self.next_look) = (true, self.next_look.map(|due| due.min(soon)));
            }
            Purpose::Periodic if !shared.params.answer_hellos => {}
            Purpose::Periodic | Purpose::Check => {
                self.unicast(cx, shared, to, |body| Message::Hello(Purpose::Answer, body));
            }
            Purpose::Joining | Purpose::Answer => {}
        }
    }

    /// Sends a neighbour a Hello that it must answer.
    pub fn check(&self, cx: &mut Context, shared: &mut Shared, hop: Hop) {
        self.unicast(cx, shared, hop, |body| Message::Hello(Purpose::Check, body));
    }

    /// Checks a next hop while the link layer's feedback is in doubt, and returns whether it did.
    /// Hellos show whether a link works both ways, so a neighbour that was lately heard is not asked.
    pub fn check_if_silent(&self, cx: &mut Context, shared: &mut Shared, hop: Hop) -> bool {
        let is_needed = shared.params.link_checks && shared.zone.is_silent_for(cx.now, hop, LATELY);
        if is_needed {
            self.check(cx, shared, hop);
        }
        is_needed
    }

    fn next_promise(&self, cx: &Context, shared: &Shared) -> u8 {
        // Without feedback, silence is how neighbours find a break.
        if !cx.identity.interfaces().iter().all(|iface| iface.feedback) {
            return 1;
        }
        // A standing request waits for a stranger to hear a Hello.
        let is_awaited = shared.standing.iter(cx.now).next().is_some();
        let most = shared.params.hello_backoff.min(if is_awaited { 2 } else { u8::MAX });
        ((CHANGE / self.churn).round() as u8).clamp(1, most.min(self.promised + 1))
    }

    fn unicast(
        &self,
        cx: &mut Context,
        shared: &mut Shared,
        to: Hop,
        kind: fn(HelloBody) -> Message,
    ) {
        let listings = listings(cx, shared);
        let message = kind(self.body(shared, listings));
        shared.sender.send_jittered(cx, to, &message, shared.params.max_jitter);
    }

    fn body(&self, shared: &Shared, listings: Vec<Listing>) -> HelloBody {
        let interval = shared.params.hello_interval * self.promised.max(1).into();
        HelloBody { seq: shared.routes.labels.own_seq(), interval, listings }
    }
}

/// The share that has come or gone. A few are added to the whole, so that one alone is not much.
fn change(old: &[Addr], new: &[Addr]) -> f64 {
    let kept = old.iter().filter(|address| new.binary_search(address).is_ok()).count();
    (old.len() + new.len() - 2 * kept) as f64 / (new.len() + 2) as f64
}

/// The neighbours and the node's own further addresses. The routes that they offer bind the node.
fn listings(cx: &mut Context, Shared { zone, routes, .. }: &mut Shared) -> Vec<Listing> {
    let mut listings = zone.listings(cx.now);
    for Listing { address, offer, .. } in &mut listings {
        offer.take_if(|seq| {
            !routes.advertise_neighbour(cx, *address, Label { seq: *seq, rank: Label::STEP })
        });
    }
    // With one interface, the message's source says the main address.
    let interfaces = cx.identity.interfaces();
    let main = interfaces.iter().filter(|_| interfaces.len() > 1).map(|iface| iface.address);
    let (own, offer) = (main.chain(cx.identity.aliases()), Some(routes.labels.own_seq()));
    listings.extend(own.map(|address| Listing { address, status: Status::Own, offer }));
    listings.sort_by_key(|listing| (listing.address, listing.offer.is_none()));
    listings.dedup_by_key(|listing| listing.address);
    listings
}

/// Takes a neighbour's Hello or Welcome into the tables.
pub fn receive(cx: &mut Context, shared: &mut Shared, from: Hop, body: HelloBody) {
    let Shared { zone, topology, routes, .. } = shared;
    let known = zone.get(from).map_or(&[][..], |neighbour| neighbour.listings());
    let reached = |listing: &Listing| listing.grade().map(|_| listing.address);
    let same_nodes = known.iter().map(reached).eq(body.listings.iter().map(reached));
    for listing in &body.listings {
        if cx.identity.owns(listing.address) {
            // After a restart, others may remember a higher number.
            routes.labels.raise_own_seq(listing.offer);
        } else if !same_nodes && listing.grade().is_some() {
            topology.note_node(cx.now, listing.address);
        }
    }
    zone.take_hello(cx, from, body);
    if !zone.is_two_way(from) {
        return routes.break_hops(cx, |hop| hop == from);
    }
    // The Hello renews the routes of one and two hops, and breaks those to nodes that it leaves out.
    let is_listed = |node| zone.get(from).and_then(|neighbour| neighbour.listing(node)).is_some();
    for destination in routes.select(|route| route.hop == from && route.path.len() <= 2) {
        match zone.offer(cx.now, from, destination) {
            Some(route) => _ = routes.install(cx, destination, route),
            None if is_listed(destination) => {}
            None => routes.mark_broken(cx, destination),
        }
    }
}
