//! Paths over the links that are no longer than the radio's range.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cells::Cells;
use crate::{Channel, Scenario, Vector};

/// How fast the mean power falls with distance on the fading channel.
pub const FADING_EXPONENT: f64 = 2.4;

/// The hops of a shortest path from `source` to each of `sinks`, where there is one.
pub fn fewest_hops(places: &[Vector], range: f64, source: u32, sinks: &[u32]) -> Vec<Option<u32>> {
    let mut beyond = Cells::new(places, range);
    let mut hops = vec![None; places.len()];
    hops[source as usize] = Some(0);
    // The nodes that have been reached, by their hops.
    let (mut reached, mut done) = (vec![source], 0);
    let mut search = |sink: &u32| {
        while let (None, Some(&node)) = (hops[*sink as usize], reached.get(done)) {
            let further = hops[node as usize].map(|hops| hops + 1);
            beyond.visit_near(places[node as usize], |other, _| {
                hops[other as usize] = hops[other as usize].or(further);
                reached.push(other);
                false
            });
            done += 1;
        }
        hops[*sink as usize]
    };
    sinks.iter().map(&mut search).collect()
}

/// The first hop of a cheapest path, by an A* search backwards from the sink.
pub fn best_next_hop(scenario: &Scenario, places: &[Vector], from: u32, to: u32) -> Option<u32> {
    #[derive(Clone)]
    struct Label {
        /// That of the best path from here to the sink so far, and its first hop.
        cost: f64,
        next: Option<u32>,
        is_done: bool,
    }
    let (range, source) = (scenario.range, places[from as usize]);
    let mut open = Cells::new(places, range);
    let mut labels = vec![Label { cost: f64::INFINITY, next: None, is_done: false }; places.len()];
    labels[to as usize].cost = 0.0;
    // Positive numbers have the order of their bits.
    let mut estimates = BinaryHeap::from([Reverse((0, to))]);
    while let Some(Reverse((_, node))) = estimates.pop() {
        let Label { cost: so_far, next, is_done } = labels[node as usize];
        if node == from {
            return next;
        } else if is_done {
            continue;
        }
        labels[node as usize].is_done = true;
        open.visit_near(places[node as usize], |other, square| {
            let label = &mut labels[other as usize];
            if label.is_done {
                return false;
            }
            let cost = so_far + link_cost(scenario.channel, square / (range * range));
            if cost < label.cost {
                (label.cost, label.next) = (cost, Some(node));
                // No path from the source to there costs less.
                let bound = (places[other as usize] - source).length() / range;
                estimates.push(Reverse(((cost + bound).to_bits(), other)));
            }
            true
        });
    }
    None
}

/// The tries that a link is expected to need, from the square of its length over the range's.
/// Without fading, shorter links only win ties.
fn link_cost(channel: Channel, share: f64) -> f64 {
    if channel != Channel::Fading {
        return 1.0 + 1e-4 * share;
    }
    // The chance that a Nakagami fade with m = 3 leaves a frame above the threshold.
    let x = 3.0 * share.powf(FADING_EXPONENT / 2.0);
    let heard = (-x).exp() * (1.0 + x + x * x / 2.0);
    1.0 / (heard * heard)
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINE: [f64; 5] = [0.0, 125.0, 250.0, 500.0, 750.1];

    fn line() -> [Vector; 5] {
        LINE.map(|x| Vector { x, y: 0.0 })
    }

    #[test]
    fn link_of_just_the_range_counts_and_a_longer_one_does_not() {
        let hops = fewest_hops(&line(), 250.0, 0, &[1, 2, 3, 4]);
        assert_eq!(hops, [Some(1), Some(1), Some(2), None]);
    }

    #[test]
    fn hops_in_a_large_field_are_those_of_a_search_over_all_pairs() {
        let mut rng = manet_core::Rng::new(1);
        let mut draw =
            |_| Vector { x: 6000.0 * rng.fraction() - 900.0, y: 2000.0 * rng.fraction() };
        let places = Vec::from_iter((0..400).map(&mut draw));
        let mut expected = Vec::from_iter((0..400).map(|node| (node == 0).then_some(0)));
        for hops in 1..100 {
            for a in Vec::from_iter((0..400).filter(|&a| expected[a] == Some(hops - 1))) {
                for b in (0..400).filter(|&b| (places[a] - places[b]).length() <= 250.0) {
                    expected[b].get_or_insert(hops);
                }
            }
        }
        assert!(expected.contains(&None) && expected.contains(&Some(10)));
        assert_eq!(fewest_hops(&places, 250.0, 0, &Vec::from_iter(0..400)), expected);
        for node in 1..400 {
            let next = best_next_hop(&Scenario::default(), &places, node, 0);
            let hops = next.and_then(|next| Some(expected[next as usize]? + 1));
            assert_eq!(hops, expected[node as usize]);
        }
    }

    #[test]
    fn oracle_takes_the_fewest_hops_unless_long_links_fade() {
        let next = |channel, to| {
            best_next_hop(&Scenario { channel, ..Scenario::default() }, &line(), 0, to)
        };
        assert_eq!(next(Channel::Range, 3), Some(2));
        assert_eq!(next(Channel::Fading, 3), Some(1));
        assert_eq!(next(Channel::Range, 4), None);
    }
}
