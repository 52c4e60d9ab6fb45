//! The shipped protocols within small bounds.

use manet_check::Prelude::{Change, Restart, Send, Wait};
use manet_check::subjects::{AODV, AODV_DELAY, DSDV, DSDV_DELAY, ORP, ORP_DELAY};
use manet_check::{Case, Prelude, Start, Verdict, check};
use manet_core::{millis, secs};

fn assert_no_loop(case: Case) {
    let report = check(case);
    println!("{report}");
    if let Verdict::Loop(path) = &report.verdict {
        panic!("{path}");
    }
    assert_eq!(report.verdict, Verdict::NoLoop);
}

#[test]
fn aodv_has_no_loop_on_three_nodes() {
    const WARM: Start = Start::LINE_3.after(&[Send(0, 2), Wait(secs(1))]);
    assert_no_loop(Case::new(AODV, Start::LINE_3).delay(AODV_DELAY).to(2).packets(1).timers(1));
    assert_no_loop(Case::new(AODV, WARM).to(2).packets(1).changes(1).restarts(1).timers(8));
}

#[test]
fn aodv_has_no_loop_on_four_nodes() {
    const WARM: Start = Start::LINE_4.after(&[Send(0, 3), Wait(secs(1))]);
    assert_no_loop(Case::new(AODV, Start::LINE_4).to(3).packets(1).losses(1).changes(1).timers(1));
    assert_no_loop(Case::new(AODV, WARM).to(3).packets(1).losses(1).changes(2).timers(1));
}

/// Node 1 answers the requests of node 0, and each answer prolongs its route through node 2.
#[test]
fn aodv_has_no_loop_when_replies_outlast_the_wait_after_a_restart() {
    const PRELUDE: &[Prelude] = &[
        Send(1, 3),
        Wait(millis(300)),
        Restart(2),
        Wait(millis(9100)),
        Send(0, 3),
        Wait(millis(1500)),
        Change(0, 1),
        Change(0, 2),
        Send(2, 3),
    ];
    let start = Start::fresh(&[(1, 2), (2, 3)]).after(PRELUDE);
    assert_no_loop(Case::new(AODV, start).losses(2).timers(9));
}

#[test]
fn dsdv_has_no_loop_on_three_nodes() {
    const WARM: Start = Start::LINE_3.after(&[Wait(secs(14))]);
    let fresh = Case::new(DSDV, Start::LINE_3).without_feedback();
    assert_no_loop(fresh.losses(1).changes(1).timers(10));
    let late = Case::new(DSDV, WARM).delay(DSDV_DELAY);
    assert_no_loop(late.to(2).packets(1).losses(1).changes(1).timers(2));
}

#[test]
fn dsdv_has_no_loop_on_four_nodes() {
    const WARM: Start = Start::LINE_4.after(&[Wait(secs(14))]);
    assert_no_loop(Case::new(DSDV, Start::LINE_4).losses(1).changes(1).timers(8));
    assert_no_loop(Case::new(DSDV, WARM).to(3).packets(1).losses(1).changes(1).timers(3));
}

#[test]
fn orp_has_no_loop_on_three_nodes() {
    assert_no_loop(Case::new(ORP, Start::LINE_3).losses(1).changes(1).timers(10));
}

#[test]
fn orp_has_no_loop_on_four_nodes() {
    const WARM: Start = Start::LINE_4.after(&[Wait(secs(7))]);
    assert_no_loop(Case::new(ORP, Start::LINE_4).losses(1).changes(1).timers(12));
    assert_no_loop(Case::new(ORP, WARM).delay(ORP_DELAY).to(3).packets(1).changes(1).timers(1));
}

#[test]
fn case_in_which_no_route_of_several_hops_forms_does_not_pass() {
    const WARM: Start = Start::LINE_3.after(&[Send(0, 2), Wait(secs(1))]);
    // The first ring of a search reaches only the neighbours, and the second needs a timer.
    let first_ring = Case::new(AODV, Start::LINE_3).to(2).packets(1);
    assert_eq!(check(first_ring).verdict, Verdict::NoRoute);
    assert_eq!(check(first_ring.timers(1)).verdict, Verdict::NoLoop);
    assert_eq!(check(Case::new(AODV, WARM).to(2).packets(1)).verdict, Verdict::NoRoute);
}

/// The first timer sends a broadcast, whose two copies are each in flight, delivered or lost.
#[test]
fn every_order_and_loss_is_counted_once() {
    let states = |losses| check(Case::new(DSDV, Start::TRIANGLE).losses(losses).timers(1)).states;
    assert_eq!([0, 1, 2].map(states), [1 + 2 * 2, 1 + 3 * 3 - 1, 1 + 3 * 3]);
}
