//! What each property asks of one scenario.

use manet_core::{Duration, Table, millis, secs};

use super::Suite;
use super::forge::Forger;
use super::scenario::{Probe, Scenario};
use super::strategy::{Breaks, Ingredients};
use crate::{Air, Event, Invariant, Network, Ticket};

/// A flood overfills the node's largest table, if that is possible within this many messages.
const LARGEST_FLOOD: usize = 20_000;

pub(super) type Verdict = Result<(), String>;

/// Something that holds in every scenario. A panic fails any of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// Garbage and damaged copies of real messages and routing headers cause no panic, and those
    /// counted as malformed have no effect.
    SurvivesForgeries,
    /// [`Invariant::AnsweredOnce`], also under forgeries and after a long quiet.
    AnswersOnce,
    /// [`Invariant::Bounded`], [`Invariant::DeadlineAdvances`], [`Invariant::ActionsPossible`],
    /// [`Invariant::LookupKept`] and [`Invariant::LocalDelivery`], also under forgeries.
    KeepsContract,
    /// [`Invariant::Bounded`], also under a flood of messages and packets with new addresses.
    StaysBounded,
    /// Two runs of one scenario give the same events and the same tables.
    Repeats,
    /// Active routes form no loop: after any step if the protocol promises that, and otherwise
    /// once the network has settled.
    AvoidsLoops,
    /// Once a connected network of two-way links has settled, every packet arrives intact.
    DeliversOnceSettled,
    /// If that network has one-way links as well, a flow that keeps sending gets a packet through
    /// within twice the settling time.
    DeliversPastOneWayLinks,
    /// When links come and go under running flows and leave the network connected, on a lossless
    /// channel with feedback, every packet arrives: but see [`Suite::relays_may_drop`].
    LosesNoneWhileConnected,
    /// When one such link goes and the host withholds the feedback that it promised, every packet
    /// arrives that is sent after [`Suite::recovers_within`].
    RecoversFromUnreportedBreak,
    /// On an 802.11 [radio](crate::Builder::radio) that bursts of packets overload, every [`Invariant`]
    /// holds. Afterwards a flow that keeps sending gets a packet through within twice the settling time,
    /// and no packet stays behind.
    RecoversFromCongestion,
}

impl Property {
    pub(super) fn ingredients(self) -> Ingredients {
        let plain = Ingredients::default();
        match self {
            Self::AvoidsLoops => plain,
            Self::DeliversOnceSettled => Ingredients { probes: true, ..plain },
            Self::DeliversPastOneWayLinks => {
                Ingredients { probes: true, one_way_ending: true, ..plain }
            }
            Self::LosesNoneWhileConnected => Ingredients { shift: Some(Breaks::Reported), ..plain },
            Self::RecoversFromUnreportedBreak => {
                Ingredients { shift: Some(Breaks::Unreported), ..plain }
            }
            Self::RecoversFromCongestion => Ingredients { probes: true, congestion: true, ..plain },
            _ => Ingredients { forgeries: true, ..plain },
        }
    }

    /// Each property watches only its own invariants, so that one fault does not hide another.
    pub(super) fn invariants(self) -> &'static [Invariant] {
        use Invariant::*;
        match self {
            Self::SurvivesForgeries => &[MalformedIgnored],
            Self::AnswersOnce => &[AnsweredOnce],
            Self::KeepsContract => {
                &[Bounded, DeadlineAdvances, ActionsPossible, LookupKept, LocalDelivery]
            }
            Self::StaysBounded => &[Bounded],
            Self::AvoidsLoops => &[LoopFree],
            // Few other scenarios get as far as a broken promise.
            Self::RecoversFromUnreportedBreak => Invariant::ALL,
            Self::RecoversFromCongestion => Invariant::ALL,
            Self::Repeats
            | Self::DeliversOnceSettled
            | Self::DeliversPastOneWayLinks
            | Self::LosesNoneWhileConnected => &[],
        }
    }

    /// Its share of the cases. Floods are slow, and loops are rare.
    pub(super) fn cases(self, cases: u32) -> u32 {
        match self {
            Self::StaysBounded => cases.div_ceil(64),
            Self::Repeats | Self::RecoversFromUnreportedBreak => cases.div_ceil(4),
            Self::RecoversFromCongestion => cases.div_ceil(8),
            Self::AvoidsLoops => cases.saturating_mul(2),
            _ => cases,
        }
    }

    pub(super) fn try_on(self, suite: &Suite, scenario: &Scenario, net: &mut Network) -> Verdict {
        scenario.play(net);
        let verdict = self.conclude(suite, scenario, net);
        net.violation().map_or(verdict, |violation| Err(violation.to_string()))
    }

    fn conclude(self, suite: &Suite, scenario: &Scenario, net: &mut Network) -> Verdict {
        match self {
            Self::SurvivesForgeries | Self::KeepsContract => {
                net.run_for(suite.settling_time);
                tables(net);
            }
            Self::AnswersOnce => net.drain(suite.settling_time * 2),
            Self::StaysBounded => flood(scenario, net),
            Self::Repeats => return repeats(suite, scenario, net),
            Self::AvoidsLoops => {
                net.run_for(secs(5));
                scenario.settle(suite, net);
                return net
                    .find_loop()
                    .map_or(Ok(()), |found| Err(format!("once settled, {found}")));
            }
            Self::DeliversOnceSettled => return all_arrive(suite, scenario, net),
            Self::DeliversPastOneWayLinks => return flows_get_through(suite, scenario, net),
            Self::LosesNoneWhileConnected => return scenario.loses_none(suite, net),
            Self::RecoversFromUnreportedBreak => return scenario.recovers(suite, net),
            Self::RecoversFromCongestion => {
                flows_get_through(suite, scenario, net)?;
                net.drain(suite.settling_time * 2);
            }
        }
        Ok(())
    }
}

