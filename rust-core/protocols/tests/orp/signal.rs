//! How one node judges its links.

use crate::script::*;

const FLOOR: f32 = -90.0;

/// A node that has learnt where its range ends.
fn listener(settings: Settings) -> Solo {
    let mut node = node(settings);
    hear_at(&mut node, 2, &hello(LATE, &[]), FLOOR);
    node
}

/// What the node says of its link to node 1, when that checks it.
fn cost_now(node: &mut Solo) -> u32 {
    let check = message([1, 2], &[&[0, 600_000, 1, ME + 1, GOOD]]);
    let answer = only(sent(&hear(node, 1, &check), "HELLO answer")).text;
    answer.split(" 1:").nth(1).and_then(|rest| rest.split(':').next()).unwrap().parse().unwrap()
}

#[test]
fn link_without_samples_is_poor_for_five_seconds_after_it_broke() {
    for (improve, at_first) in [("true", "28:0"), ("false", "10:0")] {
        let mut node = node(&[("ImproveRoutes", improve)]);
        link(&mut node, 1, &[]);
        lose(&mut node, 1);
        link(&mut node, 1, &[]);
        assert_eq!(listing(&mut node), at_first);
        node.advance(secs(5));
        assert_eq!(listing(&mut node), "10:0");
    }
}

#[test]
fn missed_hellos_count_against_a_link_only_near_the_floor() {
    let cost = |dbm, every| {
        let mut node = listener(&[]);
        for _ in 0..3 {
            node.advance(USUAL * every);
            hear_at(&mut node, 1, &hello(USUAL, &[(ME, GOOD)]), dbm);
        }
        cost_now(&mut node)
    };
    assert!(cost(FLOOR + 0.4, 1) < cost(FLOOR + 0.4, 4));
    assert_eq!(cost(FLOOR + 20.0, 4), 10);
}

#[test]
fn link_is_poor_once_a_hello_is_late() {
    let mut node = node(&[("HelloBackoff", "1")]);
    hear(&mut node, 1, &hello(millis(1501), &[(ME, GOOD)]));
    assert_eq!(listing(&mut node), "10:0");
    node.advance(millis(1500));
    assert_eq!(listing(&mut node), "28:0");
}

#[test]
fn link_at_the_floor_costs_more_only_if_signals_are_used() {
    for (used, quality) in [("true", "22:0"), ("false", "10:0")] {
        let mut node = listener(&[("UseSignal", used)]);
        hear_at(&mut node, 1, &hello(LATE, &[(ME, GOOD)]), FLOOR);
        assert_eq!(listing(&mut node), quality);
    }
}

#[test]
fn filter_is_fed_at_most_every_30_ms() {
    let [early, late] = [29, 30].map(|gap| {
        let mut node = listener(&[("SignalMargin", "8")]);
        hear_at(&mut node, 1, &hello(LATE, &[(ME, GOOD)]), FLOOR + 20.0);
        node.advance(millis(gap));
        hear_at(&mut node, 1, &hello(LATE, &[(ME, GOOD)]), FLOOR);
        cost_now(&mut node)
    });
    assert!(early == 10 && late > early, "{early} {late}");
}

/// A new channel's noise is 0.5 dB, so the middle of the border lies 0.375 dB above the margin.
#[test]
fn link_costs_more_the_sooner_it_will_end() {
    let costs = [20.0, 6.0, 3.0, 1.0].map(|seconds_left: f32| {
        let mut node = listener(&[]);
        for step in (0..60).rev() {
            node.advance(millis(250));
            let margin = 2.0 * (seconds_left + step as f32 / 4.0);
            hear_at(&mut node, 1, &hello(LATE, &[(ME, GOOD)]), FLOOR + margin);
        }
        cost_now(&mut node)
    });
    assert_eq!(costs, [10, 11, 15, 28]);
}
