//! The distance table: which neighbours there are, what their links cost, and their vectors.
//!
//! A link that the host names has the host's cost. Any other has its interface's, from when the
//! neighbour shows by a unicast message that it hears this node, until it falls silent or frames to
//! it fail. The copy of its vector outlasts that, so that only the changes are needed if it returns.
//! Until they have come the copy is not used, as it may name destinations that are long gone.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use manet_core::parts::{Checksum, LinkMonitor, LinkRules, text};
use manet_core::{
    Addr, Context, Control, Counter, Duration, Hop, Identity, IfaceId, Table, Usage, row,
};

use super::DvParams;
use super::table::Best;
use super::vector::Vector;
use super::wire::Distance;

/// Without link-layer feedback nothing else shows that a link has become one-way. So its proof is
/// renewed after this many hello intervals, and lapses after twice as many.
const PROOF_INTERVALS: u32 = 10;

/// One column of the distance table.
#[derive(Clone, Debug, Default)]
pub struct Neighbour {
    /// None unless the link works.
    cost: Option<u32>,
    vector: Vector,
    /// Whether the copy has been up to date at some time since the link last began to work.
    caught_up: bool,
}

#[derive(Clone, Debug)]
pub struct Links {
    pub monitor: LinkMonitor<Neighbour>,
    /// The links that the host has named, with their costs. They work until it says otherwise.
    named: BTreeMap<Hop, u32>,
    params: DvParams,
    breaks: u64,
}

impl Links {
    pub fn new(params: &DvParams) -> Self {
        let rules = LinkRules::default()
            .max_neighbours(params.max_neighbours)
            .allowed_frame_loss(params.allowed_frame_loss)
            .collision_time(params.collision_time)
            .always_prove()
            .check_waits(params.hello_interval / 10, params.hello_interval * 8);
        let monitor = LinkMonitor::new(rules);
        Self { monitor, named: BTreeMap::new(), params: params.clone(), breaks: 0 }
    }

    /// The Bellman-Ford equation: the least, over all neighbours, of the link's cost plus the
    /// neighbour's own distance.
    ///
    /// Among equals the `present` next hop stays. Failing that, the neighbour that was heard last is
    /// the likeliest to be in range still.
    pub fn best(
        &self,
        identity: &Identity,
        destination: Addr,
        present: Option<Hop>,
    ) -> Option<Best> {
        if identity.owns(destination) {
            return Some(Best { distance: Distance::ZERO, hop: None });
        }
        let choices = self.monitor.iter().filter_map(|(hop, link)| {
            let distance = self.via(hop, &link.notes, destination)?;
            Some((distance, Some(hop) != present, Reverse(link.heard()), hop))
        });
        choices.min().map(|(distance, .., hop)| Best { distance, hop: Some(hop) })
    }

    /// Notes a message from a neighbour with this hello interval, and returns whether it should be
    /// asked to prove its link.
    pub fn hear(&mut self, cx: &Context, control: &Control, interval: Duration) -> bool {
        let (hop, hold) = (control.from, interval * (self.params.allowed_hello_loss + 1));
        self.monitor.hear(cx.now, control);
        self.monitor.expect_hellos(hop, interval * 2, hold);
        let Some(link) = self.monitor.get(hop).filter(|_| !self.is_named(hop)) else {
            return false;
        };
        if cx.identity.has_feedback(hop.iface) {
            return !link.is_proved();
        }
        let renewal = interval.max(self.params.hello_interval) * PROOF_INTERVALS;
        let needs_proof = !link.is_proved_within(cx.now, renewal);
        if !link.is_proved_within(cx.now, renewal * 2) {
            self.monitor.revoke(hop);
        }
        needs_proof
    }

    pub fn is_named(&self, hop: Hop) -> bool {
        self.named.contains_key(&hop)
    }

    /// Whether the link is taken to be as the algorithm assumes: known to both ends, and lossless.
    pub fn is_reliable(&self, hop: Hop) -> bool {
        !self.params.hello_on_named_links && self.is_named(hop)
    }

    pub fn needs_hellos(&self) -> bool {
        self.params.hello_on_named_links || self.named.is_empty()
    }

    /// Takes the host's word on a link, and returns whether that is named now.
    pub fn set_cost(&mut self, cx: &Context, hop: Hop, cost: Option<u32>) -> bool {
        let has_room = self.is_named(hop) || self.named.len() < self.params.max_neighbours;
        match cost {
            Some(cost) if has_room && cx.is_peer(hop.neighbour) => _ = self.named.insert(hop, cost),
            Some(_) => return false,
            None => {
                self.named.remove(&hop);
                self.monitor.break_link(hop);
            }
        }
        cost.is_some()
    }

