//! What one node does when the link layer gives up on a frame, or a neighbour falls silent.

use crate::script::*;

const NO_SECOND_TRY: (&str, &str) = ("AllowedFrameLoss", "0");

#[test]
fn link_survives_more_failed_frames_the_better_its_signal() {
    let cases = [(GOOD, true, 5), (GOOD, false, 3), (FAIR, true, 3), (POOR, true, 0)];
    for (state, measured, survived) in cases {
        let mut node = node(&[("AllowedFrameLoss", "3"), ("StrongLinkFrameLoss", "5")]);
        hear(&mut node, 1, &hello(LATE, &[(ME, state)]));
        if measured {
            hear_at(&mut node, 2, &hello(LATE, &[]), -90.0);
            hear_at(&mut node, 1, &hello(LATE, &[(ME, state)]), -50.0);
        }
        let tries = (0..20).take_while(|_| {
            node.advance(millis(10));
            let packet = node.packet(Solo::ADDRESS, address(1));
            !forwards(&fail(&mut node, 1, Frame::Data(packet.into()))).is_empty()
        });
        assert_eq!(tries.count(), survived, "state {state}, measured {measured}");
        assert_eq!(node.counter("link-breaks"), 1);
    }
}

#[test]
fn failed_directed_request_goes_another_way_while_its_radius_lasts() {
    for (radius, again) in [(4, Some((Some(2), "2"))), (2, None)] {
        let mut node = node(&[NO_SECOND_TRY]);
        link(&mut node, 1, &[FAR]);
        link(&mut node, 2, &[FAR]);
        let first = only(sent(&hear(&mut node, UP, &request(DIRECTED, radius, &[1, FAR])), "RREQ"));
        assert_eq!(first.to, Some(1));
        let second = sent(&fail(&mut node, 1, Frame::Control(&first.bytes)), "RREQ");
        assert_eq!(second.first().map(|request| (request.to, request.field("radius"))), again);
    }
}

#[test]
fn failed_reply_is_sent_again_with_the_present_route_if_the_link_survives() {
    for (allowed, again) in [("1", Some("8/64")), ("0", None)] {
        let mut node = relay(&[("AllowedFrameLoss", allowed)]);
        let first = only(sent(&hear(&mut node, 1, &reply(7, &[7, 8], &[UP])), "RREP"));
        hear(&mut node, 1, &reply(8, &[7, 8], &[]));
        let second = sent(&fail(&mut node, UP, Frame::Control(&first.bytes)), "RREP");
        assert_eq!(second.first().map(|reply| reply.field("label")), again);
    }
}

#[test]
fn message_that_was_lost_to_congestion_is_not_sent_again() {
    let mut node = relay(&[]);
    link(&mut node, 2, &[FAR]);
    for lost in [reply(7, &[1, 7, 8], &[]), request(DIRECTED, 9, &[FAR])] {
        let frame = Frame::Control(&lost);
        assert_eq!(fail_frame(&mut node, address(2), FailureCause::Congestion, frame), []);
    }
}

#[test]
fn packet_that_fails_after_the_last_interface_has_gone_is_dropped() {
    let mut node = relay(&[]);
    node.feed(Input::InterfaceDown(Solo::IFACE));
    let packet = node.packet(Solo::ADDRESS, address(FAR));
    let actions = fail(&mut node, 1, Frame::Data(packet.into()));
    assert_eq!(drops(&actions), [(packet.id, DropReason::LinkBroken)]);
}

#[test]
fn lost_link_that_no_hello_has_confirmed_takes_only_its_own_routes() {
    let mut node = relay(&[]);
    lose(&mut node, 2);
    assert_eq!(next_hop(&node, FAR), Some(1));
}

/// Its Hellos promise 1.5 s, so it is overdue after 3.75 s, and forgotten after 3 x 4.5 s.
#[test]
fn silent_next_hop_lasts_until_it_is_forgotten_only_in_use_and_with_feedback() {
    for (feedback, in_use, lasts) in
        [(true, true, 13_500), (true, false, 3750), (false, true, 3750)]
    {
        let mut node = node(&[]);
        node.interface_up(0, feedback);
        hear(&mut node, 1, &hello(USUAL, &[(ME, GOOD)]));
        hear(&mut node, 1, &reply(7, &[7, 8], &[UP]));
        let steps = (0..100).take_while(|_| {
            next_hop(&node, FAR).is_some() && {
                if in_use {
                    pass(&mut node);
                }
                node.advance(millis(250));
                true
            }
        });
        assert_eq!(250 * steps.count(), lasts, "feedback {feedback}, in use {in_use}");
    }
}

#[test]
fn silence_counts_from_a_neighbours_last_frame_of_any_kind() {
    let mut node = node(&[]);
    hear(&mut node, 1, &hello(USUAL, &[(ME, GOOD)]));
    node.advance(millis(1000));
    hear(&mut node, 1, &reply(7, &[7], &[]));
    node.advance(millis(3749));
    assert_eq!(next_hop(&node, FAR), Some(1));
    node.advance(millis(1));
    assert_eq!(next_hop(&node, FAR), None);
}

#[test]
fn overdue_next_hop_in_use_is_forgotten_a_hold_time_after_its_last_frame() {
    let mut node = node(&[]);
    hear(&mut node, 1, &hello(USUAL, &[(ME, GOOD)]));
    node.advance(millis(1000));
    hear(&mut node, 1, &reply(7, &[7], &[]));
    for _ in 0..14 {
        assert_eq!(only(forwards(&pass(&mut node))).1, via(address(1)));
        node.advance(millis(1000));
    }
    assert_eq!(next_hop(&node, FAR), None);
}
