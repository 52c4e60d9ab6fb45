//! Routes, tables and counters.

use manet_core::{Addr, Counter, Hop, Identity, Instant, Route, RouteState, Table};

use super::AntHocNet;
use super::links::LinkState;
use super::pheromone::goodness;
use super::wire::Cost;

#[derive(Clone, Debug, Default)]
pub struct Counts {
    pub searches: u64,
    pub repairs: u64,
    pub guided_ants: u64,
    pub repair_ants: u64,
    pub reactive_ants: u64,
    pub proactive_ants: u64,
    pub ant_broadcasts: u64,
    pub hellos: u64,
    pub notifications: u64,
    pub warnings: u64,
    pub link_breaks: u64,
    pub link_checks: u64,
}

impl Counts {
    pub fn list(&self) -> Vec<Counter> {
        vec![
            Counter::new("searches", self.searches),
            Counter::new("repairs", self.repairs),
            Counter::new("guided-ants", self.guided_ants),
            Counter::new("repair-ants", self.repair_ants),
            Counter::new("reactive-ants", self.reactive_ants),
            Counter::new("proactive-ants", self.proactive_ants),
            Counter::new("ant-broadcasts", self.ant_broadcasts),
            Counter::new("hellos", self.hellos),
            Counter::new("notifications", self.notifications),
            Counter::new("warnings", self.warnings),
            Counter::new("link-breaks", self.link_breaks),
            Counter::new("link-checks", self.link_checks),
        ]
    }
}

impl AntHocNet {
    /// Every trail is a route, and is active if data may follow it.
    pub(super) fn list_routes(&self) -> Vec<Route> {
        let mut routes = Vec::new();
        for (destination, entry) in self.table.iter() {
            let open = entry.pheromone.open_trails(self.params.downhill_only);
            for trail in &entry.pheromone.trails {
                let mut route = Route::new(destination.into(), trail.hop, trail.cost().into());
                route.expires = Some(trail.expires);
                if !open.clone().any(|open| open.hop == trail.hop) {
                    route.state = RouteState::Standby;
                }
                routes.push(route);
            }
        }
        routes
    }

    pub(super) fn pheromone_table(&self) -> Table {
        let row = |destination: Addr, hop: Hop, kind: &str, cost: Cost, value: f64| {
            [
                destination.to_string(),
                hop.neighbour.to_string(),
                hop.iface.0.to_string(),
                kind.into(),
                cost.to_string(),
                format!("{value:.4}"),
            ]
        };
        let mut rows = Vec::new();
        for (to, entry) in self.table.iter() {
            for trail in &entry.pheromone.trails {
                rows.push(row(to, trail.hop, "regular", trail.cost(), trail.pheromone));
            }
            for hint in &entry.pheromone.hints {
                rows.push(row(to, hint.hop, "virtual", hint.cost, goodness(hint.cost)));
            }
        }
        let columns = ["Destination", "Gateway", "Interface", "Kind", "Cost", "Pheromone"];
        Table::new("Pheromone", columns, rows)
    }

    pub(super) fn neighbour_table(&self, now: Instant, identity: &Identity) -> Table {
        let rows = self.links.iter().map(|(hop, link)| {
            let state = match self.link_state(identity, hop) {
                LinkState::Usable => "usable",
                LinkState::Unproved => "unproved",
                LinkState::Silent => "silent",
                LinkState::Broken => "broken",
            };
            [
                hop.neighbour.to_string(),
                hop.iface.0.to_string(),
                state.into(),
                self.link_cost(hop).to_string(),
                Table::time_left(Some(now), link.heard),
            ]
        });
        Table::new("Neighbours", ["Address", "Interface", "State", "Cost", "Silent"], rows)
    }
}
