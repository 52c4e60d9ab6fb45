//! A Route Request on its way: directed along a known path, or flooded until a node knows one.

use manet_core::{Addr, Context, Hop, Instant};

use super::answer::{self, Onward};
use super::cost::Grade;
use super::labels::Label;
use super::sender::Flood;
use super::shared::Shared;
use super::topology::HERE;
use super::wire::{Message, Reply, Request, Spread};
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
        bound: bound(shared, destination),
        path: Vec::new(),
        ahead: Vec::new(),
    }
}

/// What this node needs the answer to beat. Without splices that takes a newer number.
fn bound(shared: &Shared, destination: Addr) -> Option<Label> {
    let bound = shared.routes.labels.bound(destination)?;
    Some(if shared.params.splices { bound } else { Label::origin(bound.seq) })
}

/// Makes a request ask for a label that beats this one too.
pub fn require(request: &mut Request, bound: Option<Label>) {
    request.bound = request.bound.into_iter().chain(bound).reduce(Label::best);
}

pub fn receive(cx: &mut Context, shared: &mut Shared, from: Hop, mut request: Request) {
    request.path.push(from.neighbour);
    let is_open = shared.zone.is_two_way(from) || shared.zone.may_trust(cx, from);
    if !is_open || !request.path.iter().all(|node| cx.is_peer(*node)) {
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
    let is_directed = request.spread == Spread::Directed;
    let onward = if is_directed && !arrived { onward(cx, shared, &request) } else { None };
    if let Some((advert, step)) = answer::give(cx, shared, &request, onward.as_ref()) {
        let Request { alternates, path: back, .. } = request;
        let reply = Reply { alternates, advert, step, back, routes: Vec::new() };
        reply::start(cx, shared, from, reply);
    } else if request.radius > 1 {
        request.radius -= 1;
        let bound = bound(shared, request.destination);
        require(&mut request, bound);
        if is_directed {
            steer(cx, shared, request, onward);
        } else {
            flood(cx, shared, request, Some(from));
        }
    }
}

/// Sends a request that `hop` did not acknowledge again, perhaps another way. Only a directed one
/// goes to one neighbour, so no other can fail.
pub fn redirect(cx: &mut Context, shared: &mut Shared, hop: Hop, mut request: Request) {
    if request.radius > 1 {
        request.radius -= 1;
        request.ahead.insert(0, hop.neighbour);
        let onward = onward(cx, shared, &request);
        steer(cx, shared, request, onward);
    }
}

/// The best path that this node knows for a directed request, counting the one that it suggests.
fn onward(cx: &Context, shared: &Shared, request: &Request) -> Option<Onward> {
    let graph = shared.surroundings(cx.now, cx.identity, (&request.ahead, Instant::ZERO));
    let path = graph.cheapest(HERE, request.destination, &request.path)?;
    Some(Onward { cost: graph.route_cost(HERE, &path)?, path })
}

fn steer(cx: &mut Context, shared: &mut Shared, request: Request, onward: Option<Onward>) {
    match onward {
        Some(Onward { path, .. }) => direct(cx, shared, request, &path),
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
    if request.spread == Spread::Standing {
        shared.standing.keep(&request, cx.now + shared.params.standing_time());
    }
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

/// Repeats the standing requests. Those who have had them take them for copies.
pub fn repeat_standing(cx: &mut Context, Shared { params, standing, sender, .. }: &mut Shared) {
    for request in standing.iter(cx.now) {
        sender.broadcast(cx, &Message::Request(request.clone()), params.max_jitter);
    }
}

/// The cheapest path within the zone that has no poor link, and that the request has not passed.
fn path_in_zone(now: Instant, zone: &Zone, request: &Request) -> Option<Vec<Addr>> {
    let paths = (zone.paths_to(now, request.destination))
        .filter(|(hop, worst, _)| *worst < Grade::POOR && !request.path.contains(&hop.neighbour));
    let (hop, ..) = paths.min_by_key(|(.., cost)| *cost)?;
    let mut path = vec![hop.neighbour, request.destination];
    path.dedup();
    Some(path)
}
