//! Data packets: forwarding them, and the lifetimes that they refresh (6.2).

use manet_core::parts::{Broadcasts, Traffic, Verdict};
use manet_core::{Addr, Arrival, Context, DropReason, Hop, Identity, Lookup, Packet};

use super::Tables;
use super::discovery::Discovery;
use super::errors::RouteErrors;
use super::hello::Hellos;

/// What [`Forwarder::route`] would do with a packet of this node's own.
pub fn lookup(tables: &Tables, identity: &Identity, destination: Addr) -> Lookup {
    if let Some(lookup) = Broadcasts::lookup(identity, destination) {
        lookup
    } else if tables.params.serves(destination) {
        on_link(identity, destination).map_or(Lookup::Unreachable, Lookup::Via)
    } else {
        let route = tables.routes.route(destination).filter(|_| !tables.local.is_quiet());
        route.map_or(Lookup::Ask, |(_, entry)| Lookup::Via(entry.hop))
    }
}

pub struct Forwarder<'a> {
    pub tables: &'a mut Tables,
    pub discovery: &'a mut Discovery,
    pub errors: &'a mut RouteErrors,
    pub hellos: &'a mut Hellos,
    pub broadcasts: &'a mut Broadcasts,
    pub traffic: &'a mut Traffic,
}

