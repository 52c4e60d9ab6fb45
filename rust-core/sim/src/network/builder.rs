//! The choices that are made before a network starts.

use std::collections::BTreeMap;

use manet_core::params::ParamError;
use manet_core::{Descriptor, Protocol};
use manet_record::Folder;

use super::station::{Settings, borrowed, owned};
use super::{Air, Link, Network};
use crate::{Invariant, Radio};

/// What a host that promises link-layer feedback does about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reports {
    /// It reports every failure, and gives [proof](manet_core::Extension::FeedbackProof) of that
    /// when an interface comes up.
    Proved,
    /// It reports every failure, but nodes cannot know that before the first.
    Unproved,
    /// It reports none, although frames are acknowledged and retried.
    Withheld,
}

#[derive(Clone, Debug)]
pub(super) struct Options {
    pub seed: u64,
    pub settings: Settings,
    pub air: Air,
    pub radio: Option<Radio>,
    pub packet_size: usize,
    pub range: f64,
    pub feedback: bool,
    pub reports: Reports,
    pub overhearing: bool,
    pub signal: bool,
    pub previous_hop: bool,
    pub link_costs: bool,
    pub log: bool,
    pub checks: Vec<Invariant>,
    pub record_violations: bool,
    pub recordings: Option<Folder>,
}

/// Configures a [`Network`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    protocol: Descriptor,
    nodes: usize,
    options: Options,
    node_settings: BTreeMap<usize, Settings>,
    channels: BTreeMap<usize, Vec<u8>>,
    links: Vec<Link>,
}

impl Network {
    /// Starts to configure `nodes` nodes, each with one interface on channel 0 and no links.
    pub fn builder(protocol: Descriptor, nodes: usize) -> Builder {
        let options = Options {
            seed: 1,
            settings: Settings::new(),
            air: Air::default(),
            radio: None,
            packet_size: 32,
            range: 250.0,
            feedback: true,
            reports: Reports::Proved,
            overhearing: true,
            signal: true,
            previous_hop: true,
            link_costs: false,
            log: false,
            checks: Invariant::ALL.into(),
            record_violations: false,
            recordings: None,
        };
        let (node_settings, channels, links) = Default::default();
        Builder { protocol, nodes, options, node_settings, channels, links }
    }

    /// `nodes` nodes in a line, with default parameters and the log on.
    pub fn chain<P: Protocol>(nodes: usize) -> Self {
        let builder = Self::builder(Descriptor::of::<P>(), nodes).chain().log(true);
        builder.build().expect("a protocol accepts its own defaults")
    }

    /// Two-way links and as many nodes as they name, with default parameters and the log on.
    pub fn from_edges<P: Protocol>(edges: &[(usize, usize)]) -> Self {
        let nodes = edges.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap_or(0);
        let builder = Self::builder(Descriptor::of::<P>(), nodes).edges(edges).log(true);
        builder.build().expect("a protocol accepts its own defaults")
    }
}

impl Builder {
    /// The source of all randomness. The default is 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// Adds parameter settings for every node.
    pub fn settings(mut self, settings: &[(&str, &str)]) -> Self {
        self.options.settings.extend(owned(settings));
        self
    }

    /// Adds settings for one node, which override those for every node.
    pub fn node_settings(mut self, node: usize, settings: &[(&str, &str)]) -> Self {
        assert!(node < self.nodes, "there is no node {node}");
        self.node_settings.entry(node).or_default().extend(owned(settings));
        self
    }

    /// Gives `node` an interface on each of `channels`, in place of the one on channel 0.
    pub fn channels(mut self, node: usize, channels: &[u8]) -> Self {
        assert!(node < self.nodes, "there is no node {node}");
        self.channels.insert(node, channels.into());
        self
    }

    /// Adds a link.
    pub fn link(mut self, link: Link) -> Self {
        self.links.push(link);
        self
    }

    /// Adds two-way links.
    pub fn edges(mut self, edges: &[(usize, usize)]) -> Self {
        self.links.extend(edges.iter().map(|&(a, b)| Link::between(a, b)));
        self
    }

    /// Links each node with the next.
    pub fn chain(mut self) -> Self {
        self.links.extend((1..self.nodes).map(|node| Link::between(node - 1, node)));
        self
    }

    /// What the air does to frames. By default it only delays them.
    pub fn air(mut self, air: Air) -> Self {
        self.options.air = air;
        self
    }

    /// Gives every interface an 802.11 radio, so that frames take airtime, collide and queue. Who
    /// hears whom stays as it is, and nobody else is disturbed. There is no ARP.
    pub fn radio(mut self, radio: Radio) -> Self {
        self.options.radio = Some(radio);
        self
    }

    /// The IP payload of the applications' packets. The default is 32 bytes, and the least is 8.
    pub fn packet_size(mut self, bytes: usize) -> Self {
        assert!(bytes >= 8, "a packet has at least 8 bytes");
        self.options.packet_size = bytes;
        self
    }

    /// How far nodes that have a position hear each other. The default is 250 m.
    pub fn range(mut self, metres: f64) -> Self {
        self.options.range = metres;
        self
    }

    /// Whether unicast frames are acknowledged and retried, and failures reported. On by default.
    pub fn feedback(mut self, on: bool) -> Self {
        self.options.feedback = on;
        self
    }

    /// Whether hosts prove, keep or break their promise of [`feedback`](Self::feedback). The default is
    /// [`Reports::Proved`].
    pub fn reports(mut self, reports: Reports) -> Self {
        self.options.reports = reports;
        self
    }

    /// Whether a protocol that wants to overhear frames does. On by default.
    pub fn overhearing(mut self, on: bool) -> Self {
        self.options.overhearing = on;
        self
    }

    /// Whether a protocol that wants signal strengths gets them, between nodes that have a
    /// position. On by default.
    pub fn signal(mut self, on: bool) -> Self {
        self.options.signal = on;
        self
    }

    /// Whether the host names the neighbour that transmitted a data packet, and the one for which
    /// an overheard frame was meant. On by default.
    pub fn previous_hop(mut self, on: bool) -> Self {
        self.options.previous_hop = on;
        self
    }

    /// Whether nodes are told when a two-way link comes, goes or changes its cost. Off by default.
    pub fn link_costs(mut self, on: bool) -> Self {
        self.options.link_costs = on;
        self
    }

    /// Whether events are kept. Off by default.
    pub fn log(mut self, on: bool) -> Self {
        self.options.log = on;
        self
    }

    /// The invariants to check. The default is all; none is fastest.
    pub fn checks(mut self, invariants: &[Invariant]) -> Self {
        self.options.checks = invariants.into();
        self
    }

    /// Makes a broken invariant stop the network and show in [`Network::violation`], rather than
    /// panic.
    pub fn record_violations(mut self) -> Self {
        self.options.record_violations = true;
        self
    }

    /// Records every node in `folder`, under its number. [`Folder::check`] tells whether that worked.
    pub fn record(mut self, folder: Folder) -> Self {
        self.options.recordings = Some(folder);
        self
    }

    /// Starts the nodes at time zero.
    pub fn build(self) -> Result<Network, ParamError> {
        let mut net = Network::empty(self.protocol, self.options);
        for node in 0..self.nodes {
            let channels = self.channels.get(&node).map_or(&[0][..], Vec::as_slice);
            let settings = self.node_settings.get(&node).map(borrowed).unwrap_or_default();
            net.add_station(channels, &settings)?;
        }
        for link in self.links {
            net.insert_link(link);
        }
        for node in 0..self.nodes {
            net.configure(node);
        }
        net.announce_link_costs();
        Ok(net)
    }
}
