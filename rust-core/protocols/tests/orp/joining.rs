//! Hellos, and the messages with which a node joins.

use crate::stage::*;

/// A settled chain of five, just after node 5 has joined at its end.
fn joined(settings: Settings) -> Network {
    let mut net = settled(chain(5).settings(settings));
    net.add_node(&[0], &[]).unwrap();
    net.link(4, 5);
    net.run_for(secs(1));
    net
}

#[test]
fn one_broadcast_welcome_gives_a_new_node_its_zone() {
    let net = joined(&[]);
    assert_eq!(hops(&net, "HELLO joining"), [(5, None)]);
    assert_eq!(hops(&net, "WELCOME"), [(4, None)]);
    assert_eq!(hops(&net, "NEW-NODE"), []);
    assert_eq!([4, 3, 2].map(|to| net.next_hop(5, to)), [Some(4), Some(4), None]);
}

#[test]
fn join_with_spec_is_told_to_all_and_welcomed_from_two_hops() {
    let net = joined(SPEC);
    assert_eq!(hops(&net, "NEW-NODE"), [4, 3, 2, 1, 0].map(|node| (node, None)));
    assert_eq!(hops(&net, "WELCOME seq"), [(4, Some(5))]);
    assert_eq!(hops(&net, "WELCOME to"), [(3, Some(4)), (4, Some(5))]);
    assert_eq!(mode(&net, 0, 5).as_deref(), Some("reactive"));
}

#[test]
fn new_node_message_stops_at_its_radius() {
    let net = joined(&[("NewNodeRadius", "2")]);
    assert_eq!(hops(&net, "NEW-NODE"), [(4, None), (3, None)]);
    assert_eq!([2, 1].map(|node| mode(&net, node, 5).is_some()), [true, false]);
}

#[test]
fn network_table_comes_from_a_neighbour_if_it_is_asked_for() {
    for asked in [true, false] {
        let mut net = joined(&[("RequestNetworkTable", &asked.to_string())]);
        net.run_for(secs(6));
        assert_eq!(hops(&net, "NT-REQUEST"), Vec::from_iter(asked.then_some((5, Some(4)))));
        assert_eq!(hops(&net, "NT-REPLY"), Vec::from_iter(asked.then_some((4, Some(5)))));
        assert_eq!(mode(&net, 5, 2).as_deref(), asked.then_some("reactive"));
    }
}

#[test]
fn network_table_holds_the_zone_however_long_it_has_been_still() {
    let mut net = settled(chain(3).settings(&[("NodeLifetime", "5s")]));
    net.add_node(&[0], &[]).unwrap();
    net.link(2, 3);
    net.run_for(secs(7));
    assert_eq!(mode(&net, 3, 0).as_deref(), Some("reactive"));
}

#[test]
fn strongest_neighbour_is_asked_for_its_table() {
    for (x, nearest) in [(40.0, 0), (160.0, 1)] {
        let mut net = settled(network(2));
        net.place(0, 0.0, 0.0);
        net.place(1, 200.0, 0.0);
        net.add_node(&[0], &[]).unwrap();
        net.place(2, x, 0.0);
        net.run_for(secs(7));
        assert!(hops(&net, "NT-REQUEST").contains(&(2, Some(nearest))));
    }
}

#[test]
fn only_the_spec_preset_answers_every_hello() {
    for (settings, answered) in [(SPEC, true), (&[][..], false)] {
        let mut net = settled(chain(2).settings(settings));
        net.run_for(secs(20));
        let (hellos, answers) = (hops(&net, "HELLO periodic"), hops(&net, "HELLO answer"));
        assert!(hellos.len() > 7);
        assert!(answers.len().abs_diff(if answered { hellos.len() } else { 0 }) <= 1);
    }
}

#[test]
fn hellos_slow_down_in_a_still_network_only_with_feedback() {
    let [with, without] = [true, false].map(|feedback| {
        let mut net = settled(chain(2).feedback(feedback));
        net.run_for(secs(60));
        net.messages("HELLO").len()
    });
    assert!((80..=107).contains(&without) && (27..=36).contains(&with), "{with}, {without}");
}

#[test]
fn slower_neighbour_is_held_for_the_interval_that_it_promises() {
    let mut net = settled(chain(2).node_settings(1, &[("HelloInterval", "6s")]));
    for _ in 0..120 {
        net.run_for(millis(500));
        assert_eq!(net.next_hop(0, 1), Some(1));
    }
}

#[test]
fn node_heard_one_way_is_reached_in_two_hops() {
    let mut net = settled(chain(3).link(Link::one_way(2, 0)));
    assert_eq!(path(&mut net, 0, 2), [0, 1, 2]);
    assert_eq!(path(&mut net, 2, 0), [2, 1, 0]);
}

#[test]
fn node_that_has_lost_all_neighbours_joins_again() {
    let mut net = settled(chain(3));
    net.cut(1, 2);
    net.run_for(secs(12));
    assert_eq!(hops(&net, "HELLO joining"), [(2, None)]);
}
