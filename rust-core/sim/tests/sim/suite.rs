//! Sound protocols pass the suite, and each property catches the fault that it is meant for.

use manet_core::{Descriptor, Protocol, secs};
use manet_sim::{Property, Suite, SuiteError};

use crate::protocols::faulty::*;
use crate::protocols::{Faulty, Flood, Vector};

manet_sim::property_suite!(flood, Flood, holds_packets(), recovers_within(secs(0)));
manet_sim::property_suite!(
    vector,
    Vector,
    cases(32),
    two_way_links_only(),
    settling_time(secs(50))
);

fn suite<P: Protocol>() -> Suite {
    Suite::new(Descriptor::of::<P>())
}

/// Returns the shrunk scenario.
#[track_caller]
fn assert_fails(suite: Suite, property: Property, expected: &str) -> String {
    match suite.check(property) {
        Err(SuiteError::Failed { reason, scenario, .. }) if reason.contains(expected) => scenario,
        other => panic!("expected a failure with {expected:?}, got {other:?}"),
    }
}

#[test]
fn panic_on_garbage_is_caught() {
    let suite = suite::<Faulty<PANICS_ON_GARBAGE>>();
    assert_fails(suite, Property::SurvivesForgeries, "panicked: cannot read");
}

#[test]
fn effect_of_garbage_is_caught() {
    let suite = suite::<Faulty<REMEMBERS_GARBAGE>>();
    assert_fails(suite, Property::SurvivesForgeries, "MalformedIgnored");
}

#[test]
fn forgotten_packet_is_caught_and_shrinks_to_one_step() {
    let scenario =
        assert_fails(suite::<Faulty<FORGETS_PACKETS>>(), Property::AnswersOnce, "neither");
    assert!(scenario.contains("2 nodes"), "{scenario}");
    assert_eq!(scenario.matches(" pass\n").count(), 1, "{scenario}");
}

#[test]
fn second_answer_is_caught() {
    assert_fails(suite::<Faulty<ANSWERS_TWICE>>(), Property::AnswersOnce, "unknown or finished");
}

#[test]
fn packet_held_for_ever_is_caught() {
    assert_fails(suite::<Faulty<HOLDS_FOR_EVER>>(), Property::AnswersOnce, "it has held");
}

#[test]
fn use_of_an_interface_that_is_down_is_caught() {
    assert_fails(suite::<Faulty<IGNORES_INTERFACE_DOWN>>(), Property::KeepsContract, "not up");
}

#[test]
fn growth_under_a_flood_is_caught() {
    assert_fails(suite::<Faulty<REMEMBERS_EVERY_SENDER>>(), Property::StaysBounded, "301 senders");
}

#[test]
fn use_of_a_global_is_caught() {
    assert_fails(suite::<Faulty<READS_A_GLOBAL>>(), Property::Repeats, "two runs part");
}

#[test]
fn passing_loop_is_caught_if_the_protocol_promises_never_to_loop() {
    assert_fails(suite::<Faulty<PROMISES_NO_LOOPS>>(), Property::AvoidsLoops, "broke LoopFree");
}

#[test]
fn lasting_loop_is_caught_without_a_promise() {
    assert_fails(suite::<Faulty<KEEPS_STALE_ROUTES>>(), Property::AvoidsLoops, "once settled");
}

#[test]
fn failure_to_relay_is_caught() {
    assert_fails(suite::<Faulty<NEVER_RELAYS>>(), Property::DeliversOnceSettled, "(no-route)");
}

#[test]
fn damaged_packet_does_not_count_as_arrived() {
    assert_fails(suite::<Faulty<DAMAGES_PACKETS>>(), Property::DeliversOnceSettled, "damaged");
}

#[test]
fn trust_in_one_way_links_is_caught() {
    assert_fails(suite::<Vector>(), Property::DeliversPastOneWayLinks, "no packet of a flow");
}

#[test]
fn loss_while_there_is_a_path_is_caught_unless_a_relay_is_excused_for_that_reason() {
    let (suite, property) = (suite::<Faulty<NEVER_RELAYS>>(), Property::LosesNoneWhileConnected);
    assert_fails(suite.relays_may_drop(&["search-failed"]), property, "(no-route)");
    let excused = self::suite::<Vector>().relays_may_drop(&["link-broken", "no-route"]);
    let scenario = assert_fails(excused, property, "did not arrive");
    assert!(scenario.contains("links in use"), "{scenario}");
}

#[test]
fn slow_recovery_from_an_unreported_break_is_caught() {
    let suite = suite::<Vector>().recovers_within(secs(0));
    assert_fails(suite, Property::RecoversFromUnreportedBreak, "(Air)");
}

#[test]
fn packet_that_is_kept_after_the_radios_queue_has_refused_it_is_caught() {
    let suite = suite::<Faulty<KEEPS_CONGESTED_PACKETS>>();
    assert_fails(suite, Property::RecoversFromCongestion, "it has held");
}

#[test]
fn unknown_drop_reason_is_reported_as_such() {
    let error = suite::<Flood>().relays_may_drop(&["bored"]).check(Property::Repeats);
    assert_eq!(error, Err(SuiteError::Setup("there is no drop reason \"bored\"".into())));
}

#[test]
fn only_designated_destinations_have_to_be_reached() {
    let nobody = suite::<Flood>().settings(&[("Accept", "false")]).cases(32);
    assert_fails(nobody.clone(), Property::DeliversOnceSettled, "did not arrive");
    let designated = nobody.destinations(&[("Accept", "true")]);
    assert_eq!(designated.check(Property::DeliversOnceSettled), Ok(()));
}

#[test]
fn failure_is_repeatable_and_tells_the_story() {
    let suite = suite::<Faulty<ANSWERS_TWICE>>();
    let error = suite.check(Property::AnswersOnce).unwrap_err();
    assert!(error.to_string().contains("originates packet 1"), "{error}");
    assert_eq!(suite.check(Property::AnswersOnce), Err(error));
}

#[test]
fn bad_setting_is_reported_as_such() {
    let error = suite::<Vector>().settings(&[("Nope", "1")]).check(Property::Repeats);
    assert!(matches!(error, Err(SuiteError::Setup(text)) if text.contains("Nope")));
}
