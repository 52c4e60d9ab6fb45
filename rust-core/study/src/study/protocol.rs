//! What a study can compare, and the parameters of each.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use manet_core::params::Value;
use manet_core::{Descriptor, Duration, Setup};
use manet_fast::Routing;
use manet_protocols::REGISTRY;

use crate::plugin::{self, Plugin};
use crate::text::{spell, suggest};

/// ns-3's own protocols, and the types that have their attributes.
const NS3: [(&str, &str); 4] = [
    ("ns3-aodv", "ns3::aodv::RoutingProtocol"),
    ("ns3-olsr", "ns3::olsr::RoutingProtocol"),
    ("ns3-dsdv", "ns3::dsdv::RoutingProtocol"),
    ("ns3-dsr", "ns3::dsr::DsrRouting"),
];

/// The ns-3 module's attributes that change how any Rust protocol routes: all but `Record`. The engine
/// checks their values.
pub const HOST_ATTRIBUTES: &[&str] = Routing::ATTRIBUTES.split_last().expect("it has some").1;

/// Something that routes.
#[derive(Clone, Copy)]
pub enum Protocol {
    /// One of ours, or the user's own.
    Rust(&'static Descriptor),
    /// One of ns-3's own.
    Ns3 {
        /// Its name in a study.
        name: &'static str,
        /// The type that has its attributes.
        type_name: &'static str,
    },
    /// Shortest paths from the true positions.
    Oracle,
}

impl Protocol {
    /// Those that a name alone can choose.
    pub fn all() -> impl Iterator<Item = Self> {
        let ns3 = NS3.map(|(name, type_name)| Self::Ns3 { name, type_name });
        let own = plugin::loaded().into_iter().map(|plugin| &plugin.descriptor);
        REGISTRY.iter().chain(own).map(Self::Rust).chain(ns3).chain([Self::Oracle])
    }

    /// A path starts in `folder`. Once a study has named a protocol by its path, its name works too.
    pub fn find(name: &str, folder: &Path) -> Result<Self> {
        if plugin::is_path(name) {
            return Ok(Self::Rust(&Plugin::load(&folder.join(name))?.descriptor));
        }
        if let Some(known) = Self::all().find(|one| one.name().eq_ignore_ascii_case(name)) {
            return Ok(known);
        }
        plugin::refuse_bare_folder(name)?;
        let names = Vec::from_iter(Self::all().map(Self::name));
        bail!("there is no protocol {name:?}: {}", suggest(name, &names))
    }

    /// Its name in a study.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust(descriptor) => descriptor.info.name,
            Self::Ns3 { name, .. } => name,
            Self::Oracle => "oracle",
        }
    }

    /// Its library, if it is the user's own.
    pub(crate) fn plugin(self) -> Option<&'static Plugin> {
        plugin::loaded().into_iter().find(|plugin| plugin.descriptor.info.name == self.name())
    }

    pub(crate) fn is_rust(self) -> bool {
        matches!(self, Self::Rust(_))
    }

    /// Checks what can be checked without the simulator, and returns the parameter's own spelling.
    pub(crate) fn check(self, parameter: &str, value: &str) -> Result<String> {
        let descriptor = match self {
            Self::Rust(descriptor) => descriptor,
            Self::Ns3 { name, .. } => {
                let plain = parameter.chars().all(|c| c.is_ascii_alphanumeric());
                ensure!(plain, "{name} has no parameter {parameter:?}");
                return Ok(parameter.into());
            }
            Self::Oracle => bail!("oracle has no parameters"),
        };
        let name = spell(descriptor, parameter, &Routing::ATTRIBUTES)?;
        if !Routing::ATTRIBUTES.contains(&name.as_str()) {
            descriptor.check(&name, value)?;
        }
        Ok(name)
    }

    /// The simulator's flags for these settings, if they do not contradict each other.
    pub(crate) fn arguments(self, settings: &[(&str, &str)]) -> Result<Vec<String>> {
        let prefix = match self {
            Self::Rust(descriptor) => {
                let own = settings.iter().filter(|(name, _)| !Routing::ATTRIBUTES.contains(name));
                descriptor.build(&Vec::from_iter(own.copied()), Setup::new(0))?;
                "--set=".into()
            }
            Self::Ns3 { type_name, .. } => format!("--{type_name}::"),
            Self::Oracle => return Ok(Vec::new()),
        };
        let flag = |&(name, value): &(&str, &str)| match name {
            "Record" => format!("{prefix}{name}={value}"),
            _ => format!("{prefix}{name}={}", for_ns3(value.trim())),
        };
        Ok(settings.iter().map(flag).collect())
    }

    /// The parameters of a Rust protocol, with their defaults.
    pub(crate) fn defaults(self) -> Vec<(String, String)> {
        let Self::Rust(descriptor) = self else { return Vec::new() };
        descriptor.params().into_iter().map(|spec| (spec.name, spec.default)).collect()
    }
}

/// ns-3 reads neither `FALSE` nor `2.5 s`. What it does read stays, as a stored run's key has it.
fn for_ns3(value: &str) -> String {
    if bool::from_text(value).is_some() || Duration::from_text(value).is_some() {
        return value.to_lowercase().split_whitespace().collect();
    }
    value.into()
}
