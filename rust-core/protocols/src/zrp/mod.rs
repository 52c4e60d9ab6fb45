//! ZRP, Haas, Pearlman and Samar's Zone Routing Protocol. Comments cite its four Internet-Drafts as
//! ZRP (-04), IARP (-02), IERP (-02) and BRP (-02).
//!
//! A node finds its `neighbours` by Hellos, in which `iarp` also spreads `link_states` far enough for
//! each node to know its `zone`: all that lies within the zone radius. For any other destination it
//! starts a route `discovery`. The query goes by `bordercast` to a node that has the destination in its
//! zone, and `replies` fill the table of `routes`. In `forwarding`, every node takes its zone's path to
//! the furthest node of the source route that it can see, which both bypasses broken links and cuts
//! detours short.

mod bordercast;
mod discovery;
mod forwarding;
mod iarp;
mod link_states;
mod neighbours;
mod params;
mod replies;
mod routes;
mod wire;
mod zone;

use std::sync::Arc;

use manet_core::params::ParamError;
use manet_core::parts::{Broadcasts, Checksum, Pacer, Traffic, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Failure, Frame, Hop, Identity,
    Info, Instant, Interface, Lookup, Malformed, Overheard, Protocol, Receipt, Route, Setup, Table,
    Usage, Wants, earliest,
};

use bordercast::Bordercast;
use discovery::Discovery;
use forwarding::Forwarding;
use iarp::Iarp;
use neighbours::Neighbours;
pub use params::ZrpParams;
use replies::Replies;
use routes::RouteTable;
use wire::{Message, Query, Reply, ReplyKind};

/// The drafts name no port.
const UDP_PORT: u16 = 6545;
/// The second of the two numbers that RFC 3692 sets aside for experiments.
const IP_PROTOCOL: u8 = 254;

fn next_header(bytes: &[u8]) -> Option<u8> {
    Some(wire::Header::parse(bytes).ok()?.0.protocol)
}

/// One ZRP node.
#[derive(Clone, Debug)]
pub struct Zrp {
    params: Arc<ZrpParams>,
    neighbours: Neighbours,
    iarp: Iarp,
    routes: RouteTable,
    discovery: Discovery,
    bordercast: Bordercast,
    replies: Replies,
    broadcasts: Broadcasts,
    traffic: Traffic,
}

impl Protocol for Zrp {
    const INFO: Info =
        Info::new("zrp", "Zone Routing Protocol: link state nearby, bordercast queries beyond")
            .on_udp_port(UDP_PORT)
            .on_ip_protocol(IP_PROTOCOL);

    type Params = ZrpParams;

