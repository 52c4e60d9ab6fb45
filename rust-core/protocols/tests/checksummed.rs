//! A checksummed node acts as a plain one does, and its checksum follows the plain one's tables.

use manet_core::{Descriptor, Table, millis};
use manet_protocols::{CHECKSUMMED, REGISTRY, find};
use manet_sim::{Air, Network, Wander};

const NODES: usize = 12;

fn network(protocol: Descriptor, seed: u64) -> Network {
    let builder = Network::builder(protocol, NODES).seed(seed).range(130.0).checks(&[]);
    let mut net = builder.air(Air::default().loss(0.05)).build().unwrap();
    let wander = Wander::within(450.0, 200.0).speed(1.0, 10.0);
    (0..NODES).for_each(|node| net.wander(node, wander));
    (0..3).for_each(|node| _ = net.flow(node, node + 5, millis(700), 40));
    net
}

/// The tables without what ticks, behind the routes.
fn steady(net: &Network, node: usize) -> Vec<Table> {
    let routes = Table::of_routes(&net.router(node).routes(), net.now());
    [routes].iter().chain(&net.router(node).tables(net.now())).map(Table::steady).collect()
}

#[test]
fn checksum_or_routes_change_just_when_a_steady_table_does() {
    for (summed, seed) in CHECKSUMMED.iter().flat_map(|summed| [1, 2].map(|seed| (summed, seed))) {
        let name = summed.info.name;
        let mut nets = [find(REGISTRY, name).unwrap(), summed].map(|one| network(*one, seed));
        let (mut before, mut quiet) = (vec![[Vec::new(), Vec::new()]; NODES], 0);
        for _ in 0..300 {
            nets.iter_mut().for_each(|net| net.run_for(millis(200)));
            for (node, before) in before.iter_mut().enumerate() {
                let now = nets.each_ref().map(|net| steady(net, node));
                let [tables, sum] = [0, 1].map(|which| now[which] != before[which]);
                assert!(sum == tables || sum && name == "orp", "{name}: {before:?} to {now:?}");
                (*before, quiet) = (now, quiet + usize::from(!sum));
            }
        }
        assert!(quiet > 1000, "{name}: {quiet}");
        assert_eq!(nets[0].digest(), nets[1].digest(), "{name}");
    }
}
