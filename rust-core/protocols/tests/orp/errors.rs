//! The Route Errors that one node sends and receives.

use manet_core::{DropReason, millis, secs};
use manet_sim::address;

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
    pass(&mut node);
    hear(&mut node, UP, &link_error(1, UP, 1));
    assert_eq!(only(sent(&wait(&mut node, millis(299)), "HELLO check")).to, Some(1));
    assert_eq!(next_hop(&node, FAR), Some(1));
    node.advance(millis(1));
    assert_eq!(next_hop(&node, FAR), None);
}

#[test]
fn relay_whose_repair_has_failed_refuses_others_packets_for_a_second() {
    let mut node = relay(&[]);
    hear(&mut node, 1, &unreachable());
    node.advance(millis(999));
    assert_eq!(only(drops(&pass(&mut node))).1, DropReason::NoRoute);
    node.advance(millis(1));
    assert_eq!((drops(&pass(&mut node)), node.held()), (vec![], 1));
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
