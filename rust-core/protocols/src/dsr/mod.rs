//! DSR, the Dynamic Source Routing protocol of RFC 4728, without its flow state extension.
//!
//! A source writes the whole route into each `packet` (`sender`). It takes the route from a graph of
//! links (`cache`), to which every header that it receives or overhears adds. With no route it floods
//! a route request (`discovery`). That records its relays until the target or a relay's cache replies
//! (`requests`). The link layer or `acks` reveal a broken link. The node upstream then sends a route
//! error and salvages the packet (`maintenance`). Neighbours that a reply does not reach go on the
//! `blacklist`. Section numbers in comments are the RFC's.

mod acks;
mod blacklist;
mod cache;
mod delays;
mod discovery;
mod links;
mod maintenance;
mod packet;
mod params;
mod recent;
mod requests;
mod routes;
mod sender;
mod waits;
mod wire;

use std::sync::Arc;

use manet_core::params::ParamError;
use manet_core::parts::{Broadcasts, Verdict, WeakRequests};
use manet_core::{
    Action, Addr, Arrival, Context, Control, Counter, Data, DropReason, Failure, Frame, Hop,
    Identity, Info, Instant, Interface, LinkCheck, Lookup, Malformed, Overheard, Packet, Protocol,
    Receipt, Rng, Route, Setup, Table, Usage, Wants, earliest,
};

use blacklist::Blacklist;
use maintenance::Maintenance;
use packet::{DsrPacket, Reception};
pub use params::DsrParams;
use recent::Recent;
use requests::Requests;
use sender::Sender;
use wire::{DsrOption, Header, IP_PROTOCOL};

/// A DSR header starts with its Next Header field (6.1).
fn next_header(header: &[u8]) -> Option<u8> {
    header.first().copied()
}

/// One DSR node.
#[derive(Clone, Debug)]
pub struct Dsr {
    params: Arc<DsrParams>,
    sender: Sender,
    requests: Requests,
    maintenance: Maintenance,
    blacklist: Blacklist,
    recent: Recent,
    weak_requests: WeakRequests<(Interface, Box<DsrPacket>)>,
    broadcasts: Broadcasts,
}

impl Protocol for Dsr {
    const INFO: Info =
        Info::new("dsr", "Dynamic Source Routing (RFC 4728)").on_ip_protocol(IP_PROTOCOL);

    const LINK_CHECK: Option<LinkCheck<Self>> =
        Some(|dsr, cx, hop| dsr.params.link_checks && dsr.sender.acks.check_link(cx, hop));

    type Params = DsrParams;

