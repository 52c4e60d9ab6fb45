//! Route replies: learning the forward route, and passing them on to the originator (6.7, 6.8).

use manet_core::parts::DuplicateCache;
use manet_core::{Addr, Context, Hop, Usage};

use super::links::add_neighbour_route;
use super::table::{Offer, Outcome};
use super::wire::{Message, Reply};
use super::{AodvParams, Tables};

#[derive(Clone, Debug)]
pub struct Replies {
    /// By originator, destination and the originator's sequence number.
    relayed: DuplicateCache<(Addr, Addr, u32)>,
}

impl Replies {
    pub fn new(params: &AodvParams) -> Self {
        Self { relayed: DuplicateCache::new(params.net_traversal_time, params.max_routes) }
    }

    pub fn receive(&mut self, cx: &mut Context, tables: &mut Tables, from: Hop, reply: Reply) {
        if reply.ack_required {
            cx.send(from, 1, &Message::ReplyAck.emit());
        }
        let outcome = learn_forward_route(cx, tables, from, &reply);
        // After the offer: a route made here first would hide that the offer is news.
        add_neighbour_route(cx, tables, from);
        let Tables { params, local, routes, .. } = tables;
        // A host of this node's subnet that speaks AODV has left a route to itself.
        let for_plain_host = params.serves(reply.originator)
            && routes.route(reply.originator).is_none_or(|(to, _)| !to.is_host());
        if cx.identity.owns(reply.originator) || for_plain_host {
            return;
        }
        // Sending a reply prolongs the route to its originator, whatever becomes of it here.
        local.note_upstream_route(cx.now, routes, reply.originator);
        if !local.is_quiet() {
            self.relay(cx, tables, reply, outcome);
        }
    }

    pub fn usage(&self) -> Usage {
        self.relayed.usage("relayed replies")
    }

    /// The RFC relays only a reply that changed the table (6.7), so an originator whose relay
    /// already had the route would never hear. `RelayFirstReply` passes on the first reply to each
    /// request in any case.
    fn relay(&mut self, cx: &mut Context, tables: &mut Tables, reply: Reply, outcome: Outcome) {
        let hops = reply.hops + 1;
        if outcome == Outcome::Refused || hops == u8::MAX {
            return;
        }
        let Some((_, reverse)) = tables.routes.route(reply.originator) else { return };
        let request = (reply.originator, reply.destination, reverse.seq.unwrap_or_default().0);
        let goes_on = if tables.params.relay_first_reply {
            self.relayed.insert(cx.now, request) || outcome == Outcome::Taken
        } else {
            outcome != Outcome::Matched
        };
        if goes_on {
            let both_ways = tables.params.extra_precursors;
            send_reply(cx, tables, Reply { hops, hello_interval: None, ..reply }, both_ways);
        }
    }
}

/// Sends a reply to the next hop of the reverse route, which becomes a precursor of the forward
/// route (6.7). With `both_ways` the opposite holds too (6.6.2).
pub fn send_reply(cx: &mut Context, tables: &mut Tables, mut reply: Reply, both_ways: bool) {
    let Tables { params, routes, links, .. } = tables;
    let onward = routes.get(reply.covers()).filter(|e| e.valid).map(|entry| entry.hop);
    let until = cx.now + params.active_route_timeout;
    let precursor = onward.filter(|_| both_ways);
    let Some((hop, _)) = routes.use_route(reply.originator, until, precursor, false) else {
        return;
    };
    if let Some(onward) = onward {
        routes.add_precursor(reply.covers(), hop);
        routes.add_precursor(onward.neighbour.into(), hop);
    }
    reply.ack_required = !cx.identity.has_feedback(hop.iface);
    if reply.ack_required {
        links.await_ack(cx.now, params, hop);
    }
    // A reply goes one hop, but ns-3's relays drop one whose TTL would not last the whole way.
    cx.send(hop, params.net_diameter, &Message::Reply(reply).emit());
}

fn learn_forward_route(cx: &mut Context, tables: &mut Tables, from: Hop, reply: &Reply) -> Outcome {
    let (destination, seq) = (reply.covers(), reply.destination_seq);
    // Two routers of one subnet must not route it to each other.
    if cx.identity.owns(reply.destination) || tables.params.subnet == Some(destination) {
        tables.local.catch_up(seq);
        return Outcome::Refused;
    }
    let (Tables { params, routes, .. }, hops) = (tables, reply.hops + 1);
    // A reply that is no better changes nothing, unless its lifetime may be passed on (6.7).
    let known = routes.get(destination).filter(|entry| entry.advertised_seq() == Some(seq));
    if !params.relay_first_reply && known.is_some_and(|entry| entry.hops <= hops) {
        return Outcome::Matched;
    }
    let until = cx.now + reply.lifetime.min(params.longest_lifetime());
    routes.offer(cx, Offer { destination, seq, hop: from, hops, until })
}
