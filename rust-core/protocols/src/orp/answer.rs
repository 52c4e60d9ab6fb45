//! Who answers a Route Request, and with which label.

use manet_core::{Addr, Context};

use super::cost::Grade;
use super::labels::Label;
use super::ora::Cost;
use super::shared::Shared;
use super::wire::{Advert, Request, Spread};

/// A route in use serves, unless it costs so much more than the cheapest.
const TOLERANCE: Cost = 5;

/// The way on which a node would send a directed request.
pub struct Onward {
    pub path: Vec<Addr>,
    pub cost: Cost,
}

/// The advert with which this node answers, if it may, and the step for the nodes on the way back.
pub fn give(
    cx: &mut Context,
    shared: &mut Shared,
    request: &Request,
    onward: Option<&Onward>,
) -> Option<(Advert, u16)> {
    let destination = request.destination;
    if cx.identity.owns(destination) {
        let label = own_label(shared, request);
        return Some((Advert { destination, label, between: Vec::new() }, Label::STEP));
    }
    let has_route = match shared.params.relay_replies {
        true => shared.routes.ensure(cx, &shared.zone, destination),
        false => {
            shared.params.splices && !request.alternates && can_splice(cx, shared, request, onward)
        }
    };
    let route = shared.routes.route(destination).filter(|_| has_route)?;
    let step = route.label.step_within(request.bound, request.path.len())?;
    let is_apart = route.path.iter().all(|node| !request.path.contains(node));
    Some((is_apart.then(|| shared.routes.advertise(cx.now, destination, step))??, step))
}

/// The destination raises its number if the nodes on the way back would lack room for full steps. It
/// also does for a reply that may be steered through nodes whose labels the request has not met.
fn own_label(Shared { params, routes, .. }: &mut Shared, request: &Request) -> Label {
    let (labels, relays) = (&mut routes.labels, request.path.len() - 1);
    if Label::origin(labels.own_seq()).step_within(request.bound, relays) != Some(Label::STEP) {
        labels.raise_own_seq(request.bound.map(|bound| bound.seq.next()));
    }
    if request.alternates && params.steer_replies && relays > 0 {
        labels.raise_own_seq(Some(labels.own_seq().next()));
    }
    Label::origin(labels.own_seq())
}

/// Whether this node has a route that is known to work, and that the request would hardly improve on.
fn can_splice(
    cx: &mut Context,
    shared: &mut Shared,
    request: &Request,
    onward: Option<&Onward>,
) -> bool {
    let (Shared { zone, routes, .. }, to) = (shared, request.destination);
    match (routes.route_in_use(cx.now, to), onward) {
        (Some(route), Some(Onward { path, cost })) => {
            route.hop.neighbour == path[0] || zone.route_cost(cx.now, route) <= cost + TOLERANCE
        }
        (Some(route), None) => {
            request.spread != Spread::Directed && zone.grade(cx.now, route.hop) < Grade::POOR
        }
        (None, Some(Onward { path, cost })) if *path == [to] && *cost < Grade::WEAK.cost() => {
            let direct = routes.ready(cx.now, zone, to).find(|(_, route)| route.is_direct());
            direct.is_some_and(|(_, route)| routes.install(cx, to, route))
        }
        (None, _) => false,
    }
}