fn tables(net: &Network) -> Vec<Vec<Table>> {
    let running = (0..net.node_count()).filter(|&node| net.is_running(node));
    running.map(|node| net.router(node).tables(net.now())).collect()
}

/// The air is dead meanwhile, so that the cost is that of one node and not of the whole network.
fn flood(scenario: &Scenario, net: &mut Network) {
    let node = scenario.seed as usize % net.node_count();
    if !net.is_running(node) {
        net.restart(node);
    }
    net.channels(node).into_iter().for_each(|channel| net.interface_up(node, channel));
    let mut forger = Forger::new(net, scenario.seed);
    net.set_air(Air::default().loss(1.0));
    let largest = net.router(node).usage().iter().map(|usage| usage.bound).max().unwrap_or(0);
    for round in 0..largest.saturating_mul(2).min(LARGEST_FLOOD) {
        forger.inject_strange(net, node);
        if round % 4 == 0 {
            net.send_to(node, forger.stranger());
        }
        if round % 32 == 0 {
            net.run_for(millis(1));
        }
    }
    net.run_for(secs(10));
}

fn repeats(suite: &Suite, scenario: &Scenario, first: &Network) -> Verdict {
    let mut second = scenario.network(suite, &[], true).map_err(|error| error.to_string())?;
    scenario.play(&mut second);
    if first.digest() != second.digest() {
        let same = first.log().iter().zip(second.log()).take_while(|(a, b)| a == b).count();
        let text = |event: &Event| event.describe(&suite.protocol);
        let [a, b] = [first, &second].map(|net| net.log().get(same).map_or("nothing".into(), text));
        return Err(format!("two runs part at event {same}:\n  {a}\n  {b}"));
    }
    let (ours, theirs) = (tables(first), tables(&second));
    match ours.iter().flatten().zip(theirs.iter().flatten()).find(|(a, b)| a != b) {
        Some((a, b)) => Err(format!("two runs end with different tables:\n{a}{b}")),
        None => Ok(()),
    }
}

fn all_arrive(suite: &Suite, scenario: &Scenario, net: &mut Network) -> Verdict {
    scenario.settle(suite, net);
    let mut packets = Vec::new();
    for probe in scenario.probes(suite) {
        let flow = net.flow(probe.from, probe.to, probe.gap, probe.count);
        packets.extend(flow.into_iter().map(|ticket| (vec![ticket], probe.to)));
    }
    let sending = scenario.probes(suite).map(|probe| probe.gap * probe.count).max();
    let limit = sending.unwrap_or_default() + suite.settling_time / 2;
    await_one_of_each(net, &packets, limit)
        .map_err(|ticket| format!("{ticket} did not arrive: {}", net.fate(ticket)))
}

fn flows_get_through(suite: &Suite, scenario: &Scenario, net: &mut Network) -> Verdict {
    scenario.settle(suite, net);
    let limit = suite.settling_time * 2;
    let start = |probe: Probe| {
        if scenario.host.radio {
            // Applications that keep in step to the nanosecond would collide for ever.
            net.run_for(millis(170));
        }
        (probe.sustain(net, limit), probe.to)
    };
    let flows: Vec<_> = scenario.probes(suite).map(start).collect();
    await_one_of_each(net, &flows, limit).map_err(|ticket| {
        format!("no packet of a flow arrived; its first, {ticket}, was {}", net.fate(ticket))
    })
}

/// Runs until a packet of each group has reached the group's node. After `limit`, fails with the
/// first packet of a group that has not.
fn await_one_of_each(
    net: &mut Network,
    groups: &[(Vec<Ticket>, usize)],
    limit: Duration,
) -> Result<(), Ticket> {
    let end = net.now() + limit;
    for (tickets, to) in groups {
        while !tickets.iter().any(|&ticket| net.fate(ticket).reached(*to)) {
            if net.now() >= end || net.violation().is_some() {
                return Err(tickets[0]);
            }
            net.run_for(secs(1));
        }
    }
    Ok(())
}
