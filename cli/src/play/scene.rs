//! All that the page draws. page/scene.d.ts has the same shapes.

use std::collections::BTreeSet;

use manet_core::{Addr, Descriptor, Table};
use manet_sim::{Datagram, Event, EventKind, address, best_route, owner};
use serde::Serialize;

use super::session::Session;
use super::world::{FIELD, World};
use crate::support::names::{GROUP, Names};
use crate::support::text::seconds;

const MOST_FLIGHTS: usize = 200;
const MOST_ROWS: usize = 300;
const LOG_LINES: usize = 12;

#[derive(Serialize)]
pub struct Scene {
    field: [f64; 2],
    protocols: Vec<[&'static str; 2]>,
    protocol: &'static str,
    time: f64,
    range: f64,
    wander: bool,
    paused: bool,
    speed: f64,
    /// Why the network has stopped.
    fault: Option<String>,
    /// Why a command of this turn was not obeyed.
    refusal: Option<String>,
    nodes: Vec<Node>,
    links: Vec<[usize; 2]>,
    flows: Vec<Flow>,
    /// Oldest first.
    flights: Vec<Flight>,
    /// The number of the last event.
    latest: u64,
    #[serde(flatten)]
    details: Details,
}

#[derive(Serialize)]
struct Node {
    id: usize,
    x: f32,
    y: f32,
    destination: bool,
    member: bool,
}

#[derive(Serialize)]
struct Flow {
    from: usize,
    to: Option<usize>,
    sent: u64,
    delivered: u64,
}

/// A frame in the air, or the end of a packet.
#[derive(Serialize)]
struct Flight {
    /// The first word of a message; or `data`, `delivered` or `lost`.
    kind: String,
    from: usize,
    /// None for a broadcast.
    to: Option<usize>,
    /// The same for each hop of one data packet.
    packet: Option<String>,
}

/// The part of a scene that takes long to make.
#[derive(Clone, Default, Serialize)]
pub struct Details {
    routes: Vec<Route>,
    tables: Vec<Table>,
    log: Vec<String>,
}

/// A node's next hop towards a marked node, a flow's destination, or with none the group.
#[derive(Clone, Serialize)]
struct Route {
    node: usize,
    via: usize,
    to: Option<usize>,
}

fn node_of(address: Addr) -> Option<usize> {
    owner(address).map(|(node, _)| node)
}

impl Scene {
    pub fn new(
        session: &Session,
        details: Details,
        since: Option<u64>,
        refusal: Option<String>,
    ) -> Self {
        let World { net, journal, .. } = &session.world;
        let protocol = net.protocol();
        let nodes = session.world.nodes().map(|(id, place, marks)| Node {
            id,
            x: place.x as f32,
            y: place.y as f32,
            destination: marks.destination,
            member: marks.member,
        });
        let flows = session.world.flows.iter().map(|flow| Flow {
            from: flow.from,
            to: flow.to,
            sent: flow.sent,
            delivered: flow.delivered,
        });
        let links = net.links().into_iter().filter(|link| link.from < link.to);
        let events = journal.after(since.unwrap_or(journal.latest));
        let flights = events.filter_map(|event| Flight::of(event, &protocol)).take(MOST_FLIGHTS);
        Self {
            field: [FIELD.x, FIELD.y],
            protocols: session.protocols().map(|one| [one.info.name, one.info.summary]).collect(),
            protocol: protocol.info.name,
            time: seconds(net.now()),
            range: session.world.range,
            wander: session.world.is_wandering,
            paused: session.is_paused,
            speed: session.speed,
            fault: session.fault.clone(),
            refusal,
            nodes: nodes.collect(),
            links: links.map(|link| [link.from, link.to]).collect(),
            flows: flows.collect(),
            flights: Vec::from_iter(flights).into_iter().rev().collect(),
            latest: journal.latest,
            details,
        }
    }
}

impl Flight {
    fn of(event: &Event, protocol: &Descriptor) -> Option<Self> {
        let first_word = |datagram: &Datagram| {
            let line = protocol.describe(datagram.readable(protocol.info)?);
            line.split_whitespace().next().map(String::from)
        };
        let (kind, hop, datagram) = match &event.kind {
            EventKind::Forwarded(hop, data) if data.ticket.is_some() => {
                ("data".into(), Some(hop), data)
            }
            EventKind::Sent(hop, message) | EventKind::Forwarded(hop, message) => {
                (first_word(message)?, Some(hop), message)
            }
            EventKind::Delivered(data) if data.ticket.is_some() => ("delivered".into(), None, data),
            EventKind::Dropped(reason, data)
                if data.ticket.is_some() && *reason != manet_core::DropReason::Duplicate =>
            {
                ("lost".into(), None, data)
            }
            _ => return None,
        };
        let to = hop.and_then(|hop| node_of(hop.neighbour));
        let packet = datagram.ticket.map(|ticket| ticket.to_string());
        Some(Self { kind, from: event.node, to, packet })
    }
}

impl Details {
    pub fn new(world: &World, selected: Option<usize>) -> Self {
        let net = &world.net;
        let mut names = Names::with_group();
        (0..net.node_count()).for_each(|node| names.insert(address(node), (node + 1).to_string()));
        let selected = selected.filter(|&node| world.nodes().any(|(own, ..)| own == node));
        let events = world.journal.after(0).filter(|e| selected.is_none_or(|node| e.node == node));
        let log = events.take(LOG_LINES).map(|Event { at, node, kind, .. }| {
            let words = names.text(&kind.describe(&net.protocol()));
            format!("{:.3}s  {} {words}", seconds(*at), node + 1)
        });
        let tables = selected.map(|node| net.router(node).tables(net.now())).unwrap_or_default();
        Self {
            routes: routes(world),
            tables: tables.into_iter().map(|table| names.table(&shortened(table))).collect(),
            log: log.collect(),
        }
    }
}

fn routes(world: &World) -> Vec<Route> {
    let marked = world.nodes().filter(|(.., marks)| marks.destination).map(|(n, ..)| address(n));
    let flowing = world.flows.iter().map(|flow| flow.destination());
    let watched = BTreeSet::from_iter(marked.chain(flowing).chain([GROUP]));
    let mut routes = Vec::new();
    for (node, ..) in world.nodes() {
        let known = world.net.router(node).routes();
        routes.extend(watched.iter().filter_map(|&destination| {
            let via = node_of(best_route(&known, destination)?.hop.neighbour)?;
            Some(Route { node, via, to: node_of(destination) })
        }));
    }
    routes
}

fn shortened(mut table: Table) -> Table {
    if table.rows.len() > MOST_ROWS {
        table.name += &format!(" (the first {MOST_ROWS} of {} rows)", table.rows.len());
        table.rows.truncate(MOST_ROWS);
    }
    table
}
