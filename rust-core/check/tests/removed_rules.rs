//! The check can fail: without a rule it finds a loop, and with the rule, in the same case, none.

use manet_check::Prelude::{Send, Wait};
use manet_check::subjects::{AODV, DSDV, DSDV_DELAY, ORP, WEAK_AODV, WEAK_DSDV, WEAK_ORP};
use manet_check::{Case, Start, Subject, Verdict, check};
use manet_core::secs;

const AODV_WARM: Start = Start::LINE_4.after(&[Send(0, 3), Wait(secs(1))]);
const DSDV_WARM: Start = Start::LINE_3.after(&[Wait(secs(14))]);

/// The path to the loop must have each of `steps`, in this order.
fn assert_loop(case: Case, weakened: Subject, steps: &[&str]) {
    let (whole, weak) = (check(case), check(Case { subject: weakened, ..case }));
    let Verdict::Loop(path) = &weak.verdict else { panic!("{weak}") };
    println!("{whole}\n{weak}\n{path}");
    steps.iter().fold(path.as_str(), |rest, step| {
        rest.split_once(step).unwrap_or_else(|| panic!("the path lacks {step:?}")).1
    });
    assert_eq!(whole.verdict, Verdict::NoLoop);
}

#[test]
fn aodv_loops_if_a_break_does_not_raise_the_number() {
    let case = Case::new(AODV, AODV_WARM).to(3).packets(1).changes(2);
    let steps = ["n2: loses n3", "n0 → n2 arrives: RREP", "to n3 loop through nodes [2, 0, 1, 2]"];
    assert_loop(case, WEAK_AODV, &steps);
}

#[test]
fn dsdv_loops_if_a_broken_entry_takes_any_number() {
    let case = Case::new(DSDV, DSDV_WARM).delay(DSDV_DELAY).to(2).packets(1).changes(1).timers(2);
    let steps = ["n1: loses n2", "n0 → n1 arrives: UPDATE", "to n2 loop through nodes [1, 0, 1]"];
    assert_loop(case, WEAK_DSDV, &steps);
}

#[test]
fn orp_loops_if_any_label_is_permitted() {
    let case = Case::new(ORP, Start::LINE_3).changes(1).timers(10);
    let steps = ["link 0-2 comes", "standby", "standby", "loop through nodes"];
    assert_loop(case, WEAK_ORP, &steps);
}

#[test]
fn aodv_loops_without_the_wait_after_a_restart() {
    let case = Case::new(AODV, AODV_WARM).to(3).packets(1).changes(2).restarts(1);
    assert_loop(case, AODV.unaware_of_restarts(), &["n2 restarts", "to n3 loop"]);
}

#[test]
fn dsdv_loops_if_a_restarted_node_takes_long_routes() {
    let case = Case::new(DSDV, DSDV_WARM).restarts(1).timers(4);
    assert_loop(case, DSDV.unaware_of_restarts(), &["n1 restarts", "to n2 loop"]);
}
