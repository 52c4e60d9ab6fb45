//! Finds what lets a study run, but may make its figures mean something else than its author thinks.

use std::collections::BTreeMap;

use anyhow::Result;
use manet_core::{Addr, Descriptor, catch_panic, secs};
use manet_sim::Network;

use super::Chosen;
use crate::movement::Traits;
use crate::study::{Contender, Protocol};

/// The share of the traffic's time for which a movement file may leave the nodes standing.
const STILL_SHARE: f64 = 0.1;
/// Light takes 7 µs for so many metres, which is most of a slot of 802.11a.
const LONG_RANGE: f64 = 2000.0;

/// One for each topic and subject, however many runs and sweeps meet it. None if a trial found nothing.
#[derive(Default)]
pub struct Warnings(BTreeMap<(&'static str, String), Option<String>>);

impl Warnings {
    pub fn finish(self) -> Vec<String> {
        self.0.into_values().flatten().collect()
    }

    pub fn check_scenario(
        &mut self,
        contender: &Contender,
        scenario: &BTreeMap<&str, String>,
        chosen: &Chosen,
    ) {
        if scenario["channel"] == "ns2" && !chosen.contains_key("rts") {
            let text = "ns-2 sends RTS before each unicast frame by default, and this study does \
                        not: set rts to true, or to false if that is meant";
            self.0.insert(("rts", String::new()), Some(text.into()));
        }
        if scenario["engine"] == "fast"
            && scenario["range"].parse().is_ok_and(|m: f64| m > LONG_RANGE)
        {
            let text = format!(
                "in the fast engine signals take no time to travel, so with a range above \
                 {LONG_RANGE} m its delays are too short at fast bitrates"
            );
            self.0.insert(("range", String::new()), Some(text));
        }
        for protocol in contender.protocols().filter(|_| scenario["traffic"] == "multicast") {
            let (Protocol::Rust(descriptor), name) = (protocol, protocol.name()) else { continue };
            self.0.entry(("multicast", name.into())).or_insert_with(|| {
                lacks_multicast(descriptor).then(|| {
                    format!(
                        "{name} has no multicast groups, so its nodes deliver nothing to one: \
                         remove it"
                    )
                })
            });
        }
    }

    /// `pattern` is the file's name as the study gives it.
    pub fn check_movement(
        &mut self,
        pattern: &str,
        run: u32,
        traits: &Traits,
        scenario: &BTreeMap<&str, String>,
    ) -> Result<()> {
        let name = pattern.replace("{run}", &run.to_string());
        let mut warn = |topic, text: String| {
            self.0.entry((topic, pattern.into())).or_insert(Some(text));
        };
        let (warmup, duration): (f64, f64) =
            (scenario["warmup"].parse()?, scenario["duration"].parse()?);
        let (finish, slack) = (warmup + duration, STILL_SHARE * duration);
        let tidy = |seconds: f64| (seconds * 100.0).round() / 100.0;
        let traffic = format!("traffic runs from {warmup} s to {} s", tidy(finish));
        if let Some((start, end)) = traits.span {
            if start > warmup + slack {
                let mend = "unless that is a pause, subtract it from the file's times";
                let start = tidy(start);
                warn(
                    "start",
                    format!("{name} moves no node until {start} s, and {traffic}: {mend}"),
                );
            }
            if end < finish - slack {
                let mend = "the nodes come to a stand, so shorten the run or take a longer file";
                warn("end", format!("{name} ends at {} s, and {traffic}: {mend}", tidy(end)));
            }
        }
        if let Some(line) = traits.height {
            warn(
                "height",
                format!("{name}:{line}: heights are ignored, so all nodes are in one plane"),
            );
        }
        if let Some(line) = traits.disaster_area {
            warn(
                "status",
                format!(
                    "{name}:{line}: setdest is read as X Y SPEED STATUS, as BonnMotion writes it for \
                     DisasterArea. No node is switched off, and such a file starts each leg when it \
                     should end: `bm NSFile -d` writes the right times"
                ),
            );
        }
        Ok(())
    }
}

/// Tries it in memory, as a plugin cannot be asked: does a packet for a group reach a neighbour that
/// has long been a member? A protocol's fault is left for its runs to show.
fn lacks_multicast(protocol: &Descriptor) -> bool {
    let trial = || {
        let group = Addr::new(239, 0, 0, 1);
        let mut net = Network::builder(*protocol, 2).chain().checks(&[]).build().ok()?;
        net.join(0, group);
        net.join(1, group);
        net.run_for(secs(60));
        let packets = net.flow_to(0, group, secs(1), 30);
        net.run_for(secs(60));
        Some(packets.into_iter().all(|packet| !net.fate(packet).reached(1)))
    };
    catch_panic(trial).ok().flatten().unwrap_or(false)
}
