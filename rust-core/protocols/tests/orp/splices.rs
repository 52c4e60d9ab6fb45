//! Requests that a relay answers, and replies that take a better way back.

use crate::script::*;

/// A directed request for [`FAR`] whose answer must beat the label 7/`rank`.
fn mend(rank: usize, flags: u8) -> Vec<u8> {
    message(
        [6, flags | RANKED],
        &[&[1, 9, FAR + 1, 9], &route(&[]), &route(&[1, 7, 8, FAR]), &[rank]],
    )
}

/// What a relay sends for such a request. Its next hop has the label 7/48, and it has advertised 7/64.
fn outcome(settings: Settings, is_in_use: bool, request: &[u8]) -> String {
    let mut node = relay(settings);
    if is_in_use {
        pass(&mut node);
    }
    let message = only(sent(&hear(&mut node, 2, request), "RRE"));
    if message.to == Some(2) { message.field("label").into() } else { "passed on".into() }
}

#[test]
fn relay_answers_with_a_label_between_its_next_hops_and_the_bound() {
    let answers = [80, 64, 50, 49].map(|rank| outcome(&[], true, &mend(rank, DIRECTED)));
    assert_eq!(answers, ["7/64", "7/56", "7/49", "passed on"]);
}

#[test]
fn relay_answers_only_from_a_route_in_use_and_never_a_sources_search() {
    assert_eq!(outcome(&[], false, &mend(80, DIRECTED)), "passed on");
    assert_eq!(outcome(&[], true, &mend(80, FURTHER)), "passed on");
    assert_eq!(outcome(&[("Splices", "false")], true, &mend(80, DIRECTED)), "passed on");
}

#[test]
fn step_of_a_reply_holds_for_the_nodes_on_the_way_back() {
    let mut node = node(&[]);
    let squeezed = message([7, RANKED], &[&advert(7, &[8]), &route(&[UP]), &[0, 3]]);
    let onward = only(sent(&hear(&mut node, 1, &squeezed), "RREP"));
    assert_eq!((onward.field("label"), onward.field("step")), ("7/35", "3"));
}

#[test]
fn destination_raises_its_number_only_when_the_ranks_run_short() {
    for (rank, label) in [(32, "0/0"), (31, "1/0")] {
        let request =
            message([6, RANKED], &[&[1, 9, ME + 1, 2], &route(&[3]), &route(&[]), &[rank]]);
        assert_eq!(only(sent(&hear(&mut node(&[]), 1, &request), "RREP")).field("label"), label);
    }
}

/// Node 1 has a poor link to this one, and node 2 good ones to both.
fn beside_a_detour(settings: Settings, direct: usize) -> Solo {
    let mut node = node(settings);
    hear(&mut node, 1, &hello(LATE, &[(ME, direct), (2, GOOD)]));
    link(&mut node, 2, &[1]);
    node
}

fn way_back(flags: u8) -> Vec<u8> {
    message([7, flags], &[&advert(7, &[8]), &route(&[1]), &[0]])
}

#[test]
fn reply_to_a_source_leaves_the_requests_path_for_a_clear_saving() {
    let cases = [
        ("true", FURTHER, POOR, 2),
        ("true", FURTHER, FAIR, 1),
        ("true", 0, POOR, 1),
        ("false", FURTHER, POOR, 1),
    ];
    for (steered, flags, direct, next) in cases {
        let mut node = beside_a_detour(&[("SteerReplies", steered)], direct);
        assert_eq!(only(sent(&hear(&mut node, UP, &way_back(flags)), "RREP")).to, Some(next));
    }
}

#[test]
fn reply_goes_round_a_link_that_breaks_under_it() {
    let mut node = beside_a_detour(&[("AllowedFrameLoss", "0")], GOOD);
    let first = only(sent(&hear(&mut node, UP, &way_back(0)), "RREP"));
    let second = only(sent(&fail(&mut node, 1, Frame::Control(&first.bytes)), "RREP"));
    assert_eq!((second.to, second.field("back")), (Some(2), "[1]"));
}

#[test]
fn reply_is_not_steered_on_from_a_node_that_keeps_its_own_route() {
    let mut node = beside_a_detour(&[], POOR);
    hear(&mut node, 3, &reply(8, &[7], &[]));
    let onward = only(sent(&hear(&mut node, UP, &way_back(FURTHER)), "RREP"));
    assert_eq!((onward.to, onward.bytes[1]), (Some(1), 0));
}
