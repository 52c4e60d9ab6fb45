//! Draws scenarios.
//!
//! Nodes are drawn from a fixed range and then folded into the nodes that the scenario has, so
//! that the number of nodes and the steps shrink independently.

use manet_core::{Addr, Duration, millis};
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::play::SIDE;
use super::scenario::{Change, Ending, Host, Probe, Scenario, Shift};
use crate::{Air, Link, Reports, address_on, owner};

const MOST_NODES: usize = 10;
const BOTH_CHANNELS: &[u8] = &[0, 1];
const CHANNEL_SETS: &[&[u8]] = &[&[0], BOTH_CHANNELS, &[1]];
const GROUPS: &[Addr] = &[Addr::new(239, 0, 0, 1), Addr::new(239, 0, 0, 2)];
/// The limited broadcast, a subnet's, and an address that no node has.
const OTHER_DESTINATIONS: &[Addr] =
    &[Addr::BROADCAST, Addr::new(10, 1, 255, 255), Addr::new(192, 0, 2, 1)];

/// What a property wants in its scenarios, beside what all have.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ingredients {
    pub forgeries: bool,
    pub probes: bool,
    pub one_way_ending: bool,
    /// A radio, and bursts of packets that overload it.
    pub congestion: bool,
    /// In place of all other changes and faults.
    pub shift: Option<Breaks>,
}

/// Whether the link layer reports the breaks of a [`Shift`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Breaks {
    Reported,
    Unreported,
}

pub(super) fn scenario(wanted: Ingredients) -> BoxedStrategy<Scenario> {
    match wanted.shift {
        Some(breaks) => shifting(breaks).boxed(),
        None => changing(wanted).boxed(),
    }
}

fn changing(wanted: Ingredients) -> impl Strategy<Value = Scenario> {
    let steps = vec((change(wanted), wait()), 0..50);
    let seed = (0..1_000_000_u64).no_shrink();
    let parts = (steps, nodes(), extra_links(), host(), weighted(0.2), ending(wanted), seed);
    parts.prop_map(move |(steps, (channels, tree), extra, host, mobile, ending, seed)| {
        let extra = extra.into_iter().map(|link| (Change::Connect(link), Duration::ZERO));
        let steps = extra.chain(steps).map(|(change, wait)| (fold(change, &channels), wait));
        let (steps, ending) = (steps.collect(), fold_ending(ending, channels.len()));
        let host = Host { reports: honest_reports(seed), radio: wanted.congestion, ..host };
        Scenario { seed, host, channels, tree, mobile, steps, ending }
    })
}

/// Reported breaks come with few enough packets to fit a send buffer of 64. Each unreported one takes
/// its own time to notice, so there is only one, under flows that have found their routes.
fn shifting(breaks: Breaks) -> impl Strategy<Value = Scenario> {
    let (after, most_come, most_go, gap) = match breaks {
        Breaks::Reported => (0..6_000_u64, 2, 3, 20..1_000_u64),
        Breaks::Unreported => (2_000..20_000, 0, 1, 200..500),
    };
    let probe = (node(), node(), gap.prop_map(millis));
    let probe = probe.prop_map(|(from, to, gap)| Probe { from, to, gap, count: 20 });
    let link = || (node(), node()).prop_map(|(a, b)| Link::between(a, b));
    let shift =
        (after.prop_map(millis), vec(link(), 0..=most_come), vec(0..100_usize, 1..=most_go));
    let shift = shift.prop_map(|(after, come, go)| Shift { after, come, go });
    let seed = (0..1_000_000_u64).no_shrink();
    let parts = (nodes(), vec(link(), 0..8), host(), vec(probe, 1..=3), shift, seed);
    parts.prop_map(move |((channels, tree), extra, host, probes, shift, seed)| {
        // Nodes that share two channels have two links.
        let one_each = vec![CHANNEL_SETS[0]; channels.len()];
        let channels = if breaks == Breaks::Reported { channels } else { one_each };
        let connect = |link| (fold(Change::Connect(link), &channels), Duration::ZERO);
        let steps = extra.into_iter().map(connect).collect();
        let ending = fold_ending(Ending { probes, shift, ..Ending::default() }, channels.len());
        let (reports, link_costs) = match breaks {
            Breaks::Reported => (honest_reports(seed), host.link_costs),
            Breaks::Unreported => (Reports::Withheld, false),
        };
        let host = Host { feedback: true, reports, link_costs, ..host };
        Scenario { seed, host, channels, tree, mobile: false, steps, ending }
    })
}

