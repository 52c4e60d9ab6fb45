//! AODV, the Ad hoc On-Demand Distance Vector protocol of RFC 3561.
//!
//! A source with no route floods a route request in widening rings (`discovery`). Each node that
//! hears it learns a reverse route (`request`), along which the destination, or a relay with a fresh
//! enough route, sends a route reply (`reply`). Packets keep their route alive (`forwarding`). The
//! link layer, hellos or checks reveal a broken link (`links`, `hello`). The node upstream then
//! repairs the route, or sends a route error to its precursors (`errors`). Sequence numbers rule out
//! loops (`table`), also when the node restarts or its addresses change (`local`). Section numbers
//! in comments are the RFC's.

mod discovery;
mod errors;
mod forwarding;
mod hello;
mod links;
mod local;
mod params;
mod precursors;
mod reply;
mod request;
mod table;
mod wire;

use std::hint::black_box;

use manet_core::params::ParamError;
use manet_core::parts::{Broadcasts, Pacer, Seq32, Traffic, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, Failure, Frame, Hop, Identity, IfaceId, Info,
    Instant, Interface, LinkCheck, Lookup, Malformed, Overheard, Protocol, Receipt, Route,
    RouteState, Setup, Table, Usage, Wants, earliest,
};

use discovery::Discovery;
use errors::RouteErrors;
use forwarding::Forwarder;
use hello::Hellos;
use links::{Links, Timeout};
use local::LocalNode;
pub use params::AodvParams;
use reply::Replies;
use request::Requests;
use table::RouteTable;
use wire::{Message, Reply};

/// One AODV node.
#[derive(Clone, Debug)]
pub struct Aodv {
    tables: Tables,
    discovery: Discovery,
    requests: Requests,
    replies: Replies,
    errors: RouteErrors,
    hellos: Hellos,
    broadcasts: Broadcasts,
    traffic: Traffic,
}

/// What every procedure borrows.
#[derive(Clone, Debug)]
struct Tables {
    params: AodvParams,
    local: LocalNode,
    routes: RouteTable,
    links: Links,
}

impl Protocol for Aodv {
    const INFO: Info = Info::new("aodv", "Ad hoc On-Demand Distance Vector routing (RFC 3561)")
        .on_udp_port(654)
        .never_looping();

    const LINK_CHECK: Option<LinkCheck<Self>> = Some(Self::ask_for_answer);

    type Params = AodvParams;

