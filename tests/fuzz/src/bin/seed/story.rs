//! A minute in which a network has a use for most kinds of message.

use manet_core::{Addr, Descriptor, millis, secs};
use manet_record::Folder;
use manet_sim::{Air, Network, Wander};

pub const NODES: usize = 7;

const GROUP: Addr = Addr::new(239, 0, 0, 1);
const SUBNET: Addr = Addr::new(10, 1, 255, 255);

pub fn record(protocol: Descriptor, feedback: bool, folder: Folder) {
    let builder = Network::builder(protocol, NODES).channels(1, &[0, 1]).channels(2, &[0, 1]);
    let builder = builder.feedback(feedback).air(Air::default().loss(0.02).congestion(0.02));
    let mut net = builder.checks(&[]).record(folder).build().expect("the defaults are valid");
    for node in 0..NODES {
        net.place(node, 150.0 * node as f64, 100.0);
        net.wander(node, Wander::within(900.0, 200.0).speed(10.0, 30.0));
    }
    for round in 0..6 {
        net.join(round, GROUP);
        net.flow(round, NODES - 1 - round / 2, millis(700), 12);
        net.flow_to(NODES - 1 - round, GROUP, millis(900), 6);
        net.send_to(round, SUBNET);
        net.run_for(secs(10));
        match round {
            2 => net.restart(3),
            4 => net.leave(0, GROUP),
            _ => {}
        }
    }
}
