//! ORP, the Optimum Route Protocol: proactive within two hops, on demand beyond. docs/orp.md is its
//! specification.
//!
//! Hellos give each node its zone (`hello`, `joining`, `zone`), and passing messages name links
//! further away (`topology`). From that graph (`view`, `cost`) the Optimum Route Algorithm picks
//! disjoint routes (`ora`). Packets go hop by hop with no routing header (`routes`, `precursors`), and
//! only to a neighbour whose advertised label rules out a loop (`labels`). A route beyond the zone gets
//! its labels from a route request and its reply (`discovery`, `search`, `request`, `relays`, `standing`,
//! `answer`, `reply`). Routes in use move off fading links (`review`), and the node that finds a break
//! repairs it (`maintenance`).
//!
//! Each table and procedure keeps its own state. The procedures borrow the tables through `shared`.

mod answer;
mod cost;
mod discovery;
mod hello;
mod joining;
mod labels;
mod maintenance;
mod ora;
mod params;
mod precursors;
mod relays;
mod reply;
mod report;
mod request;
mod review;
mod routes;
mod search;
mod sender;
mod shared;
mod soft_state;
mod standing;
mod topology;
mod view;
mod wire;
mod zone;

use manet_core::params::ParamError;
pub use manet_core::params::Preset;
use manet_core::parts::{Broadcasts, Checksum, Pacer, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Failure, Frame, Hop, Identity,
    IfaceId, Info, Instant, Interface, LinkCheck, Lookup, Malformed, Overheard, Packet, Protocol,
    Receipt, Route, Setup, Table, Usage, Wants, earliest,
};

use cost::Grade;
use discovery::Discovery;
use hello::Hellos;
use joining::Joining;
pub use params::OrpParams;
use review::Review;
use shared::Shared;
use wire::{HelloBody, Listing, Message, Purpose};

/// One ORP node.
#[derive(Clone, Debug)]
pub struct Orp {
    shared: Shared,
    hellos: Hellos,
    joining: Joining,
    discovery: Discovery,
    review: Review,
    broadcasts: Broadcasts,
    pacer: Pacer,
}

impl Protocol for Orp {
    const INFO: Info =
        Info::new("orp", "The Optimum Route Protocol: proactive within two hops, multipath")
            .on_udp_port(6540)
            .never_looping();

    const LINK_CHECK: Option<LinkCheck<Self>> =
        Some(|orp, cx, hop| orp.hellos.check_if_silent(cx, &mut orp.shared, hop));

    type Params = OrpParams;