    fn new(params: ZrpParams, _: &Setup) -> Result<Self, ParamError> {
        let params = Arc::new(params.resolved()?);
        Ok(Self {
            neighbours: Neighbours::new(&params),
            iarp: Iarp::new(params.clone()),
            routes: RouteTable::new(params.clone()),
            discovery: Discovery::new(params.clone()),
            bordercast: Bordercast::new(params.clone()),
            replies: Replies::new(params.clone()),
            broadcasts: Broadcasts::new(params.enable_broadcast, params.max_jitter),
            traffic: Traffic::new(
                Pacer::new(params.pacing, params.max_queue_time),
                params.drop_repeats,
            ),
            params,
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        wire::describe(message)
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let message = Message::parse(control.message)?;
        self.neighbours.links.hear(cx.now, &control);
        match message {
            Message::Hello(hello) if !cx.is_peer(hello.own.source) => {}
            Message::Hello(hello) => {
                self.iarp.receive_hello(cx, &mut self.neighbours, control.from, hello);
                self.update_zone(cx);
            }
            Message::Query(query) => self.bordercast.receive(cx, self.routes.zone(), query),
            Message::Reply(reply) => self.receive_reply(cx, reply),
        }
        self.release(cx);
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        self.neighbours.links.hear_data(cx, arrival);
        let has_header = arrival.is_some() && data.packet.protocol == IP_PROTOCOL;
        if has_header || !self.broadcasts.answer(cx, data.packet, arrival) {
            self.forwarding().receive(cx, data, arrival);
            self.release(cx);
        }
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let verdict = self.neighbours.links.fail_with_header(cx.now, &failure, next_header);
        let frame = failure.frame.unwrapped(IP_PROTOCOL, next_header);
        match self.traffic.fail(cx, &Failure { frame, ..failure }, verdict) {
            Verdict::Congestion => return cx.discard_frame(failure.frame, DropReason::Congestion),
            Verdict::Retry => {}
            Verdict::Broken => {
                self.break_link(cx, failure.hop);
                if !self.params.salvage {
                    return cx.discard_frame(failure.frame, DropReason::LinkBroken);
                }
            }
        }
        match failure.frame {
            Frame::Control(message) => self.replies.resend(cx, self.routes.zone(), message),
            Frame::Data(data) => {
                let has_header = data.packet.protocol == IP_PROTOCOL;
                if has_header || !self.broadcasts.answer(cx, data.packet, None) {
                    self.forwarding().salvage(cx, data);
                }
            }
        }
        self.release(cx);
    }

    fn handle_overheard(&mut self, cx: &mut Context, overheard: Overheard) {
        let frame = overheard.frame.unwrapped(IP_PROTOCOL, next_header);
        if self.traffic.overhear(cx, &Overheard { frame, ..overheard }) {
            self.release(cx);
        }
    }

    fn handle_receipt(&mut self, cx: &mut Context, receipt: Receipt) {
        self.neighbours.links.take_receipt(cx.now, &receipt);
        self.traffic.take_receipt(cx, &receipt);
        self.release(cx);
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.handle_address(cx, iface.address, true);
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.neighbours.links.forget_interface(iface.id);
        self.handle_address(cx, iface.address, false);
        self.discovery.searches.handle_interface_down(cx);
        self.traffic.pacer.handle_interface_down(cx);
        self.bordercast.handle_interface_down(cx);
    }

    fn handle_address(&mut self, cx: &mut Context, address: Addr, added: bool) {
        self.iarp.handle_address_change(cx);
        self.update_zone(cx);
        if added {
            self.forwarding().send_waiting(cx, address);
        }
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        if cost.is_none() {
            self.break_link(cx, hop);
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        self.broadcasts.handle_timeout(cx);
        // What has expired goes first, so that a Hello says nothing of it.
        if self.iarp.is_hello_due(cx.now) {
            self.neighbours.expire(cx);
            self.iarp.expire(cx.now);
            self.update_zone(cx);
            self.routes.expire(cx);
            self.iarp.send_periodic_hello(cx, &self.neighbours, self.routes.zone());
        }
        self.iarp.relay_if_due(cx, &self.neighbours, self.routes.zone());
        while let Some((query, coverage)) = self.bordercast.pop_due(cx.now) {
            if !self.answer_query(cx, &query) {
                self.bordercast.relay(cx, self.routes.zone(), query, &coverage);
            }
        }
        while let Some(destination) = self.discovery.searches.pop_due(cx) {
            self.forwarding().send_waiting(cx, destination);
            self.discovery.send_query(cx, self.routes.zone(), destination);
        }
        self.release(cx);
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.iarp.deadline(),
            self.bordercast.deadline(),
            self.discovery.searches.deadline(),
            self.broadcasts.deadline(),
            self.traffic.pacer.deadline(),
        ])
    }

    fn wants(&self) -> Wants {
        self.traffic.wants(Wants::default().with_signal(self.params.avoid_weak_links))
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        let in_zone = || self.routes.zone().next_hop(destination).map(Lookup::Via);
        Broadcasts::lookup(identity, destination).or_else(in_zone).unwrap_or(Lookup::Ask)
    }

    fn lookup_at(&self, now: Instant, identity: &Identity, destination: Addr) -> Lookup {
        self.traffic.pacer.qualify(now, destination, self.lookup(identity, destination))
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        self.routes.report()
    }

    fn tables(&self, now: Instant, _: &Identity) -> Vec<Table> {
        let zone = self.routes.zone().table(self.params.zone_radius);
        vec![self.neighbours.table(now), self.iarp.table(now), zone, self.routes.table(now)]
    }

    fn counters(&self) -> Vec<Counter> {
        let mut counters = self.iarp.counts.counters();
        counters.push(Counter::new("link-breaks", self.neighbours.links.breaks()));
        counters.extend(self.discovery.counts.counters());
        counters.extend(self.bordercast.counts.counters());
        counters.extend(self.replies.counts.counters());
        counters.extend(self.routes.counts.counters());
        counters
    }

    fn usage(&self) -> Vec<Usage> {
        let (neighbours, queries) = (self.neighbours.links.usage(), self.bordercast.usage());
        let own = [neighbours, self.iarp.usage(), queries, self.replies.usage()];
        let searches = self.discovery.searches.usage();
        [&own[..], &self.routes.usage(), &searches, &self.broadcasts.usage(), &self.traffic.usage()]
            .concat()
    }
}

impl Zrp {
    /// See `CHECKSUMMED`.
    pub(crate) fn checksum(&self, now: Instant, _: &Identity) -> Checksum {
        let short = Checksum::of_tables([self.neighbours.table(now), self.routes.table(now)]);
        Checksum::of([short, self.iarp.checksum(), self.routes.zone().checksum()])
    }

