//! The NT, the ORT and the NORT for people to read, and the routes for hosts. The ORT and the NORT
//! follow from the graph, so they are worked out when they are needed and are never stale.

use manet_core::parts::{Checksum, text};
use manet_core::{Addr, Identity, Instant, Route as HostRoute, RouteState, Table, row};

use super::ora::Routes;
use super::routes::Route;
use super::shared::Shared;
use super::topology::HERE;

const COLUMNS: [&str; 7] =
    ["Destination", "Next hop", "Metric", "Sequence", "Lifetime", "State", "Route"];

/// For each destination the route that a packet would take, then those that could replace it at
/// once; or else the broken route, with an infinite metric.
pub fn routes(now: Instant, identity: &Identity, shared: &Shared) -> Vec<HostRoute> {
    let Shared { zone, routes, .. } = shared;
    let mut destinations = zone.nodes(now, identity);
    destinations.extend(routes.destinations());
    let mut shown = Vec::new();
    for destination in destinations {
        let in_use = routes.route(destination);
        let mut ready = Vec::from_iter(routes.ready(now, zone, destination));
        ready.retain(|(_, route)| in_use.is_none_or(|used| used.hop != route.hop));
        ready.sort_by_key(|(cost, _)| *cost);
        let mut usable = in_use.into_iter().chain(ready.iter().map(|(_, route)| route));
        if let Some(best) = usable.next() {
            shown.push(for_host(destination, best, RouteState::Active));
            shown.extend(usable.map(|route| for_host(destination, route, RouteState::Standby)));
        } else if let Some((route, until)) = routes.get(destination).and_then(|e| e.broken_route())
        {
            let mut broken = for_host(destination, route, RouteState::Invalid);
            (broken.metric, broken.expires) = (HostRoute::INFINITE, Some(until));
            broken.sequence = Some(route.label.seq.next().0.into());
            shown.push(broken);
        }
    }
    shown
}

fn for_host(destination: Addr, route: &Route, state: RouteState) -> HostRoute {
    let mut shown = HostRoute::new(destination.into(), route.hop, route.path.len() as u32);
    shown.state = state;
    shown.sequence = Some(route.label.seq.0.into());
    shown.expires = Some(route.until).filter(|_| !route.is_direct());
    shown
}

pub fn tables(now: Instant, identity: &Identity, shared: &Shared) -> Vec<Table> {
    let shared = &*shared.caught_up();
    let (zone, graph) = (shared.zone.nodes(now, identity), shared.graph(now, identity));
    let (mut network, mut optimum, mut spare) = (Vec::new(), Vec::new(), Vec::new());
    for node in shared.topology.network_table(zone.clone(), &shared.routes) {
        let (mode, until) = if zone.contains(&node) {
            ("proactive", None)
        } else {
            ("reactive", shared.topology.node_expiry(node))
        };
        network.push(row![node, mode, Table::time_left(until, now)]);
        let routes = Routes::between(&graph, HERE, node, shared.params.max_optimum_routes);
        optimum.extend(routes.optimum.iter().map(|path| row(now, shared, node, path)));
        spare.extend(routes.spare.iter().map(|path| row(now, shared, node, path)));
    }
    vec![
        Table::new("NT", ["Destination", "Mode", "Lifetime"], network),
        Table::new("ORT", COLUMNS, optimum),
        Table::new("NORT", COLUMNS, spare),
    ]
}

/// Of all that the tables follow from, but for their times and numbers. The routes that are ready for
/// a destination with none in use are left out, as [`routes`] lists them all.
pub fn checksum(now: Instant, identity: &Identity, shared: &Shared) -> Checksum {
    let shared = &*shared.caught_up();
    let Shared { zone, topology, routes, .. } = shared;
    let in_use = routes.working().map(|(destination, route)| {
        let ready = routes.ready(now, zone, destination).map(|(_, ready)| ready.path);
        (destination, &route.path, Checksum::of(ready))
    });
    let near = zone.nodes(now, identity);
    Checksum::of([
        Checksum::of(&near),
        Checksum::of(topology.network_table(near, routes)),
        Checksum::of(shared.graph(now, identity).all_links()),
        Checksum::of(in_use),
    ])
}

fn row(now: Instant, shared: &Shared, destination: Addr, path: &[Addr]) -> [String; 7] {
    let Shared { zone, topology, routes, .. } = shared;
    let in_use = routes.route(destination);
    let ready = routes.ready(now, zone, destination).find(|(_, route)| route.path == path);
    let first_link = zone.hop_to(now, path[0]).and_then(|hop| zone.overdue_at(hop));
    let known_until = topology.link_expiries(path).chain(first_link).min();
    let (state, route, until) = match (in_use, &ready) {
        (Some(route), _) if route.path == path => ("in use", in_use, Some(route.until)),
        (_, Some((_, route))) => ("ready", Some(route), known_until),
        _ => ("unconfirmed", in_use, known_until),
    };
    let seq = text::or(route.map(|route| route.label.seq), "-");
    let lifetime = Table::time_left(until, now);
    row![destination, path[0], path.len(), seq, lifetime, state, text::joined(path, " ")]
}
