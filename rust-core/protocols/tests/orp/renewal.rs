//! When one node's review asks for a route, and when it takes one.

use crate::script::*;

/// Keeps the route to [`FAR`] in use for `span`. Returns the node's requests, with their seconds.
fn requests_in_use(node: &mut Solo, own: bool, span: Duration) -> Vec<(f64, Sent)> {
    let (start, mut requests) = (node.now(), Vec::new());
    while node.now() < start + span {
        let _ = if own { node.send(address(FAR)).1 } else { pass(node) };
        for (at, action) in node.advance(millis(500)) {
            let seconds = (at - start).as_secs_f64();
            requests.extend(sent(&[action], "RREQ").into_iter().map(|request| (seconds, request)));
        }
    }
    requests
}

#[test]
fn source_renews_with_a_third_of_the_lifetime_left_and_a_relay_with_a_quarter() {
    for (own, due, flags) in [(true, 20.0, FURTHER), (false, 22.5, 0)] {
        let (at, request) = requests_in_use(&mut relay(&[]), own, secs(24)).remove(0);
        assert!((due..=due + 0.5).contains(&at), "{at} s");
        assert_eq!((request.to, request.field("bound"), request.bytes[1]), (Some(1), "7/0", flags));
    }
}

#[test]
fn idle_route_is_not_renewed_and_ends_on_time() {
    let mut node = relay(&[]);
    pass(&mut node);
    assert!(sent(&wait(&mut node, secs(30) - millis(1)), "RREQ").is_empty());
    assert_eq!(next_hop(&node, FAR), Some(1));
    node.advance(millis(1));
    assert_eq!(next_hop(&node, FAR), None);
}

/// Node 2 lists the destination, but offers no route to it, and answers nothing.
#[test]
fn unanswered_requests_for_a_better_route_back_off_and_rest_unless_the_first_link_is_poor() {
    for (first_link, rest) in [(GOOD, 2.5), (POOR, 0.0)] {
        let mut node = relay(&[("RouteLifetime", "600s")]);
        hear(&mut node, 1, &hello(LATE, &[(ME, first_link), (7, GOOD)]));
        hear(&mut node, 2, &hello(LATE, &[(ME, GOOD), (FAR, GOOD)]));
        let requests = requests_in_use(&mut node, true, secs(35));
        for (k, wait) in [0.25, 0.5, 1.0, 2.0, 4.0, 4.0].into_iter().enumerate() {
            let gap = requests[k + 1].0 - requests[k].0;
            assert!((0.0..=0.5).contains(&(gap - wait - rest)), "{gap} s after request {k}");
        }
        assert!(
            requests.iter().all(|(_, request)| request.to == Some(2) && request.bytes[1] == RANKED)
        );
        assert_eq!(node.counter("improvements"), requests.len() as u64);
        assert_eq!(next_hop(&node, FAR), Some(1));
    }
}

#[test]
fn small_saving_is_taken_if_it_is_ready_and_is_not_worth_a_request() {
    for (second_link, next) in [(GOOD + OFFER, 2), (GOOD, 3), (FAIR + OFFER, 3)] {
        let mut node = node(&[]);
        hear(&mut node, 2, &hello(LATE, &[(ME, GOOD)]));
        hear(&mut node, 3, &hello(LATE, &[(ME, GOOD), (FAR, FAIR + OFFER)]));
        node.send(address(FAR));
        hear(&mut node, 2, &hello(LATE, &[(ME, GOOD), (FAR, second_link)]));
        assert!(requests_in_use(&mut node, true, secs(5)).is_empty());
        assert_eq!(next_hop(&node, FAR), Some(next));
    }
}

#[test]
fn ready_route_is_passed_over_for_a_request_along_a_much_cheaper_one() {
    let mut node = node(&[]);
    hear(&mut node, 1, &hello(LATE, &[(ME, POOR), (FAR, POOR + OFFER)]));
    node.send(address(FAR));
    hear(&mut node, 2, &hello(LATE, &[(ME, GOOD), (FAR, POOR + OFFER)]));
    hear(&mut node, 3, &hello(LATE, &[(ME, GOOD), (FAR, GOOD)]));
    assert_eq!(requests_in_use(&mut node, true, secs(1))[0].1.to, Some(3));
    assert_eq!(next_hop(&node, FAR), Some(1));
}

#[test]
fn request_must_save_most_of_a_hop() {
    for (second_link, requests) in [(FAIR, 1), (POOR, 0)] {
        let mut node = node(&[]);
        hear(&mut node, 1, &hello(LATE, &[(ME, POOR), (FAR, FAIR + OFFER)]));
        node.send(address(FAR));
        hear(&mut node, 2, &hello(LATE, &[(ME, GOOD), (FAR, second_link)]));
        assert_eq!(requests_in_use(&mut node, true, millis(500)).len(), requests);
    }
}