    fn new(params: AodvParams, setup: &Setup) -> Result<Self, ParamError> {
        let params = params.resolved()?;
        Ok(Self {
            discovery: Discovery::new(&params),
            requests: Requests::new(&params),
            replies: Replies::new(&params),
            errors: RouteErrors::new(&params),
            hellos: Hellos::default(),
            broadcasts: Broadcasts::new(params.enable_broadcast, params.max_jitter),
            traffic: Traffic::new(
                Pacer::new(params.pacing, params.max_queue_time),
                params.drop_repeats,
            ),
            tables: Tables {
                local: LocalNode::new(&params, setup),
                routes: RouteTable::new(params.delete_period, params.max_routes),
                links: Links::new(&params),
                params,
            },
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Message::parse(message).map(|message| message.to_string())
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let message = Message::parse(control.message)?;
        let is_hello = hello::is_hello(&control, &message)?;
        self.hear_control(cx, &control);
        let Self { tables, discovery, .. } = self;
        let from = control.from;
        match message {
            Message::Reply(hello) if is_hello => {
                self.hellos.receive(cx, tables, discovery, from, hello)
            }
            Message::Reply(reply) => self.replies.receive(cx, tables, from, reply),
            Message::Request(request) => {
                self.requests.receive(cx, tables, discovery, &control, request)
            }
            Message::Error(error) => {
                let longer = self.errors.receive(cx, tables, from, &error);
                longer.into_iter().for_each(|route| discovery.rediscover(cx, tables, route));
            }
            Message::ReplyAck => {
                tables.links.acknowledge(from);
                links::add_neighbour_route(cx, tables, from);
            }
        }
        self.forwarder().send_waiting(cx);
        self.forwarder().release(cx);
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        self.forwarder().route(cx, data.packet, arrival);
        self.forwarder().release(cx);
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let verdict = self.judge_failure(cx, &failure);
        self.recover(cx, failure, verdict);
    }

    fn handle_overheard(&mut self, cx: &mut Context, overheard: Overheard) {
        self.tables.links.overhear(cx, &self.tables.params, overheard);
        if self.traffic.overhear(cx, &overheard) {
            self.forwarder().release(cx);
        }
    }

    fn handle_receipt(&mut self, cx: &mut Context, receipt: Receipt) {
        self.tables.links.take_receipt(cx.now, &receipt);
        self.traffic.take_receipt(cx, &receipt);
        self.forwarder().release(cx);
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.handle_address(cx, iface.address, true);
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.handle_address(cx, iface.address, false);
        self.tables.links.forget_interface(iface.id);
        self.hellos.forget_interface(iface.id);
        self.requests.forget_interface(iface.id);
        self.errors.lose_routes(cx, &mut self.tables, |hop| hop.iface == iface.id);
        self.discovery.searches.handle_interface_down(cx);
        self.traffic.pacer.handle_interface_down(cx);
    }

    fn handle_address(&mut self, cx: &mut Context, address: Addr, added: bool) {
        let Tables { params, local, routes, links } = &mut self.tables;
        if !added {
            return local.lose_address(cx, params, routes, address);
        }
        local.gain_address(cx, routes, address);
        links.stop_checking(address);
        self.errors.lose_routes(cx, &mut self.tables, |hop| hop.neighbour == address);
        self.discovery.searches.finish(address).iter().for_each(|packet| cx.deliver(packet.id));
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        if cost.is_none() {
            self.tables.links.break_link(hop);
            self.lose_next_hop(cx, hop);
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        self.tables.local.expire(cx.now);
        self.tables.routes.expire(cx);
        self.broadcasts.handle_timeout(cx);
        while self.requests.resume(cx, &mut self.tables, &mut self.discovery) {
            self.forwarder().send_waiting(cx);
        }
        while let Some(destination) = self.discovery.searches.pop_due(cx) {
            // The route may have come during the wait after a restart.
            self.forwarder().send_waiting(cx);
            self.discovery.time_out(cx, &mut self.tables, &mut self.errors, destination);
        }
        while let Some(timeout) = self.tables.links.pop_due(cx, &self.tables.params) {
            match timeout {
                Timeout::Lost(hop) => self.lose_next_hop(cx, hop),
                Timeout::Check(hop) => {
                    let outcome = self.discovery.check_link(cx, &mut self.tables, hop);
                    self.tables.links.await_answer(cx.now, &self.tables.params, hop, outcome);
                }
            }
        }
        self.forwarder().release(cx);
        self.hellos.send_if_due(cx, &mut self.tables);
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.tables.local.quiet_until(),
            self.tables.routes.deadline(),
            self.tables.links.deadline(),
            self.discovery.searches.deadline(),
            self.broadcasts.deadline(),
            self.hellos.deadline(),
            self.requests.deadline(),
            self.traffic.pacer.deadline(),
        ])
    }

    fn prefetch(&self, from: Hop) {
        self.requests.prefetch();
        self.tables.links.prefetch(from);
        black_box(
            self.tables.routes.get(from.neighbour.into()).map(|entry| (entry.until, entry.valid)),
        );
    }

    fn wants(&self) -> Wants {
        let wants = Wants::default().with_overhearing(self.params().passive_ack);
        self.traffic.wants(wants.with_signal(self.params().avoid_weak_links))
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        forwarding::lookup(&self.tables, identity, destination)
    }

    fn lookup_at(&self, now: Instant, identity: &Identity, destination: Addr) -> Lookup {
        self.traffic.pacer.qualify(now, destination, self.lookup(identity, destination))
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        let is_quiet = self.tables.local.is_quiet();
        self.tables.routes.report(if is_quiet { RouteState::Invalid } else { RouteState::Active })
    }

    fn tables(&self, now: Instant, _: &Identity) -> Vec<Table> {
        vec![self.tables.links.table(now), self.discovery.table(now)]
    }

    fn counters(&self) -> Vec<Counter> {
        let Self { discovery, tables, errors, .. } = self;
        [discovery.counters(), tables.links.counters(), errors.counts.counters()].concat()
    }

    fn usage(&self) -> Vec<Usage> {
        let Tables { routes, links, .. } = &self.tables;
        let searches = self.discovery.searches.usage();
        let usage = [
            searches,
            links.usage(),
            self.requests.usage(),
            routes.usage(),
            self.broadcasts.usage(),
        ];
        [&usage.concat()[..], &[self.replies.usage()], &self.traffic.usage()].concat()
    }
}

/// What a protocol that is built on AODV needs of it.
impl Aodv {
    /// The parameters in force: each zero that stands for a derived value has been replaced.
    pub fn params(&self) -> &AodvParams {
        &self.tables.params
    }

    /// Notes that something came from a neighbour.
    pub fn hear(&mut self, cx: &Context, hop: Hop) {
        self.tables.links.hear(cx.now, hop);
    }

    /// Notes a sound control message. One that is unicast shows that its sender hears this node.
    pub fn hear_control(&mut self, cx: &Context, control: &Control) {
        self.tables.links.hear_control(cx.now, control);
    }

    /// Notes that a unicast frame has gone to a neighbour.
    pub fn note_use(&mut self, now: Instant, hop: Hop) {
        self.tables.links.note_use(now, hop);
    }

    /// When a frame last came from a neighbour.
    pub fn last_heard(&self, hop: Hop) -> Option<Instant> {
        self.tables.links.last_heard(hop)
    }

