//! New links, and the standing requests that wait for them.

use crate::script::*;

fn broadcast(node: &mut Solo, sender: usize, message: &[u8]) -> Vec<OwnedAction> {
    node.broadcast(address(sender), 1, message)
}

#[test]
fn new_link_is_trusted_with_feedback_until_hellos_have_had_time_to_list_it() {
    for (trusted, feedback, next) in
        [("true", true, Some(1)), ("true", false, None), ("false", true, None)]
    {
        let mut node = node(&[("TrustNewLinks", trusted)]);
        node.interface_up(0, feedback);
        for _ in 0..5 {
            broadcast(&mut node, 1, &hello(USUAL, &[]));
            assert_eq!(next_hop(&node, 1), next);
            node.advance(USUAL);
        }
        broadcast(&mut node, 1, &hello(USUAL, &[]));
        assert_eq!(next_hop(&node, 1), None);
    }
}

#[test]
fn flood_is_not_taken_from_a_link_that_has_just_broken() {
    for (later, onward) in [(999, 0), (1000, 1)] {
        let mut node = node(&[]);
        link(&mut node, 1, &[]);
        lose(&mut node, 1);
        node.advance(millis(later));
        assert_eq!(
            sent(&broadcast(&mut node, 1, &request(EVERYONE, 5, &[])), "RREQ").len(),
            onward
        );
    }
}

/// How many requests a node repeats that has relayed one with these `flags`, and meets node 1 `later`.
fn repeats(flags: u8, later: Duration, listed: &[(usize, usize)]) -> usize {
    let mut node = node(&[]);
    assert_eq!(sent(&hear(&mut node, UP, &request(flags, 5, &[])), "RREQ").len(), 1);
    node.advance(later);
    sent(&broadcast(&mut node, 1, &hello(USUAL, listed)), "RREQ").len()
}

#[test]
fn standing_request_is_repeated_for_a_stranger_while_it_lasts() {
    assert_eq!(repeats(STANDING, millis(3599), &[(7, GOOD)]), 1);
    assert_eq!(repeats(STANDING, millis(3600), &[(7, GOOD)]), 0);
    assert_eq!(repeats(STANDING, secs(1), &[(UP, GOOD)]), 0);
    assert_eq!(repeats(EVERYONE, secs(1), &[(7, GOOD)]), 0);
}

#[test]
fn reply_ends_a_standing_request() {
    let mut node = node(&[]);
    hear(&mut node, UP, &request(STANDING, 5, &[]));
    hear(&mut node, UP, &reply(7, &[8], &[]));
    assert!(sent(&broadcast(&mut node, 1, &hello(USUAL, &[])), "RREQ").is_empty());
}

#[test]
fn packet_crosses_a_healed_partition_with_the_first_hello_from_either_side() {
    let longest_wait = |standing| {
        let waits = (1..=20).map(|seed| {
            let edges = &[(0, 1), (2, 3)];
            let mut net =
                settled(graph(edges).settings(&[("StandingRequests", standing)]).seed(seed));
            let packet = net.send(0, 3);
            net.run_for(millis(12_000));
            net.link(1, 2);
            let steps = (0..200).take_while(|_| {
                net.run_for(millis(100));
                net.fate(packet).path().is_none()
            });
            100 * steps.count()
        });
        waits.max().unwrap()
    };
    assert!(longest_wait("true") < 3000 && longest_wait("false") > 10_000);
}