impl Forwarder<'_> {
    pub fn route(&mut self, cx: &mut Context, packet: Packet, arrival: Option<Arrival>) {
        let Packet { id, destination, .. } = packet;
        let previous =
            arrival.and_then(|arrival| arrival.hop()).filter(|hop| cx.is_peer(hop.neighbour));
        self.tables.links.hear_data(cx, arrival);
        if arrival.is_some() && destination.is_unicast() && !cx.identity.is_broadcast(destination) {
            self.refresh_reverse_route(cx, packet.source, previous);
            self.hellos.note_activity(cx, &self.tables.params);
        }
        if self.broadcasts.answer(cx, packet, arrival) || !self.traffic.receive(cx, packet, arrival)
        {
            return;
        }
        if self.tables.params.serves(destination) {
            match on_link(cx.identity, destination) {
                Some(hop) => cx.forward(id, hop),
                None => cx.discard(id, DropReason::NoRoute),
            }
        } else if let Some(previous) = previous.filter(|hop| self.would_bounce(destination, *hop)) {
            cx.discard(id, DropReason::NoRoute);
            self.errors.report_bounce(cx, &self.tables.routes, destination, previous);
        } else if let Some(arrival) = arrival {
            let upstream = previous.unwrap_or(Hop::broadcast(arrival.iface));
            self.forward_or_recover(cx, packet, Some(upstream));
        } else if !self.forward(cx, packet, None) {
            self.discovery.discover(cx, self.tables, packet);
        }
    }

    /// Ends the discoveries that now have a route, and sends their packets.
    pub fn send_waiting(&mut self, cx: &mut Context) {
        if self.tables.local.is_quiet() {
            return;
        }
        for (destination, longer) in self.discovery.found(&self.tables.routes) {
            self.errors.report_longer(cx, &self.tables.routes, longer.as_slice());
            for (since, packet) in self.discovery.searches.finish_timed(destination) {
                self.traffic.pacer.note_wait(packet.id, since);
                self.forward_or_recover(cx, packet, None);
            }
        }
    }

    /// Routes the paced packets whose turn has come.
    pub fn release(&mut self, cx: &mut Context) {
        while let Some(packet) = self.traffic.pacer.pop(cx) {
            if !self.broadcasts.answer(cx, packet, None) {
                self.forward_or_recover(cx, packet, None);
            }
        }
    }

    /// Sends the packet in a failed frame again, by whatever route there now is.
    pub fn salvage(&mut self, cx: &mut Context, packet: Packet, verdict: Verdict) {
        let params = &self.tables.params;
        let routed = cx.is_peer(packet.destination) && !params.serves(packet.destination);
        if verdict == Verdict::Congestion {
            cx.discard(packet.id, DropReason::Congestion);
        } else if cx.identity.interfaces().is_empty() {
            cx.discard(packet.id, DropReason::InterfaceDown);
        } else if routed && (params.salvage || verdict == Verdict::Retry) {
            self.forward_or_recover(cx, packet, None);
        } else {
            cx.discard(packet.id, DropReason::LinkBroken);
        }
    }

    /// Forwards a packet that was received, held or returned by the link layer. With no route, it
    /// discovers, repairs or reports. `upstream` reaches the neighbour that it has just come from.
    fn forward_or_recover(&mut self, cx: &mut Context, packet: Packet, upstream: Option<Hop>) {
        if self.forward(cx, packet, upstream) {
            return;
        }
        let Tables { params, local, routes, .. } = self.tables;
        if upstream.is_some() {
            local.note_upstream_route(cx.now, routes, packet.destination);
        }
        let is_quiet = local.is_quiet();
        // A subnet's hosts may not speak AODV, so their router discovers routes for them (8).
        let served = params.serves(packet.source) && !is_quiet;
        if served || upstream.is_none() && cx.identity.owns(packet.source) {
            self.discovery.discover(cx, self.tables, packet);
        } else if is_quiet || !self.discovery.repair(cx, self.tables, packet) {
            cx.discard(packet.id, upstream.map_or(DropReason::LinkBroken, |_| DropReason::NoRoute));
            // After a restart the error is broadcast (6.13).
            let upstream =
                upstream.map(|hop| if is_quiet { Hop::broadcast(hop.iface) } else { hop });
            self.errors.report_unreachable(cx, self.tables, packet.destination, upstream);
        }
    }

    /// Numbers order only the routes to one prefix. A neighbour may still have a narrower route
    /// through this node, while this node's subnet route leads through that neighbour.
    fn would_bounce(&self, destination: Addr, previous: Hop) -> bool {
        self.tables.routes.has_subnet_route(destination, previous) && !self.tables.local.is_quiet()
    }

    /// Returns false, and leaves the packet unanswered, if there is no route.
    fn forward(&mut self, cx: &mut Context, packet: Packet, upstream: Option<Hop>) -> bool {
        let Tables { params, local, routes, links } = self.tables;
        if local.is_quiet() {
            return false;
        }
        let until = cx.now + params.active_route_timeout;
        let is_source = upstream.is_none() && cx.identity.owns(packet.source);
        let precursor = upstream.filter(|_| params.extra_precursors);
        let Some((hop, hops)) = routes.use_route(packet.destination, until, precursor, is_source)
        else {
            return false;
        };
        if !self.traffic.admit(cx, packet, hop, hops.into()) {
            return true;
        }
        cx.forward(packet.id, hop);
        if hop.neighbour != packet.destination {
            routes.refresh(hop.neighbour, hop, until);
        }
        self.hellos.note_activity(cx, params);
        links.note_packet(cx, params, hop, &packet);
        true
    }

    /// The RFC expects routes to be symmetric (6.2). Where they are not, a packet says nothing about
    /// the reverse route, and refreshing it would keep a dead route for ever.
    fn refresh_reverse_route(&mut self, cx: &Context, source: Addr, previous: Option<Hop>) {
        let Tables { params, routes, .. } = self.tables;
        // The next node may be refreshing its own reverse route, which leads through this one.
        routes.put_off_deletion(cx.now, source);
        if let Some(previous) = previous {
            let until = cx.now + params.active_route_timeout;
            routes.refresh(source, previous, until);
            routes.refresh(previous.neighbour, previous, until);
        }
    }
}

/// A subnet router reaches its hosts directly, on the most specific interface (7).
fn on_link(identity: &Identity, host: Addr) -> Option<Hop> {
    let interfaces = identity.interfaces().iter().filter(|iface| iface.subnet().contains(host));
    interfaces.max_by_key(|iface| iface.prefix_len).map(|iface| Hop::new(iface.id, host))
}
