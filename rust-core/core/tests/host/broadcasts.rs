//! Broadcast data.

use manet_core::parts::Broadcasts;
use manet_core::{
    Action, Addr, Arrival, DropReason, Hop, Input, Lookup, Packet, PacketId, Router, secs,
};

use crate::bench::*;
use crate::probe::{JITTER, ProbeParams};

const SUBNET: Addr = FIRST.subnet().last();
const ON_FIRST: Hop = Hop::broadcast(FIRST.id);
const PACKET: Packet = Packet::new(PacketId(1), PEER, SUBNET);

fn receive(bench: &mut Bench, packet: Packet) -> Vec<Owned> {
    bench.feed(Input::Data(packet.into(), Some(Arrival::new(FIRST.id, Some(PEER)))))
}

fn changed(change: impl FnOnce(&mut Packet)) -> Packet {
    let mut packet = PACKET;
    change(&mut packet);
    packet
}

fn deliver(id: u64, keep: bool) -> Owned {
    Action::Deliver { packet: PacketId(id), rewrite: None, keep }
}

#[test]
fn broadcast_leaves_by_each_interface_that_it_is_addressed_to() {
    let mut bench = Bench::new(&[FIRST, SECOND]);
    assert_eq!(bench.send(1, SUBNET), [forward(1, ON_FIRST, false)]);
    let both = [forward(2, ON_FIRST, true), forward(2, Hop::broadcast(SECOND.id), false)];
    assert_eq!(bench.send(2, Addr::BROADCAST), both);
    assert_eq!(Bench::new(&[]).send(3, Addr::BROADCAST), [discard(3, DropReason::InterfaceDown)]);
}

#[test]
fn subnet_broadcast_is_delivered_and_repeated_after_its_jitter() {
    let mut bench = Bench::new(&[FIRST, SECOND]);
    assert_eq!(receive(&mut bench, PACKET), [deliver(1, true), hold(1)]);
    assert_eq!(bench.wait(JITTER), [forward(1, ON_FIRST, false)]);
}

#[test]
fn limited_spent_or_unrelayed_broadcast_is_only_delivered() {
    let limited = changed(|packet| packet.destination = Addr::BROADCAST);
    for (relay, packet) in [(true, limited), (true, changed(|p| p.ttl = 1)), (false, PACKET)] {
        let mut bench = Bench::with(ProbeParams { relay }, &[FIRST]);
        assert_eq!(receive(&mut bench, packet), [deliver(1, false)]);
    }
}

#[test]
fn copy_is_a_duplicate_until_it_is_forgotten() {
    let mut bench = Bench::with(ProbeParams { relay: false }, &[FIRST]);
    receive(&mut bench, PACKET);
    assert_eq!(receive(&mut bench, PACKET), [discard(1, DropReason::Duplicate)]);
    for other in [
        changed(|packet| packet.source = Addr::new(10, 1, 0, 3)),
        changed(|packet| packet.ident = 1),
        changed(|packet| packet.protocol = 1),
        changed(|packet| packet.fragment_offset = 1480),
    ] {
        assert_eq!(receive(&mut bench, other), [deliver(1, false)]);
    }
    bench.wait(secs(6));
    assert_eq!(receive(&mut bench, PACKET), [deliver(1, false)]);
}

#[test]
fn own_broadcast_that_comes_back_is_dropped() {
    let own = changed(|packet| packet.source = FIRST.address);
    assert_eq!(receive(&mut Bench::new(&[FIRST]), own), [discard(1, DropReason::Duplicate)]);
}

#[test]
fn waiting_broadcast_is_dropped_if_its_interface_has_gone() {
    let mut bench = Bench::new(&[FIRST, SECOND]);
    receive(&mut bench, PACKET);
    bench.feed(Input::InterfaceDown(FIRST.id));
    assert_eq!(bench.wait(JITTER), [discard(1, DropReason::InterfaceDown)]);
}

#[test]
fn broadcast_is_repeated_at_once_when_too_many_wait() {
    let mut bench = Bench::new(&[FIRST]);
    let nth = |n: u16| changed(|packet| (packet.id, packet.ident) = (PacketId(n.into()), n));
    for n in 0..64 {
        assert!(receive(&mut bench, nth(n)).contains(&hold(n.into())));
    }
    assert_eq!(receive(&mut bench, nth(64)), [deliver(64, true), forward(64, ON_FIRST, false)]);
}

#[test]
fn relaying_can_be_turned_on_later() {
    let actions = Bench::new(&[FIRST]).run(|cx| {
        let mut broadcasts = Broadcasts::new(false, JITTER);
        broadcasts.set_relay(true);
        broadcasts.receive(cx, PACKET);
    });
    assert_eq!(actions, [deliver(1, true), hold(1)]);
}

#[test]
fn packet_that_needs_no_route_is_answered_as_the_lookup_says() {
    let cases = [
        (&[][..], PEER, Some(Lookup::Unreachable), discard(1, DropReason::InterfaceDown)),
        (&[FIRST], GROUP, Some(Lookup::Unreachable), discard(1, DropReason::NoRoute)),
        (&[FIRST], SUBNET, Some(Lookup::Via(ON_FIRST)), forward(1, ON_FIRST, false)),
        (&[FIRST, SECOND], SUBNET, Some(Lookup::Ask), forward(1, ON_FIRST, false)),
        (&[FIRST], PEER, None, hold(1)),
        (&[FIRST, SECOND], PEER, None, hold(1)),
    ];
    for (interfaces, destination, lookup, answer) in cases {
        let mut bench = Bench::new(interfaces);
        assert_eq!(Broadcasts::lookup(bench.node.identity(), destination), lookup);
        assert_eq!(bench.send(1, destination), [answer]);
    }
}

#[test]
fn neighbours_unicast_is_delivered_only_if_it_is_for_this_node() {
    for (destination, answer) in [(FIRST.address, deliver(1, false)), (ALIAS, hold(1))] {
        let packet = changed(|packet| packet.destination = destination);
        assert_eq!(receive(&mut Bench::new(&[FIRST]), packet), [answer]);
    }
}
