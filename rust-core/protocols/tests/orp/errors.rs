//! The Route Errors that one node sends and receives.

use crate::script::*;

#[test]
fn break_is_reported_only_if_errors_have_a_radius() {
    for (radius, errors) in [("1", 1), ("0", 0)] {
        let mut node = relay(&[("ErrorRadius", radius)]);
        pass(&mut node);
        assert_eq!(sent(&lose(&mut node, 1), "RERR").len(), errors);
    }
}

#[test]
fn checked_next_hop_has_two_jitters_and_ten_traversals_to_answer() {
    let mut node = relay(&[("MaxJitter", "100ms"), ("NodeTraversalTime", "10ms")]);
    node.interface_up(0, false);
    pass(&mut node);
    hear(&mut node, UP, &link_error(1, UP, 1));
    assert_eq!(only(sent(&wait(&mut node, millis(299)), "HELLO check")).to, Some(1));
    assert_eq!(next_hop(&node, FAR), Some(1));
    node.advance(millis(1));
    assert_eq!(next_hop(&node, FAR), None);
}

#[test]
fn relay_whose_repair_has_failed_reports_others_packets_for_a_second_and_starts_no_new_one() {
    for (later, errors, requests) in [(999, 1, 0), (1000, 0, 1)] {
        let mut node = relay(&[("PruneRelays", "false"), ("MaxJitter", "0s")]);
        hear(&mut node, 1, &unreachable());
        node.advance(millis(later));
        let actions = pass(&mut node);
        assert_eq!(["RERR", "RREQ"].map(|kind| sent(&actions, kind).len()), [errors, requests]);
        assert_eq!(node.held(), 1);
    }
}

/// A new link may take 6 s to be used, and a third flood waits 5.76 s for its reply.
#[test]
fn relay_whose_repair_has_failed_floods_once_more_before_it_drops_a_packet() {
    let mut node = relay(&[("MaxJitter", "0s")]);
    hear(&mut node, 1, &unreachable());
    pass(&mut node);
    assert!(sent(&wait(&mut node, millis(7499)), "RREQ").is_empty());
    assert_eq!(sent(&wait(&mut node, millis(1)), "RREQ standing").len(), 1);
    assert_eq!(drops(&wait(&mut node, millis(2879))), []);
    assert_eq!(only(drops(&wait(&mut node, millis(1)))).1, DropReason::SearchFailed);
    assert_eq!(node.counter("floods"), 1);
}

#[test]
fn own_packet_does_not_wait_for_the_late_flood() {
    let mut node = relay(&[("MaxJitter", "0s")]);
    hear(&mut node, 1, &unreachable());
    pass(&mut node);
    let requests = [(); 2].map(|()| sent(&node.send(address(FAR)).1, "RREQ").len());
    assert_eq!(requests, [1, 0]);
}

#[test]
fn unreachable_destination_is_reported_only_to_neighbours_that_still_send() {
    let mut node = relay(&[]);
    node.receive(address(4), address(4), address(FAR));
    node.advance(secs(10));
    pass(&mut node);
    assert_eq!(only(sent(&hear(&mut node, 1, &unreachable()), "RERR")).to, Some(UP));
}

#[test]
fn error_travels_as_far_as_its_radius() {
    for (radius, onward) in [(5, Some("4")), (1, None)] {
        let errors = sent(&hear(&mut node(&[]), UP, &link_error(radius, 7, 8)), "RERR");
        assert_eq!(errors.first().map(|error| error.field("radius")), onward);
    }
}

#[test]
fn error_breaks_only_idle_routes_over_its_link() {
    for (in_use, lost, next) in [(false, 8, None), (false, 6, Some(1)), (true, 8, Some(1))] {
        let mut node = relay(&[]);
        if in_use {
            pass(&mut node);
        }
        hear(&mut node, 1, &link_error(1, 7, lost));
        assert_eq!(next_hop(&node, FAR), next, "in use {in_use}, lost {lost}");
    }
}

#[test]
fn reported_neighbour_that_is_not_in_use_is_checked_only_if_every_report_is() {
    for (every, checks) in [("false", 0), ("true", 1)] {
        let mut node = relay(&[("CheckEveryReport", every)]);
        assert_eq!(sent(&hear(&mut node, UP, &link_error(1, UP, 1)), "HELLO check").len(), checks);
    }
}

#[test]
fn any_hello_that_shows_the_link_to_work_ends_a_check() {
    let mut node = relay(&[]);
    pass(&mut node);
    hear(&mut node, UP, &link_error(1, UP, 1));
    link(&mut node, 1, &[7]);
    node.advance(secs(1));
    assert_eq!(next_hop(&node, FAR), Some(1));
}
