//! The steps of one node's route discovery.

use std::collections::BTreeSet;

use crate::script::*;

#[test]
fn floods_do_not_all_depend_on_the_same_of_two_equal_relays() {
    let mut node = node(&[]);
    link(&mut node, 1, &[7]);
    link(&mut node, 2, &[7]);
    let floods = (30..50).map(|nobody| only(sent(&node.send(address(nobody)).1, "RREQ")));
    let relays = BTreeSet::from_iter(floods.map(|flood| flood.field("ahead").to_string()));
    assert_eq!(Vec::from_iter(relays), ["[1]", "[2]"]);
}

#[test]
fn search_tries_only_so_many_known_routes_and_then_forgets_them() {
    for (allowed, directed) in [("0", 0), ("2", 2), ("8", 3)] {
        let mut node = node(&[("DirectedRequests", allowed), ("PruneRelays", "false")]);
        for neighbour in 1..4 {
            link(&mut node, neighbour, &[10 + neighbour]);
            // A request from FAR for node 19 passes by, and ends here.
            let path = route(&[FAR, 10 + neighbour]);
            hear(&mut node, neighbour, &message([6, DIRECTED], &[&[1, 1, 20, 0], &path, &[0]]));
        }
        let actions = [node.send(address(FAR)).1, wait(&mut node, secs(2))].concat();
        let tried = BTreeSet::from_iter(sent(&actions, "RREQ directed").iter().map(|r| r.to));
        assert_eq!((tried.len(), sent(&actions, "RREQ").len()), (directed, directed + 1));
        assert_eq!(table(&node, "ORT", FAR).len(), 3 - directed);
    }
}

#[test]
fn repair_floods_two_hops_beyond_the_broken_route_then_everywhere_then_once_late_and_gives_up() {
    let mut node = relay(&[("DirectedRequests", "0")]);
    link(&mut node, 2, &[6]);
    lose(&mut node, 1);
    let actions = [pass(&mut node), wait(&mut node, secs(20))].concat();
    let floods = sent(&actions, "RREQ");
    let radii = Vec::from_iter(floods.iter().map(|flood| flood.field("radius")));
    assert_eq!(radii, ["6", "35", "35"]);
    assert_eq!((node.held(), sent(&actions, "RERR unreachable").len()), (0, 1));
}

#[test]
fn relay_floods_no_more_often_than_a_source_may() {
    for (retries, floods) in [("0", 1), ("1", 2)] {
        let mut node = node(&[("RreqRetries", retries)]);
        pass(&mut node);
        node.advance(secs(20));
        assert_eq!(node.counter("floods"), floods);
    }
}

#[test]
fn only_a_source_asks_for_further_routes() {
    let mut node = node(&[("PruneRelays", "false")]);
    let own = only(sent(&node.send(address(8)).1, "RREQ"));
    let repair = only(sent(&pass(&mut node), "RREQ"));
    assert_eq!([own, repair].map(|request| request.bytes[1] & FURTHER), [FURTHER, 0]);
}

#[test]
fn search_floods_four_times_an_interval_while_zones_form() {
    let mut node = node(&[]);
    node.interface_up(1, true);
    node.send(address(FAR));
    node.advance(2 * USUAL - millis(1));
    assert_eq!(node.counter("floods"), 8);
}

#[test]
fn first_two_floods_are_pruned_and_each_waits_for_the_whole_way_there_and_back() {
    let mut node = node(&[("NetDiameter", "9"), ("NodeTraversalTime", "50ms")]);
    link(&mut node, 1, &[7]);
    assert_eq!(sent(&node.send(address(FAR)).1, "RREQ pruned").len(), 1);
    for kind in ["RREQ pruned", "RREQ standing"] {
        assert!(sent(&wait(&mut node, millis(999)), "RREQ").is_empty());
        assert_eq!(sent(&wait(&mut node, millis(1)), kind).len(), 1);
    }
}

#[test]
fn search_without_a_neighbour_sends_nothing_and_still_ends() {
    let mut node = node(&[("RreqRetries", "1")]);
    lose(&mut node, UP);
    let (packet, first) = node.send(address(FAR));
    let actions = [first, wait(&mut node, 2 * USUAL)].concat();
    assert!(sent(&actions, "RREQ").is_empty());
    assert_eq!(drops(&actions), [(packet, DropReason::SearchFailed)]);
}

#[test]
fn search_ends_when_its_packets_have_been_pushed_out() {
    let mut node = node(&[("MaxQueueLen", "2")]);
    (30..40).for_each(|nobody| drop(node.send(address(nobody))));
    let searches = usage(node.router(), "searches");
    assert_eq!(searches.len, 3, "one for each packet, and one that is to make room");
}

#[test]
fn search_that_has_flooded_goes_on_flooding() {
    let mut node = node(&[]);
    link(&mut node, 1, &[7]);
    node.send(address(FAR));
    hear(&mut node, 1, &message([3, 0], &[&[1], &route(&[FAR, 7])]));
    assert_eq!(only(sent(&wait(&mut node, secs(3)), "RREQ")).to, None);
}
