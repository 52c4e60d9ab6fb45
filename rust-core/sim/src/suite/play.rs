//! Builds a scenario's network, and makes its changes.

use manet_core::millis;
use manet_core::params::ParamError;

use super::Suite;
use super::forge::Forger;
use super::scenario::{Change, Scenario};
use crate::{Invariant, Link, Network, Radio, Wander};

/// The side of the square in which nodes move, and their range, in metres.
pub(super) const SIDE: u16 = 300;
const RANGE: f64 = 130.0;
/// A storm can cause many millions of events before a million are pending.
const LONGEST_LOG: usize = 400_000;

impl Scenario {
    /// The network before anything has happened.
    pub fn network(
        &self,
        suite: &Suite,
        checks: &[Invariant],
        log: bool,
    ) -> Result<Network, ParamError> {
        let mut builder = Network::builder(suite.protocol, self.channels.len())
            .seed(self.seed)
            .settings(suite.settings)
            .range(RANGE)
            .feedback(self.host.feedback)
            .reports(self.host.reports)
            .previous_hop(self.host.previous_hop)
            .overhearing(self.host.overhearing)
            .signal(self.host.signal)
            .link_costs(self.host.link_costs)
            .log(log)
            .checks(checks)
            .record_violations();
        if self.host.radio {
            let radio = Radio::default().rts(self.seed.is_multiple_of(3)).queue(50, millis(200));
            builder = builder.radio(radio).packet_size(1000);
        }
        for (node, channels) in self.channels.iter().enumerate() {
            builder = builder.channels(node, channels);
            if suite.destination_near(node) == node {
                builder = builder.node_settings(node, suite.destination_settings.unwrap_or(&[]));
            }
        }
        let mut net = builder.build()?;
        net.limit_log(LONGEST_LOG);
        Ok(net)
    }

    pub fn play(&self, net: &mut Network) {
        if self.mobile {
            (0..net.node_count()).for_each(|node| net.wander(node, wander(20)));
        } else {
            self.tree.iter().for_each(|&link| net.connect(link));
        }
        for &(change, wait) in &self.steps {
            change.apply(net);
            net.run_for(wait);
        }
    }
}

impl Change {
    fn apply(self, net: &mut Network) {
        match self {
            Self::Flow { from, to, gap, count } => drop(net.flow_to(from, to, gap, count)),
            Self::Connect(link) => net.connect(link),
            Self::Disconnect(link) => net.disconnect(link),
            Self::Break { pick, two_way } => {
                let links = net.links();
                if let Some(&link) = links.get(pick % links.len().max(1)) {
                    net.disconnect(Link { two_way, cost: None, ..link });
                }
            }
            Self::Crash(node) => net.crash(node),
            Self::Restart(node) => net.restart(node),
            Self::Interface { node, channel, up: true } => net.interface_up(node, channel),
            Self::Interface { node, channel, up: false } => net.interface_down(node, channel),
            Self::Feedback { node, on } => net.set_feedback(node, on),
            Self::Membership { node, group, member: true } => net.join(node, group),
            Self::Membership { node, group, member: false } => net.leave(node, group),
            Self::Place { node, x, y } => net.place(node, x.into(), y.into()),
            Self::Wander { node, speed } => net.wander(node, wander(speed)),
            Self::Air(air) => net.set_air(air),
            Self::Forge { node, seed, count } => {
                let mut forger = Forger::new(net, seed);
                (0..count).for_each(|_| forger.inject_damaged(net, node));
            }
        }
    }
}

fn wander(fastest: u8) -> Wander {
    Wander::within(SIDE.into(), SIDE.into()).speed(1.0, fastest.into())
}
