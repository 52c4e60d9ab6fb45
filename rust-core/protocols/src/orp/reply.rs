//! Route Reply and Route Update: a route's advert travels back towards those who need it.

use manet_core::{Addr, Context, Hop};

use super::OrpParams;
use super::labels::Label;
use super::ora::{Cost, Routes};
use super::routes::Route;
use super::shared::Shared;
use super::topology::HERE;
use super::wire::{Advert, Message, Reply, Update};

const WORTH_STEERING: Cost = 6;

/// Takes a reply and passes it on. Returns false if it is ignored.
pub fn receive(cx: &mut Context, shared: &mut Shared, from: Hop, mut reply: Reply) -> bool {
    let destination = reply.advert.destination;
    let Some(route) = route_of(cx, &shared.params, from, &reply.advert) else { return false };
    if route.is_direct() {
        shared.zone.note_seq(from, route.label.seq);
    }
    shared.standing.forget(destination);
    if shared.routes.permits(cx.now, destination, &route)
        && !is_superseded(cx, shared, &reply, &route)
    {
        adopt(cx, shared, destination, route);
    } else {
        // Its route will not show where the reply has been, so steering could take it round in circles.
        reply.alternates = false;
    }
    for between in std::mem::take(&mut reply.routes) {
        shared.topology.learn_path(cx, &[&between[..], &[destination]].concat());
    }
    shared.topology.learn_path(cx, &reply.back);
    if let Some(hop) = next_hop(cx, shared, &mut reply)
        && let Some(advert) = shared.routes.advertise(cx.now, destination, reply.step)
    {
        send(cx, shared, hop, Reply { advert, ..reply });
    }
    true
}

/// Whether a node keeps its route. A relay must take a better label, which those before it may need.
fn is_superseded(
    cx: &Context,
    Shared { zone, routes, .. }: &Shared,
    reply: &Reply,
    new: &Route,
) -> bool {
    let destination = reply.advert.destination;
    let serves_as_well = |old: &Route| {
        old.label.seq == new.label.seq
            && old.hop != new.hop
            && zone.route_cost(cx.now, old) <= zone.route_cost(cx.now, new)
            && (reply.back.is_empty() || !new.label.is_better_than(old.label))
    };
    routes.route(destination).is_some_and(|old| old.label.seq.is_newer_than(new.label.seq))
        || routes.route_in_use(cx.now, destination).is_some_and(serves_as_well)
}

/// Sends the answer to a request that came `from` the last node of `back`.
pub fn start(cx: &mut Context, shared: &mut Shared, from: Hop, mut reply: Reply) {
    let hop = next_hop(cx, shared, &mut reply).filter(|hop| hop.neighbour != from.neighbour);
    send(cx, shared, hop.unwrap_or(from), reply);
}

/// Takes the next node from the way back, which is first improved if the reply is for a source.
fn next_hop(cx: &Context, shared: &Shared, reply: &mut Reply) -> Option<Hop> {
    if reply.alternates && shared.params.steer_replies {
        steer(cx, shared, reply);
    }
    shared.zone.last_heard(reply.back.pop()?)
}

/// A flood's first copy has come by the longest links. The request has just proved them, though, so they
/// are left only for a clear saving.
fn steer(cx: &Context, shared: &Shared, reply: &mut Reply) {
    let Some(&originator) = reply.back.first() else { return };
    let back = Vec::from_iter(reply.back.iter().rev().copied());
    let graph = shared.surroundings(cx.now, cx.identity, (&back, cx.now));
    let cost = |path: &[Addr]| graph.route_cost(HERE, path).unwrap_or(Cost::MAX);
    if let Some(best) = graph.cheapest(HERE, originator, passed(shared, reply))
        && cost(&best) + WORTH_STEERING <= cost(&back)
    {
        reply.back = best.into_iter().rev().collect();
    }
}

fn send(cx: &mut Context, shared: &mut Shared, to: Hop, mut reply: Reply) {
    let destination = reply.advert.destination;
    if let Some(entry) = shared.routes.get_mut(destination) {
        entry.precursors.note_reply(to);
    }
    if reply.alternates && shared.params.reply_routes > 0 && !cx.identity.owns(destination) {
        shared.topology.catch_up();
        reply.routes = alternates(cx, shared, to, destination);
    }
    shared.sender.send(cx, to, &Message::Reply(reply));
}