    fn forwarding(&mut self) -> Forwarding<'_> {
        let Self { params, neighbours, routes, discovery, replies, traffic, .. } = self;
        Forwarding { params, neighbours, routes, discovery, replies, traffic }
    }

    /// Routes the paced packets whose turn has come.
    fn release(&mut self, cx: &mut Context) {
        while let Some(packet) = self.traffic.pacer.pop(cx) {
            self.forwarding().resume(cx, packet);
        }
    }

    fn break_link(&mut self, cx: &mut Context, hop: Hop) {
        if self.neighbours.break_link(hop) {
            self.iarp.trigger_hello(cx);
            self.update_zone(cx);
        }
    }

    /// IARP tells IERP of each change in the zone (IARP 4.E.1), which may also let waiting packets go.
    fn update_zone(&mut self, cx: &mut Context) {
        if let Some(zone) = self.iarp.changed_zone(cx, &self.neighbours, self.routes.zone()) {
            let old = self.routes.replace_zone(cx, zone);
            for destination in self.discovery.helped_by(&old, self.routes.zone()) {
                self.forwarding().send_waiting(cx, destination);
            }
        }
    }

    /// A node that has a route replies, and records the route to the query's source (IERP 5.D.2).
    /// Returns whether it did.
    fn answer_query(&mut self, cx: &mut Context, query: &Query) -> bool {
        let Some(ahead) = self.routes.answer(cx, query) else { return false };
        let is_sent =
            self.replies.send(cx, self.routes.zone(), ReplyKind::Reply, &query.route, &ahead);
        if is_sent {
            self.learn_route(cx, &Vec::from_iter(query.route.iter().rev().copied()), false);
        }
        is_sent
    }

    /// Each node that a reply passes records the rest of its route (IERP 5.D.4).
    fn receive_reply(&mut self, cx: &mut Context, reply: Reply) {
        if !cx.identity.owns(reply.route[reply.pointer]) {
            return;
        }
        match (reply.kind, &reply.route[reply.pointer + 1..]) {
            (ReplyKind::Error, &[.., reporter, destination]) => {
                self.routes.remove_through(cx, destination, reporter);
            }
            (ReplyKind::Error, _) => {}
            (kind, ahead) => self.learn_route(cx, ahead, kind == ReplyKind::Update),
        }
        self.replies.relay(cx, self.routes.zone(), reply);
    }

    fn learn_route(&mut self, cx: &mut Context, route: &[Addr], overrides: bool) {
        if let Some(destination) = self.routes.learn(cx, route, overrides) {
            self.forwarding().send_waiting(cx, destination);
        }
    }
}
