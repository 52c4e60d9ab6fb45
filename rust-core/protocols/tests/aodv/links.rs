//! Finding out that a link has broken: feedback, checks and passive acknowledgments (6.10).

use crate::stage::*;

/// A node without feedback that has just sent a packet through DOWN, whose reply is 3 s old and so
/// proves the link no longer.
fn unsure_source(settings: Settings) -> Solo {
    let mut node = without_feedback(source(&[&[NO_HELLOS], settings].concat()));
    wait(&mut node, secs(3));
    node.send(TARGET);
    node
}

fn overhear(node: &mut Solo, neighbour: Addr, destination: Addr) {
    let frame = Frame::Data(node.packet(ME, destination).into());
    let from = Arrival::new(Solo::IFACE, Some(neighbour));
    node.feed(Input::Overheard(Overheard { from, to: None, frame }));
}

#[test]
fn first_failed_frame_is_sent_again_and_the_second_breaks_the_link() {
    let mut node = relay(&[]);
    let (packet, actions) = fail_packet(&mut node, SOURCE);
    assert_eq!(forwards(&actions), [(packet, via(DOWN))]);
    wait(&mut node, millis(999));
    assert_eq!(forwards(&fail_packet(&mut node, SOURCE).1), []);
    assert_eq!((next_hop(&node, TARGET), node.counter("link-breaks")), (None, 1));
}

#[test]
fn failures_at_one_instant_or_a_second_apart_do_not_add_up() {
    let mut node = relay(&[]);
    for gap in [0, 0, 0, 1, 1] {
        wait(&mut node, secs(gap));
        node.unicast(DOWN, 35, &REPLY.bytes());
        let (packet, actions) = fail_packet(&mut node, SOURCE);
        assert_eq!(forwards(&actions), [(packet, via(DOWN))]);
    }
}

#[test]
fn failures_seconds_apart_add_up_if_the_neighbour_is_silent() {
    let mut node = relay(&[]);
    fail_packet(&mut node, SOURCE);
    wait(&mut node, secs(2));
    fail_packet(&mut node, SOURCE);
    assert_eq!(node.counter("link-breaks"), 1);
}

#[test]
fn allowed_frame_loss_sets_how_many_failures_a_link_survives() {
    for allowed in [0, 3] {
        let mut node = relay(&[("AllowedFrameLoss", &allowed.to_string())]);
        let survived = (0..10).take_while(|_| {
            wait(&mut node, millis(10));
            !forwards(&fail_packet(&mut node, SOURCE).1).is_empty()
        });
        assert_eq!(survived.count(), allowed);
    }
}

#[test]
fn failed_reply_is_sent_again_before_its_next_hop_is_blacklisted() {
    let (mut node, reply) = (relay(&[]), REPLY.bytes());
    assert_eq!(sends(&fail(&mut node, UP, Frame::Control(&reply))), [(via(UP), 35, reply.clone())]);
    wait(&mut node, millis(10));
    assert_eq!(sends(&fail(&mut node, UP, Frame::Control(&reply))), []);
    assert_eq!(node.counter("blacklistings"), 1);
}

#[test]
fn reply_that_keeps_failing_at_one_instant_is_given_up() {
    let (mut node, reply) = (relay(&[]), REPLY.bytes());
    assert!((0..300).any(|_| sends(&fail(&mut node, UP, Frame::Control(&reply))).is_empty()));
}

#[test]
fn congestion_costs_the_packet_and_not_the_link() {
    let mut node = relay(&[("AllowedFrameLoss", "0")]);
    let (packet, actions) = fail_data(&mut node, DOWN, FailureCause::Congestion, (SOURCE, TARGET));
    assert_eq!(drops(&actions), [(packet, DropReason::Congestion)]);
    assert_eq!(next_hop(&node, TARGET), Some(DOWN));
}

#[test]
fn link_with_feedback_is_never_checked() {
    let mut node = source(&[]);
    node.send(TARGET);
    assert_eq!(sends(&wait(&mut node, secs(60))), []);
}