    fn new(params: DsrParams, setup: &Setup) -> Result<Self, ParamError> {
        params.check()?;
        let params = Arc::new(params);
        // A restarted node's identifications must not be taken for its old ones (4.3).
        let first_id = Rng::new(!setup.seed).bits() as u16;
        Ok(Self {
            sender: Sender::new(&params, first_id),
            requests: Requests::new(&params),
            maintenance: Maintenance::new(&params),
            blacklist: Blacklist::new(&params),
            recent: Recent::new(params.duplicate_hold_time),
            weak_requests: WeakRequests::default(),
            broadcasts: Broadcasts::new(params.enable_broadcast, params.jitter()),
            params,
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Header::parse(message).map(|(header, _)| header.to_string())
    }

    fn handle_control(&mut self, _: &mut Context, _: Control) -> Result<(), Malformed> {
        Err(Malformed("DSR has no UDP port"))
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        let (ip, has_header) = (data.packet, data.packet.protocol == IP_PROTOCOL);
        self.measure(cx, arrival);
        match arrival.and_then(|arrival| Some((arrival, *cx.identity.interface(arrival.iface)?))) {
            Some((arrival, iface)) if has_header => self.receive(cx, data, arrival, iface),
            Some((arrival, iface)) => self.receive_plain(cx, ip, arrival, iface),
            None if self.broadcasts.answer(cx, ip, None) => {}
            // A packet has one DSR header at most (8.1.2).
            None if has_header => cx.discard(ip.id, DropReason::Malformed),
            None => self.sender.originate(cx, ip),
        }
        self.sender.send_what_waits(cx);
        self.release(cx);
    }

    fn handle_overheard(&mut self, cx: &mut Context, overheard: Overheard) {
        self.sender.acks.note_overhearing();
        self.measure(cx, Some(overheard.from));
        if let Frame::Data(data) = overheard.frame
            && let Some(&iface) = cx.identity.interface(overheard.from.iface)
        {
            self.overhear(cx, data, overheard.from, iface);
        }
        let frame = overheard.frame.unwrapped(IP_PROTOCOL, next_header);
        self.sender.traffic.overhear(cx, &Overheard { frame, ..overheard });
        self.sender.send_what_waits(cx);
        self.release(cx);
    }

    fn handle_receipt(&mut self, cx: &mut Context, receipt: Receipt) {
        self.sender.links.take_receipt(cx.now, &receipt);
        self.sender.traffic.take_receipt(cx, &receipt);
        self.release(cx);
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let (hop, sender) = (failure.hop, &mut self.sender);
        let verdict = sender.links.fail_with_header(cx.now, &failure, next_header);
        // The pacer keeps no headers, so it cannot give a packet another try.
        let frame = failure.frame.unwrapped(IP_PROTOCOL, next_header);
        sender.traffic.fail(cx, &Failure { frame, ..failure }, verdict);
        if verdict == Verdict::Broken {
            self.maintenance.break_link(cx, sender, hop);
        }
        let Frame::Data(data) = failure.frame else { return };
        let ip = data.packet;
        let packet = match ip.protocol {
            IP_PROTOCOL => DsrPacket::parse(data, cx.identity).ok().map(|(packet, _)| packet),
            _ => cx.is_peer(ip.destination).then(|| DsrPacket::plain(ip)),
        };
        if packet.as_ref().is_some_and(DsrPacket::is_control) {
            cx.release(ip.id);
        }
        match (verdict, packet) {
            (Verdict::Congestion, Some(packet)) => packet.discard(cx, DropReason::Congestion),
            (Verdict::Congestion, None) => cx.discard(ip.id, DropReason::Congestion),
            (Verdict::Retry, Some(packet)) if packet.is_control() => packet.emit(cx, hop, false),
            (Verdict::Retry, Some(packet))
                if sender.sheds_load() && packet.header.next != Packet::TCP =>
            {
                packet.discard(cx, DropReason::Congestion);
            }
            (Verdict::Retry, Some(packet))
                if !sender.traffic.admit_unpaced(cx, packet.inner(), hop) => {}
            (Verdict::Retry, _) => cx.forward(ip.id, hop),
            (Verdict::Broken, Some(packet)) => {
                if packet.header.options.has_reply() || packet.header.request.is_some() {
                    self.blacklist.add(cx, &mut sender.links, hop);
                }
                self.maintenance.salvage_frame(cx, sender, packet, hop);
            }
            (Verdict::Broken, None) => cx.discard(ip.id, DropReason::LinkBroken),
        }
        self.release(cx);
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.handle_address(cx, iface.address, true);
    }

    fn handle_address(&mut self, cx: &mut Context, address: Addr, added: bool) {
        if added {
            self.sender.discovery.deliver_waiting(cx, address);
        }
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.sender.forget_interface(cx, iface);
        self.weak_requests.retain(|(own, _)| own.id != iface.id);
        self.maintenance.salvage_unconfirmed(cx, &mut self.sender, |hop| hop.iface == iface.id);
        self.sender.discovery.searches.handle_interface_down(cx);
        self.requests.delays.handle_interface_down(cx);
        self.sender.traffic.pacer.handle_interface_down(cx);
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        if cost.is_none() {
            self.maintenance.break_link(cx, &mut self.sender, hop);
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        while let Some((iface, request)) = self.weak_requests.pop_due(cx.now) {
            let heard = Reception::new(cx, &self.params, &request, iface);
            self.take_request(cx, *request, &heard, false);
        }
        let sender = &mut self.sender;
        sender.discovery.searches.buffer_mut().expire(cx);
        self.broadcasts.handle_timeout(cx);
        sender.in_use.expire(cx);
        self.requests.delays.handle_timeout(cx, sender);
        while let Some(hop) = sender.acks.retransmit(cx, &sender.links) {
            if sender.acks.has_reply_for(hop) {
                self.blacklist.add(cx, &mut sender.links, hop);
            }
            self.maintenance.break_link(cx, sender, hop);
        }
        sender.discovery.continue_searches(cx, &sender.cache);
        self.release(cx);
    }

    fn deadline(&self) -> Option<Instant> {
        let Sender { in_use, acks, discovery, traffic, .. } = &self.sender;
        let (broadcasts, delays) = (self.broadcasts.deadline(), self.requests.delays.deadline());
        let searches = discovery.searches.deadline();
        earliest([
            broadcasts,
            delays,
            in_use.deadline(),
            acks.deadline(),
            searches,
            traffic.pacer.deadline(),
            self.weak_requests.deadline(),
        ])
    }

    fn wants(&self) -> Wants {
        let wants =
            self.sender.traffic.wants(Wants::default().with_acknowledged(self.params.shed_load));
        wants.with_overhearing(self.params.overhearing).with_signal(self.params.avoid_weak_links)
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        Broadcasts::lookup(identity, destination).unwrap_or(Lookup::Ask)
    }

    fn routes(&self, now: Instant, identity: &Identity) -> Vec<Route> {
        self.sender.in_use.list(now, identity, &self.sender.cache)
    }

    fn tables(&self, now: Instant, _: &Identity) -> Vec<Table> {
        vec![self.sender.cache.table(now), Blacklist::table(now, &self.sender.links)]
    }

    fn counters(&self) -> Vec<Counter> {
        let mut counters = self.sender.discovery.counts.counters();
        counters.extend(self.requests.counts.counters());
        counters.extend(self.maintenance.counts.counters());
        counters.extend(self.sender.acks.counts.counters());
        counters.extend(self.blacklist.counts.counters());
        counters
    }

    fn usage(&self) -> Vec<Usage> {
        let Sender { cache, links, in_use, acks, discovery, .. } = &self.sender;
        let mut usage = vec![links.usage(), in_use.usage(), acks.usage(), self.recent.usage()];
        usage.extend(cache.usage().into_iter().chain(discovery.usage()));
        usage.extend(
            self.requests
                .usage()
                .into_iter()
                .chain([self.maintenance.usage(), self.weak_requests.usage()]),
        );
        usage.extend(self.broadcasts.usage().into_iter().chain(self.sender.traffic.usage()));
        usage
    }
}

/// A packet that is received or overheard gives each of its options to the procedure for it (8.1.4).
impl Dsr {
    fn receive(&mut self, cx: &mut Context, data: Data, arrival: Arrival, iface: Interface) {
        let Ok((mut packet, bytes)) = DsrPacket::parse(data, cx.identity) else {
            return cx.reject(data.packet.id);
        };
        let heard = Reception::new(cx, &self.params, &packet, iface);
        let is_echo = cx.identity.owns(heard.from.neighbour);
        if !is_echo {
            let Header { request, options, .. } = &packet.header;
            let is_message = packet.is_control() || request.is_some() || !options.is_empty();
            cx.act(Action::Heard {
                from: heard.from,
                message: if is_message { bytes } else { &[] },
            });
        }
        if packet.is_control() {
            cx.release(data.packet.id);
        }
        if is_echo {
            return packet.discard(cx, DropReason::Duplicate);
        }
        if packet.header.request.is_some() {
            return self.receive_request(cx, packet, &heard);
        }
        if !cx.identity.owns(heard.route.receiver()) {
            return self.maintenance.refuse_misaddressed(cx, &mut self.sender, packet, &heard);
        }
        self.maintenance.report_unsupported(cx, &mut self.sender, &packet, &heard);
        if packet.header.must_drop {
            return packet.discard(cx, DropReason::Malformed);
        }
        self.learn(cx, &packet, &heard, true);
        self.read_options(cx, &packet, &heard, true);
        let is_mine = cx.identity.owns(packet.ip.destination);
        let is_new = self.recent.insert(cx.now, &packet, &heard.route, is_mine);
        self.sender.acknowledge(cx, &mut packet, &heard, is_new);
        if !is_new {
            packet.discard(cx, DropReason::Duplicate);
        } else if is_mine {
            Maintenance::resend_returned_options(cx, &mut self.sender, &packet);
            packet.deliver(cx);
        } else if packet.is_control()
            || self.sender.traffic.receive(cx, packet.inner(), Some(arrival))
        {
            self.maintenance.forward(cx, &mut self.sender, packet, heard.route);
        }
    }

    /// A packet with no DSR header crosses one link, so it is never relayed (8.1.1).
    fn receive_plain(&mut self, cx: &mut Context, ip: Packet, arrival: Arrival, iface: Interface) {
        self.sender.links.hear_data(cx, Some(arrival));
        if ip.destination == iface.address {
            self.learn_from_plain(cx, ip, arrival, iface);
        }
        if self.broadcasts.answer(cx, ip, Some(arrival)) {
            return;
        }
        if arrival.neighbour != Some(ip.source) {
            return cx.discard(ip.id, DropReason::NoRoute);
        }
        let packet = DsrPacket::plain(ip);
        let heard = Reception::new(cx, &self.params, &packet, iface);
        self.maintenance.refuse_misaddressed(cx, &mut self.sender, packet, &heard);
    }

    fn overhear(&mut self, cx: &mut Context, data: Data, arrival: Arrival, iface: Interface) {
        if data.packet.protocol != IP_PROTOCOL {
            return self.learn_from_plain(cx, data.packet, arrival, iface);
        }
        let Ok((packet, _)) = DsrPacket::parse(data, cx.identity) else { return };
        let heard = Reception::new(cx, &self.params, &packet, iface);
        if !cx.identity.owns(heard.from.neighbour) && !packet.header.must_drop {
            cx.act(Action::Heard { from: heard.from, message: &[] });
            self.learn(cx, &packet, &heard, false);
            self.read_options(cx, &packet, &heard, false);
            self.requests.shorten(cx, &mut self.sender, &packet, &heard);
        }
    }

    /// A route request is answered by its target, and relayed by others unless they are in its record
    /// or its transmitter is on their blacklist (8.2.2).
    fn receive_request(&mut self, cx: &mut Context, packet: DsrPacket, heard: &Reception) {
        if packet.header.must_drop {
            return packet.discard(cx, DropReason::Malformed);
        }
        self.learn(cx, &packet, heard, false);
        if !packet.is_control() || !self.sender.links.is_weak(cx.now, heard.from) {
            self.take_request(cx, packet, heard, heard.is_bidirectional);
        } else if packet.ip.ttl > 1 {
            self.weak_requests.postpone(cx.now, (heard.iface, Box::new(packet)));
        }
    }

    fn take_request(
        &mut self,
        cx: &mut Context,
        packet: DsrPacket,
        heard: &Reception,
        answers_copies: bool,
    ) {
        if heard.route.nodes.iter().any(|&node| cx.identity.owns(node)) {
            packet.discard(cx, DropReason::Duplicate);
        } else if cx.identity.owns(packet.target()) {
            // The target answers every copy (8.2.4), but takes what is piggybacked on them once.
            let is_new = self.read_request(cx, &packet, heard);
            if is_new || answers_copies {
                self.requests.reply_as_target(cx, &mut self.sender, packet.target(), heard);
            }
            if is_new && self.recent.insert(cx.now, &packet, &heard.route, true) {
                packet.deliver(cx);
            } else {
                packet.discard(cx, DropReason::Duplicate);
            }
        } else if let Some(packet) = self.blacklist.screen(cx, &mut self.sender, packet, heard) {
            self.relay_request(cx, packet, heard);
        }
    }

    fn relay_request(&mut self, cx: &mut Context, packet: DsrPacket, heard: &Reception) {
        if self.read_request(cx, &packet, heard) {
            self.requests.reply_or_propagate(cx, &mut self.sender, packet, heard);
        } else {
            packet.discard(cx, DropReason::Duplicate);
        }
    }

    /// Returns whether a request is new. Only then are its errors read, as a late copy's would undo
    /// what the reply has proven since.
    fn read_request(&mut self, cx: &mut Context, packet: &DsrPacket, heard: &Reception) -> bool {
        let is_new = self.requests.insert(cx.now, packet);
        if is_new {
            self.read_options(cx, packet, heard, true);
        }
        is_new
    }

    /// A packet with no DSR header shows one link, if it is its source that transmits it.
    fn learn_from_plain(&mut self, cx: &mut Context, ip: Packet, from: Arrival, iface: Interface) {
        if from.neighbour == Some(ip.source) && cx.is_peer(ip.source) && ip.destination.is_unicast()
        {
            let packet = DsrPacket::plain(ip);
            let heard = Reception::new(cx, &self.params, &packet, iface);
            self.learn(cx, &packet, &heard, ip.destination == iface.address);
        }
    }

    /// Takes in the route that a frame is on. It may have been `addressed` to this node alone.
    fn learn(&mut self, cx: &mut Context, packet: &DsrPacket, heard: &Reception, addressed: bool) {
        let Reception { route, from, iface, .. } = heard;
        let came_from_here = route.travelled().ends_with(&[iface.address, from.neighbour]);
        if came_from_here || (addressed && packet.header.options.has_reply()) {
            self.clear_blacklist(cx, *from);
        }
        let Sender { cache, links, acks, .. } = &mut self.sender;
        cache.learn_route(cx, packet, heard, addressed);
        links::hear(links, cx.now, *from, || cache.is_alive(cx.now, iface.address, from.neighbour));
        cache.set_weak(iface.address, from.neighbour, links.is_weak(cx.now, *from));
        if packet.is_control() || packet.header.request.is_some() {
            return;
        }
        if addressed {
            links.note_packet(cx.now, *from);
        }
        if let Some(hop) = acks.confirm_passively(cx, links, packet, route) {
            self.clear_blacklist(cx, hop);
        }
        if packet.salvage() == 0 {
            self.requests.withhold_replies(packet.ip, route.nodes.len() - 1);
        }
    }

    /// Takes in replies, errors and acknowledgments, whoever they are for. The frame was `received`,
    /// or only overheard.
    fn read_options(
        &mut self,
        cx: &mut Context,
        packet: &DsrPacket,
        heard: &Reception,
        received: bool,
    ) {
        for option in packet.header.options.iter() {
            let sender = &mut self.sender;
            match option {
                DsrOption::Reply(reply) => {
                    let target = reply.route[reply.route.len() - 1];
                    if sender.cache.learn_reply(cx, packet, &reply, heard, received) {
                        sender.end_discovery(cx, target);
                    }
                }
                DsrOption::Error(error) => sender.remove_link(cx, error, heard.is_bidirectional),
                DsrOption::Ack(ack) => {
                    sender.cache.learn_ack(cx, ack);
                    if let Some(hop) = sender.acks.confirm_explicitly(cx, &mut sender.links, ack) {
                        self.clear_blacklist(cx, hop);
                    }
                }
                DsrOption::Unknown(_) => {}
            }
        }
    }

    /// Notes the signal of a frame.
    fn measure(&mut self, cx: &Context, arrival: Option<Arrival>) {
        if let Some(arrival @ Arrival { signal_dbm: Some(_), .. }) = arrival
            && let Some(hop) = arrival.hop().filter(|_| self.params.avoid_weak_links)
        {
            self.sender.links.hear_frame(cx.now, hop, arrival.signal_dbm);
        }
    }

    /// Routes the paced packets whose turn has come.
    fn release(&mut self, cx: &mut Context) {
        while let Some(packet) = self.sender.traffic.pacer.pop(cx) {
            if !self.broadcasts.answer(cx, packet, None) {
                self.sender.originate(cx, packet);
            }
        }
    }

    /// The neighbour has shown that it hears this node, so a request that waited for that goes on.
    fn clear_blacklist(&mut self, cx: &mut Context, hop: Hop) {
        if let Some(request) = Blacklist::remove(cx.now, &mut self.sender.links, hop)
            && let Some(&iface) = cx.identity.interface(hop.iface)
        {
            let heard = Reception::new(cx, &self.params, &request, iface);
            self.relay_request(cx, *request, &heard);
        }
    }
}
