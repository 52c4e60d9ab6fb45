//! What is reported of a run, from the totals that the simulator prints.

use anyhow::{Context, Result};

pub use manet_scenario::{CAUSES, Totals};

use crate::text::suggest;

pub struct Measure {
    /// In studies, and in the CSV files' headings.
    pub name: &'static str,
    pub title: &'static str,
    /// The unit in tables and plots, and how many of the CSV files' units it is.
    pub unit: &'static str,
    pub scale: f64,
    pub decimals: usize,
    pub definition: &'static str,
    formula: Formula,
}

enum Formula {
    Total(&'static str),
    Ratio(&'static [&'static str], &'static str),
    Percent(&'static str, &'static str),
    /// The percentage of a part in its whole.
    Share(&'static str, &'static str),
}

use Formula::{Percent, Ratio, Share, Total};

/// The columns of the table in the terminal, unless a study names others.
pub const USUAL: [&str; 7] = [
    "delivery",
    "delivery_reachable",
    "in_time",
    "delay_p95_ms",
    "overhead_bytes",
    "stretch",
    "cpu_s",
];

const fn measure(
    name: &'static str,
    (title, unit, decimals): (&'static str, &'static str, usize),
    formula: Formula,
    definition: &'static str,
) -> Measure {
    Measure { name, title, unit, scale: 1.0, decimals, definition, formula }
}

#[rustfmt::skip]
pub const ALL: &[Measure] = &[
    measure("delivery", ("Delivered", "%", 2), Share("delivered", "sent"),
        "Packets that arrived, each counted once, as a share of those sent."),
    measure("delivery_reachable", ("Delivered of reachable", "%", 2), Share(ARRIVED_WITH_PATH, "reachable"),
        "Of the packets that had a path of hops within range when they were sent, the share that arrived."),
    measure("in_time", ("In time", "%", 2), Share("delivered_in_time", "reachable"),
        "Of the same packets, the share that arrived within the deadline, and before the run ended."),
    measure("delay_p50_ms", ("Median delay", "ms", 1), Total("p50_ms"),
        "The median time from sending to arrival, over the packets that arrived."),
    measure("delay_p95_ms", ("p95 delay", "ms", 1), Total("p95_ms"),
        "Its 95th percentile. A protocol that holds packets which others drop has longer delays for it."),
    measure("delay_p99_ms", ("p99 delay", "ms", 1), Total("p99_ms"), "Its 99th percentile."),
    measure("delay_mean_ms", ("Mean delay", "ms", 1), Total("mean_ms"), "Its mean."),
    measure("throughput_kbps", ("Throughput", "kbit/s", 1), Total("throughput_kbps"),
        "The payload that all applications received while the traffic lasted, over that time. A multicast packet counts at each member."),
    measure("overhead_packets", ("Control packets", "", 0), Total("control_frames"),
        "Frames without a packet of the traffic that were handed to the MAC, at every hop and from the start of the run. ARP counts."),
    Measure { scale: 1000.0, ..measure("overhead_bytes", ("Overhead", "kB", 0), Total("overhead_bytes"),
        "The bytes of those frames with their LLC, IP and UDP headers, and of routing headers on the traffic.") },
    measure("stretch", ("Stretch", "", 2), Ratio(&["hops"], "fewest_hops"),
        "The nodes that had transmitted a packet when it arrived, over the hops of its shortest path when it was sent. Both are summed over the packets that had a path and arrived. With multicast or flooding, the nodes on other branches count too."),
    measure("discovery_ms", ("Discovery", "ms", 1), Total("discovery_ms"),
        "From a flow's first packet that has a path until any of its packets arrives, or else the run ends. It is the mean over the flows."),
    measure("transmissions", ("Frames per packet", "", 1), Ratio(&["data_frames", "control_frames"], "packets"),
        "All frames handed to the MAC from the start of the run, over the packets of the traffic. A multicast packet counts once here."),
    measure("on_air", ("On air per packet", "", 1), Ratio(&["frames_on_air"], "packets"),
        "The same with the MAC's retries, acknowledgments, RTS and CTS."),
    measure("looped", ("Looped", "%", 2), Share("looped", "packets"),
        "Packets that a node transmitted again after another node had. That includes a second try, after a lost acknowledgment, of one that had gone on."),
    measure("twice", ("Twice", "%", 2), Percent("duplicates", "sent"),
        "Further copies that arrived, as a share of the packets sent."),
    measure("cpu_s", ("CPU", "s", 1), Total("cpu_s"),
        "The processor time of the whole run, the radio's simulation included. It varies with the machine and its load."),
    measure("peak_mb", ("Memory", "MB", 0), Total("peak_mb"), "The run's largest resident memory."),
    measure("fairness", ("Fairness", "", 3), Total("fairness"),
        "Jain's index over the flows, of the share that arrived of each one's packets that had a path. It is 1 if all have the same share."),
];

/// The total by whose absence a run is known to be from before the corrections.
const ARRIVED_WITH_PATH: &str = "delivered_reachable";

/// A measure that old results hold by another definition.
pub struct Correction {
    pub measure: &'static str,
    /// The kinds of traffic for which the definitions differ.
    pub traffic: &'static [&'static str],
    /// What the old figure does.
    pub fault: &'static str,
}

#[rustfmt::skip]
pub const CORRECTIONS: &[Correction] = &[
    Correction { measure: "delivery", traffic: &["tcp"],
        fault: "leaves out the segments for which their source had no route" },
    Correction { measure: "delivery_reachable", traffic: &["cbr", "tcp", "multicast"],
        fault: "also counts the arrivals of packets that had no path, so it can pass 100% and hide losses" },
    Correction { measure: "throughput_kbps", traffic: &["cbr", "multicast"],
        fault: "also counts what arrived after the traffic's time, so it can pass the radio's rate" },
];

/// Whether a run was measured before the corrections.
pub fn is_old(totals: &Totals) -> bool {
    !totals.contains_key(ARRIVED_WITH_PATH)
}

pub fn find(name: &str) -> Result<&'static Measure> {
    ALL.iter().find(|measure| measure.name.eq_ignore_ascii_case(name)).with_context(|| {
        let names = Vec::from_iter(ALL.iter().map(|measure| measure.name));
        format!("there is no measure {name:?}: {}", suggest(name, &names))
    })
}

impl Measure {
    /// None where it means nothing, as a delay does if nothing arrived.
    pub fn of(&self, totals: &Totals) -> Option<f64> {
        let total = |name: &&str| totals.get(*name).copied();
        let value = match &self.formula {
            Total(name) => total(name)?,
            Ratio(parts, whole) => parts.iter().map(total).sum::<Option<f64>>()? / total(whole)?,
            Share(ARRIVED_WITH_PATH, whole) if is_old(totals) => {
                100.0 * total(&"delivered")? / total(whole)?
            }
            Percent(part, whole) | Share(part, whole) => 100.0 * total(part)? / total(whole)?,
        };
        value.is_finite().then_some(value)
    }

    /// Whether it ends at 100%.
    pub fn is_share(&self) -> bool {
        matches!(self.formula, Share(..))
    }

    pub fn heading(&self) -> String {
        format!("{} {}", self.title, self.unit).trim_end().into()
    }
}

/// A run's lost packets by cause.
pub fn losses(totals: &Totals) -> impl Iterator<Item = (&str, f64)> {
    totals.iter().filter_map(|(name, count)| Some((name.strip_prefix("lost:")?, *count)))
}
