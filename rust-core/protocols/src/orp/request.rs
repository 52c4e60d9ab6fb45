//! A Route Request on its way: directed along a known path, or flooded until a node knows one.

use manet_core::parts::{Quality, Seq16};
use manet_core::{Addr, Context, Hop, Instant};

use super::labels::Label;
use super::sender::Flood;
use super::shared::Shared;
use super::topology::HERE;
use super::wire::{Advert, Message, Reply, Request, Spread};
use super::zone::Zone;
use super::{relays, reply};

/// How many hops a directed request may stray beyond the path that it was sent on.
const SLACK: usize = 3;

/// Numbers a request of this node's own.
pub fn originate(
    cx: &Context,
    shared: &mut Shared,
    destination: Addr,
    alternates: bool,
) -> Request {
    let id = shared.sender.next_id();
    for iface in cx.identity.interfaces() {
        shared.sender.note_flood(cx.now, Flood::Request(iface.address, id));
    }
    Request {
        spread: Spread::Directed,
        alternates,
        id,
        radius: shared.params.net_diameter,
        destination,
        wanted: shared.routes.labels.wanted(destination),
        path: Vec::new(),
        ahead: Vec::new(),
    }
}

/// Makes a request ask for `seq` too, if that is newer than what it asks for.
pub fn require(request: &mut Request, seq: Option<Seq16>) {
    request.wanted = request.wanted.into_iter().chain(seq).reduce(Seq16::newest);
}

pub fn receive(cx: &mut Context, shared: &mut Shared, from: Hop, mut request: Request) {
    request.path.push(from.neighbour);
    if !shared.zone.is_two_way(from) || !request.path.iter().all(|node| cx.is_peer(*node)) {
        return;
    }
    shared.topology.learn_path(cx, &request.path);
    let arrived = cx.identity.owns(request.destination);
    let chosen = request.spread != Spread::Pruned
        || request.ahead.iter().any(|node| cx.identity.owns(*node));
    let key = Flood::Request(request.path[0], request.id);
    if !(arrived || chosen) || !shared.sender.note_flood(cx.now, key) {
        return;
    }
    if let Some(advert) = answer(cx, shared, &request) {
        let Request { alternates, path: mut back, .. } = request;
        back.pop();
        reply::send(cx, shared, from, Reply { alternates, advert, back, routes: Vec::new() });
    } else if request.radius > 1 {
        request.radius -= 1;
        let wanted = shared.routes.labels.wanted(request.destination);
        require(&mut request, wanted);
        match request.spread {
            Spread::Directed => steer(cx, shared, request),
            Spread::Pruned | Spread::Everyone => flood(cx, shared, request, Some(from)),
        }
    }
}

/// Sends a request that `hop` did not acknowledge again, perhaps another way. Only a directed one
/// goes to one neighbour, so no other can fail.
pub fn redirect(cx: &mut Context, shared: &mut Shared, hop: Hop, mut request: Request) {
    if request.radius > 1 {
        request.radius -= 1;
        request.ahead.insert(0, hop.neighbour);
        steer(cx, shared, request);
    }
}

/// Sends a request on by the best path that this node knows, counting the one that it suggests.
fn steer(cx: &mut Context, shared: &mut Shared, request: Request) {
    shared.topology.catch_up();
    let graph = shared.adjacency(cx.now, cx.identity, &request.ahead);
    match graph.cheapest(HERE, request.destination, &request.path) {
        Some(path) => direct(cx, shared, request, &path),
        None => shared.counts.dead_ends += 1,
    }
}

pub fn direct(cx: &mut Context, shared: &mut Shared, mut request: Request, path: &[Addr]) {
    if let Some(hop) = shared.zone.hop_to(cx.now, path[0]) {
        request.spread = Spread::Directed;
        request.radius = (path.len() + SLACK).min(request.radius.into()) as u8;
        request.ahead = path[1..].into();
        shared.sender.send(cx, hop, &Message::Request(request));
    }
}

/// A pruned flood stops where the destination is in the zone: from there the request is directed.
pub fn flood(cx: &mut Context, shared: &mut Shared, mut request: Request, from: Option<Hop>) {
    request.ahead.clear();
    if request.spread == Spread::Pruned {
        if let Some(path) = from.and_then(|_| path_in_zone(cx.now, &shared.zone, &request)) {
            return direct(cx, shared, request, &path);
        }
        request.ahead = relays::choose(&shared.zone, cx, from, &request.path);
        if request.ahead.is_empty() && shared.zone.hop_to(cx.now, request.destination).is_none() {
            return;
        }
    }
    shared.sender.broadcast(cx, &Message::Request(request), shared.params.max_jitter);
}

/// The cheapest path within the zone that has no poor link, and that the request has not passed.
fn path_in_zone(now: Instant, zone: &Zone, request: &Request) -> Option<Vec<Addr>> {
    let paths = (zone.paths_to(now, request.destination)).filter(|(hop, worst, _)| {
        *worst != Quality::Poor && !request.path.contains(&hop.neighbour)
    });
    let (hop, ..) = paths.min_by_key(|(.., cost)| *cost)?;
    let mut path = vec![hop.neighbour, request.destination];
    path.dedup();
    Some(path)
}

/// The route with which this node answers a request, if it may.
fn answer(cx: &mut Context, shared: &mut Shared, request: &Request) -> Option<Advert> {
    let (Shared { params, zone, routes, .. }, destination) = (shared, request.destination);
    if cx.identity.owns(destination) {
        routes.labels.raise_own_seq(request.wanted);
        let label = Label::origin(routes.labels.own_seq());
        return Some(Advert { destination, label, between: Vec::new() });
    }
    if !params.relay_replies || !routes.ensure(cx, zone, destination) {
        return None;
    }
    let route = routes.route(destination)?;
    let fresh = request.wanted.is_none_or(|wanted| route.label.seq.is_at_least(wanted));
    let apart = route.path.iter().all(|node| !request.path.contains(node));
    (fresh && apart).then(|| routes.advertise(cx.now, destination))?
}