/// A draw of its own would change the scenarios that a suite's seed stands for.
fn honest_reports(seed: u64) -> Reports {
    if seed.is_multiple_of(2) { Reports::Proved } else { Reports::Unproved }
}

/// Each node after the first hangs on an earlier one, most often the last, which makes long paths.
fn nodes() -> impl Strategy<Value = (Vec<&'static [u8]>, Vec<Link>)> {
    let back = prop_oneof![Just(0), node()];
    let channels = select(CHANNEL_SETS);
    (vec((back, channels), 1..MOST_NODES), weighted(0.3)).prop_map(|(drawn, multichannel)| {
        let (mut all, mut tree) = (vec![&[0][..]], Vec::new());
        for (back, own) in drawn {
            let (node, own) = (all.len(), if multichannel { own } else { &[0] });
            let parent = node - 1 - back % node;
            let shares = own.iter().any(|channel| all[parent].contains(channel));
            all.push(if shares { own } else { BOTH_CHANNELS });
            tree.push(Link::between(parent, node));
        }
        (all, tree)
    })
}

fn extra_links() -> impl Strategy<Value = Vec<Link>> {
    vec((node(), node()).prop_map(|(a, b)| Link::between(a, b)), 0..6)
}

fn host() -> impl Strategy<Value = Host> {
    (any::<[bool; 4]>(), weighted(0.25)).prop_map(
        |([feedback, previous_hop, overhearing, signal], link_costs)| Host {
            feedback,
            reports: Reports::Proved,
            previous_hop,
            overhearing,
            signal,
            link_costs,
            radio: false,
        },
    )
}

fn ending(wanted: Ingredients) -> BoxedStrategy<Ending> {
    if !wanted.probes {
        return Just(Ending::default()).boxed();
    }
    let probe = (node(), node(), gap(), 1..=5_u32);
    let probe = probe.prop_map(|(from, to, gap, count)| Probe { from, to, gap, count });
    let one_way = (node(), node()).prop_map(|(from, to)| Link::one_way(from, to));
    let one_way = vec(one_way, if wanted.one_way_ending { 1..=5 } else { 0..=0 });
    let parts = (one_way, any::<bool>(), vec(probe, 1..=4));
    parts
        .prop_map(|(one_way, busy, probes)| Ending {
            one_way,
            busy,
            probes,
            shift: Shift::default(),
        })
        .boxed()
}

fn change(wanted: Ingredients) -> BoxedStrategy<Change> {
    let honest = prop_oneof![7 => flow(), 7 => link_change(), 4 => node_change(), 2 => air()];
    if wanted.congestion {
        return prop_oneof![3 => honest, 1 => burst()].boxed();
    } else if !wanted.forgeries {
        return honest.boxed();
    }
    let forge = (node(), (0..1_000_000_u64).no_shrink(), 1..=24_u8);
    let forge = forge.prop_map(|(node, seed, count)| Change::Forge { node, seed, count });
    prop_oneof![4 => honest, 1 => forge].boxed()
}

fn flow() -> impl Strategy<Value = Change> {
    // Flows that share a destination meet each other's routes, which is where loops form.
    let to = prop_oneof![
        4 => Just(address_on(0, 0)),
        6 => (node(), 0..2_u8).prop_map(|(node, channel)| address_on(node, channel)),
        1 => select(GROUPS),
        1 => select(OTHER_DESTINATIONS),
    ];
    let count = prop_oneof![2 => Just(1), 4 => 2..30_u32, 1 => 30..100_u32];
    (node(), to, gap(), count).prop_map(|(from, to, gap, count)| Change::Flow {
        from,
        to,
        gap,
        count,
    })
}

/// Several times what one link of the suite's radio carries.
fn burst() -> impl Strategy<Value = Change> {
    (node(), node(), 1..4_u64, 50..300_u32).prop_map(|(from, to, gap, count)| Change::Flow {
        from,
        to: address_on(to, 0),
        gap: millis(gap),
        count,
    })
}

