//! `Preset=spec` is RFC 3626 and nothing else.

use manet_core::FailureCause::NoAnswer;
use manet_sim::property_suite;

use crate::interfaces::hear_on_second;
use crate::notification::forked;
use crate::stage::*;

property_suite!(properties, Olsr, settings(&[("Preset", "spec")]), cases(24));

const NOTIFIED: Settings = &[("LinkLayerNotification", "true")];

/// A node that `start` makes with the `given` settings shows this by default, and not with the preset.
#[track_caller]
fn assert_addition(start: fn(Settings) -> Solo, given: Settings, is_seen: fn(&mut Solo) -> bool) {
    let settings = ["default", "spec"].map(|preset| [&[("Preset", preset)], given].concat());
    assert_eq!(settings.map(|settings| is_seen(&mut start(&settings))), [true, false]);
}

#[test]
fn only_hellos_and_tcs_are_sent_at_the_proposed_intervals_even_after_a_break() {
    let builder = Network::builder(PROTOCOL, 4).chain().settings(&[("Preset", "spec")]);
    let mut net = builder.log(true).build().unwrap();
    net.flow(0, 3, millis(250), 200);
    net.run_for(secs(30));
    net.cut(2, 3);
    net.run_for(secs(30));
    let mut hellos = [const { Vec::new() }; 4];
    for packet in net.messages("") {
        for text in packet.text.split("; ") {
            if text.starts_with("HELLO") {
                assert!(text.contains(" valid=6s interval=2s "), "{text}");
                hellos[packet.node].push(packet.at);
            } else {
                assert!(text.starts_with("TC") && text.contains(" valid=15s "), "{text}");
            }
        }
    }
    let mut gaps = hellos.iter().flat_map(|times| times.windows(2).map(|pair| pair[1] - pair[0]));
    assert!(hellos[0].len() >= 30 && gaps.all(|gap| (millis(1500)..=secs(2)).contains(&gap)));
}

#[test]
fn jitter_is_anything_up_to_a_quarter_of_the_hello_interval() {
    let settings = [("Preset", "spec"), ("DuplicateHoldTime", "1s")];
    let error = refusal(&settings);
    assert!(error.ends_with("MaxJitter (500ms)"), "{error}");
    assert_addition(node, &[("TcInterval", "600s"), ("TriggeredTc", "false")], |node| {
        (0..20).all(|seq| {
            node.next_hello();
            node.greet(A, MPR, &[]);
            node.hear(A, tc(X, seq, 1, &[]));
            node.sent(millis(240), "TC").is_empty()
        })
    });
}

#[test]
fn link_layer_is_not_heeded() {
    assert_addition(forked, &[], |node| {
        node.fail(A, X, NoAnswer);
        node.route_to(A).is_none()
    });
}

#[test]
fn heeded_break_loses_the_packet_triggers_no_hello_and_lasts_for_the_hold_time() {
    assert_addition(forked, NOTIFIED, |node| {
        let (packet, actions) = node.fail(A, X, NoAnswer);
        actions.contains(&forwarded(packet, B))
    });
    assert_addition(forked, NOTIFIED, |node| !messages(&node.fail(A, X, NoAnswer).1).is_empty());
    assert_addition(forked, NOTIFIED, |node| {
        node.fail(A, X, NoAnswer);
        node.greet(A, HEARD, &[]);
        node.route_to(A).is_some()
    });
}

#[test]
fn no_packet_waits() {
    assert_addition(forked, &[], |node| {
        node.receive(A, Z, Y);
        node.held() == 1
    });
}

#[test]
fn first_selector_waits_for_the_periodic_tc() {
    assert_addition(node, &[], |node| {
        node.greet(A, MPR, &[]);
        !node.sent(secs(4), "TC").is_empty()
    });
}

#[test]
fn every_lost_selector_shortens_the_tc_interval() {
    assert_addition(node, &[], |node| {
        while node.sent(millis(100), "TC").is_empty() {
            node.greet(A, MPR, &[]);
        }
        node.greet(B, SYM, &[A]);
        node.greet(A, LOST, &[]);
        node.sent(millis(3850), "TC").is_empty()
    });
}

#[test]
fn ansn_only_counts_changes_and_goes_with_the_last_tuple() {
    assert_addition(node, &[("TcInterval", "50ms")], |node| {
        node.advance(secs(200));
        node.greet(A, MPR, &[]);
        !node.sent(secs(1), "TC")[0].contains(" ansn=1 ")
    });
    assert_addition(forked, &[], |node| {
        node.hear(A, tc(X, 2, 2, &[]));
        node.hear(A, tc(X, 1, 1, &[Z]));
        node.route_to(Z).is_none()
    });
}

#[test]
fn overdue_neighbour_keeps_its_ties() {
    assert_addition(forked, &[], |node| {
        node.advance(secs(3));
        node.greet(B, SYM, &[X]);
        node.route_to(X) == Some((B, 2))
    });
}

#[test]
fn needless_mpr_stays() {
    assert_addition(node, &[], |node| {
        node.hear(A, hello(A, 6, &[(SYM, ME), (SYM, X)]));
        node.greet(B, SYM, &[X, Y]);
        node.greet(C, SYM, &[Y]);
        node.next_hello().ends_with(&format!("sym/mpr={B}"))
    });
}

#[test]
fn neighbour_on_another_interface_is_always_unspecified() {
    assert_addition(node, &[], |node| {
        node.interface_up(1, true);
        hear_on_second(node, address_on(1, 1), hello(A, 3, &[(SYM, address_on(0, 1))]));
        !node.sent(millis(500), "HELLO")[0].ends_with(&format!(" unspec/sym={A}"))
    });
}
