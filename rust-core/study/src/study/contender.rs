//! One entry of a study's list of protocols.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use manet_core::Duration;
use manet_core::params::Value;

use super::Protocol;
use crate::plugin::{self, Plugin};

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
    /// Reads `NAME[+PEER] [PARAMETER=VALUE]...`. A path in a name's place starts in `folder`.
    pub fn read(text: &str, origin: &str, folder: &Path) -> Result<Self> {
        let (names, settings) = split_settings(text.trim());
        ensure!(!names.is_empty(), "a protocol's name is missing");
        let is_one_path = plugin::is_path(names) && folder.join(names).exists();
        let pair = names.rsplit_once('+').filter(|_| !is_one_path);
        let (name, peer) = pair.map_or((names, None), |(a, b)| (a, Some(b)));
        let find = |name| Protocol::find(name, folder);
        let (protocol, peer) = (find(name)?, peer.map(find).transpose()?);
        let alone = |protocol: Protocol| ["ns3-dsr", "oracle"].contains(&protocol.name());
        ensure!(
            !peer.is_some_and(|peer| alone(peer) || alone(protocol)),
            "{names} cannot run: ns3-dsr and oracle share a network with no other protocol"
        );
        let mut contender =
            Self { protocol, peer, settings: BTreeMap::new(), label: None, origin: origin.into() };
        let mut words = settings.split_whitespace().peekable();
        while let Some(word) = words.next() {
            let (parameter, value) = word.split_once('=').with_context(|| {
                format!("{word:?} is no setting: write NAME=VALUE, and commas between protocols")
            })?;
            let unit =
                words.next_if(|unit| Duration::from_text(&format!("{value} {unit}")).is_some());
            contender.set(parameter, &format!("{value}{}", unit.unwrap_or_default()))?;
        }
        Ok(contender)
    }

    pub fn set(&mut self, parameter: &str, value: &str) -> Result<()> {
        self.settings.insert(self.protocol.check(parameter, value)?, value.into());
        Ok(())
    }

    /// The protocol's name, and its peer's.
    pub fn names(&self) -> String {
        self.spelt(|plugin| plugin.descriptor.info.name.into())
    }

    /// The same, with `path` for the user's own.
    pub fn spelt(&self, path: impl Fn(&Plugin) -> String) -> String {
        let spell = |one: Protocol| one.plugin().map_or(one.name().into(), &path);
        Vec::from_iter(self.protocols().map(spell)).join("+")
    }

    pub fn protocols(&self) -> impl Iterator<Item = Protocol> {
        [self.protocol].into_iter().chain(self.peer)
    }

    pub fn needs_ns3(&self) -> bool {
        self.protocols().any(|protocol| matches!(protocol, Protocol::Ns3 { .. }))
    }

    pub fn label(&self) -> String {
        let settings = self.settings.iter().map(|(name, value)| format!(" {name}={value}"));
        self.label.clone().unwrap_or_else(|| self.names() + &String::from_iter(settings))
    }
}

/// A name ends at the first space, and a path at the last one before a setting.
fn split_settings(text: &str) -> (&str, &str) {
    let end = match text.split_whitespace().next() {
        Some(word) if plugin::is_path(word) => text.find('=').and_then(|at| text[..at].rfind(' ')),
        _ => text.find(char::is_whitespace),
    };
    let (names, settings) = text.split_at(end.unwrap_or(text.len()));
    (names.trim_end(), settings)
}