fn link_change() -> impl Strategy<Value = Change> {
    prop_oneof![
        4 => (0..100_usize, weighted(0.3))
            .prop_map(|(pick, one_way)| Change::Break { pick, two_way: !one_way }),
        5 => link().prop_map(Change::Connect),
        1 => link().prop_map(|link| Change::Disconnect(Link { cost: None, ..link })),
        1 => (node(), 0..SIDE, 0..SIDE).prop_map(|(node, x, y)| Change::Place { node, x, y }),
        1 => (node(), 1..40_u8).prop_map(|(node, speed)| Change::Wander { node, speed }),
    ]
}

fn node_change() -> impl Strategy<Value = Change> {
    prop_oneof![
        3 => node().prop_map(Change::Restart),
        1 => node().prop_map(Change::Crash),
        4 => (node(), 0..2_u8, weighted(0.6))
            .prop_map(|(node, channel, up)| Change::Interface { node, channel, up }),
        1 => (node(), any::<bool>()).prop_map(|(node, on)| Change::Feedback { node, on }),
        3 => (node(), select(GROUPS), weighted(0.75))
            .prop_map(|(node, group, member)| Change::Membership { node, group, member }),
    ]
}

fn air() -> impl Strategy<Value = Change> {
    let chance = |most: u8| prop_oneof![Just(0), 0..=most].prop_map(|n| f64::from(n) / 100.0);
    let jitter = prop_oneof![Just(0), 0..10_u64, 0..100_u64];
    let parts = (chance(60), chance(10), chance(10), 1..20_u64, jitter, 1..50_u64);
    parts.prop_map(|(loss, duplication, congestion, delay, jitter, failure)| {
        let air = Air::default().loss(loss).duplication(duplication).congestion(congestion);
        Change::Air(air.delay(millis(delay)).jitter(millis(jitter)).failure_delay(millis(failure)))
    })
}

fn link() -> impl Strategy<Value = Link> {
    let channel = proptest::option::weighted(0.2, 0..2_u8);
    let cost = proptest::option::weighted(0.3, 1..5_u32);
    (node(), node(), weighted(0.3), channel, cost).prop_map(|(from, to, one_way, channel, cost)| {
        Link { from, to, two_way: !one_way, channel, cost }
    })
}

fn node() -> impl Strategy<Value = usize> {
    0..MOST_NODES
}

/// Short waits make races, and long ones let state expire.
fn wait() -> impl Strategy<Value = Duration> {
    prop_oneof![
        2 => Just(0),
        5 => 1..20_u64,
        5 => 20..500_u64,
        5 => 500..4_000_u64,
        2 => 4_000..30_000_u64,
    ]
    .prop_map(millis)
}

fn gap() -> impl Strategy<Value = Duration> {
    prop_oneof![1 => 1..20_u64, 3 => 20..1_000_u64, 1 => 1_000..5_000_u64].prop_map(millis)
}

/// Makes a change name only nodes and interfaces that exist.
fn fold(mut change: Change, channels: &[&[u8]]) -> Change {
    let nodes = channels.len();
    let channel_of =
        |node: usize, index: u8| channels[node][usize::from(index) % channels[node].len()];
    match &mut change {
        Change::Flow { from, to, .. } => {
            *from %= nodes;
            if let Some((node, index)) = owner(*to) {
                *to = address_on(node % nodes, channel_of(node % nodes, index));
            }
        }
        Change::Connect(link) | Change::Disconnect(link) => {
            (link.from, link.to) = fold_pair(link.from, link.to, nodes);
        }
        Change::Interface { node, channel, .. } => {
            *node %= nodes;
            *channel = channel_of(*node, *channel);
        }
        Change::Crash(node)
        | Change::Restart(node)
        | Change::Feedback { node, .. }
        | Change::Membership { node, .. }
        | Change::Place { node, .. }
        | Change::Wander { node, .. }
        | Change::Forge { node, .. } => *node %= nodes,
        Change::Break { .. } | Change::Air(_) => {}
    }
    change
}

fn fold_ending(mut ending: Ending, nodes: usize) -> Ending {
    for link in ending.one_way.iter_mut().chain(&mut ending.shift.come) {
        (link.from, link.to) = fold_pair(link.from, link.to, nodes);
    }
    for probe in &mut ending.probes {
        (probe.from, probe.to) = fold_pair(probe.from, probe.to, nodes);
    }
    ending
}

/// Two different nodes.
fn fold_pair(a: usize, b: usize, nodes: usize) -> (usize, usize) {
    let (a, b) = (a % nodes, b % nodes);
    (a, if a == b { (b + 1) % nodes } else { b })
}
