//! What a run of one of our protocols has beyond its specification, and beyond what ns-3's own get.

use anyhow::Result;
use manet_core::Descriptor;
use manet_core::params::{Kind, Preset, Spec, Value};
use manet_fast::{Help, Routing};
use serde::{Deserialize, Serialize};

use crate::HOST_ATTRIBUTES;
use crate::plan::Job;

/// Each is `NAME=VALUE`, or a name alone for a switch that is on.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Extras {
    /// None if the protocol has no specification to add to.
    pub additions: Option<Vec<String>>,
    pub help: Vec<String>,
}

impl Extras {
    pub fn of(protocol: &Descriptor, job: &Job) -> Self {
        let given = |name: &str| job.value(&format!("--set={name}="));
        let specs = protocol.params();
        let is_spec = given("Preset").and_then(Preset::from_text).is_some_and(Preset::is_spec);
        let addition = |spec: &Spec| {
            let specified = spec.specified()?;
            let value =
                given(&spec.name).unwrap_or(if is_spec { specified } else { &spec.default });
            (!spec.is_same(value, specified)).then(|| label(&spec.name, spec.kind, value))
        };
        let has_preset = specs.iter().any(|spec| spec.name == "Preset");

        Self {
            additions: has_preset.then(|| specs.iter().filter_map(addition).collect()),
            // An engine refuses what cannot be read, before any run.
            help: help(protocol, job).unwrap_or_default(),
        }
    }
}

fn help(protocol: &Descriptor, job: &Job) -> Result<Vec<String>> {
    let mut routing = Routing::new(*protocol);
    for name in HOST_ATTRIBUTES {
        job.value(&format!("--set={name}=")).map(|value| routing.set(name, value)).transpose()?;
    }
    let help = routing.help()?;
    let kinds = [
        (help.learns_addresses, "LearnLinkAddresses".into()),
        (help.arp_queue > Help::LEAST_ARP_QUEUE, format!("ArpQueueLength={}", help.arp_queue)),
        (help.feedback, "LinkFeedback".into()),
        (help.reclaims, "ReclaimQueuedFrames".into()),
        (help.feedback, "receipts".into()),
        (help.signal, "signal strength".into()),
        (help.signal, "channel load".into()),
    ];
    Ok(kinds.into_iter().filter_map(|(is_on, name)| is_on.then_some(name)).collect())
}

fn label(name: &str, kind: Kind, value: &str) -> String {
    let is_on = kind == Kind::Switch && bool::from_text(value) == Some(true);
    if is_on { name.into() } else { format!("{name}={value}") }
}