/// Sends a reply again that `to` did not acknowledge. An advert binds its sender from when it is sent,
/// so it is made anew.
pub fn resend(cx: &mut Context, shared: &mut Shared, to: Hop, mut reply: Reply) {
    let destination = reply.advert.destination;
    if !cx.identity.owns(destination) {
        let Some(advert) = shared.routes.advertise(cx.now, destination, reply.step) else { return };
        reply.advert = advert;
    }
    shared.sender.send(cx, to, &Message::Reply(reply));
}

/// Sends it round a link that has broken, if there is a way. Steering may have left the request's path out
/// of the reply, but the whole graph has that.
pub fn redirect(cx: &mut Context, shared: &mut Shared, lost: Hop, mut reply: Reply) {
    if !shared.params.steer_replies {
        return;
    }
    shared.topology.catch_up();
    let originator = reply.back.first().copied().unwrap_or(lost.neighbour);
    let graph = shared.adjacency(cx.now, cx.identity);
    if let Some(path) = graph.cheapest(HERE, originator, passed(shared, &reply))
        && let Some(hop) = shared.zone.hop_to(cx.now, path[0])
    {
        reply.back = path[1..].iter().rev().copied().collect();
        resend(cx, shared, hop, reply);
    }
}

/// The nodes that a reply has passed, if this node has taken its route.
fn passed<'a>(shared: &'a Shared, reply: &Reply) -> &'a [Addr] {
    shared.routes.route(reply.advert.destination).map_or(&[], |route| &route.path)
}

/// Sends a Route Update to the precursor for `source`, if that does not know the present route.
pub fn update_source(cx: &mut Context, shared: &mut Shared, source: Addr, destination: Addr) {
    if shared.params.route_updates
        && let Some(entry) = shared.routes.get_mut(destination)
        && let Some(precursor) = entry.precursors.take_uninformed(source)
        && let Some(advert) = shared.routes.advertise(cx.now, destination, Label::STEP)
    {
        shared.sender.send(cx, precursor, &Message::Update(Update { source, advert }));
    }
}

pub fn receive_update(cx: &mut Context, shared: &mut Shared, from: Hop, update: &Update) {
    let destination = update.advert.destination;
    let Some(old) = shared.routes.route(destination).filter(|old| old.hop == from) else { return };
    let Some(mut route) = route_of(cx, &shared.params, from, &update.advert) else { return };
    if !shared.routes.permits(cx.now, destination, &route) {
        // The route has grown longer. The neighbour is still bound by what it advertised before.
        (route.label, route.until) = (old.label, old.until);
    }
    adopt(cx, shared, destination, route);
    update_source(cx, shared, update.source, destination);
}

/// The route through `from` that an advert describes, unless it leads back through this node.
fn route_of(cx: &Context, params: &OrpParams, from: Hop, advert: &Advert) -> Option<Route> {
    let mut path = vec![from.neighbour];
    if from.neighbour != advert.destination {
        path.extend(&advert.between);
        path.push(advert.destination);
    }
    let is_sound =
        path.iter().all(|node| cx.is_peer(*node)) && path.len() <= params.net_diameter.into();
    let until = cx.now + params.route_lifetime;
    is_sound.then_some(Route { hop: from, label: advert.label, path, since: cx.now, until })
}

/// The nodes downstream know their own links best, so what they have left is forgotten.
fn adopt(cx: &mut Context, Shared { topology, routes, .. }: &mut Shared, to: Addr, route: Route) {
    if let Some(old) = routes.route(to).filter(|old| old.hop == route.hop) {
        topology.forget_path(&old.path);
    }
    topology.learn_path(cx, &route.path);
    routes.install(cx, to, route);
}

/// A neighbour's ORT and NORT as far as this node can see them, which is one hop further.
fn alternates(cx: &Context, shared: &Shared, neighbour: Hop, destination: Addr) -> Vec<Vec<Addr>> {
    let Some(iface) = cx.identity.interface(neighbour.iface) else { return Vec::new() };
    let (graph, most) = (shared.graph(cx.now, cx.identity), shared.params.reply_routes);
    let paths = Routes::first(&graph, neighbour.neighbour, destination, most, most).in_order();
    let named = |node: &Addr| if *node == HERE { iface.address } else { *node };
    paths.map(|path| path[..path.len() - 1].iter().map(named).collect()).collect()
}
