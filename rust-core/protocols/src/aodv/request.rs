//! Receiving a route request: learning the reverse route, then answering or relaying (6.5, 6.6).

use manet_core::parts::{DuplicateCache, Seq32, WeakRequests};
use manet_core::{Addr, Context, Control, Hop, IfaceId, Instant, Prefix, Usage};

use super::discovery::Discovery;
use super::links::add_neighbour_route;
use super::reply::send_reply;
use super::table::{Offer, Outcome};
use super::wire::{Reply, Request};
use super::{AodvParams, Tables};

/// A request that comes over a weak link loses so much more of its TTL, so that a ring which is wide enough
/// for that link also finds the way round it.
const WEAK_LINK_TTL: u8 = 2;

#[derive(Clone, Debug)]
pub struct Requests {
    /// By originator and RREQ ID.
    seen: DuplicateCache<(Addr, u32)>,
    /// Each with its previous hop and its TTL.
    weak: WeakRequests<(Hop, u8, Request)>,
}

impl Requests {
    pub fn new(params: &AodvParams) -> Self {
        Self {
            seen: DuplicateCache::new(params.path_discovery_time, params.max_routes),
            weak: WeakRequests::default(),
        }
    }

    pub fn receive(
        &mut self,
        cx: &mut Context,
        tables: &mut Tables,
        discovery: &mut Discovery,
        control: &Control,
        request: Request,
    ) {
        let Control { from, ttl, broadcast, .. } = *control;
        if !broadcast || !tables.links.is_weak(cx.now, from) {
            self.process(cx, tables, discovery, (from, ttl), request);
        } else if ttl > WEAK_LINK_TTL {
            self.weak.postpone(cx.now, (from, ttl - WEAK_LINK_TTL, request));
        }
    }

    /// Takes up a request that has waited long enough. Returns whether there was one.
    pub fn resume(
        &mut self,
        cx: &mut Context,
        tables: &mut Tables,
        discovery: &mut Discovery,
    ) -> bool {
        let Some((from, ttl, request)) = self.weak.pop_due(cx.now) else { return false };
        if cx.is_peer(from.neighbour) {
            self.process(cx, tables, discovery, (from, ttl), request);
        }
        true
    }

    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.weak.retain(|(from, ..)| from.iface != iface);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.weak.deadline()
    }

    fn process(
        &mut self,
        cx: &mut Context,
        tables: &mut Tables,
        discovery: &mut Discovery,
        (from, ttl): (Hop, u8),
        request: Request,
    ) {
        let Request { destination, originator, originator_seq, .. } = request;
        let hops = request.hops + 1;
        if tables.links.is_blacklisted(cx.now, from) {
            return;
        }
        add_neighbour_route(cx, tables, from);
        let for_me = cx.identity.owns(destination) || tables.params.serves(destination);
        // Even a duplicate may carry the number that a restarted node has to catch up with (6.13).
        if let Some(wanted) = request.destination_seq.filter(|_| for_me) {
            tables.local.catch_up(wanted);
        }
        if !cx.is_peer(originator) || !self.seen.insert(cx.now, (originator, request.id)) {
            return;
        }
        if originator == from.neighbour {
            discovery.remind_if_restarted(cx, tables, from, originator_seq);
        }
        if !learn_reverse_route(cx, tables, from, originator, originator_seq, hops)
            || tables.local.is_quiet()
        {
            return;
        }
        if for_me {
            answer_as_destination(cx, tables, &request);
        } else if !answer_as_relay(cx, tables, from, &request) && ttl > 1 && hops < u8::MAX {
            relay_request(cx, tables, ttl - 1, Request { hops, ..request });
        }
    }

    pub fn prefetch(&self) {
        self.seen.prefetch();
    }

    pub fn usage(&self) -> [Usage; 2] {
        [self.seen.usage("seen requests"), self.weak.usage()]
    }
}

/// Returns whether there is now a route to the originator, which is `hops` away.
pub fn learn_reverse_route(
    cx: &mut Context,
    tables: &mut Tables,
    hop: Hop,
    originator: Addr,
    seq: Seq32,
    hops: u8,
) -> bool {
    let Tables { params, routes, .. } = tables;
    let spent = 2 * params.node_traversal_time * hops.into();
    let lifetime = (2 * params.net_traversal_time).saturating_sub(spent);
    let (destination, until) =
        (originator.into(), cx.now + lifetime.min(params.longest_lifetime()));
    routes.offer(cx, Offer { destination, seq, hop, hops, until }) != Outcome::Refused
}

/// The destination answers with its own number (6.6.1), and a subnet's router for all its hosts (7).
fn answer_as_destination(cx: &mut Context, tables: &mut Tables, request: &Request) {
    let Request { destination, originator, .. } = *request;
    let subnet = tables.params.subnet.filter(|_| !cx.identity.owns(destination));
    let reply =
        Reply::new(destination, tables.local.seq(), originator, tables.params.my_route_timeout);
    send_reply(cx, tables, Reply { prefix_size: subnet.map_or(0, Prefix::length), ..reply }, true);
}

/// A relay answers with a route that is fresh enough (6.6.2). With the G flag, it also gives the
/// destination the reverse route (6.6.3). Returns whether it answered.
fn answer_as_relay(cx: &mut Context, tables: &mut Tables, from: Hop, request: &Request) -> bool {
    let Request { destination, originator, originator_seq, .. } = *request;
    let Some((prefix, route)) = tables.routes.route(destination) else { return false };
    let Some(seq) = route.advertised_seq() else { return false };
    let fresh = request.destination_seq.is_none_or(|wanted| seq.is_at_least(wanted));
    // A route through the node that is asking is of no use to it.
    let is_useless = tables.params.split_horizon && route.hop == from;
    if request.destination_only || !fresh || is_useless || route.hops == u8::MAX {
        return false;
    }
    let prefix_size = if prefix.is_host() { 0 } else { prefix.length() };
    let reply = Reply::new(destination, seq, originator, route.until - cx.now);
    send_reply(cx, tables, Reply { prefix_size, hops: route.hops, ..reply }, true);
    if let Some((_, reverse)) = tables.routes.route(originator).filter(|_| request.gratuitous) {
        let reply = Reply::new(originator, originator_seq, destination, reverse.until - cx.now);
        send_reply(cx, tables, Reply { hops: reverse.hops, ..reply }, true);
    }
    true
}

/// The request goes on with the newer of its own and this node's number for the destination (6.5).
fn relay_request(cx: &mut Context, tables: &mut Tables, ttl: u8, mut request: Request) {
    let known = tables.routes.known(request.destination).and_then(|(_, entry)| entry.seq);
    request.destination_seq =
        request.destination_seq.into_iter().chain(known).reduce(Seq32::newest);
    tables.local.broadcast(cx, &tables.params, ttl, request);
}
