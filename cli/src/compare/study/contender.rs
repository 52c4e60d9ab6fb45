//! One entry of a study's list of protocols.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use super::Protocol;

#[derive(Clone)]
pub struct Contender {
    pub protocol: Protocol,
    /// It runs on every second node.
    pub peer: Option<Protocol>,
    pub settings: BTreeMap<String, String>,
    pub label: Option<String>,
    /// The line or the flag that named it.
    pub origin: String,
}

impl Contender {
    /// Reads `NAME[+PEER] [PARAMETER=VALUE]...`.
    pub fn read(text: &str, origin: &str) -> Result<Self> {
        let mut words = text.split_whitespace();
        let names = words.next().context("a protocol's name is missing")?;
        let (name, peer) = names.split_once('+').map_or((names, None), |(a, b)| (a, Some(b)));
        let (protocol, peer) = (Protocol::find(name)?, peer.map(Protocol::find).transpose()?);
        let alone = |protocol: Protocol| ["ns3-dsr", "oracle"].contains(&protocol.name());
        ensure!(
            !peer.is_some_and(|peer| alone(peer) || alone(protocol)),
            "{names} cannot run: ns3-dsr and oracle share a network with no other protocol"
        );
        let mut contender =
            Self { protocol, peer, settings: BTreeMap::new(), label: None, origin: origin.into() };
        for word in words {
            let (parameter, value) = word.split_once('=').with_context(|| {
                format!("{word:?} is no setting: write NAME=VALUE, and commas between protocols")
            })?;
            contender.set(parameter, value)?;
        }
        Ok(contender)
    }

    pub fn set(&mut self, parameter: &str, value: &str) -> Result<()> {
        self.settings.insert(self.protocol.check(parameter, value)?, value.into());
        Ok(())
    }

    /// The protocol's name, and its peer's.
    pub fn names(&self) -> String {
        let peer = self.peer.map(|peer| format!("+{}", peer.name()));
        self.protocol.name().to_owned() + &peer.unwrap_or_default()
    }

    pub fn label(&self) -> String {
        let settings = self.settings.iter().map(|(name, value)| format!(" {name}={value}"));
        self.label.clone().unwrap_or_else(|| self.names() + &String::from_iter(settings))
    }
}
