//! What a protocol asks of its host, and how the node counts it.

use manet_core::{
    Action, Actions, DropReason, Failure, FailureCause, Frame, Hop, Input, Packet, PacketId,
    Rewrite,
};

use crate::bench::*;
use crate::probe::JITTER;

const ID: PacketId = PacketId(1);
const PACKET: Packet = Packet::new(ID, FIRST.address, PEER);

fn failure(hop: Hop, cause: FailureCause) -> Failure<'static> {
    Failure { hop, cause, frame: Frame::Data(PACKET.into()) }
}

#[test]
fn packet_needs_an_answer_when_it_comes_and_when_its_frame_fails() {
    let unanswered = failure(Hop::new(FIRST.id, PEER), FailureCause::NoAnswer);
    let failed = |frame| Input::Failure(Failure { frame, ..unanswered });
    let inputs = [Input::Data(PACKET.into(), None), failed(Frame::Data(PACKET.into()))];
    assert_eq!(inputs.map(|input| input.packet()), [Some(PACKET); 2]);
    assert_eq!(failed(Frame::Control(&[])).packet(), None);
}

#[test]
fn packet_is_answered_by_its_final_action_or_a_hold_but_not_by_a_copy() {
    let (mut actions, [held, copied, released]) = (Actions::new(), [1, 2, 3].map(PacketId));
    actions.push(Action::Hold { packet: held });
    actions.push(Action::Deliver { packet: copied, rewrite: None, keep: true });
    actions.push(Action::Release { packet: released });
    let answered = |first| [held, copied, released].map(|packet| actions.answers(packet, first));
    assert_eq!((answered(0), answered(1)), ([true, false, true], [false, false, true]));
}

#[test]
fn only_an_action_that_keeps_nothing_finishes_its_packet() {
    let actions = Bench::new(&[FIRST]).run(|cx| {
        cx.hold(ID);
        cx.deliver_copy(ID);
        cx.deliver(PacketId(2));
        cx.forward(PacketId(3), TO_PEER);
        cx.discard(PacketId(4), DropReason::NoRoute);
        cx.release(PacketId(5));
    });
    assert_eq!(
        Vec::from_iter(actions.iter().filter_map(Action::finishes)),
        [2, 3, 4, 5].map(PacketId)
    );
}

#[test]
fn list_gives_back_a_rewrite_with_its_header_until_it_is_cleared() {
    let rewrite = Rewrite { strip: 4, header: &[1, 2][..], protocol: 48, destination: PEER };
    let action = Action::Forward { packet: ID, hop: TO_PEER, rewrite: Some(rewrite), keep: false };
    let mut actions = Actions::new();
    actions.push(action);
    assert_eq!((actions.is_empty(), actions.get(0)), (false, Some(action)));
    actions.clear();
    assert_eq!(actions, Actions::new());
}

#[test]
fn route_changes_reach_the_traces() {
    let actions = Bench::new(&[FIRST]).run(|cx| {
        cx.route_found(ALIAS.into(), TO_PEER, 3);
        cx.route_lost(ALIAS.into());
    });
    let change = |hop, metric| Action::RouteChanged { destination: ALIAS.into(), hop, metric };
    assert_eq!(actions, [change(Some(TO_PEER), 3), change(None, 0)]);
}

#[test]
fn messages_and_packets_are_counted_as_they_leave() {
    let mut bench = Bench::new(&[FIRST, SECOND]);
    bench.send(1, PEER);
    bench.send(2, FIRST.address);
    bench.hear(PEER, &[1, 2, 3]);
    bench.wait(JITTER);
    let names = ["control-sent", "control-sent-bytes", "data-forwarded", "data-delivered"];
    assert_eq!(names.map(|name| bench.counter(name)), [2, 6, 1, 1]);
}

#[test]
fn routing_header_counts_as_a_control_message_only_if_it_held_one() {
    let mut bench = Bench::new(&[FIRST]);
    bench.run(|cx| cx.act(Action::Heard { from: TO_PEER, message: &[] }));
    assert_eq!(bench.counter("control-received"), 0);
    bench.run(|cx| cx.act(Action::Heard { from: TO_PEER, message: &[7] }));
    assert_eq!(bench.counter("control-received"), 1);
}

#[test]
fn rejected_header_costs_its_packet_and_counts_as_malformed() {
    let mut bench = Bench::new(&[FIRST]);
    assert_eq!(bench.run(|cx| cx.reject(ID)), [discard(1, DropReason::Malformed)]);
    assert_eq!((bench.counter("control-received"), bench.counter("control-malformed")), (1, 1));
}

#[test]
fn failed_frame_is_counted_and_by_default_its_packet_is_dropped() {
    for (cause, reason) in [
        (FailureCause::NoAnswer, DropReason::LinkBroken),
        (FailureCause::Congestion, DropReason::Congestion),
    ] {
        let mut bench = Bench::new(&[FIRST]);
        assert_eq!(bench.feed(Input::Failure(failure(TO_PEER, cause))), [discard(1, reason)]);
        assert_eq!(bench.counter("frames-failed"), 1);
    }
}

#[test]
fn discarded_frame_is_a_drop_only_if_it_held_a_packet() {
    let actions = Bench::new(&[FIRST]).run(|cx| {
        cx.discard_frame(Frame::Control(&[7]), DropReason::LinkBroken);
        cx.discard_frame(Frame::Data(PACKET.into()), DropReason::LinkBroken);
    });
    assert_eq!(actions, [discard(1, DropReason::LinkBroken)]);
}

#[test]
fn neither_congestion_nor_a_failed_broadcast_says_anything_of_a_link() {
    assert!(failure(TO_PEER, FailureCause::NoAnswer).is_unanswered());
    assert!(!failure(TO_PEER, FailureCause::Congestion).is_unanswered());
    assert!(!failure(Hop::broadcast(FIRST.id), FailureCause::NoAnswer).is_unanswered());
}
