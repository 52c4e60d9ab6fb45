//! What the nodes route with, and what their host does for them.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use manet_core::params::Value;
use manet_core::{Descriptor, Router, Setup};
use manet_record::{Folder, Start};

/// What the host does beyond that of ns-3's own protocols. Each is an attribute of our ns-3 module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Help {
    /// It fills the ARP cache from the messages that it hears.
    pub learns_addresses: bool,
    /// How many packets may wait for one answer from ARP.
    pub arp_queue: usize,
    /// It reports the frames that the MAC gives up.
    pub mac_reports: bool,
    /// It also reports those that ARP gives up or that overflow, and so promises feedback. And it gives
    /// receipts.
    pub feedback: bool,
    /// It takes back the frames that are queued for a neighbour which does not answer.
    pub reclaims: bool,
    /// It measures signal strength and the channel's load.
    pub signal: bool,
}

impl Help {
    /// ARP's own queue, which help only ever lengthens.
    pub const LEAST_ARP_QUEUE: usize = 3;
}

/// The protocols of a run, with their settings.
#[derive(Clone, Debug)]
pub struct Routing {
    /// The nodes take these in turn. With none, they follow the oracle.
    protocols: Vec<Descriptor>,
    settings: Vec<(String, String)>,
    attributes: Vec<(String, String)>,
}

impl Routing {
    /// The settings that are the host's, and not the protocol's. `LimitedBroadcast` changes nothing here.
    pub const ATTRIBUTES: [&str; 7] = [
        "HostHelp",
        "LearnLinkAddresses",
        "ArpQueueLength",
        "LinkFeedback",
        "ReclaimQueuedFrames",
        "LimitedBroadcast",
        "Record",
    ];

    /// Every node runs this protocol with its defaults.
    pub fn new(protocol: Descriptor) -> Self {
        Self { protocols: vec![protocol], ..Self::oracle() }
    }

    /// Every node knows every place, and sends no message of its own.
    pub fn oracle() -> Self {
        Self { protocols: Vec::new(), settings: Vec::new(), attributes: Vec::new() }
    }

    /// Every second node runs this one instead, with those of the settings that it has too.
    ///
    /// Both must carry their messages alike. In ns-3, each would otherwise take the other's for data.
    pub fn with_peer(mut self, peer: Descriptor) -> Result<Self> {
        let (own, theirs) = (self.protocols.first().context("oracle has no peer")?.info, peer.info);
        ensure!(
            own.udp_port == theirs.udp_port
                && (own.udp_port.is_some() || own.ip_protocol == theirs.ip_protocol),
            "the fast engine cannot mix {} and {}, whose messages have different ports: take the engine ns3",
            own.name,
            theirs.name
        );
        self.protocols.push(peer);
        Ok(self)
    }

    /// Sets a parameter of the protocol, or one of the [attributes](Self::ATTRIBUTES).
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let protocol = self.protocols.first().context("oracle has no parameters")?;
        if Self::ATTRIBUTES.contains(&name) {
            self.attributes.push((name.into(), value.into()));
            return self.help().map(drop);
        }
        protocol.check(name, value)?;
        self.settings.push((name.into(), value.into()));
        Ok(())
    }

    /// What the attributes come to. Those that are given keep their values without `HostHelp`.
    pub fn help(&self) -> Result<Help> {
        let switch = |name| {
            let read = |text| {
                let on = bool::from_text(text);
                on.with_context(|| format!("{name} cannot be {text:?}: it must be {}", bool::FORM))
            };
            self.attribute(name).map(read).transpose()
        };
        switch("LimitedBroadcast")?;
        let is_helped = switch("HostHelp")?.unwrap_or(!self.is_oracle());
        let arp_queue = match self.attribute("ArpQueueLength") {
            None if is_helped => 128,
            None => 0,
            Some(text) => text.parse().ok().with_context(|| {
                format!("ArpQueueLength cannot be {text:?}: it must be a whole number")
            })?,
        };
        let feedback = switch("LinkFeedback")?;
        Ok(Help {
            learns_addresses: switch("LearnLinkAddresses")?.unwrap_or(is_helped),
            arp_queue: arp_queue.max(Help::LEAST_ARP_QUEUE),
            mac_reports: feedback.unwrap_or(true),
            feedback: feedback.unwrap_or(is_helped),
            reclaims: switch("ReclaimQueuedFrames")?.unwrap_or(is_helped)
                && feedback != Some(false),
            signal: is_helped,
        })
    }

    pub(crate) fn is_oracle(&self) -> bool {
        self.protocols.is_empty()
    }

    /// Makes the folder for the nodes' recordings, if they are asked for.
    pub(crate) fn recordings(&self) -> Result<Option<Folder>> {
        let path = self.attribute("Record").filter(|path| !path.is_empty()).map(PathBuf::from);
        Ok(path.map(Folder::create).transpose()?)
    }

    pub(crate) fn start(
        &self,
        node: u32,
        seed: u64,
        recordings: Option<&Folder>,
    ) -> Result<Box<dyn Router>> {
        ensure!(!self.is_oracle(), "the oracle is no protocol");
        let turn = node as usize % self.protocols.len();
        let protocol = &self.protocols[turn];
        let has = |name: &str| turn == 0 || protocol.params().iter().any(|spec| spec.name == name);
        let settings = self.settings.iter().filter(|(name, _)| has(name));
        let settings = Vec::from_iter(settings.map(|(name, value)| (&**name, &**value)));
        let router = protocol.build(&settings, Setup::new(seed))?;
        Ok(match recordings {
            None => router,
            Some(folder) => folder.record(
                node.into(),
                Start::new(protocol, &settings, Setup::new(seed)),
                router,
            ),
        })
    }

    fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().rfind(|(own, _)| own == name).map(|(_, value)| value.trim())
    }
}