    fn new(params: OrpParams, setup: &Setup) -> Result<Self, ParamError> {
        let params = params.resolved()?;
        Ok(Self {
            hellos: Hellos::default(),
            joining: Joining::new(&params, setup),
            discovery: Discovery::new(&params),
            review: Review::default(),
            broadcasts: Broadcasts::new(params.enable_broadcast, params.max_jitter),
            pacer: Pacer::new(params.pacing, params.max_queue_time),
            shared: Shared::new(params),
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Message::parse(message).map(|message| message.to_string())
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let message = Message::parse(control.message)?;
        let is_stranger = self.shared.params.standing_requests
            && self.shared.zone.is_stranger(cx.now, control.from);
        if !self.joining.is_silent() && self.shared.hear(cx, &control) {
            if is_stranger {
                self.greet(cx, &message);
            }
            self.receive(cx, control.from, message);
            self.release(cx);
        }
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        let (packet, is_silent) = (data.packet, self.joining.is_silent());
        self.shared.zone.hear_data(cx, arrival);
        // A silent node drops its own broadcasts, and delivers those of others without repeating them.
        if is_silent && arrival.is_none() && cx.identity.is_broadcast(packet.destination) {
            return cx.discard(packet.id, DropReason::NoRoute);
        }
        self.broadcasts.set_relay(self.shared.params.enable_broadcast && !is_silent);
        if !self.broadcasts.answer(cx, packet, arrival) {
            let precursor = arrival.map(|arrival| {
                let known = arrival.hop().filter(|hop| cx.is_peer(hop.neighbour));
                known.unwrap_or(Hop::broadcast(arrival.iface))
            });
            self.forward(cx, packet, precursor);
            self.release(cx);
        }
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let (shared, hop) = (&mut self.shared, failure.hop);
        let (verdict, was_alive) = shared.zone.fail(cx.now, &failure);
        let is_paced = self.pacer.fail(cx, &failure, verdict);
        match verdict {
            Verdict::Congestion if !is_paced => {
                return cx.discard_frame(failure.frame, DropReason::Congestion);
            }
            Verdict::Broken => maintenance::lose_link(cx, shared, hop, was_alive),
            Verdict::Congestion | Verdict::Retry => {}
        }
        match failure.frame {
            Frame::Control(message) => match Message::parse(message) {
                Ok(Message::Request(request)) => request::redirect(cx, shared, hop, request),
                Ok(Message::Reply(reply)) if verdict == Verdict::Retry => {
                    reply::resend(cx, shared, hop, reply);
                }
                Ok(Message::Reply(reply)) => reply::redirect(cx, shared, hop, reply),
                _ => {}
            },
            Frame::Data(data)
                if cx.is_peer(data.packet.destination) && !cx.identity.interfaces().is_empty() =>
            {
                self.forward(cx, data.packet, None);
            }
            Frame::Data(data) => cx.discard(data.packet.id, DropReason::LinkBroken),
        }
        if verdict == Verdict::Broken {
            self.discovery.repair(cx, &mut self.shared, hop);
        }
        self.release(cx);
    }

    fn handle_overheard(&mut self, cx: &mut Context, overheard: Overheard) {
        self.shared.zone.overhear(cx.now, overheard.from);
        if self.pacer.overhear(cx, &overheard) {
            self.release(cx);
        }
    }

    fn handle_receipt(&mut self, cx: &mut Context, receipt: Receipt) {
        let Shared { params, zone, sender, .. } = &mut self.shared;
        zone.take_receipt(cx.now, &receipt);
        if !self.joining.is_silent() && zone.take_probing(&receipt) {
            (0..params.rate_probes).for_each(|_| sender.send(cx, receipt.hop, &Message::Probe));
        }
        self.pacer.take_receipt(cx, &receipt);
        self.release(cx);
    }

    fn handle_channel_load(&mut self, _: &mut Context, iface: IfaceId, busy: f32) {
        self.shared.zone.note_load(iface, busy);
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.handle_address(cx, iface.address, true);
        let start = self.joining.join(cx, &self.shared.params, &mut self.hellos);
        self.discovery.await_zones(&self.shared.params, start);
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.handle_address(cx, iface.address, false);
        self.shared.zone.forget_interface(iface.id);
        self.shared.routes.break_hops(cx, |hop| hop.iface == iface.id);
        self.discovery.searches.handle_interface_down(cx);
        self.pacer.handle_interface_down(cx);
        if cx.identity.interfaces().is_empty() {
            self.hellos = Hellos::default();
        }
    }

    fn handle_address(&mut self, cx: &mut Context, address: Addr, added: bool) {
        let Shared { params, routes, .. } = &mut self.shared;
        if added {
            routes.mark_broken(cx, address);
        } else {
            routes.labels.disown(cx.now, address, cx.now + params.restart_wait());
        }
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        if cost.is_none() {
            let was_alive = self.shared.zone.break_link(cx.now, hop);
            maintenance::lose_link(cx, &mut self.shared, hop, was_alive);
            self.discovery.repair(cx, &mut self.shared, hop);
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        let shared = &mut self.shared;
        self.joining.end_silence_if_due(cx.now);
        if shared.routes.deadline().is_some_and(|due| due <= cx.now) {
            shared.routes.expire(cx);
        }
        self.broadcasts.handle_timeout(cx);
        while let Some((hop, was_alive)) = shared.zone.pop_lost(cx) {
            maintenance::lose_link(cx, shared, hop, was_alive);
            self.discovery.repair(cx, shared, hop);
            if shared.zone.hops().next().is_none() {
                self.joining.join(cx, &shared.params, &mut self.hellos);
            }
        }
        self.discovery.handle_timeout(cx, shared);
        self.review.handle_timeout(cx, shared, &mut self.discovery);
        if self.hellos.take_look(cx, &shared.params) {
            shared.tidy(cx);
            self.joining.request_table_if_due(cx, shared);
            self.hellos.broadcast_if_needed(cx, shared);
        }
        self.release(cx);
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.shared.zone.deadline(),
            self.shared.routes.deadline(),
            self.hellos.deadline(),
            self.joining.deadline(),
            self.discovery.searches.deadline(),
            self.review.deadline(),
            self.broadcasts.deadline(),
            self.pacer.deadline(),
        ])
    }

    fn prefetch(&self, from: Hop) {
        self.shared.zone.prefetch(from);
    }

    fn wants(&self) -> Wants {
        let params = &self.shared.params;
        let wants = Wants::default()
            .with_signal(params.use_signal)
            .with_acknowledged(params.use_signal || params.quick_searches || params.rate_probes > 0)
            .with_channel_load(params.use_signal && params.use_channel_load);
        self.pacer.wants(wants)
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        if self.joining.is_silent() {
            return Lookup::Ask;
        }
        let routed = || self.shared.routes.route(destination).map(|route| Lookup::Via(route.hop));
        Broadcasts::lookup(identity, destination).or_else(routed).unwrap_or(Lookup::Ask)
    }

    fn lookup_at(&self, now: Instant, identity: &Identity, destination: Addr) -> Lookup {
        self.pacer.qualify(now, destination, self.lookup(identity, destination))
    }

    fn routes(&self, now: Instant, identity: &Identity) -> Vec<Route> {
        report::routes(now, identity, &self.shared)
    }

    fn tables(&self, now: Instant, identity: &Identity) -> Vec<Table> {
        report::tables(now, identity, &self.shared)
    }

    fn counters(&self) -> Vec<Counter> {
        let Shared { counts, zone, sender, .. } = &self.shared;
        let breaks = Counter::new("link-breaks", zone.breaks());
        counts.counters().into_iter().chain([breaks]).chain(sender.counters()).collect()
    }

    fn usage(&self) -> Vec<Usage> {
        let Shared { zone, topology, routes, standing, sender, .. } = &self.shared;
        let mut usage =
            [zone.usage(), topology.usage(), routes.usage(), self.pacer.usage()].concat();
        usage.extend(self.discovery.searches.usage());
        usage.extend(self.broadcasts.usage());
        usage.extend([sender.usage(), standing.usage()]);
        usage
    }
}

impl Orp {
    /// See `CHECKSUMMED`.
    pub(crate) fn checksum(&self, now: Instant, identity: &Identity) -> Checksum {
        report::checksum(now, identity, &self.shared)
    }

