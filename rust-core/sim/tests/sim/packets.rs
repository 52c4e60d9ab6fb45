//! How the host carries control messages and data packets.

use manet_core::{Addr, DropReason, Hop, IfaceId, millis, secs};
use manet_sim::{Datagram, EventKind, Link, Network, address};

use crate::protocols::{Flood, inputs, spies};

#[test]
fn routing_header_goes_on_and_comes_off() {
    let mut net = Network::chain::<Flood>(3);
    let packet = net.send(0, 2);
    net.run_for(secs(1));
    assert!(net.fate(packet).reached(2));
    let on_air = net.log().iter().find_map(|event| match &event.kind {
        EventKind::Forwarded(_, copy) => {
            Some((copy.protocol, copy.destination, copy.payload.len()))
        }
        _ => None,
    });
    assert_eq!(on_air, Some((253, Addr::BROADCAST, 6 + 32)));
}

#[test]
fn member_delivers_a_copy_and_passes_the_packet_on() {
    let group = Addr::new(239, 0, 0, 1);
    let mut net = Network::chain::<Flood>(5);
    [1, 2, 4].into_iter().for_each(|node| net.join(node, group));
    net.leave(2, group);
    let packet = net.send_to(0, group);
    net.run_for(secs(1));
    assert_eq!(net.fate(packet).receivers(), [1, 4]);
    assert!(net.fate(packet).reached(4));
}

#[test]
fn message_of_a_protocol_without_a_port_arrives_as_data() {
    let mut net = Network::chain::<Flood>(2);
    net.run_for(secs(1));
    assert_eq!(net.messages("HELLO").len(), 2);
    assert!(net.transcript(9).contains("node 1 receives from 10.1.0.1%0: 10.1.0.1 > 255"));
    net.inject(1, address(0), b"junk");
    assert_eq!(net.counter(1, "dropped-malformed"), 1);
    assert_eq!(net.counter(1, "control-received"), 0);
}

#[test]
fn control_message_carries_its_sender_ttl_and_kind_of_address() {
    let mut net = spies(3).edges(&[(0, 1), (0, 2)]).build().unwrap();
    net.inject(0, address(1), b"PING");
    net.inject(0, address(1), b"SHOUT");
    net.run_for(secs(1));
    let (pong, hey) =
        ("PONG 10.1.0.1%0 ttl=3 broadcast=false", "HEY 10.1.0.1%0 ttl=2 broadcast=true");
    assert_eq!(inputs(&net, 1, "control"), [pong, hey]);
    assert_eq!(inputs(&net, 2, "control"), [hey]);
}

#[test]
fn injected_frame_for_another_node_is_overheard() {
    let mut net = spies(1).build().unwrap();
    let datagram = Datagram::new(address(7), address(9), 17, b"payload");
    net.inject_frame(0, Hop::new(IfaceId(0), address(7)), address(8), datagram);
    assert_eq!(inputs(&net, 0, "overheard"), ["Some(10.1.0.8) to Some(10.1.0.9)"]);
}

#[test]
fn packet_travels_as_many_hops_as_its_ttl() {
    let mut net = Network::chain::<Flood>(66);
    let (near, far) = (net.send(0, 64), net.send(0, 65));
    net.run_for(secs(2));
    assert!(net.fate(near).reached(64) && !net.fate(far).reached(65));
    let last = net.fate(far).drops.last().unwrap();
    assert_eq!((last.node, last.reason), (64, DropReason::TtlExpired));
}

#[test]
fn each_retry_of_a_failed_packet_costs_one_of_its_ttl() {
    let builder = spies(2).settings(&[("Retry", "true")]);
    let mut net = builder.link(Link::one_way(0, 1)).build().unwrap();
    let packet = net.send(0, 1);
    net.run_for(secs(2));
    let countdown: Vec<_> = (1..=64).rev().map(|ttl| ttl.to_string()).collect();
    assert_eq!(inputs(&net, 1, "ttl"), countdown);
    assert_eq!(net.fate(packet).transmissions, 64);
    assert_eq!(net.fate(packet).dropped(), Some((0, DropReason::TtlExpired)));
}

#[test]
fn ident_is_not_used_again_after_a_restart() {
    let mut net = spies(2).chain().build().unwrap();
    net.send(0, 1);
    net.send(0, 1);
    net.restart(0);
    net.send(0, 1);
    net.run_for(secs(1));
    assert_eq!(inputs(&net, 1, "ident"), ["1", "2", "3"]);
}

#[test]
fn previous_hop_is_named_only_if_the_host_can() {
    for (named, expected) in [(true, "Some(10.1.0.1)"), (false, "None")] {
        let mut net = spies(2).chain().previous_hop(named).build().unwrap();
        net.send(0, 1);
        net.run_for(secs(1));
        assert_eq!(inputs(&net, 1, "data"), [expected]);
    }
}

#[test]
fn flow_sends_at_its_pace_until_it_is_stopped() {
    let mut net = spies(2).chain().build().unwrap();
    let packets = net.flow(0, 1, secs(1), 5);
    net.run_for(millis(2500));
    net.stop_flows();
    net.run_for(secs(5));
    let arrived: Vec<_> = packets.iter().map(|&packet| net.fate(packet).reached(1)).collect();
    assert_eq!(arrived, [true, true, true, false, false]);
}
