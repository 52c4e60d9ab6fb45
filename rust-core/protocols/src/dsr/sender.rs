//! Sending a packet: by a cached route, by the reverse of another's, or after a route discovery (8.1).

use std::sync::Arc;

use manet_core::parts::{Pacer, Traffic};
use manet_core::{Addr, Context, Hop, Interface, Packet};

use super::DsrParams;
use super::acks::Acks;
use super::cache::{CachedRoute, RouteCache};
use super::discovery::Discovery;
use super::links::{self, Links};
use super::packet::{DsrPacket, Reception};
use super::routes::RoutesInUse;
use super::wire::{Ack, DsrOption, ErrorType, Header, Options, RouteError};

/// The tables that it takes to send a packet. Each other procedure borrows them together.
#[derive(Clone, Debug)]
pub struct Sender {
    params: Arc<DsrParams>,
    pub cache: RouteCache,
    pub in_use: RoutesInUse,
    pub discovery: Discovery,
    pub links: Links,
    pub acks: Acks,
    pub traffic: Traffic,
}

impl Sender {
    pub fn new(params: &Arc<DsrParams>, first_id: u16) -> Self {
        Self {
            params: params.clone(),
            cache: RouteCache::new(params),
            in_use: RoutesInUse::default(),
            discovery: Discovery::new(params, first_id),
            links: links::new(params),
            acks: Acks::new(params, first_id),
            traffic: Traffic::new(
                Pacer::new(params.pacing, params.max_send_buff_time),
                params.drop_repeats,
            ),
        }
    }

    /// Whether a failed packet is worth less than the airtime of a doubtful further try.
    pub fn sheds_load(&self) -> bool {
        self.params.shed_load && self.traffic.is_saturated()
    }

    /// A packet of this node's takes a cached route, or waits for one (8.1.1).
    pub fn originate(&mut self, cx: &mut Context, ip: Packet) {
        let mut packet = DsrPacket::plain(ip);
        if !cx.identity.owns(ip.source) {
            // Or other nodes would cache a link from that source to this node.
            packet.set_salvage(1);
        }
        match self.cache.find(cx, ip.destination, None) {
            Some(route) => self.send_along(cx, packet, &route),
            None => self.discovery.await_route(cx, &self.cache, packet),
        }
    }

    pub fn send_along(&mut self, cx: &mut Context, mut packet: DsrPacket, route: &CachedRoute) {
        // The pacer keeps no headers.
        if packet.is_plain()
            && packet.reroutes == 0
            && !self.traffic.admit(cx, packet.ip, route.hop, route.path.len() - 1)
        {
            return;
        }
        // Nothing would report the loss of an acknowledgment, so its route must be left to age.
        if !packet.header.options.has_ack() {
            self.cache.use_path(cx.now, &route.path);
        }
        if !packet.is_control() && packet.salvage() == 0 {
            self.in_use.note(cx, packet.ip.destination, route);
        }
        packet.set_route(&route.path, route.external);
        self.acks.transmit(cx, &mut self.links, packet, route.hop);
    }

    /// Sends options to the start of the path that `back` reverses: by that path if links are
    /// bidirectional, and otherwise like any packet. The RFC sends every error that way (8.3.4).
    pub fn send_back(&mut self, cx: &mut Context, back: &[Addr], options: Options) {
        let &[source, .., destination] = back else { return };
        let may_retrace = self.params.retrace_errors || options.has_reply();
        let mut packet = DsrPacket::control(source, destination, options);
        packet.set_route(back, false);
        match packet.route().hop(cx.identity) {
            _ if cx.identity.owns(destination) => {}
            Some(hop) if may_retrace && self.params.is_bidirectional(cx, hop.iface) => {
                self.acks.transmit(cx, &mut self.links, packet, hop);
            }
            // The interface has gone, so the reply can no longer test its route (8.2.4).
            None if packet.header.options.has_reply() => {}
            _ => self.send_options(cx, destination, packet.header.options, 0),
        }
    }