    fn receive(&mut self, cx: &mut Context, from: Hop, message: Message) {
        let shared = &mut self.shared;
        match message {
            Message::Hello(purpose, body) => {
                self.take_hello(cx, from, body);
                self.hellos.answer(cx, &mut self.shared, from, purpose);
                if purpose == Purpose::Joining {
                    joining::announce(cx, &mut self.shared, from.neighbour);
                }
            }
            Message::Welcome(body) => self.take_hello(cx, from, body),
            Message::RelayedWelcome { joiner, welcomer } => {
                joining::receive_relayed_welcome(cx, shared, from, joiner, welcomer);
            }
            Message::NewNode(new_node) => joining::receive_new_node(cx, shared, from, new_node),
            Message::Probe => {}
            Message::NtRequest => joining::send_table(cx, shared, from),
            Message::NtReply(nodes) => joining::receive_table(cx, &mut shared.topology, &nodes),
            Message::Request(request) => request::receive(cx, shared, from, request),
            Message::Reply(reply) => {
                if reply::receive(cx, shared, from, reply) {
                    self.finish_searches(cx);
                }
            }
            Message::LinkError(error) => {
                maintenance::receive_link_error(cx, shared, &self.hellos, error);
            }
            Message::Unreachable(to) => maintenance::receive_unreachable(cx, shared, from, to),
            Message::Update(update) => reply::receive_update(cx, shared, from, &update),
        }
    }

