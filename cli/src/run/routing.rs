//! `--routing` and `--set`, as the simulators take them.

use anyhow::{Result, anyhow, ensure};
use manet_core::params::{Kind, Value};
use manet_core::{Descriptor, Duration};
use manet_protocols::UnknownProtocol;

use crate::support::protocol;

pub struct Routing {
    /// Empty if the script decides.
    pub name: &'static str,
    /// A line `NAME=VALUE` for each.
    pub settings: String,
}

impl Routing {
    pub fn new(name: Option<&str>, settings: &[String]) -> Result<Self> {
        let Some(ours) = name.filter(|name| !name.eq_ignore_ascii_case("stock")) else {
            ensure!(settings.is_empty(), "--set needs --routing with a Rust protocol");
            return Ok(Self { name: name.map_or("", |_| "stock"), settings: String::new() });
        };
        let protocol = find(ours)?;
        let settings = protocol::settings(&protocol, settings)?;
        let lines = settings.iter().map(|(name, value)| line(&protocol, name, value.trim()));
        Ok(Self { name: protocol.info.name, settings: lines.collect::<Result<_>>()? })
    }
}

fn find(name: &str) -> Result<Descriptor> {
    protocol::find(name).map_err(|error| {
        if error.is::<UnknownProtocol>() { anyhow!("{error}, or stock") } else { error }
    })
}

/// ns-3 reads fewer spellings of a switch or a time than the protocols do.
fn line(protocol: &Descriptor, name: &str, value: &str) -> Result<String> {
    ensure!(!value.contains('\n'), "--set: the value of {name} must be one line");
    let spec = protocol.params().into_iter().find(|spec| spec.name == name);
    let plain = match spec.map(|spec| spec.kind) {
        Some(Kind::Switch) => bool::from_text(value).map(|on| on.to_text()),
        Some(Kind::Time) => Duration::from_text(value).map(|time| time.to_text()),
        _ => None,
    };
    Ok(format!("{name}={}\n", plain.as_deref().unwrap_or(value)))
}
