//! Distance vector routing: the distributed Bellman-Ford algorithm, with link costs.
//!
//! A node keeps each neighbour's `vector` of distances, and the cost of its `links`. For each
//! destination it takes the least sum of the two. The results are its own vector (`table`), of which
//! it broadcasts only what has changed (`updates`). Changes are numbered, so a neighbour can tell
//! that it has missed some, and ask for them. Packets follow the cheapest route, and wait while that
//! leads in a circle (`loops`).

mod links;
mod loops;
mod params;
mod table;
mod updates;
mod vector;
mod wire;

use manet_core::params::ParamError;
use manet_core::parts::{Broadcasts, Checksum, SendBuffer, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Duration, Failure, Frame, Hop,
    Identity, Info, Instant, Interface, LinkCheck, Lookup, Malformed, Packet, Protocol, Rng, Route,
    Setup, Table, Usage, earliest,
};

use links::Links;
use loops::LoopGuard;
pub use params::DvParams;
use table::{Best, RouteTable};
use updates::Updates;
use wire::{Body, Message};

/// One distance vector node.
#[derive(Clone, Debug)]
pub struct Dv {
    params: DvParams,
    links: Links,
    table: RouteTable,
    updates: Updates,
    loops: LoopGuard,
    buffer: SendBuffer,
    broadcasts: Broadcasts,
}

impl Protocol for Dv {
    const INFO: Info =
        Info::new("dv", "Distance vector routing: Bellman-Ford with link costs").on_udp_port(6547);

    const LINK_CHECK: Option<LinkCheck<Self>> =
        Some(|dv, cx, hop| dv.params.link_checks && dv.send_request(cx, hop, Duration::ZERO));

    type Params = DvParams;

    fn new(params: DvParams, setup: &Setup) -> Result<Self, ParamError> {
        params.check()?;
        // The time keeps two lives of one node apart, even if the host gives both the same seed.
        let epoch = Rng::new(!setup.seed ^ setup.now.as_nanos()).bits() as u32;
        Ok(Self {
            links: Links::new(&params),
            table: RouteTable::new(epoch, &params),
            updates: Updates::new(&params),
            loops: LoopGuard::new(),
            buffer: SendBuffer::new(params.max_queue_len, params.max_queue_time),
            broadcasts: Broadcasts::new(params.enable_broadcast, params.max_jitter),
            params,
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Message::parse(message).map(|message| message.to_string())
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let (message, hop) = (Message::parse(control.message)?, control.from);
        self.admit(cx, hop);
        let needs_proof = self.links.hear(cx, &control, message.hello_interval);
        let Some(vector) = self.links.vector_mut(hop) else { return Ok(()) };
        let affected = vector.apply(&message, cx.identity, self.params.vector_bound());
        let is_behind = vector.version().number < message.version.number;
        self.review_link(cx, hop);
        self.recompute(cx, affected);
        if !is_behind {
            let offered = self.links.note_caught_up(hop);
            self.recompute(cx, offered);
        }
        if let Body::Request { known } = message.body {
            self.updates.answer(cx, &self.table, hop, known);
        }
        if is_behind || needs_proof {
            let jitter = if control.broadcast { self.params.max_jitter } else { Duration::ZERO };
            self.request(cx, hop, jitter);
        }
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        let packet = data.packet;
        self.links.monitor.hear_data(cx, arrival);
        if self.broadcasts.answer(cx, packet, arrival) {
            return;
        }
        // A packet that has been here before pauses its route, and the next hop is asked for news.
        if arrival.is_some()
            && self.params.holds_packets()
            && !self.params.loop_wait.is_zero()
            && self.loops.has_returned(cx.identity, &packet)
            && let Some(hop) = self.loops.next_hop(&self.table, packet.destination)
        {
            self.loops.pause(packet.destination, cx.now + self.params.loop_wait);
            self.request(cx, hop, Duration::ZERO);
        }
        self.forward_or_hold(cx, packet, DropReason::NoRoute);
    }

    /// A lost control message needs no second try: the next hello shows what is missing.
    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        match self.links.monitor.fail(cx.now, &failure) {
            Verdict::Congestion => return cx.discard_frame(failure.frame, DropReason::Congestion),
            Verdict::Retry => {}
            Verdict::Broken => self.review_link(cx, failure.hop),
        }
        if !self.params.salvage {
            cx.discard_frame(failure.frame, DropReason::LinkBroken);
        } else if let Frame::Data(data) = failure.frame
            && !self.broadcasts.answer(cx, data.packet, None)
        {
            self.forward_or_hold(cx, data.packet, DropReason::LinkBroken);
        }
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.updates.start(cx);
        self.handle_address(cx, iface.address, true);
        let hops = self.links.monitor.iter().map(|(hop, _)| hop);
        for hop in Vec::from_iter(hops.filter(|hop| hop.iface == iface.id)) {
            self.review_link(cx, hop);
        }
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.links.forget_interface(iface.id);
        let mut affected = self.table.destinations_via(|hop| hop.iface == iface.id);
        affected.push(iface.address);
        self.recompute(cx, affected);
        if cx.identity.interfaces().is_empty() {
            self.buffer.discard(cx, DropReason::InterfaceDown, |_| true);
            self.updates.stop();
        }
    }

    fn handle_address(&mut self, cx: &mut Context, address: Addr, _added: bool) {
        for packet in self.buffer.take(|packet| cx.identity.owns(packet.destination)) {
            cx.deliver(packet.id);
        }
        self.recompute(cx, [address]);
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        let is_new = !self.links.is_named(hop);
        if self.links.set_cost(cx, hop, cost) {
            self.admit(cx, hop);
        }
        self.review_link(cx, hop);
        if is_new && self.links.is_reliable(hop) {
            self.updates.send_changes(cx, &self.table, hop, 0);
        } else if is_new && self.links.is_named(hop) {
            self.request(cx, hop, self.params.max_jitter);
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        self.buffer.expire(cx);
        self.broadcasts.handle_timeout(cx);
        while let Some(hop) = self.links.monitor.pop_silent(cx) {
            self.review_link(cx, hop);
        }
        while self.loops.end_due_pause(cx.now) {
            self.release_packets(cx);
        }
        if self.updates.deadline().is_some_and(|due| due <= cx.now) && self.table.make_room() {
            self.recompute(cx, self.links.offered());
            self.updates.broadcast(cx, &mut self.table);
        }
        self.updates.send_if_due(cx, &mut self.table, self.links.needs_hellos());
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.updates.deadline(),
            self.links.monitor.deadline(),
            self.buffer.deadline(),
            self.broadcasts.deadline(),
            self.loops.deadline(),
        ])
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        let no_route = if self.params.holds_packets() { Lookup::Ask } else { Lookup::Unreachable };
        let route = || self.loops.next_hop(&self.table, destination).map_or(no_route, Lookup::Via);
        Broadcasts::lookup(identity, destination).unwrap_or_else(route)
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        self.table.report()
    }

