//! The node that finds a break repairs it, and loses no packet.

use crate::stage::*;

/// Sends a flow from 0 along `first`, opens the other links, and then cuts `first` after node 1.
fn repaired(first: &[usize], others: Edges, settings: Settings) -> (Network, Vec<usize>) {
    let edges: Vec<_> = first.windows(2).map(|pair| (pair[0], pair[1])).collect();
    let mut net = settled(network(12).edges(&edges).settings(settings));
    let packets = flow(&mut net, 0, *first.last().unwrap(), 10);
    net.run_for(secs(1));
    others.iter().for_each(|&(a, b)| net.link(a, b));
    net.run_for(millis(6100));
    assert_eq!(net.fate(packets[28]).path(), Some(first));
    net.take_log();
    net.cut(first[1], first[2]);
    net.run_for(secs(4));
    assert_eq!(lost(&net, &packets), 0, "{}", net.transcript(80));
    let path = last_path(&net, &packets);
    (net, path)
}

#[test]
fn other_optimum_route_takes_over_without_a_request() {
    let (net, path) = repaired(&[0, 1, 2, 3], &[(1, 4), (4, 3), (1, 5), (5, 2)], &[]);
    assert_eq!(path, [0, 1, 4, 3]);
    assert_eq!(hops(&net, "RREQ"), []);
}

#[test]
fn longer_known_route_takes_a_unicast_request() {
    let (net, path) = repaired(&[0, 1, 2, 3], &[(1, 5), (5, 2)], &[]);
    assert_eq!(path, [0, 1, 5, 2, 3]);
    assert_eq!(hops(&net, "RREQ"), [(1, Some(5)), (5, Some(2))]);
}

#[test]
fn zone_bridges_a_break_far_from_the_destination() {
    let (net, path) = repaired(&[0, 1, 2, 3, 4, 5], &[(1, 6), (6, 3)], &[]);
    assert_eq!((path, floods(&net)), (vec![0, 1, 6, 3, 4, 5], 0));
    assert_eq!(net.counter(0, "searches"), 1);
}

#[test]
fn unknown_route_takes_a_search_from_the_break() {
    let (net, path) = repaired(&[0, 1, 2, 3], &[(1, 6), (6, 7), (7, 8), (8, 3)], &[]);
    assert_eq!(path, [0, 1, 6, 7, 8, 3]);
    assert_eq!([0, 1].map(|node| net.counter(node, "searches")), [1, 1]);
    assert_eq!(net.counter(1, "floods"), 1);
}

#[test]
fn source_learns_the_repaired_route_only_from_an_update() {
    for (updates, known) in [("true", true), ("false", false)] {
        let settings = [("RouteUpdates", updates)];
        let (net, path) = repaired(&[0, 1, 2, 3], &[(1, 6), (6, 7), (7, 8), (8, 3)], &settings);
        assert_eq!(hops(&net, "RUPD").contains(&(1, Some(0))), known);
        assert_eq!(net.route(0, 3).unwrap().metric as usize == path.len() - 1, known);
    }
}

#[test]
fn repair_may_lead_back_through_the_source() {
    let (_, path) = repaired(&[0, 1, 2, 3], &[(0, 6), (6, 7), (7, 8), (8, 3)], &[]);
    assert_eq!(path, [0, 6, 7, 8, 3]);
}

/// The relay's first floods go before Hellos have crossed the new link.
#[test]
fn destination_that_turns_up_beside_the_source_loses_nothing() {
    for mut net in variants(&[(0, 1), (1, 2), (2, 3)]) {
        let packets = flow(&mut net, 0, 3, 10);
        net.run_for(millis(5100));
        net.link(0, 3);
        net.cut(2, 3);
        net.run_for(secs(8));
        assert_eq!(lost(&net, &packets), 0, "{}", net.transcript(80));
    }
}
