//! The path to a loop, for people to read.

use manet_core::{Instant, Route};
use manet_sim::address;

use crate::store::Store;
use crate::world::{Event, Flight, World};

/// A line for each event with the routes that it changed below it, and last the loop.
pub fn tell(store: &Store, path: &[(World, Option<Event>)]) -> String {
    let mut lines = Vec::new();
    let mut before: Option<(&World, Event)> = None;
    for (world, next) in path {
        let what = before.map_or(format!("start: {}", store.case.start), |(_, event)| {
            describe(store, world, event)
        });
        lines.push(format!("{:7.3}s  {what}", (world.now - Instant::ZERO).as_secs_f64()));
        for (node, host) in world.hosts().iter().enumerate() {
            let old = before.map_or(Vec::new(), |(world, _)| store.routes(world.hosts()[node]));
            let changes = changes(&old, &store.routes(*host));
            if !changes.is_empty() {
                lines.push(format!("{:12}n{node}: {}", "", changes.join("; ")));
            }
        }
        before = next.map(|event| (world, event));
    }
    lines.extend(path.last().and_then(|(world, _)| store.find_loop(world.hosts())));
    (0..store.case.start.nodes()).fold(lines.join("\n"), |text, node| {
        text.replace(&address(node.into()).to_string(), &format!("n{node}"))
    })
}

fn describe(store: &Store, after: &World, event: Event) -> String {
    let frame = |flight: Flight, fate: &str| {
        let datagram = &store.frame(flight.frame).datagram;
        let content = if datagram.for_port {
            store.case.subject.descriptor.describe(&datagram.payload)
        } else {
            format!("data from {} for {}", datagram.source, datagram.destination)
        };
        format!("n{} → n{} {fate}: {content}", flight.from, flight.to)
    };
    match event {
        Event::Arrive(flight) => frame(flight, "arrives"),
        Event::Vanish(flight) => frame(flight, "is lost unnoticed"),
        Event::Fail(flight) => frame(flight, "fails"),
        Event::LoseAck(flight) => frame(flight, "goes unacknowledged"),
        Event::Change(a, b) if after.is_linked(a, b) => format!("link {a}-{b} comes"),
        Event::Change(a, b) => format!("link {a}-{b} goes"),
        Event::Send(from, to) => format!("n{from} has a packet for n{to}"),
        Event::Restart(node) => format!("n{node} restarts"),
        Event::Timeout(node) => format!("n{node}'s timer fires"),
    }
}

fn changes(old: &[Route], new: &[Route]) -> Vec<String> {
    let way = |route: &Route| (route.destination, route.hop);
    let lost = old.iter().filter(|route| !new.iter().any(|kept| way(kept) == way(route)));
    let lost = lost.map(|route| format!("loses {} via {}", route.destination, route.hop.neighbour));
    let found = new.iter().filter(|route| !old.contains(route)).map(|route| {
        let Route { destination, hop, metric, state, sequence, .. } = route;
        let number = sequence.map_or(String::new(), |number| format!(" seq={number}"));
        format!("{destination} via {} {state} hops={metric}{number}", hop.neighbour)
    });
    lost.chain(found).collect()
}