#[test]
fn next_hop_that_answers_no_check_is_lost() {
    let mut node = unsure_source(&[]);
    let checks = timeline(&mut node, millis(769), requests);
    let checks: Vec<_> = checks.iter().map(|(at, (hop, ttl, r))| (*at, *hop, *ttl, r.to)).collect();
    assert_eq!(checks, [3050, 3290, 3530].map(|at| (at, via(DOWN), 1, DOWN)));
    assert_eq!(next_hop(&node, TARGET), Some(DOWN));
    wait(&mut node, millis(1));
    assert_eq!(next_hop(&node, TARGET), None);
}

#[test]
fn answered_check_holds_for_the_active_route_timeout() {
    let mut node = unsure_source(&[]);
    wait(&mut node, millis(50));
    node.unicast(DOWN, 35, &Rrep { to: DOWN, hops: 0, from: ME, ..REPLY }.bytes());
    let checks = [0, 1, 2, 3].map(|_| {
        node.send(TARGET);
        !requests(&wait(&mut node, secs(1))).is_empty()
    });
    assert_eq!(checks, [false, false, false, true]);
}

#[test]
fn overhearing_is_asked_for_only_if_something_uses_it() {
    let unused = [("Pacing", "false"), ("DropRepeats", "false")];
    assert!(!node(&unused).router().wants().overhearing);
    for user in ["PassiveAck", "Pacing", "DropRepeats"] {
        assert!(node(&[&unused[..], &[(user, "true")]].concat()).router().wants().overhearing);
    }
}

#[test]
fn only_the_next_hop_relaying_the_same_flow_is_a_passive_ack() {
    for (neighbour, destination, checks) in [(DOWN, TARGET, 0), (DOWN, OTHER, 1), (SIDE, TARGET, 1)]
    {
        let mut node = unsure_source(&[("PassiveAck", "true")]);
        overhear(&mut node, neighbour, destination);
        assert_eq!(requests(&wait(&mut node, millis(100))).len(), checks);
    }
}

#[test]
fn flow_finds_a_detour_with_neither_feedback_nor_hellos() {
    let builder = network(4).edges(&[(0, 1), (1, 2), (1, 3), (3, 2)]).feedback(false);
    let mut net = builder.settings(&[NO_HELLOS]).build().unwrap();
    let packets = net.flow(0, 2, millis(250), 40);
    net.run_for(secs(2));
    net.cut(1, 2);
    net.run_for(secs(9));
    assert_eq!(arrived(&net, &packets[24..], 2), 16);
    assert_eq!(net.fate(packets[39]).path(), Some(&[0, 1, 3, 2][..]));
}

#[test]
fn only_a_unicast_message_ends_a_check() {
    let (mut addressed, mut greeted) = (unsure_source(&[]), unsure_source(&[]));
    addressed.unicast(DOWN, 35, &Rrep { to: DOWN, hops: 0, ..REPLY }.bytes());
    greeted.broadcast(DOWN, 1, &Rrep::hello(DOWN, 1).bytes());
    for (mut node, checks) in [(addressed, 0), (greeted, 1)] {
        wait(&mut node, millis(50));
        assert_eq!(node.counter("link-checks"), checks);
    }
}

#[test]
fn broken_link_is_checked_no_more() {
    let mut node = unsure_source(&[]);
    lose(&mut node, DOWN);
    assert_eq!(requests(&wait(&mut node, secs(1))), []);
}

#[test]
fn link_that_has_just_broken_gets_no_new_tries() {
    let mut node = relay(&[]);
    let tries = [0; 4].map(|_| {
        wait(&mut node, millis(10));
        sends(&fail(&mut node, UP, Frame::Control(&REPLY.bytes()))).len()
    });
    assert_eq!(tries, [1, 0, 0, 0]);
}

#[test]
fn reply_that_was_lost_to_congestion_is_not_sent_again() {
    let frame = Frame::Control(&REPLY.bytes());
    assert_eq!(fail_frame(&mut relay(&[]), UP, FailureCause::Congestion, frame), []);
}