    /// Sends options by a cached route. Only where none are retraced are they worth a discovery.
    pub fn send_options(&mut self, cx: &mut Context, to: Addr, options: Options, salvage: u8) {
        if let Some(route) = self.cache.find(cx, to, None) {
            let mut packet = DsrPacket::control(route.path[0], to, options);
            packet.set_salvage(salvage);
            self.send_along(cx, packet, &route);
        } else if self.params.one_way_links || !self.params.retrace_errors {
            self.discovery.piggyback(cx, &self.cache, to, &options);
        }
    }

    /// Transmits a packet that came from a neighbour, if its TTL allows.
    pub fn pass_on(&mut self, cx: &mut Context, mut packet: DsrPacket, hop: Hop) {
        if packet.ip.ttl > 1 {
            packet.ip.ttl -= 1;
            self.acks.transmit(cx, &mut self.links, packet, hop);
        } else if !packet.is_control() {
            // The host drops it. Without the header, an ICMP error quotes what the source sent.
            packet.header = Header::new(packet.header.next);
            packet.emit(cx, hop, false);
        }
    }

    /// Answers a packet's acknowledgment request, and takes it off (8.3.3).
    pub fn acknowledge(
        &mut self,
        cx: &mut Context,
        packet: &mut DsrPacket,
        heard: &Reception,
        is_new: bool,
    ) {
        let Some(id) = packet.header.ack_request.take() else { return };
        let has_ack = packet.header.options.has_ack();
        if has_ack && !cx.identity.owns(packet.ip.destination) {
            return;
        }
        let (source, destination) = (heard.route.receiver(), heard.from.neighbour);
        let ack = DsrOption::Ack(Ack { id, source, destination }).into();
        if has_ack || heard.is_bidirectional {
            DsrPacket::control(heard.iface.address, destination, ack).emit(cx, heard.from, false);
        } else if is_new {
            self.send_options(cx, destination, ack, 0);
        } else {
            // The last acknowledgment was lost, so the cached route is in doubt.
            self.discovery.piggyback(cx, &self.cache, destination, &ack);
        }
    }

    /// Any new link may complete a route for a packet in the send buffer (4.1).
    pub fn send_what_waits(&mut self, cx: &mut Context) {
        if self.cache.take_gained() && self.discovery.awaits_reply() {
            for (target, _) in self.cache.find_each(cx.now, cx.identity, self.discovery.targets()) {
                self.send_waiting_for(cx, target);
            }
        }
    }

    /// A reply for this node has named `target`. If that gave a route, the backoff ends (4.3).
    pub fn end_discovery(&mut self, cx: &mut Context, target: Addr) {
        if self.discovery.searches.get(target).is_some() && self.send_waiting_for(cx, target) {
            self.discovery.searches.end(target);
        }
    }

    /// A route error takes its link out of the cache (8.3.5).
    pub fn remove_link(&mut self, cx: &mut Context, error: RouteError, is_bidirectional: bool) {
        let ErrorType::Unreachable(node) = error.error_type else { return };
        let both_ways = is_bidirectional && self.params.remove_reverse_links;
        if self.cache.cut(cx.now, error.source, node, both_ways) {
            self.in_use.review(cx, &mut self.cache);
        }
        if cx.identity.owns(error.destination)
            && (self.params.spread_errors_locally || !cx.identity.owns(error.source))
        {
            self.discovery.spread(cx.now, error);
        }
    }

    pub fn forget_interface(&mut self, cx: &mut Context, iface: Interface) {
        self.cache.forget(iface.address);
        self.links.forget_interface(iface.id);
        self.in_use.review(cx, &mut self.cache);
    }

    /// Returns whether there is a route.
    fn send_waiting_for(&mut self, cx: &mut Context, target: Addr) -> bool {
        let Some(route) = self.cache.find(cx, target, None) else { return false };
        let starts = Vec::from_iter(self.discovery.searches.buffer().starts(target));
        let mut starts = starts.into_iter();
        for packet in self.discovery.take_waiting(route.path[0], target) {
            if !packet.is_control()
                && let Some(since) = starts.next()
            {
                self.traffic.pacer.note_wait(packet.ip.id, since);
            }
            self.send_along(cx, packet, &route);
        }
        true
    }
}