    /// Brings a link's cost up to date, and returns the destinations that this may affect.
    pub fn update_cost(&mut self, identity: &Identity, hop: Hop) -> Vec<Addr> {
        let is_proved = self.monitor.get(hop).is_some_and(|link| link.is_proved());
        let found = identity.interface(hop.iface).filter(|_| is_proved).map(|iface| iface.cost);
        // Links that cost nothing could hold a loop for ever.
        let cost = self.named.get(&hop).copied().or(found).map(|cost| cost.max(1));
        let Some(neighbour) = self.monitor.notes_mut(hop).filter(|old| old.cost != cost) else {
            return Vec::new();
        };
        self.breaks += u64::from(cost.is_none());
        neighbour.cost = cost;
        neighbour.caught_up &= cost.is_some();
        neighbour.vector.destinations().chain([hop.neighbour]).collect()
    }

    /// Starts to use a copy that is up to date, if its link works. Returns what that may affect.
    pub fn note_caught_up(&mut self, hop: Hop) -> Vec<Addr> {
        let neighbour = self.monitor.notes_mut(hop);
        let Some(neighbour) = neighbour.filter(|old| old.cost.is_some() && !old.caught_up) else {
            return Vec::new();
        };
        neighbour.caught_up = true;
        neighbour.vector.destinations().collect()
    }

    pub fn vector_mut(&mut self, hop: Hop) -> Option<&mut Vector> {
        self.monitor.notes_mut(hop).map(|neighbour| &mut neighbour.vector)
    }

    /// The destinations in each neighbour's vector.
    pub fn offered(&self) -> Vec<Addr> {
        self.monitor.iter().flat_map(|(_, link)| link.notes.vector.destinations()).collect()
    }

    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.monitor.forget_interface(iface);
        self.named.retain(|hop, _| hop.iface != iface);
        // A monitor keeps its deadline even when it has no link left.
        if self.monitor.iter().len() == 0 {
            self.monitor = Self::new(&self.params).monitor;
        }
    }

    /// A row for each destination, and a column for each neighbour.
    pub fn distance_table(&self, identity: &Identity, rows: impl Iterator<Item = Addr>) -> Table {
        let links = || self.monitor.iter().filter(|(_, link)| link.notes.cost.is_some());
        let headings = links().map(|(hop, _)| match identity.interfaces() {
            [_] => format!("via {}", hop.neighbour),
            _ => format!("via {hop:?}"),
        });
        let row = |destination: Addr| {
            let distances = links().map(|(hop, link)| self.via(hop, &link.notes, destination));
            let cells = distances.map(|far| far.map_or("inf".into(), |far| far.cost.to_string()));
            [destination.to_string()].into_iter().chain(cells).collect()
        };
        let columns = ["Destination".into()].into_iter().chain(headings).collect();
        Table { name: "Distances".into(), columns, rows: rows.map(row).collect() }
    }

    /// Of the distance table with those `rows`.
    pub fn checksum(&self, rows: &[Addr]) -> Checksum {
        let links = self.monitor.iter().filter(|(_, link)| link.notes.cost.is_some());
        let columns = links.map(|(hop, link)| {
            let costs = rows.iter().map(|to| Some(self.via(hop, &link.notes, *to)?.cost));
            Checksum::of(costs)
        });
        Checksum::of(columns.chain([Checksum::of(rows)]))
    }

    pub fn cost_table(&self) -> Table {
        let costs = self.monitor.iter().map(|(hop, link)| (hop, text::or(link.notes.cost, "inf")));
        let rows = costs.map(|(hop, cost)| row![hop.neighbour, hop.iface.0, cost]);
        Table::new("Neighbours", ["Address", "Interface", "Cost"], rows)
    }

    pub fn counter(&self) -> Counter {
        Counter::new("link-breaks", self.breaks)
    }

    pub fn usage(&self) -> [Usage; 3] {
        let longest = self.monitor.iter().map(|(_, link)| link.notes.vector.len()).max();
        let rows = self.params.vector_bound();
        [
            self.monitor.usage(),
            Usage::new("distances of one neighbour", longest.unwrap_or(0), rows),
            Usage::new("link costs", self.named.len(), self.params.max_neighbours),
        ]
    }

    /// One cell of the distance table, unless it is infinite.
    fn via(&self, hop: Hop, neighbour: &Neighbour, destination: Addr) -> Option<Distance> {
        let first = neighbour.cost?;
        let rest = if destination == hop.neighbour {
            Distance::ZERO
        } else {
            neighbour.vector.get(destination).filter(|_| neighbour.caught_up)?
        };
        let hops = match self.params.max_hops {
            0 => 0,
            most => rest.hops.checked_add(1).filter(|&hops| hops <= most)?,
        };
        let cost = first.saturating_add(rest.cost);
        (cost < self.params.infinity).then_some(Distance { cost, hops })
    }
}
