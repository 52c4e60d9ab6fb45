//! Route maintenance: broken links and Route Errors. With `LazyRepair`, a broken route is repaired
//! when the next packet needs it.

use manet_core::{Addr, Context, Hop};

use super::hello::Hellos;
use super::sender::Flood;
use super::shared::Shared;
use super::topology::{link, links_of};
use super::wire::{LinkError, Message};

/// Breaks the routes over a link that the zone has given up, and reports it if it `was_alive` till now.
pub fn lose_link(cx: &mut Context, shared: &mut Shared, hop: Hop, was_alive: bool) {
    let Shared { params, routes, sender, .. } = shared;
    let radius = params.error_radius;
    let is_reported =
        was_alive && radius > 0 && (params.report_every_break || routes.relies_on(cx.now, hop));
    routes.break_hops(cx, |next| next == hop);
    if let Some(iface) = cx.identity.interface(hop.iface)
        && is_reported
        && sender.take_error(cx.now)
    {
        let (id, reporter, lost) = (sender.next_id(), iface.address, hop.neighbour);
        let error = LinkError { id, radius, reporter, lost };
        sender.broadcast(cx, &Message::LinkError(error), params.max_jitter);
    }
}

pub fn receive_link_error(
    cx: &mut Context,
    shared: &mut Shared,
    hellos: &Hellos,
    error: LinkError,
) {
    let Shared { params, zone, topology, routes, sender, .. } = shared;
    let LinkError { id, radius, reporter, lost } = error;
    if cx.identity.owns(reporter) || !sender.note_flood(cx.now, Flood::Error(reporter, id)) {
        return;
    }
    topology.forget_path(&[reporter, lost]);
    for (near, far) in [(reporter, lost), (lost, reporter)] {
        if let Some(hop) = zone.last_heard(near) {
            zone.withdraw(hop, far);
        }
    }
    // A route in use is left for the reporter to repair: a Route Update will follow.
    let broken = link(reporter, lost);
    for destination in routes.select(|route| links_of(&route.path).any(|link| link == broken)) {
        if routes.get(destination).is_some_and(|entry| !entry.is_in_use(cx.now)) {
            routes.mark_broken(cx, destination);
        }
    }
    if let Some(hop) = zone.hop_to(cx.now, lost) {
        // With feedback, the next packet is check enough.
        let is_wanted = params.check_every_report
            || routes.relies_on(cx.now, hop) && !cx.identity.has_feedback(hop.iface);
        if is_wanted && zone.start_check(cx.now, hop) {
            hellos.check(cx, shared, hop);
        }
    } else {
        topology.forget_node(lost);
    }
    if radius > 1 {
        let onward = Message::LinkError(LinkError { radius: radius - 1, ..error });
        shared.sender.broadcast(cx, &onward, shared.params.max_jitter);
    }
}

/// A local repair has failed, here or further on.
pub fn fail_repair(cx: &mut Context, shared: &mut Shared, destination: Addr) {
    if let Some(entry) = shared.routes.get_mut(destination) {
        entry.hold_down(cx.now);
        report_unreachable(cx, shared, destination);
    }
}

pub fn report_unreachable(cx: &mut Context, Shared { routes, sender, .. }: &mut Shared, to: Addr) {
    let precursors = routes.get(to).map(|entry| entry.active_precursors()).unwrap_or_default();
    if !precursors.is_empty() && sender.take_error(cx.now) {
        precursors.into_iter().for_each(|hop| sender.send(cx, hop, &Message::Unreachable(to)));
    }
}

pub fn receive_unreachable(cx: &mut Context, shared: &mut Shared, from: Hop, destination: Addr) {
    let Shared { zone, topology, routes, .. } = shared;
    zone.withdraw(from, destination);
    if let Some(route) = routes.route(destination).filter(|route| route.hop == from) {
        topology.forget_path(&route.path);
        routes.mark_broken(cx, destination);
        if !routes.ensure(cx, zone, destination) {
            fail_repair(cx, shared, destination);
        }
    }
}
