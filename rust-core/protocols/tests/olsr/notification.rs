//! Link-layer notification (13), and the packets that a break catches.

use manet_core::FailureCause::{Congestion, NoAnswer};

use crate::stage::*;

/// X is behind the selector A and behind B. The node's first messages are more than a second old.
pub fn forked(settings: &[(&str, &str)]) -> Solo {
    let mut node = node(settings);
    for span in [millis(1500), millis(400)] {
        node.greet(A, MPR, &[X, Y]);
        node.greet(B, SYM, &[X]);
        node.advance(span);
    }
    node.next_hello();
    node.advance(millis(100));
    node.greet(A, MPR, &[X, Y]);
    node.greet(B, SYM, &[X]);
    assert_eq!(node.route_to(X), Some((A, 2)));
    node
}

#[test]
fn report_of_a_break_goes_out_ahead_of_the_salvaged_packet() {
    let (packet, actions) = forked(&[]).fail(A, X, NoAnswer);
    assert_eq!(actions.last(), Some(&forwarded(packet, B)));
    let [hello, tc] = &messages(&actions)[..] else { panic!("{actions:?}") };
    assert!(hello.ends_with(&format!("lost/not={A} sym/mpr={B}")), "{hello}");
    assert!(tc.ends_with("ansn=2 neighbours="), "{tc}");
}

#[test]
fn break_is_not_reported_while_the_neighbour_is_two_hops_away() {
    for (every_break, sent) in [("false", 0), ("true", 2)] {
        let mut node = forked(&[("ReportEveryBreak", every_break)]);
        node.greet(B, SYM, &[A, X]);
        let (packet, actions) = node.fail(A, A, NoAnswer);
        assert_eq!(messages(&actions).len(), sent);
        assert_eq!(actions.last(), Some(&forwarded(packet, B)));
    }
}

#[test]
fn triggers_and_salvage_can_be_turned_off() {
    let off = ["TriggeredHello", "TriggeredTc", "Salvage"].map(|name| (name, "false"));
    let mut node = forked(&off);
    let (packet, actions) = node.fail(A, X, NoAnswer);
    assert_eq!(actions, [Action::Drop { packet, reason: DropReason::LinkBroken }]);
    assert_eq!(node.route_to(X), Some((B, 2)));
}

#[test]
fn congestion_and_unheeded_failures_leave_the_link() {
    for (heeded, cause, reason) in
        [("true", Congestion, DropReason::Congestion), ("false", NoAnswer, DropReason::LinkBroken)]
    {
        let mut node = forked(&[("LinkLayerNotification", heeded)]);
        let (packet, actions) = node.fail(A, X, cause);
        assert_eq!(
            (actions, node.route_to(X)),
            (vec![Action::Drop { packet, reason }], Some((A, 2)))
        );
    }
}

#[test]
fn allowed_loss_gives_the_link_another_try() {
    let mut node = forked(&[("AllowedFrameLoss", "1")]);
    for next in [A, B] {
        let (packet, actions) = node.fail(A, X, NoAnswer);
        assert_eq!(actions.last(), Some(&forwarded(packet, next)));
        node.advance(millis(20));
    }
}

#[test]
fn another_try_is_no_salvage() {
    let mut node = forked(&[("AllowedFrameLoss", "1"), ("Salvage", "false")]);
    let (packet, actions) = node.fail(A, X, NoAnswer);
    assert_eq!(actions.last(), Some(&forwarded(packet, A)));
}

#[test]
fn host_that_knows_its_links_can_report_a_break() {
    let mut node = forked(&[]);
    lose(&mut node, A);
    assert_eq!(node.route_to(X), Some((B, 2)));
}

#[test]
fn lost_link_stays_lost_for_the_hold_time_unless_links_are_restored() {
    for (restore, seconds) in [("false", 6), ("true", 1)] {
        let mut node = forked(&[("RestoreLinks", restore)]);
        node.fail(A, X, NoAnswer);
        let back = (1..10).find(|_| {
            node.advance(secs(1));
            node.greet(A, HEARD, &[]);
            node.route_to(A) == Some((A, 1))
        });
        assert_eq!(back, Some(seconds));
    }
}

