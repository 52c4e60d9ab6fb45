//! Networks that have a group, and the usual questions about them.

use manet_core::{Addr, Descriptor, Duration, millis, secs};
use manet_protocols::maodv::Maodv;
use manet_sim::{Builder, Network, Ticket};

pub use crate::trees::*;

pub const GROUP: Addr = Addr::new(239, 0, 0, 1);
/// Long enough for a search to fail.
pub const SEARCH: Duration = secs(11);
pub const NO_CATCH_UP: (&str, &str) = ("CatchUpTime", "0s");

pub type Edges<'a> = &'a [(usize, usize)];

pub fn network(nodes: usize) -> Builder {
    Network::builder(Descriptor::of::<Maodv>(), nodes).log(true)
}

pub fn graph(edges: Edges) -> Builder {
    network(edges.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap()).edges(edges)
}

/// The members join in turn, so that the first one leads. The log starts once they have.
pub fn grow(builder: Builder, members: &[usize]) -> Network {
    let mut net = builder.build().unwrap();
    for (index, &member) in members.iter().enumerate() {
        net.join(member, GROUP);
        net.run_for(if index == 0 { SEARCH } else { secs(3) });
    }
    net.take_log();
    net
}

/// Who gets a packet from `source`, with a node for each copy.
pub fn receivers(net: &mut Network, source: usize) -> Vec<usize> {
    let packet = net.send_to(source, GROUP);
    net.run_for(secs(3));
    net.fate(packet).receivers()
}

/// Four packets a second.
pub fn stream(net: &mut Network, source: usize, count: u32) -> Vec<Ticket> {
    net.flow_to(source, GROUP, millis(250), count)
}

/// How many of the packets have reached `member`. None may have done so twice.
pub fn arrived(net: &Network, packets: &[Ticket], member: usize) -> usize {
    let copies = |packet: &Ticket| {
        let copies = net.fate(*packet).receivers().iter().filter(|node| **node == member).count();
        assert!(copies <= 1, "{}", net.fate(*packet));
        copies
    };
    packets.iter().map(copies).sum()
}

/// The nodes that sent the messages of a kind, in order.
pub fn senders(net: &Network, kind: &str) -> Vec<usize> {
    net.messages(kind).iter().map(|message| message.node).collect()
}

pub fn total(net: &Network, counter: &str) -> u64 {
    running(net).map(|node| net.counter(node, counter)).sum()
}
