//! What ORP makes of receipts and of the channel's load.

use manet_core::{Extension, Lookup};

use crate::script::*;

/// `neighbour` acknowledges a packet of this node's for [`FAR`].
fn acknowledge(
    node: &mut Solo,
    neighbour: usize,
    length: u16,
    mbps: f32,
    tries: u16,
) -> Vec<OwnedAction> {
    receipt(
        node,
        address(neighbour),
        (address(ME), address(FAR)),
        (length, mbps),
        (tries, millis(2)),
    )
}

fn cost(node: &mut Solo) -> u32 {
    listing(node).split(':').next().unwrap().parse().unwrap()
}

/// It has learnt that its channel is steady and ends at -90 dBm, and hears node 1 so many dB above that.
fn measuring(settings: Settings, margin: f32) -> Solo {
    let mut node = node(settings);
    for _ in 0..40 {
        hear_at(&mut node, 2, &hello(LATE, &[]), -90.0);
        hear_at(&mut node, 1, &hello(LATE, &[(ME, GOOD)]), margin - 90.0);
        node.advance(millis(250));
    }
    node
}

#[test]
fn long_link_costs_more_on_a_busy_channel() {
    let priced = |used, margin, busy| {
        let mut node = measuring(&[("UseChannelLoad", used)], margin);
        for _ in 0..10 {
            node.feed(Input::Extension(Extension::ChannelLoad { iface: Solo::IFACE, busy }));
        }
        cost(&mut node)
    };
    assert_eq!([priced("true", 2.0, 0.6), priced("true", 9.0, 0.6)], [28, 10]);
    assert_eq!([priced("true", 2.0, 0.1), priced("false", 2.0, 0.6)], [10, 10]);
}

#[test]
fn link_costs_more_until_rate_control_has_left_the_slow_rates_on_it() {
    let mut node = measuring(&[], 20.0);
    acknowledge(&mut node, 1, 100, 1.0, 1);
    assert_eq!(cost(&mut node), 10);
    acknowledge(&mut node, UP, 100, 24.0, 1);
    assert_eq!(cost(&mut node), 18);
    acknowledge(&mut node, 1, 100, 11.0, 1);
    assert_eq!(cost(&mut node), 10);
}

#[test]
fn slow_link_is_probed_once_and_only_while_the_rate_may_change() {
    let mut node = node(&[]);
    (1..5).for_each(|neighbour| _ = link(&mut node, neighbour, &[]));
    let mut probes =
        |to, length, mbps| sent(&acknowledge(&mut node, to, length, mbps, 1), "PROBE").len();
    assert_eq!([probes(1, 500, 1.0), probes(1, 1000, 1.0), probes(1, 1000, 1.0)], [0, 10, 0]);
    assert_eq!([2, 3, 4].map(|to| probes(to, 1000, 1.0)), [10, 10, 0]);
    assert_eq!([probes(1, 1000, 11.0), probes(4, 1000, 1.0)], [0, 10]);
}

#[test]
fn first_failure_is_a_break_only_where_frames_seldom_need_a_retry() {
    for (tries, next) in [(1, None), (3, Some(1))] {
        let mut node = relay(&[]);
        (0..5).for_each(|_| _ = acknowledge(&mut node, 1, 100, 2.0, tries));
        fail(&mut node, 1, Frame::Control(&[]));
        assert_eq!(next_hop(&node, FAR), next, "{tries} tries");
    }
}

#[test]
fn acknowledgments_do_not_keep_a_neighbour_whose_protocol_is_silent() {
    let mut node = node(&[]);
    hear(&mut node, 1, &hello(USUAL, &[(ME, GOOD)]));
    hear(&mut node, 1, &reply(7, &[7, 8], &[]));
    for second in 0..14 {
        assert_eq!(next_hop(&node, FAR), Some(1), "after {second} s");
        node.send(address(FAR));
        acknowledge(&mut node, 1, 100, 2.0, 1);
        node.advance(secs(1));
    }
    assert_eq!(next_hop(&node, FAR), None);
}

#[test]
fn packet_waits_for_the_receipt_of_the_one_before_and_the_lookup_says_so() {
    for (pacing, waiting) in [("true", 1), ("false", 0)] {
        let mut node = relay(&[("Pacing", pacing)]);
        acknowledge(&mut node, 1, 100, 2.0, 1);
        let promises = |node: &Solo| node.router().lookup(node.now(), address(FAR)) != Lookup::Ask;
        assert!(promises(&node));
        assert_eq!(forwards(&node.send(address(FAR)).1).len(), 1);
        assert_eq!(promises(&node), waiting == 0);
        node.send(address(FAR));
        assert_eq!(node.held(), waiting);
        assert_eq!(forwards(&acknowledge(&mut node, 1, 100, 2.0, 1)).len(), waiting);
    }
}

#[test]
fn search_floods_fully_within_a_tenth_of_a_second_where_frames_are_quick() {
    for (quick, full_floods) in [("true", 1), ("false", 0)] {
        let mut node = node(&[("QuickSearches", quick)]);
        link(&mut node, 1, &[7]);
        acknowledge(&mut node, 1, 100, 2.0, 1);
        assert_eq!(sent(&node.send(address(FAR)).1, "RREQ pruned").len(), 1);
        assert_eq!(sent(&wait(&mut node, millis(40)), "RREQ everyone").len(), full_floods);
    }
}
