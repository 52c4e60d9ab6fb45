//! What one node says in its Hellos, and what it makes of its neighbours'.

use crate::script::*;

/// A node that has sent a packet to [`FAR`] through node 1, which offers it.
fn two_hops_away() -> Solo {
    let mut node = node(&[]);
    link(&mut node, 1, &[FAR]);
    node.send(address(FAR));
    node
}

#[test]
fn next_hops_hello_renews_a_two_hop_route() {
    let mut node = two_hops_away();
    node.advance(secs(20));
    link(&mut node, 1, &[FAR]);
    assert_eq!(node.route(address(FAR)).unwrap().expires, Some(node.now() + secs(30)));
}

#[test]
fn two_hop_route_breaks_when_its_next_hop_stops_listing_either_end() {
    let cases: [(&[_], _); 4] = [
        (&[(ME, GOOD), (FAR, GOOD)], Some(1)),
        (&[(ME, GOOD)], None),
        (&[(FAR, GOOD + OFFER)], None),
        (&[(FAR, GOOD)], None),
    ];
    for (links, next) in cases {
        let mut node = two_hops_away();
        hear(&mut node, 1, &hello(LATE, links));
        assert_eq!(next_hop(&node, FAR), next, "{links:?}");
    }
}

#[test]
fn long_route_breaks_only_when_its_next_hop_stops_listing_this_node() {
    let mut node = relay(&[]);
    link(&mut node, 1, &[]);
    hear(&mut node, 2, &hello(LATE, &[]));
    assert_eq!(next_hop(&node, FAR), Some(1));
    hear(&mut node, 1, &hello(LATE, &[(7, GOOD)]));
    assert_eq!(next_hop(&node, FAR), None);
}

#[test]
fn direct_route_is_not_offered_while_a_detour_is_in_use() {
    let mut node = node(&[("ImproveRoutes", "false")]);
    link(&mut node, 2, &[1]);
    node.send(address(1));
    link(&mut node, 1, &[]);
    assert_eq!((listing(&mut node).as_str(), next_hop(&node, 1)), ("10", Some(2)));
    node.advance(secs(3));
    assert_eq!((listing(&mut node).as_str(), next_hop(&node, 1)), ("10:0", Some(1)));
}

#[test]
fn direct_route_is_offered_beside_a_detour_with_a_newer_number() {
    let mut node = node(&[("ImproveRoutes", "false")]);
    hear(&mut node, 2, &hello(LATE, &[(ME, GOOD), (1, GOOD + 2 * OFFER)]));
    node.send(address(1));
    link(&mut node, 1, &[]);
    assert_eq!((listing(&mut node).as_str(), next_hop(&node, 1)), ("10:0", Some(2)));
}

#[test]
fn only_a_large_change_is_told_before_the_promised_time() {
    for (newcomers, hellos) in [(1, 0), (2, 1)] {
        let mut node = node(&[("HelloBackoff", "20")]);
        node.advance(secs(400));
        assert_eq!(listing_interval(&mut node), "30000ms");
        (1..=newcomers).for_each(|neighbour| _ = link(&mut node, neighbour, &[UP]));
        assert_eq!(sent(&wait(&mut node, USUAL), "HELLO").len(), hellos);
    }
}

#[test]
fn hellos_stay_frequent_while_neighbours_keep_coming() {
    let mut node = node(&[]);
    for neighbour in 10..20 {
        hear(&mut node, neighbour, &hello(USUAL, &[(ME, GOOD)]));
        node.advance(USUAL);
    }
    assert_eq!(listing_interval(&mut node), "1500ms");
    node.advance(secs(30));
    assert_eq!(listing_interval(&mut node), "4500ms");
}

/// What the node's next Hello promises.
fn listing_interval(node: &mut Solo) -> String {
    let hello = (0..400).find_map(|_| sent(&wait(node, millis(100)), "HELLO").pop());
    hello.unwrap().field("interval").into()
}

#[test]
fn welcome_comes_early_also_for_a_neighbour_that_is_known() {
    let mut node = node(&[]);
    for _ in 0..10 {
        hear(&mut node, 1, &message([1, 1], &[&[0, 1500, 0]]));
        assert_eq!(sent(&wait(&mut node, USUAL / 2), "WELCOME").len(), 1);
        node.advance(USUAL);
    }
}

#[test]
fn hello_that_lists_a_node_twice_is_malformed() {
    let mut node = node(&[]);
    hear(&mut node, 1, &hello(LATE, &[(ME, GOOD), (ME, GOOD)]));
    assert_eq!((node.counter("control-malformed"), next_hop(&node, 1)), (1, None));
}
