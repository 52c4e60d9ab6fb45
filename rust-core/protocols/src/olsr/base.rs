//! What a node knows of the network (4), and the routes that follow from it.

use std::cell::{Ref, RefCell};
use std::sync::Arc;

use manet_core::{Addr, Counter, Hop, Identity, Instant, Table, Usage, earliest};

use super::OlsrParams;
use super::links::Links;
use super::neighbourhood::Neighbourhood;
use super::routes::{Route, RouteTable};
use super::topology::Topology;

/// The sets that sending messages and forwarding data borrow together.
#[derive(Clone, Debug)]
pub struct InformationBase {
    pub links: Links,
    pub neighbourhood: Neighbourhood,
    pub topology: Topology,
    /// It follows from the sets above alone, so whoever reads it may bring it up to date.
    table: RefCell<RouteTable>,
    /// The same without one neighbour, for the packets that have come from that.
    detours: RouteTable,
}

impl InformationBase {
    pub fn new(params: &Arc<OlsrParams>) -> Self {
        Self {
            links: Links::new(params),
            neighbourhood: Neighbourhood::new(params),
            topology: Topology::new(params),
            table: RefCell::new(RouteTable::new(params)),
            detours: RouteTable::new(params),
        }
    }

    /// The routing table, computed anew if a set has changed (10).
    pub fn routes(&self, identity: &Identity) -> Ref<'_, RouteTable> {
        self.table.borrow_mut().update(identity, &self.neighbourhood, &self.topology);
        self.table.borrow()
    }

    /// The best route that does not pass the neighbour `avoided`.
    pub fn detour(&mut self, identity: &Identity, to: Addr, avoided: Hop) -> Option<Route> {
        self.detours.avoid(avoided.neighbour);
        self.detours.update(identity, &self.neighbourhood, &self.topology);
        self.detours.best(to)
    }

    /// The main address of the node that has the interface `from`, if it is a symmetric neighbour.
    pub fn symmetric_neighbour(&self, now: Instant, from: Hop) -> Option<Addr> {
        self.links.symmetric(now, from).map(|link| link.main).or_else(|| {
            let main = self.topology.main_address(from.neighbour);
            self.neighbourhood.is_symmetric(main).then_some(main)
        })
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.links.deadline(), self.neighbourhood.deadline(), self.topology.deadline()])
    }

    pub fn tables(&self, now: Instant) -> Vec<Table> {
        let tables = [self.links.table(now)].into_iter().chain(self.neighbourhood.tables(now));
        tables.chain(self.topology.tables(now)).collect()
    }

    pub fn counters(&self) -> Vec<Counter> {
        vec![
            Counter::new("link-breaks", self.links.breaks()),
            Counter::new("mpr-selections", self.neighbourhood.mpr_selections()),
            Counter::new("route-computations", self.table.borrow().computations()),
        ]
    }

    pub fn usage(&self) -> impl Iterator<Item = Usage> {
        let own = [self.links.usage(), self.table.borrow().usage()];
        own.into_iter().chain(self.neighbourhood.usage()).chain(self.topology.usage())
    }
}
