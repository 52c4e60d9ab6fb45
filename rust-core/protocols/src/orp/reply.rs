//! Route Reply and Route Update: a route's advert travels back towards those who need it.

use manet_core::{Addr, Context, Hop};

use super::OrpParams;
use super::ora::Routes;
use super::routes::Route;
use super::shared::Shared;
use super::topology::HERE;
use super::wire::{Advert, Message, Reply, Update};

/// Takes a reply and passes it on. Returns false if it is ignored.
pub fn receive(cx: &mut Context, shared: &mut Shared, from: Hop, mut reply: Reply) -> bool {
    let destination = reply.advert.destination;
    let Some(route) = route_of(cx, &shared.params, from, &reply.advert) else { return false };
    if route.is_direct() {
        shared.zone.note_seq(from, route.label.seq);
    }
    let superseded = shared.routes.route(destination).is_some_and(|old| {
        old.label.is_better_than(route.label)
            && (old.label.seq != route.label.seq || !reply.back.is_empty())
    });
    if shared.routes.permits(cx.now, destination, &route) && !superseded {
        adopt(cx, shared, destination, route);
    }
    for between in std::mem::take(&mut reply.routes) {
        shared.topology.learn_path(cx, &[&between[..], &[destination]].concat());
    }
    shared.topology.learn_path(cx, &reply.back);
    if let Some(hop) = reply.back.pop().and_then(|next| shared.zone.last_heard(next))
        && let Some(advert) = shared.routes.advertise(cx.now, destination)
    {
        send(cx, shared, hop, Reply { advert, ..reply });
    }
    true
}

pub fn send(cx: &mut Context, shared: &mut Shared, to: Hop, mut reply: Reply) {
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
    if !cx.identity.owns(reply.advert.destination) {
        let Some(advert) = shared.routes.advertise(cx.now, reply.advert.destination) else {
            return;
        };
        reply.advert = advert;
    }
    shared.sender.send(cx, to, &Message::Reply(reply));
}

/// Sends a Route Update to the precursor for `source`, if that does not know the present route.
pub fn update_source(cx: &mut Context, shared: &mut Shared, source: Addr, destination: Addr) {
    if shared.params.route_updates
        && let Some(entry) = shared.routes.get_mut(destination)
        && let Some(precursor) = entry.precursors.take_uninformed(source)
        && let Some(advert) = shared.routes.advertise(cx.now, destination)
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
