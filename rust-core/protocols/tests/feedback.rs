//! Hosts that promise link-layer feedback, and break that promise or have yet to prove it.

use manet_core::{Descriptor, millis, secs};
use manet_protocols::{REGISTRY, find};
use manet_sim::{Link, Network, Reports, Ticket};

/// The protocols that rely on feedback. The others' hellos find breaks with or without it.
const CHECKING: [&str; 8] = ["anthocnet", "aodv", "beacon", "dsdv", "dsr", "dv", "maodv", "orp"];

/// Node 0 has sent ten packets a second to node 2 for 4 s, and has 56 s to go. Returns the relay too.
fn diamond(protocol: Descriptor, reports: Reports) -> (Network, Vec<Ticket>, usize) {
    let builder = Network::builder(protocol, 4).chain().edges(&[(0, 3)]);
    let mut net = builder.reports(reports).build().unwrap();
    net.run_for(secs(20));
    let packets = net.flow(0, 2, millis(100), 600);
    net.run_for(millis(4050));
    let relay = net.fate(packets[40]).path().unwrap()[1];
    (net, packets, relay)
}

fn lost(net: &Network, packets: &[Ticket]) -> usize {
    packets.iter().filter(|&&packet| !net.fate(packet).reached(2)).count()
}

fn checking() -> impl Iterator<Item = Descriptor> {
    CHECKING.into_iter().map(|name| *find(REGISTRY, name).unwrap())
}

#[test]
fn every_protocol_gets_round_a_relay_that_leaves_unreported_within_five_seconds() {
    for &protocol in REGISTRY {
        let (mut net, packets, relay) = diamond(protocol, Reports::Withheld);
        net.crash(relay);
        net.run_for(secs(60));
        assert_eq!(lost(&net, &packets[90..]), 0, "{}", protocol.info.name);
    }
}

/// The relay's broadcasts go on, so its silence shows nothing.
#[test]
fn every_protocol_gets_round_a_relay_that_no_longer_hears() {
    for &protocol in REGISTRY {
        let (mut net, packets, relay) = diamond(protocol, Reports::Withheld);
        net.disconnect(Link::one_way(0, relay));
        net.run_for(secs(60));
        let lost = lost(&net, &packets);
        assert!(lost <= 170, "{} lost {lost}, more than in 17 s", protocol.info.name);
    }
}

#[test]
fn node_that_finds_feedback_missing_counts_that_and_does_without() {
    for protocol in checking() {
        let (mut net, ..) = diamond(protocol, Reports::Withheld);
        for relay in [1, 3] {
            net.disconnect(Link::one_way(0, relay));
        }
        net.run_for(secs(30));
        assert_eq!(net.counter(0, "feedback-missing"), 1, "{}", protocol.info.name);
        assert!(!net.router(0).identity().interfaces()[0].feedback);
    }
}

#[test]
fn working_links_answer_their_checks_and_proved_feedback_needs_none() {
    for protocol in checking() {
        for (reports, most) in [(Reports::Unproved, 2 * 20), (Reports::Proved, 0)] {
            let (mut net, packets, _) = diamond(protocol, reports);
            net.run_for(secs(60));
            let total = |name| (0..4).map(|node| net.counter(node, name)).sum::<u64>();
            let name = protocol.info.name;
            assert_eq!((lost(&net, &packets), total("feedback-missing")), (0, 0), "{name}");
            assert!(total("feedback-checks") <= most, "{name}: {}", total("feedback-checks"));
        }
    }
}