    /// The sender of a message was not in the zone, so it may lead to another part of the network.
    fn greet(&mut self, cx: &mut Context, message: &Message) {
        if let Message::Hello(_, body) | Message::Welcome(body) = message {
            let is_near = |listing: &Listing| {
                listing.grade().is_some_and(|grade| grade < Grade::POOR)
                    && !cx.identity.owns(listing.address)
                    && self.shared.zone.holds(cx.now, listing.address)
            };
            if body.listings.iter().any(is_near) {
                return;
            }
            let knows_this_node = body.listings.iter().any(|one| cx.identity.owns(one.address));
            if !knows_this_node && matches!(message, Message::Hello(Purpose::Periodic, _)) {
                self.hellos.hasten(cx, &self.shared.params);
            }
        }
        request::repeat_standing(cx, &mut self.shared);
    }

    fn take_hello(&mut self, cx: &mut Context, from: Hop, body: HelloBody) {
        hello::receive(cx, &mut self.shared, from, body);
        self.finish_searches(cx);
    }

    /// Ends the searches that now have a route, and sends their packets.
    fn finish_searches(&mut self, cx: &mut Context) {
        for destination in self.discovery.destinations() {
            if self.shared.routes.ensure(cx, &self.shared.zone, destination) {
                for (since, packet) in self.discovery.searches.finish_timed(destination) {
                    self.pacer.note_wait(packet.id, since);
                    self.forward(cx, packet, None);
                }
            }
        }
    }

    /// Forwards a packet, or holds it for a route discovery or its turn. `precursor` reaches the neighbour that it
    /// has just come from.
    fn forward(&mut self, cx: &mut Context, packet: Packet, precursor: Option<Hop>) {
        let (shared, Packet { id, source, destination, .. }) = (&mut self.shared, packet);
        let is_own = cx.identity.owns(source);
        shared.routes.ensure(cx, &shared.zone, destination);
        let may_send = is_own || !self.joining.is_silent();
        let entry = shared.routes.open(cx.now, destination).filter(|_| may_send);
        let Some(entry) = entry else { return cx.discard(id, DropReason::NoRoute) };
        entry.note_packet(cx.now, is_own);
        if let Some(hop) = precursor.filter(|_| source.is_unicast())
            && !entry.precursors.note_packet(cx.now, packet, hop)
            && shared.params.drop_repeats
        {
            return cx.discard(id, DropReason::Duplicate);
        }
        self.review.start(cx.now, &shared.params);
        let Some((hop, hops)) = entry.route().map(|route| (route.hop, route.path.len())) else {
            let timed = (self.pacer.since(cx.now, id), packet);
            return self.discovery.hold(cx, shared, timed, precursor.is_some() && !is_own);
        };
        if self.pacer.admit(cx, packet, hop, hops) {
            cx.forward(id, hop);
            shared.zone.note_use(cx.now, hop);
            reply::update_source(cx, shared, source, destination);
        }
    }

    /// Forwards the paced packets whose turn has come.
    fn release(&mut self, cx: &mut Context) {
        while let Some(packet) = self.pacer.pop(cx) {
            self.forward(cx, packet, None);
        }
    }
}
