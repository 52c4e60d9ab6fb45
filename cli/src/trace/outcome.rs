//! The state in which a run ends, for programs and for people. Routes and tables are written a node
//! at a time, as those of a large network would not fit in memory.

use std::collections::BTreeMap;
use std::fmt;

use manet_core::{Route, RouteState, Table};
use manet_sim::{Fate, address, best_route};
use serde::{Serialize, Serializer};

use super::run::Run;
use crate::support::names::Names;
use crate::support::text::seconds;

#[derive(Serialize)]
pub struct Outcome<'a> {
    protocol: &'static str,
    seed: u64,
    /// In seconds.
    time: f64,
    settled: bool,
    /// For each node and destination, the one that a packet would take.
    routes: Routes<'a>,
    other_routes: Routes<'a>,
    links: Vec<Link>,
    packets: Vec<Packet>,
    nodes: Nodes<'a>,
}

struct Routes<'a> {
    run: &'a Run<'a>,
    are_taken: bool,
}

struct Nodes<'a>(&'a Run<'a>);

#[derive(Serialize)]
struct RouteRow {
    node: String,
    destination: String,
    next_hop: String,
    cost: u32,
}

#[derive(Serialize)]
struct Link {
    from: String,
    to: String,
    cost: u32,
}

#[derive(Serialize)]
struct Packet {
    from: String,
    to: String,
    sent: f64,
    deliveries: Vec<Delivery>,
    drops: Vec<Dropped>,
}

#[derive(Serialize)]
struct Delivery {
    time: f64,
    path: Vec<String>,
}

#[derive(Serialize)]
struct Dropped {
    time: f64,
    node: String,
    reason: &'static str,
}

#[derive(Serialize)]
struct Node {
    name: String,
    address: String,
    tables: Vec<Table>,
    counters: BTreeMap<String, u64>,
}

impl<'a> Outcome<'a> {
    pub fn of(run: &'a Run, settled: bool) -> Self {
        let (net, names) = (&run.net, &run.script.names);
        let name = |node| names.of(address(node));
        let links = net.links().into_iter().filter(|link| link.from < link.to).map(|link| Link {
            from: name(link.from),
            to: name(link.to),
            cost: link.cost.unwrap_or(1),
        });
        Self {
            protocol: run.script.protocol.info.name,
            seed: run.script.seed,
            time: seconds(net.now()),
            settled,
            routes: Routes { run, are_taken: true },
            other_routes: Routes { run, are_taken: false },
            links: links.collect(),
            packets: run.tickets.iter().map(|&one| Packet::new(net.fate(one), names)).collect(),
            nodes: Nodes(run),
        }
    }
}

impl Routes<'_> {
    fn at(&self, node: usize) -> Vec<RouteRow> {
        let names = &self.run.script.names;
        let mut known = self.run.net.router(node).routes();
        known.retain(|route| route.state != RouteState::Invalid);
        known.sort_by_key(|route| route.destination);
        let wanted = known.chunk_by(|a, b| a.destination == b.destination).flat_map(|rivals| {
            let best = best_route(rivals, rivals[0].destination.first());
            rivals.iter().filter(move |route| (Some(**route) == best) == self.are_taken)
        });
        wanted.map(|route| RouteRow::new(names.of(address(node)), route, names)).collect()
    }
}

impl Serialize for Routes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.run.net.node_count()).flat_map(|node| self.at(node)))
    }
}

impl Nodes<'_> {
    fn iter(&self) -> impl Iterator<Item = Node> {
        let Run { net, script, progress, .. } = self.0;
        (0..net.node_count()).map(|node| {
            progress.count(node, net.node_count());
            let (router, names) = (net.router(node), &script.names);
            Node {
                name: names.of(address(node)),
                address: address(node).to_string(),
                tables: router.tables(net.now()).iter().map(|table| names.table(table)).collect(),
                counters: router.counters().into_iter().map(|c| (c.name.into(), c.value)).collect(),
            }
        })
    }
}

impl Serialize for Nodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl RouteRow {
    fn new(node: String, route: &Route, names: &Names) -> Self {
        let destination = names.text(&route.destination.to_string());
        Self { node, destination, next_hop: names.of(route.hop.neighbour), cost: route.metric }
    }
}

impl Packet {
    fn new(fate: &Fate, names: &Names) -> Self {
        let name = |node| names.of(address(node));
        let deliveries = fate.deliveries.iter().map(|delivery| Delivery {
            time: seconds(delivery.at),
            path: delivery.path.iter().copied().map(name).collect(),
        });
        let drops = fate.drops.iter().map(|drop| Dropped {
            time: seconds(drop.at),
            node: name(drop.node),
            reason: drop.reason.name(),
        });
        Self {
            from: name(fate.from),
            to: names.of(fate.destination),
            sent: seconds(fate.sent),
            deliveries: deliveries.collect(),
            drops: drops.collect(),
        }
    }

    fn fate(&self) -> String {
        let delays = self.deliveries.iter().map(|Delivery { time, path }| {
            format!("delivered in {:.3}s by {}", time - self.sent, path.join(" > "))
        });
        match (&self.deliveries[..], &self.drops[..]) {
            ([], [Dropped { node, reason, .. }, ..]) => format!("dropped by {node} ({reason})"),
            ([], []) => "not delivered".into(),
            _ => Vec::from_iter(delays).join("; "),
        }
    }
}

impl fmt::Display for Outcome<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = if self.settled { "has settled by" } else { "is stopped at" };
        writeln!(f, "The network {state} {}s.", self.time)?;
        for Node { name, address, tables, .. } in self.nodes.iter() {
            writeln!(f, "\nNode {name} ({address})")?;
            for table in tables.iter().filter(|table| !table.rows.is_empty()) {
                writeln!(f, "  {}", table.to_string().trim_end().replace('\n', "\n    "))?;
            }
        }
        if self.packets.is_empty() {
            return Ok(());
        }
        let rows = (1..).zip(&self.packets).map(|(number, packet): (u32, _)| {
            let Packet { from, to, sent, .. } = packet;
            [number.to_string(), from.clone(), to.clone(), format!("{sent}s"), packet.fate()]
        });
        write!(f, "\n{}", Table::new("Packets", ["Packet", "From", "To", "Sent", "Fate"], rows))
    }
}
