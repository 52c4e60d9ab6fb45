//! Single clauses, on one node that has just started.

use manet_core::Route;

use crate::script::*;

/// A sequence number and a rank.
type Label = (u16, usize);

/// A reply about [`FAR`] whose label need not match its route, and which goes on to `back`.
fn offer((seq, rank): Label, back: &[usize]) -> Vec<u8> {
    message([7, 0], &[&[FAR + 1, seq.into(), rank], &route(&[8]), &route(back), &[0]])
}

fn hear_hello(node: &mut Solo, sender: usize) {
    hear(node, sender, &hello(USUAL, &[(ME, GOOD)]));
}

/// A node that routes to [`FAR`] through node 1, and has advertised (`seq`, 48) to [`UP`].
fn advertiser(seq: u16) -> Solo {
    let mut node = Solo::new::<Orp>(&[]);
    hear_hello(&mut node, UP);
    hear(&mut node, 1, &offer((seq, 32), &[UP]));
    assert_eq!((next_hop(&node, FAR), node.counter("rrep-sent")), (Some(1), 1));
    node
}

#[test]
fn reply_is_taken_only_with_a_label_better_than_the_advertised_one() {
    let cases = [
        (7, (7, 47), true),
        (7, (7, 48), false),
        (7, (6, 1), false),
        (7, (8, 300), true),
        (u16::MAX, (0, 300), true),
        (0, (u16::MAX, 1), false),
    ];
    for (advertised, offered, taken) in cases {
        let mut node = advertiser(advertised);
        hear(&mut node, 1, &unreachable());
        hear(&mut node, 2, &offer(offered, &[]));
        assert_eq!(next_hop(&node, FAR), taken.then_some(2), "{offered:?}, {advertised}");
    }
}

#[test]
fn label_is_remembered_until_the_routes_that_rest_on_it_have_ended() {
    for (wait, taken) in [(31, false), (34, true)] {
        let mut node = advertiser(7);
        node.advance(secs(wait));
        hear(&mut node, 2, &offer((7, 48), &[]));
        assert_eq!(next_hop(&node, FAR), taken.then_some(2), "after {wait} s");
    }
}

#[test]
fn request_asks_for_a_label_that_beats_the_advertised_one() {
    let mut node = advertiser(u16::MAX);
    hear(&mut node, 1, &unreachable());
    let mut actions = node.send(address(FAR)).1;
    for _ in 0..4 {
        hear_hello(&mut node, UP);
        actions.extend(wait(&mut node, secs(1)));
    }
    assert_eq!(sent(&actions, "RREQ")[0].field("bound"), "65535/48");
}

#[test]
fn sequence_number_wraps_and_never_goes_back() {
    let mut node = Solo::new::<Orp>(&[]);
    let cases = [(30_000, "30000"), (60_000, "60000"), (5, "5"), (65_000, "5")];
    for (id, (needed, given)) in (1..).zip(cases) {
        let request = message([6, DIRECTED], &[&[id, 5, ME + 1, needed + 1, 0, 0]]);
        assert_eq!(
            only(sent(&hear(&mut node, 1, &request), "RREP")).field("label"),
            format!("{given}/0")
        );
    }
}

#[test]
fn relay_with_an_equal_or_better_route_still_passes_a_reply_on() {
    for hops in [2, 5] {
        let mut node = advertiser(7);
        hear(&mut node, 1, &offer((7, hops), &[UP]));
        assert_eq!(node.counter("rrep-sent"), 2);
    }
}

#[test]
fn error_about_a_destination_counts_only_from_the_next_hop() {
    let mut node = advertiser(7);
    hear(&mut node, UP, &unreachable());
    assert_eq!(next_hop(&node, FAR), Some(1));
    hear(&mut node, 1, &unreachable());
    assert_eq!(next_hop(&node, FAR), None);
}

#[test]
fn no_hello_update_or_packet_revives_a_broken_route() {
    let mut node = advertiser(7);
    hear(&mut node, 1, &unreachable());
    hear_hello(&mut node, 1);
    hear(&mut node, 1, &message([9, 0], &[&[UP + 1], &advert(8, &[8])]));
    let (packet, actions) = node.send(address(FAR));
    assert!(actions.contains(&Action::Hold { packet }));
    let route =
        node.router().routes().into_iter().find(|r| r.destination.contains(address(FAR))).unwrap();
    assert_eq!((route.state, route.metric), (RouteState::Invalid, Route::INFINITE));
    assert_eq!(node.counter("control-malformed"), 0);
}

#[test]
fn errors_keep_to_their_rate_limit() {
    let mut node = advertiser(7);
    pass(&mut node);
    hear(&mut node, 1, &unreachable());
    for _ in 0..50 {
        pass(&mut node);
        node.advance(millis(10));
    }
    assert_eq!(node.counter("rerr-sent"), 10);
}

#[test]
fn second_copy_of_a_flood_is_not_passed_on() {
    let floods = [
        ("new-node-sent", message([3, 0], &[&[5], &route(&[7])])),
        ("rreq-sent", message([6, EVERYONE], &[&[1, 5, FAR + 1, 0], &route(&[7]), &route(&[])])),
        ("rerr-sent", link_error(5, 7, 8)),
    ];
    for (counter, flood) in floods {
        let mut node = Solo::new::<Orp>(&[]);
        for sender in [1, 1, 2] {
            hear_hello(&mut node, sender);
            hear(&mut node, sender, &flood);
            assert_eq!(node.counter(counter), 1, "{counter}");
        }
    }
}
