//! The requests that one node passes on or answers.

use crate::script::*;

#[test]
fn directed_request_may_stray_three_hops_beyond_its_route() {
    let mut node = node(&[]);
    link(&mut node, 1, &[7]);
    let onward = only(sent(&hear(&mut node, UP, &request(DIRECTED, 30, &[1, 7, 8, FAR])), "RREQ"));
    assert_eq!(
        (onward.to, onward.field("ahead"), onward.field("radius")),
        (Some(1), "[7,8,9]", "7")
    );
}

#[test]
fn directed_request_with_no_path_on_ends_here() {
    let mut node = node(&[]);
    assert_eq!(hear(&mut node, UP, &request(DIRECTED, 30, &[1, FAR])), []);
    assert_eq!(node.counter("dead-ends"), 1);
}

#[test]
fn pruned_flood_is_directed_along_the_cheapest_route_in_the_zone_that_is_not_poor() {
    for (by_1, by_2, to) in [(FAIR, GOOD, Some(2)), (POOR, FAIR, Some(2)), (POOR, POOR, None)] {
        let mut node = node(&[]);
        hear(&mut node, 1, &hello(LATE, &[(ME, GOOD), (FAR, by_1)]));
        hear(&mut node, 2, &hello(LATE, &[(ME, GOOD), (FAR, by_2)]));
        assert_eq!(only(sent(&hear(&mut node, UP, &request(PRUNED, 30, &[ME])), "RREQ")).to, to);
    }
}

#[test]
fn pruned_flood_goes_straight_to_a_neighbour_that_is_its_destination() {
    let mut node = node(&[]);
    link(&mut node, 1, &[FAR]);
    hear(&mut node, FAR, &hello(LATE, &[(ME, FAIR)]));
    let onward = only(sent(&hear(&mut node, UP, &request(PRUNED, 30, &[ME])), "RREQ"));
    assert_eq!(onward.to, Some(FAR));
}

#[test]
fn relay_answers_only_with_the_needed_number_and_a_route_that_avoids_the_path() {
    for (needed, origin, answers) in [(7, 4, 1), (8, 4, 0), (7, 8, 0)] {
        let mut node = relay(&[("RelayReplies", "true")]);
        let request =
            message([6, EVERYONE], &[&[1, 30, FAR + 1, needed + 1], &route(&[origin]), &[0]]);
        assert_eq!(sent(&hear(&mut node, UP, &request), "RREP").len(), answers);
    }
}

#[test]
fn flood_goes_on_with_one_hop_less_while_its_radius_lasts() {
    for (radius, onward) in [(5, Some("4")), (1, None)] {
        let floods = sent(&hear(&mut node(&[]), UP, &request(EVERYONE, radius, &[])), "RREQ");
        assert_eq!(floods.first().map(|flood| flood.field("radius")), onward);
    }
}

#[test]
fn only_a_directed_request_is_taken_from_a_link_that_may_be_one_way() {
    for (flags, onward) in [(DIRECTED, 1), (EVERYONE, 0)] {
        let mut node = node(&[("TrustNewLinks", "false")]);
        link(&mut node, FAR, &[]);
        let receive = if flags == DIRECTED { Solo::unicast } else { Solo::broadcast };
        let actions = receive(&mut node, address(2), 1, &request(flags, 5, &[]));
        assert_eq!(sent(&actions, "RRE").len(), onward);
    }
}
