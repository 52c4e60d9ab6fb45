//! Ways round a weak link, and round the nodes that a packet has passed.

use crate::stage::*;

/// UP is weak, and SIDE strong.
fn faded(settings: Settings) -> Solo {
    let mut node = node(settings);
    teach(&mut node, &[UP]);
    teach(&mut node, &[SIDE, UP]);
    fade(&mut node, SIDE, UP, |_| {});
    node
}

#[test]
fn later_copy_of_a_request_over_a_strong_link_is_the_one_that_goes_on() {
    let last_relays = both(|settings| {
        let mut node = faded(settings);
        let mut actions = request(1).reaches(&mut node);
        actions.extend(control(SOURCE, ALL, &[rreq(1, TARGET, &[SIDE])]).reaches(&mut node));
        actions.extend(wait(&mut node, millis(100)));
        only(sent(&actions)).1.header
    });
    assert_eq!(last_relays, [SIDE, UP].map(|by| header(NOTHING, &[rreq(1, TARGET, &[by, ME])])));
}

#[test]
fn request_over_a_weak_link_goes_on_after_a_wait_if_there_is_no_other() {
    let mut node = faded(&[]);
    assert_eq!(sent(&request(1).reaches(&mut node)), []);
    assert_eq!(sent(&wait(&mut node, millis(30))).len(), 1);
}

#[test]
fn two_strong_links_are_better_than_a_weak_one() {
    let routes = both(|settings| {
        let mut node = faded(settings);
        teach(&mut node, &[UP]);
        teach(&mut node, &[SIDE, UP]);
        cached(&mut node, UP)
    });
    assert_eq!(routes, [Some((SIDE, 2)), Some((UP, 1))]);
}

#[test]
fn packet_is_not_salvaged_by_way_of_a_node_that_it_has_passed() {
    let next_hops = both(|settings| {
        let mut node = node(&[settings, &[("AllowedFrameLoss", "0")]].concat());
        teach(&mut node, &[UP, TARGET]);
        teach(&mut node, &[SIDE, OTHER, TARGET]);
        only(forwards(&transit(1).fails(&mut node, DOWN))).0
    });
    assert_eq!(next_hops, [SIDE, UP]);
}

/// Its frames have lately needed three tries, and taken so many milliseconds.
fn loaded(mut node: Solo, ms: u64) -> Solo {
    for _ in 0..20 {
        receipt(&mut node, DOWN, (SOURCE, TARGET), (100, 2.0), (3, millis(ms)));
    }
    node
}

#[test]
fn failed_datagram_gets_no_second_try_on_a_saturated_channel() {
    let dropped = [("true", 50), ("true", 5), ("false", 50)].map(|(value, ms)| {
        let mut node = loaded(node(&[("ShedLoad", value)]), ms);
        teach(&mut node, &[DOWN, TARGET]);
        drops(&transit(1).fails(&mut node, DOWN))
    });
    assert_eq!(dropped, [&[DropReason::Congestion][..], &[], &[]]);
}

#[test]
fn salvage_takes_only_fresh_links_on_a_saturated_channel() {
    let salvaged = [(50, 100), (50, 1000), (5, 1000)].map(|(ms, age)| {
        let settings = [("AllowedFrameLoss", "0"), ("AvoidWeakLinks", "false")];
        let mut node = loaded(node(&settings), ms);
        teach(&mut node, &[SIDE, OTHER, TARGET]);
        wait(&mut node, millis(age));
        forwards(&transit(1).fails(&mut node, DOWN)).len()
    });
    assert_eq!(salvaged, [1, 0, 1]);
}
