//! Finding broken links, and telling others.

use manet_core::Route;

use crate::stage::*;

const TRIANGLE: Edges = &[(0, 1), (0, 2), (1, 2)];

#[test]
fn link_layer_finds_a_break_at_once_and_silence_in_seconds() {
    for (feedback, losses) in [(true, 0..=0), (false, 4..=15)] {
        let mut net = settled(graph(TRIANGLE).feedback(feedback));
        net.cut(0, 1);
        let packets = flow(&mut net, 0, 1, 6);
        net.run_for(secs(7));
        assert!(losses.contains(&lost(&net, &packets)), "{}", lost(&net, &packets));
        assert_eq!(last_path(&net, &packets), [0, 2, 1]);
    }
}

#[test]
fn broken_route_is_kept_for_a_while_with_an_infinite_metric() {
    let mut net = settled(chain(2));
    path(&mut net, 0, 1);
    net.cut(0, 1);
    net.run_for(secs(12));
    let kept = net.router(0).routes();
    let kept: Vec<_> = kept.iter().map(|route| (route.state, route.metric)).collect();
    assert_eq!(kept, [(RouteState::Invalid, Route::INFINITE)]);
    net.run_for(secs(12));
    assert_eq!(net.router(0).routes(), []);
}

#[test]
fn break_in_use_is_reported_to_neighbours_or_with_spec_to_all() {
    for (settings, expected) in [(&[][..], vec![3]), (SPEC, vec![0, 1, 2, 3])] {
        let mut net = settled(chain(5).settings(settings));
        path(&mut net, 3, 4);
        net.crash(4);
        net.send(3, 4);
        net.run_for(secs(1));
        assert_eq!(Vec::from_iter(senders(&net, "RERR")), expected);
        assert_eq!((mode(&net, 2, 4), net.next_hop(2, 4)), (None, None));
    }
}

#[test]
fn idle_break_is_reported_only_with_spec() {
    for (settings, reported) in [(&[][..], false), (SPEC, true)] {
        let mut net = settled(chain(3).settings(settings));
        net.crash(2);
        net.run_for(secs(12));
        assert_eq!(net.next_hop(0, 2), None);
        assert_eq!(senders(&net, "RERR").contains(&1), reported);
    }
}

#[test]
fn neighbour_that_another_has_lost_is_checked_without_feedback_and_kept_if_it_answers() {
    for gone in [false, true] {
        let mut net = settled(graph(TRIANGLE));
        path(&mut net, 0, 1);
        path(&mut net, 2, 1);
        net.cut(0, 1);
        net.set_feedback(2, false);
        if gone {
            net.crash(1);
        }
        net.send(0, 1);
        net.run_for(millis(900));
        assert_eq!(hops(&net, "HELLO check"), [(2, Some(1))]);
        assert_eq!(hops(&net, "HELLO answer"), Vec::from_iter((!gone).then_some((1, Some(2)))));
        assert_eq!(net.next_hop(2, 1), (!gone).then_some(1));
    }
}

#[test]
fn error_leaves_routes_that_avoid_its_link() {
    let mut net = settled(graph(&[(0, 1), (1, 3), (0, 2), (2, 3)]));
    net.cut(1, 3);
    assert_eq!(path(&mut net, 1, 3), [1, 0, 2, 3]);
    assert!(senders(&net, "RERR").contains(&1));
    assert_eq!(routes(&net, 0, "ORT", 3), [[0, 2, 3]]);
}

#[test]
fn failed_repair_is_reported_back_to_the_source() {
    let mut net = settled(chain(6));
    let packets = flow(&mut net, 0, 5, 8);
    net.run_for(millis(1100));
    net.cut(3, 4);
    net.run_for(secs(6));
    assert_eq!(hops(&net, "RERR unreachable")[..3], [3, 2, 1].map(|node| (node, Some(node - 1))));
    assert!(net.next_hop(0, 5).is_none() && net.held(0) > 0);
    net.run_for(secs(6));
    assert_eq!(net.fate(packets[5]).dropped(), Some((3, DropReason::SearchFailed)));

    net.link(3, 4);
    net.run_for(secs(20));
    assert_eq!(last_path(&net, &packets), [0, 1, 2, 3, 4, 5]);
}

#[test]
fn failed_repair_is_reported_for_a_single_packet_and_without_retries() {
    for retries in ["5", "0"] {
        let mut net = settled(chain(6).settings(&[("RreqRetries", retries)]));
        path(&mut net, 0, 5);
        net.cut(3, 4);
        net.send(0, 5);
        net.run_for(secs(5));
        assert_eq!(net.next_hop(0, 5), None, "{retries} retries");
    }
}
