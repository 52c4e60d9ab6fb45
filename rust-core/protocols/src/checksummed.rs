//! Nodes that show a checksum in place of their tables. To write out the tables of a large network
//! takes far longer than to run it, and a watcher may only want to know when they change.

use std::fmt::{self, Debug};
use std::hash::Hasher;

use manet_core::params::{ParamError, Params, Spec};
use manet_core::parts::Checksum;
use manet_core::wrapper::Wrapper;
use manet_core::{
    Actions, Descriptor, Factory, Identity, Input, InputError, Instant, Node, Protocol, Router,
    Setup, Table, row,
};

use crate::{beacon, dsdv, dv, olsr, orp, zrp};

/// The protocols whose tables grow with the network even while no packet is sent. Their nodes act just
/// as those of the [`REGISTRY`](crate::REGISTRY) do, but their only table holds a checksum.
///
/// Whenever a [steady](Table::steady) table of the plain node changes, so does the checksum, or a
/// route's destination, hop, metric or state. The converse holds too, except that `orp` sums the graph
/// from which it works its tables out.
pub const CHECKSUMMED: &[Descriptor] = &[
    describe(&Summing(orp::Orp::checksum)),
    describe(&Summing(olsr::Olsr::checksum)),
    describe(&Summing(dsdv::Dsdv::checksum)),
    describe(&Summing(zrp::Zrp::checksum)),
    describe(&Summing(dv::Dv::checksum)),
    describe(&Summing(beacon::Beacon::checksum)),
];

type Sum<P> = fn(&P, Instant, &Identity) -> Checksum;

const fn describe<P: Protocol>(factory: &'static Summing<P>) -> Descriptor {
    Descriptor::new(P::INFO, factory)
}

struct Summing<P>(Sum<P>);

impl<P: Protocol> Debug for Summing<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "checksummed {}", P::INFO.name)
    }
}

impl<P: Protocol> Factory for Summing<P> {
    fn params(&self) -> Vec<Spec> {
        Descriptor::of::<P>().params()
    }

    fn check(&self, name: &str, value: &str) -> Result<(), ParamError> {
        Descriptor::of::<P>().check(name, value)
    }

    fn describe(&self, message: &[u8]) -> String {
        Descriptor::of::<P>().describe(message)
    }

    fn build(
        &self,
        settings: &[(&str, &str)],
        setup: Setup,
    ) -> Result<Box<dyn Router>, ParamError> {
        let node = Node::new(P::Params::from_settings(settings)?, setup)?;
        Ok(Box::new(Summed { node, sum: self.0 }))
    }
}

#[derive(Debug)]
struct Summed<P> {
    node: Node<P>,
    sum: Sum<P>,
}

impl<P: Protocol> Wrapper for Summed<P> {
    fn inner(&self) -> &dyn Router {
        &self.node
    }

    fn handle(
        &mut self,
        now: Instant,
        input: Input,
        actions: &mut Actions,
    ) -> Result<(), InputError> {
        self.node.handle(now, input, actions)
    }

    fn tables(&self, now: Instant) -> Vec<Table> {
        let sum = (self.sum)(self.node.protocol(), now, self.node.identity());
        vec![Table::new("Tables", ["Checksum"], [row![sum.finish()]])]
    }
}
