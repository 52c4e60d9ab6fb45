//! Refuses a study that is too large, or whose settings do not fit together.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};
use manet_fast::Routing;
use manet_scenario::{Key, Scenario};

use super::Chosen;
use crate::study::{Contender, MOST_POINTS, Protocol, Setting, Study};

const MOST_JOBS: usize = 20_000;
/// The simulator remembers each packet of a run.
const MOST_PACKETS: f64 = 1e7;
/// In ns-3, every frame costs time for every node.
const MOST_NS3_NODES: f64 = 2000.0;
/// ns-3's DSR has no address for a node with a higher number, and crashes.
const MOST_NS3_DSR_NODES: f64 = 256.0;

pub fn check_size(study: &Study, swept: &[&Setting]) -> Result<()> {
    let mut points = 1;
    for Setting { values, origin, .. } in swept {
        points *= values.len();
        ensure!(
            points <= MOST_POINTS,
            "{origin}: the sweeps make {points} combinations, and the limit is {MOST_POINTS}: \
             take fewer values, or split the study"
        );
    }
    let jobs = points * study.contenders.len() * study.runs as usize;
    ensure!(jobs <= MOST_JOBS, "the study has {jobs} runs, and the limit is {MOST_JOBS}: split it");
    Ok(())
}

/// The fast engine has none of ns-3's own protocols, and mixes only like ones.
pub fn check_engine(study: &Study) -> Result<()> {
    let Some(engine) = study.setting("engine").filter(|_| study.has_fast_runs()) else {
        return Ok(());
    };
    let (theirs, others): (Vec<_>, Vec<_>) =
        study.contenders.iter().partition(|one| one.needs_ns3());
    let list =
        |all: &[&Contender], comma| Vec::from_iter(all.iter().map(|one| one.names())).join(comma);
    let example = if others.is_empty() { "aodv,orp".into() } else { list(&others, ",") };
    ensure!(
        theirs.is_empty(),
        "{}: the fast engine cannot run {}: ns-3's own protocols need the engine ns3. \
         Name others, as in --protocols {example}",
        engine.origin,
        list(&theirs, ", ")
    );
    for contender in others {
        if let (Protocol::Rust(own), Some(Protocol::Rust(peer))) =
            (contender.protocol, contender.peer)
        {
            Routing::new(*own).with_peer(*peer).context(contender.origin.clone())?;
        }
    }
    Ok(())
}

/// A setting that changes no run is a mistake.
pub fn check_effects(study: &Study, used: &BTreeSet<String>) -> Result<()> {
    let Some(idle) = study.settings.iter().find(|setting| !used.contains(&setting.key())) else {
        return Ok(());
    };
    let mend = match (idle.protocol, Key::find(&idle.name).and_then(|key| key.needs)) {
        (None, Some((other, values))) => format!("set {other} to {}", values.join(" or ")),
        (owner, _) => format!("add plain {} to the protocols", owner.map_or("", |p| p.name())),
    };
    bail!("{}: {} has no effect: remove it, or {mend}", idle.origin, idle.key())
}

pub fn check_scenario(
    contender: &Contender,
    scenario: &BTreeMap<&str, String>,
    chosen: &Chosen,
) -> Result<()> {
    let number = |name| scenario.get(name).and_then(|value| value.parse::<f64>().ok());
    // The defaults fit together, so the user has set one of the keys that do not.
    let origin = |names: &[&str]| {
        let setting = names.iter().find_map(|name| chosen.get(*name));
        setting.map_or("the study".into(), |(setting, _)| setting.origin.clone())
    };
    let is_fast = scenario["engine"] == "fast";
    let mut radio = Scenario::default();
    ["channel", "radio", "bitrate"]
        .into_iter()
        .try_for_each(|key| radio.set(key, &scenario[key]))?;
    radio.check().context(origin(&["radio"]))?;
    _ = manet_fast::radio_of(&radio).context(origin(&["bitrate"]))?;
    ensure!(
        is_fast || scenario["bitrate"] != "auto" || scenario["rts"] == "false",
        "{}: with the bitrate auto, ns-3 repeats an RTS without end: fix the bitrate, or take the engine fast",
        origin(&["rts"])
    );
    ensure!(
        is_fast || number("nodes") <= Some(MOST_NS3_NODES),
        "{}: ns-3 takes at most {MOST_NS3_NODES} nodes, and there are {}: take the engine fast",
        origin(&["nodes", "movement"]),
        scenario["nodes"]
    );
    let ours = contender.protocol.is_rust() && contender.peer.is_none_or(|peer| peer.is_rust());
    match (scenario["traffic"].as_str(), contender.names()) {
        ("tcp", _) if is_fast => {
            bail!("{}: the fast engine has no TCP: take the engine ns3", origin(&["traffic"]))
        }
        ("tcp", name) if name == "ns3-dsr" => {
            bail!("{}: ns3-dsr cannot be measured with TCP: remove it", origin(&["traffic"]))
        }
        ("multicast", name) if !ours => {
            bail!("{}: {name} has no multicast groups: remove it", origin(&["traffic"]))
        }
        _ => {}
    }
    ensure!(
        contender.names() != "ns3-dsr" || number("nodes") <= Some(MOST_NS3_DSR_NODES),
        "{}: ns3-dsr takes at most {MOST_NS3_DSR_NODES} nodes, and there are {}: \
         remove it, or take fewer nodes",
        origin(&["nodes", "movement"]),
        scenario["nodes"]
    );
    ensure!(
        number("members") <= number("nodes"),
        "{}: the group has more members than there are nodes: lower members",
        origin(&["members", "nodes", "movement"])
    );
    ensure!(
        !chosen.contains_key("min-speed")
            || number("speed") == Some(0.0)
            || number("min-speed") <= number("speed"),
        "{}: min-speed is above speed: lower it",
        origin(&["min-speed"])
    );
    let factors = ["rate", "flows", "duration", "members"];
    let packets: f64 = factors.into_iter().filter_map(number).product();
    ensure!(
        packets <= MOST_PACKETS,
        "{}: a run would send {packets:.0} packets, and the limit is {MOST_PACKETS}: \
         lower rate, flows or duration",
        origin(&factors)
    );
    Ok(())
}