    /// Unicasts a request for a neighbour to that neighbour, if the rate limit allows (6.10).
    pub fn check_link(&mut self, cx: &mut Context, hop: Hop) {
        let _ = self.discovery.check_link(cx, &mut self.tables, hop);
    }

    /// Sends hellos on an interface for a while, as a node on an active route would without
    /// feedback.
    pub fn offer_hellos(&mut self, cx: &mut Context, iface: IfaceId) {
        self.hellos.offer(cx, &self.tables.params, iface);
    }

    /// Notes a broadcast that every neighbour may hear, which stands in for a hello (6.9).
    pub fn note_broadcast(&mut self, now: Instant) {
        self.tables.local.note_broadcast(now);
    }

    /// This node's sequence number. It is incremented first if it is `for_request` (6.1).
    pub fn sequence_number(&mut self, for_request: bool) -> Seq32 {
        let local = &mut self.tables.local;
        if for_request { local.next_request().1 } else { local.seq() }
    }

    /// Makes the route that a reply leaves to its previous hop (6.7).
    pub fn learn_neighbour_route(&mut self, cx: &mut Context, from: Hop) {
        links::add_neighbour_route(cx, &mut self.tables, from);
        self.forwarder().send_waiting(cx);
    }

    /// Makes the routes that a request leaves: to its previous hop, and to its originator (6.5).
    pub fn learn_reverse_route(
        &mut self,
        cx: &mut Context,
        from: Hop,
        originator: Addr,
        seq: Seq32,
        hops: u8,
    ) {
        links::add_neighbour_route(cx, &mut self.tables, from);
        request::learn_reverse_route(cx, &mut self.tables, from, originator, seq, hops);
        self.forwarder().send_waiting(cx);
    }

    /// A reply has asked a neighbour that was [heard](Self::hear) for a RREP-ACK. If none comes,
    /// the neighbour is blacklisted (6.8).
    pub fn await_ack(&mut self, now: Instant, hop: Hop) {
        self.tables.links.await_ack(now, &self.tables.params, hop);
    }

    /// Whether a reply has lately failed to reach a neighbour, so that its requests are ignored.
    pub fn is_blacklisted(&self, now: Instant, hop: Hop) -> bool {
        self.tables.links.is_blacklisted(now, hop)
    }

    /// Asks for a RREP-ACK, with a reply about this node (6.8). Unlike a request, that is answered
    /// even by a neighbour that has blacklisted this node or has just restarted, and raises no
    /// number.
    pub fn ask_for_answer(&mut self, cx: &mut Context, hop: Hop) -> bool {
        let Tables { params, local, .. } = &self.tables;
        // A subnet's hosts may not speak AODV.
        let speaks = !params.serves(hop.neighbour) && !local.is_quiet();
        let Some(iface) = cx.identity.interface(hop.iface).filter(|_| speaks && params.link_checks)
        else {
            return false;
        };
        let reply =
            Reply::new(iface.address, local.seq(), hop.neighbour, params.active_route_timeout);
        let message = Message::Reply(Reply { ack_required: true, ..reply });
        cx.send(hop, params.net_diameter, &message.emit());
        true
    }

    /// Judges a failed frame, and invalidates the routes over its link if that is broken (6.10).
    pub fn judge_failure(&mut self, cx: &mut Context, failure: &Failure) -> Verdict {
        let verdict = self.tables.links.fail(cx.now, failure);
        if verdict == Verdict::Broken {
            self.lose_next_hop(cx, failure.hop);
        }
        verdict
    }

    /// Deals with what a failed frame held, once it has been [judged](Self::judge_failure). A reply
    /// is sent again, or its next hop is blacklisted (6.8).
    pub fn recover(&mut self, cx: &mut Context, failure: Failure, verdict: Verdict) {
        let verdict = self.traffic.fail(cx, &failure, verdict);
        let Tables { params, links, .. } = &mut self.tables;
        match failure.frame {
            Frame::Data(data) => self.forwarder().salvage(cx, data.packet, verdict),
            Frame::Control(message) => match (Message::parse(message), verdict) {
                (Ok(Message::Reply(_)), Verdict::Retry) => {
                    cx.send(failure.hop, params.net_diameter, message)
                }
                (Ok(Message::Reply(_)), Verdict::Broken) => {
                    links.blacklist(cx.now, params, failure.hop)
                }
                _ => {}
            },
        }
        self.forwarder().release(cx);
    }

    fn lose_next_hop(&mut self, cx: &mut Context, hop: Hop) {
        self.errors.lose_routes(cx, &mut self.tables, |next| next == hop);
    }

    fn forwarder(&mut self) -> Forwarder<'_> {
        let Self { tables, discovery, errors, hellos, broadcasts, traffic, .. } = self;
        Forwarder { tables, discovery, errors, hellos, broadcasts, traffic }
    }
}
