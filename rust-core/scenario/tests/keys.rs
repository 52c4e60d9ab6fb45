//! The arguments of a single run.

use manet_scenario::{Run, Scenario};

fn read(settings: &[(&str, &str)]) -> anyhow::Result<Scenario> {
    let mut scenario = Scenario::default();
    settings.iter().try_for_each(|(name, text)| scenario.set(name, text))?;
    Ok(Run::new(scenario)?.scenario().clone())
}

#[test]
fn run_may_lie_beyond_the_limits_of_a_study_and_spell_a_switch_as_ns3_does() {
    let scenario =
        read(&[("nodes", "2001"), ("flows", "0"), ("height", "0"), ("rts", "")]).unwrap();
    assert_eq!((scenario.nodes, scenario.flows, scenario.height), (2001, 0, 0.0));
    assert!(scenario.rts && !read(&[("rts", "1"), ("rts", "0")]).unwrap().rts);
}

#[test]
fn impossible_run_is_refused_with_the_mend() {
    for (settings, expected) in [
        (&[("mobility", "waypont")][..], "did you mean waypoint?"),
        (&[("channel", "3")], "choose from range, two-ray, ns2, fading"),
        (&[("speed", "-1")], "speed cannot be \"-1\""),
        (&[("field-nodes", "5")], "a run has no key"),
        (&[("nodes", "1")], "--nodes must be from 2"),
        (&[("nodes", "5"), ("traffic", "multicast")], "--members must be"),
        (&[("rate", "0")], "must be more than 0"),
        (&[("width", "0"), ("height", "0")], "waypoint needs"),
        (&[("mobility", "steady-waypoint"), ("min-speed", "0")], "steady-waypoint needs"),
        (
            &[("mobility", "file"), ("waypoints", "absent")],
            "cannot read the waypoints in \"absent\"",
        ),
    ] {
        let error = read(settings).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
