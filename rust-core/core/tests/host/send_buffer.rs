//! Packets that wait for a route.

use manet_core::parts::SendBuffer;
use manet_core::{Addr, DropReason, Duration, Input, Instant, Packet, PacketId, Router, secs};

use crate::bench::*;
use crate::probe::{BUFFER_LEN, BUFFER_TIME};

const ELSEWHERE: Addr = Addr::new(10, 2, 0, 9);

fn packet(id: u64) -> Packet {
    Packet::new(PacketId(id), FIRST.address, PEER)
}

#[test]
fn wanted_packets_leave_in_order_and_the_rest_stay() {
    let mut bench = Bench::new(&[FIRST]);
    for (id, destination) in [(1, PEER), (2, ELSEWHERE), (3, PEER)] {
        assert_eq!(bench.send(id, destination), [hold(id)]);
    }
    assert_eq!(bench.hear(PEER, &[1]), [forward(1, TO_PEER, false), forward(3, TO_PEER, false)]);
    assert_eq!(bench.hear(PEER, &[1]), []);
    assert!(bench.wait(BUFFER_TIME).contains(&discard(2, DropReason::BufferTimeout)));
}

#[test]
fn full_buffer_drops_its_oldest() {
    let mut bench = Bench::new(&[FIRST]);
    for id in 0..BUFFER_LEN as u64 {
        bench.send(id, PEER);
    }
    assert_eq!(bench.send(9, PEER), [discard(0, DropReason::BufferFull), hold(9)]);
    assert_eq!(bench.counter("dropped-buffer-full"), 1);
}

#[test]
fn each_packet_expires_in_its_own_time() {
    let mut bench = Bench::new(&[FIRST]);
    bench.send(1, PEER);
    bench.wait(secs(2));
    bench.send(2, PEER);
    assert_eq!(bench.wait(BUFFER_TIME - secs(2)), [discard(1, DropReason::BufferTimeout)]);
    assert_eq!(bench.node.deadline(), Some(bench.now + secs(2)));
    assert_eq!(bench.wait(secs(2)), [discard(2, DropReason::BufferTimeout)]);
    assert_eq!(bench.node.deadline(), None);
}

#[test]
fn only_unwanted_packets_are_discarded() {
    let mut bench = Bench::new(&[FIRST, SECOND]);
    bench.send(1, PEER);
    bench.send(2, ELSEWHERE);
    let actions = bench.feed(Input::InterfaceDown(SECOND.id));
    assert_eq!(actions, [discard(2, DropReason::InterfaceDown)]);
    assert_eq!(bench.wait(BUFFER_TIME), [discard(1, DropReason::BufferTimeout)]);
}

#[test]
fn packet_that_has_waited_before_keeps_its_place_or_is_too_late() {
    let mut bench = Bench::new(&[FIRST]);
    bench.wait(secs(10));
    let actions = bench.run(|cx| {
        let mut buffer = SendBuffer::new(BUFFER_LEN, secs(5));
        buffer.hold(cx, packet(1));
        buffer.hold_since(cx, packet(2), Instant::ZERO + secs(6));
        buffer.hold_since(cx, packet(3), Instant::ZERO + secs(5));
        assert_eq!(Vec::from_iter(buffer.iter().map(|packet| packet.id.0)), [2, 1]);
        assert_eq!(buffer.deadline(), Some(cx.now + secs(1)));
        assert!(buffer.waits_for(PEER) && !buffer.waits_for(ELSEWHERE));
    });
    assert_eq!(actions, [hold(1), hold(2), discard(3, DropReason::BufferTimeout)]);
}

#[test]
fn new_packet_is_held_however_short_the_wait() {
    let actions =
        Bench::new(&[FIRST]).run(|cx| SendBuffer::new(1, Duration::ZERO).hold(cx, packet(1)));
    assert_eq!(actions, [hold(1)]);
}