    fn tables(&self, _: Instant, identity: &Identity) -> Vec<Table> {
        let others = self.table.destinations().filter(|&to| !identity.owns(to));
        vec![self.links.distance_table(identity, others), self.links.cost_table()]
    }

    fn counters(&self) -> Vec<Counter> {
        [self.updates.counts.counters(), vec![self.links.counter(), self.loops.counter()]].concat()
    }

    fn usage(&self) -> Vec<Usage> {
        let rows = self.params.vector_bound();
        let own = [self.table.usage(), self.loops.usage(rows), self.buffer.usage()];
        [&own[..], &self.links.usage(), &self.broadcasts.usage()].concat()
    }
}

impl Dv {
    /// See `CHECKSUMMED`.
    pub(crate) fn checksum(&self, _: Instant, identity: &Identity) -> Checksum {
        let others = Vec::from_iter(self.table.destinations().filter(|&to| !identity.owns(to)));
        let costs = Checksum::of_tables([self.links.cost_table()]);
        Checksum::of([self.links.checksum(&others), costs])
    }

    /// Works out the routes to `destinations` afresh, so that a rise counts as much as a fall.
    fn recompute(&mut self, cx: &mut Context, destinations: impl IntoIterator<Item = Addr>) {
        let mut changed = false;
        for destination in destinations {
            let route = |best: Option<Best>| Some((best?.hop?, best?.distance.cost));
            let old = route(self.table.best(destination));
            let best = self.links.best(cx.identity, destination, old.map(|(hop, _)| hop));
            if !self.table.set(destination, best) {
                continue;
            }
            changed = true;
            self.loops.resume(destination);
            match route(best) {
                same if same == old => {}
                Some((hop, cost)) => cx.route_found(destination.into(), hop, cost),
                None => cx.route_lost(destination.into()),
            }
        }
        if changed {
            self.updates.trigger(cx, &self.table);
            self.release_packets(cx);
        }
    }

    /// Brings a link's cost up to date, and with it every route that the link could carry.
    fn review_link(&mut self, cx: &mut Context, hop: Hop) {
        let affected = self.links.update_cost(cx.identity, hop);
        self.recompute(cx, affected);
    }

    fn admit(&mut self, cx: &mut Context, hop: Hop) {
        if let Some(evicted) = self.links.monitor.admit(cx.now, hop) {
            self.recompute(cx, self.table.destinations_via(|next| next == evicted));
        }
    }

    /// Asks a neighbour for its changes, unless it has been asked too lately.
    fn request(&mut self, cx: &mut Context, hop: Hop, jitter: Duration) {
        if !self.links.is_reliable(hop) && self.links.monitor.take_check(cx.now, hop) {
            self.send_request(cx, hop, jitter);
        }
    }

    /// Returns false if `hop` is no neighbour.
    fn send_request(&mut self, cx: &mut Context, hop: Hop, jitter: Duration) -> bool {
        let Some(vector) = self.links.vector_mut(hop) else { return false };
        self.updates.request(cx, &self.table, hop, vector.version(), jitter);
        true
    }

    /// Sends the packets that need wait no longer.
    fn release_packets(&mut self, cx: &mut Context) {
        let has_route = |to| self.loops.next_hop(&self.table, to).is_some();
        for packet in self.buffer.take(|packet| has_route(packet.destination)) {
            self.forward_or_hold(cx, packet, DropReason::NoRoute);
        }
    }

    fn forward_or_hold(&mut self, cx: &mut Context, packet: Packet, otherwise: DropReason) {
        self.updates.send_if_urgent(cx, &mut self.table, packet.destination);
        if let Some(hop) = self.loops.next_hop(&self.table, packet.destination) {
            cx.forward(packet.id, hop);
            self.links.monitor.note_use(cx.now, hop);
        } else if self.params.holds_packets() {
            self.buffer.hold(cx, packet);
        } else {
            cx.discard(packet.id, otherwise);
        }
    }
}