#[test]
fn false_alarm_on_a_bridge_loses_no_packet_and_is_soon_over() {
    let mut net = Network::chain::<Olsr>(6);
    net.run_for(secs(20));
    net.cut(2, 3);
    let mut packets = vec![net.send(0, 5), net.send(5, 0)];
    net.run_for(millis(50));
    assert_eq!([2, 3].map(|node| net.counter(node, "link-breaks")), [1, 1]);
    net.link(2, 3);
    packets.extend(net.flow(0, 5, millis(250), 16));
    net.run_for(millis(4900));
    assert!(packets.iter().all(|&packet| net.fate(packet).path().is_some()));
}

#[test]
fn repeated_breaks_trigger_messages_at_a_bounded_rate() {
    let mut node = forked(&[]);
    let before = ["hellos", "tcs"].map(|name| node.counter(name));
    for _ in 0..300 {
        node.fail(A, X, NoAnswer);
        node.advance(millis(10));
        node.greet(A, MPR, &[X]);
    }
    let [hellos, tcs] =
        [("hellos", before[0]), ("tcs", before[1])].map(|(name, old)| node.counter(name) - old);
    assert!((10..=31).contains(&hellos) && (1..=4).contains(&tcs), "{hellos} and {tcs}");
}

#[test]
fn packet_waits_for_a_lost_route_to_come_back() {
    let mut node = forked(&[]);
    node.send(Y);
    let (packet, actions) = node.fail(A, Y, NoAnswer);
    assert_eq!(actions.last(), Some(&Action::Hold { packet }));
    assert!(node.greet(B, SYM, &[Y]).contains(&forwarded(packet, B)));
}

#[test]
fn wait_ends_with_its_time_or_with_the_last_interface() {
    for reason in [DropReason::BufferTimeout, DropReason::InterfaceDown] {
        let mut node = forked(&[("MaxQueueTime", "1s")]);
        node.send(Y);
        let (packet, _) = node.fail(A, Y, NoAnswer);
        let actions = if reason == DropReason::InterfaceDown {
            node.feed(Input::InterfaceDown(Solo::IFACE))
        } else {
            node.advance(secs(1)).into_iter().map(|(_, action)| action).collect()
        };
        assert!(actions.contains(&Action::Drop { packet, reason }));
    }
}

#[test]
fn packet_does_not_wait_for_a_stranger_or_without_a_queue_time() {
    let mut node = forked(&[]);
    assert_eq!(node.router().lookup(node.now(), Z), Lookup::Unreachable);
    node = forked(&[("MaxQueueTime", "0s")]);
    node.send(Y);
    let (packet, actions) = node.fail(A, Y, NoAnswer);
    assert_eq!(actions.last(), Some(&Action::Drop { packet, reason: DropReason::LinkBroken }));
}

const NO_DETOURS: Settings = &[("DropRepeats", "false")];

#[test]
fn packet_goes_back_where_it_came_from_only_after_a_pause() {
    let mut node = forked(NO_DETOURS);
    let (packet, actions) = node.receive(A, Z, X);
    assert_eq!(actions.last(), Some(&Action::Hold { packet }));
    let due = node.now() + millis(500);
    assert!(node.advance(secs(1)).contains(&(due, forwarded(packet, A))));
}

#[test]
fn paused_packet_goes_on_as_soon_as_the_route_changes() {
    let mut node = forked(NO_DETOURS);
    let (packet, _) = node.receive(A, Z, X);
    assert!(node.hear(A, hello(A, 3, &[(SYM, ME), (LOST, X)])).contains(&forwarded(packet, B)));
}

#[test]
fn flow_takes_a_detour_with_feedback_at_once_and_without_it_in_the_end() {
    for (feedback, most_lost) in [(true, 0), (false, 40)] {
        let edges = [(0, 1), (1, 2), (2, 3), (1, 4), (4, 5), (5, 3)];
        let mut net =
            Network::builder(PROTOCOL, 6).edges(&edges).feedback(feedback).build().unwrap();
        net.run_for(secs(20));
        let packets = net.flow(0, 3, millis(250), 80);
        net.run_for(millis(1100));
        net.cut(2, 3);
        net.run_for(secs(25));
        let lost = packets.len() - arrived(&net, &packets, 3);
        assert!(lost <= most_lost, "{lost} were lost");
        assert_eq!(net.fate(packets[79]).path(), Some(&[0, 1, 4, 5, 3][..]));
    }
}
