//! Random stories: the literal rules fail in each kind, and the mended ones in none.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use crate::stage::*;
use crate::story::{Fault, NODES, Step, World, play};

fn movement() -> BoxedStrategy<Step> {
    let pair = || (0..NODES, 1..NODES).prop_map(|(a, ahead)| (a, (a + ahead) % NODES));
    prop_oneof![
        2 => pair().prop_map(|(a, b)| Step::Link(a, b)),
        3 => pair().prop_map(|(a, b)| Step::Cut(a, b)),
        1 => prop_oneof![0..200_u64, 0..20_000_u64].prop_map(Step::Wait),
        2 => (1..NODES).prop_map(Step::UntilForwardedBy),
    ]
    .boxed()
}

fn with(trouble: impl Strategy<Value = Step> + 'static) -> BoxedStrategy<Step> {
    prop_oneof![3 => movement(), 1 => trouble].boxed()
}

fn loss() -> impl Strategy<Value = Step> {
    (0..1000_u64).prop_map(Step::Deaf)
}

fn delay() -> impl Strategy<Value = Step> {
    (1..300_u64).prop_map(Step::Delay)
}

fn restart() -> impl Strategy<Value = Step> {
    (0..NODES).prop_map(Step::Restart)
}

/// The smallest story that is found to go wrong.
fn search(
    step: BoxedStrategy<Step>,
    cases: u32,
    goes_wrong: impl Fn(&[Step]) -> bool,
) -> Option<Vec<Step>> {
    let rng_seed = RngSeed::Fixed(1);
    let config = Config { cases, rng_seed, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&vec(step, 0..12), |steps| {
        prop_assert!(!goes_wrong(&steps));
        Ok(())
    });
    outcome.err().map(|error| match error {
        TestError::Fail(_, steps) => steps,
        TestError::Abort(reason) => panic!("{reason}"),
    })
}

/// With `--nocapture` this prints the stories, of which `faults.rs` keeps one for each fault.
#[test]
fn literal_rules_fail_under_each_kind_of_trouble() {
    use {Fault::*, Step::*, World::*};
    let is_calm = |step: &Step| matches!(step, Link(..) | Cut(..) | Wait(_) | UntilForwardedBy(_));
    let story = search(movement(), 20_000, |steps| play(Ideal, steps, LITERAL) == Some(Loop));
    println!("Ideal, Loop: {:?}", story.expect("no story goes wrong"));
    for (world, step, fault) in [
        (Ideal, with(delay()), Stale),
        (Ideal, with(loss()), Loop),
        (Ideal, with(prop_oneof![Just(Crash(0)), loss()]), Phantom),
        (Ideal, with(prop_oneof![Just(Restart(0)), Just(Wait(60_000))]), Missing),
        (Radio, with((1..NODES).prop_map(Restart)), Loop),
    ] {
        // The trouble must be what makes the story go wrong.
        let story = search(step, 20_000, |steps| {
            let calm: Vec<_> = steps.iter().copied().filter(is_calm).collect();
            play(world, steps, LITERAL) == Some(fault) && play(world, &calm, LITERAL).is_none()
        });
        println!("{world:?}, {fault:?}: {:?}", story.expect("no story goes wrong"));
    }
}

#[test]
fn mended_rules_survive_all_of_them_together() {
    for world in [World::Ideal, World::Radio] {
        let trouble = prop_oneof![loss(), delay(), restart(), (0..NODES).prop_map(Step::Crash)];
        let story = search(with(trouble), 300, |steps| play(world, steps, &[]).is_some());
        assert!(story.is_none(), "{world:?}: {story:?}");
    }
}
