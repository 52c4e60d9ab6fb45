//! The settings of a scenario. Flags, study files, the manual and the engines' own arguments all
//! derive from one table.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Error, Result, bail, ensure};
use manet_core::{Duration, Instant, secs};

use crate::key::Key;
use crate::key::Kind::{Choice, File, Real, Switch, Whole};
use crate::time::from_seconds;

/// The most nodes in a study, if its engine can take so many.
pub const MOST_NODES: u32 = 10_000;
/// A single run may have more. Their addresses are in one /16 network.
const MOST_NODES_IN_A_RUN: u32 = 60_000;
/// How long a run goes on after its traffic.
const AFTER_TRAFFIC: Duration = secs(5);

/// Declares the values of a key that takes a word.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident: $($variant:ident = $word:literal),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $(#[doc = concat!("`", $word, "`")] $variant),+
        }

        impl $name {
            const WORDS: &[&str] = &[$($word),+];
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(word: &str) -> Result<Self> {
                match word {
                    $($word => Ok(Self::$variant),)+
                    _ => bail!("{word:?} is not one of {}", Self::WORDS.join(", ")),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(Self::WORDS[*self as usize])
            }
        }
    };
}

/// Declares [`KEYS`] and [`Scenario`]. A key with no field is one that a study works out into others.
macro_rules! keys {
    ($(
        ($name:literal, $default:literal, $kind:expr, $help:literal) $(.$more:ident($($with:expr),*))*
        $(=> $field:ident: $type:ty)?;
    )+) => {
        /// Every key of a study's scenario. Each comes after the one that it needs.
        pub const KEYS: &[Key] = &[$(Key::new($name, $default, $kind, $help)$(.$more($($with),*))*),+];

        /// The settings of one run, in the units of their keys.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Scenario {
            $($(#[doc = concat!($help, ".")] pub $field: $type,)?)+
            /// The file of [`WAYPOINTS`].
            pub waypoints: PathBuf,
            /// The run number, which chooses the movement and the flows.
            pub run: u64,
            /// The seed that all runs share: ns-3's `RngSeed`.
            pub seed: u32,
        }

        impl Default for Scenario {
            fn default() -> Self {
                Self {
                    $($($field: $default.parse().expect("a default is valid"),)?)+
                    waypoints: PathBuf::new(),
                    run: 1,
                    seed: 1,
                }
            }
        }

        impl Scenario {
            /// Sets one of its [`keys`](Self::keys), as the argument `--NAME=TEXT` of a run does.
            pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
                let read = || Key::find(name).expect("it is in the table").read_for_run(text);
                match name {
                    $($($name => self.$field = read()?.parse()?,)?)+
                    _ if name == WAYPOINTS.name => self.waypoints = text.into(),
                    _ => bail!("a run has no key {name:?}"),
                }
                Ok(())
            }

            /// The value of one of its [`keys`](Self::keys), for an engine in another language.
            pub fn get(&self, name: &str) -> Option<String> {
                match name {
                    $($($name => Some(self.$field.to_string()),)?)+
                    _ => (name == WAYPOINTS.name).then(|| self.waypoints.display().to_string()),
                }
            }
        }
    };
}

choice! {
    /// How nodes move.
    Mobility: Waypoint = "waypoint", SteadyWaypoint = "steady-waypoint", GaussMarkov = "gauss-markov",
    Grid = "grid", Line = "line", File = "file"
}
choice! {
    /// How signals spread.
    Channel: Range = "range", TwoRay = "two-ray", Ns2 = "ns2", Fading = "fading",
    LogDistance = "log-distance"
}
choice! {
    /// The PHY of 802.11.
    Standard: A = "a", B = "b", G = "g", P = "p"
}
choice! {
    /// What the flows are.
    Traffic: Cbr = "cbr", Tcp = "tcp", Multicast = "multicast"
}

/// The rate of data frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bitrate {
    /// Minstrel chooses it for each neighbour.
    Auto,
    /// In Mbit/s.
    Fixed(f64),
}

impl FromStr for Bitrate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(if text == "auto" { Self::Auto } else { Self::Fixed(text.parse()?) })
    }
}

impl fmt::Display for Bitrate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Fixed(mbps) => mbps.fmt(f),
        }
    }
}

const BITRATES: &[&str] = &[
    "auto", "1", "2", "3", "4.5", "5.5", "6", "9", "11", "12", "18", "24", "27", "36", "48", "54",
];
const GENERATED: &[&str] = Mobility::WORDS.split_at(5).0;
const ROAMING: &[&str] = Mobility::WORDS.split_at(3).0;
const PAUSING: &[&str] = Mobility::WORDS.split_at(2).0;
const DATAGRAMS: &[&str] = &["cbr", "multicast"];

keys! {
    ("engine", "ns3", Choice(&["ns3", "fast"]), "The simulator").omitting_default();
    ("mobility", "waypoint", Choice(Mobility::WORDS), "How nodes move") => mobility: Mobility;
    ("nodes", "50", Whole(2, MOST_NODES), "How many nodes there are").with("mobility", GENERATED)
        => nodes: u32;
    ("width", "1500", Real(1.0, 1e6), "The field's width").of("m").with("mobility", ROAMING)
        => width: f64;
    ("height", "300", Real(1.0, 1e6), "The field's height").of("m").with("mobility", ROAMING)
        => height: f64;
    ("field-nodes", "", Whole(2, MOST_NODES), "The nodes that the field is meant for; for other numbers it is scaled to the same density").with("mobility", ROAMING);
    ("speed", "20", Real(0.0, 1000.0), "The top speed; with 0 nodes stand still").of("m/s").with("mobility", ROAMING)
        => speed: f64;
    ("min-speed", "1", Real(0.001, 1000.0), "The lowest speed, unless the top speed is lower").of("m/s").with("mobility", ROAMING)
        => min_speed: f64;
    ("pause", "0", Real(0.0, 86400.0), "The time spent at each waypoint").of("s").with("mobility", PAUSING)
        => pause: f64;
    ("alpha", "0.85", Real(0.0, 1.0), "How much of its course a node keeps each second").with("mobility", &["gauss-markov"])
        => alpha: f64;
    ("spacing", "200", Real(1.0, 1e5), "The distance between neighbours").of("m").with("mobility", &["grid", "line"])
        => spacing: f64;
    ("movement", "", File, "An ns-2 movement file, in whose name {run} stands for the run number").with("mobility", &["file"]);
    ("channel", "range", Choice(Channel::WORDS), "How signals spread") => channel: Channel;
    ("range", "250", Real(10.0, 1e4), "The radio's range").of("m") => range: f64;
    ("radio", "b", Choice(Standard::WORDS), "The PHY of 802.11").omitting_default() => radio: Standard;
    ("bitrate", "2", Choice(BITRATES), "The rate of data frames; auto is Minstrel, and a study's default for all radios but b").of("Mbit/s")
        => bitrate: Bitrate;
    ("signal-error", "0", Real(0.0, 30.0), "The standard deviation of each radio's offset in the signal strength that it measures, and of each frame's noise; above 0, it measures whole dB").of("dB").omitting_default()
        => signal_error: f64;
    ("rts", "false", Switch, "Whether RTS and CTS precede unicast frames") => rts: bool;
    ("traffic", "cbr", Choice(Traffic::WORDS), "What the flows are") => traffic: Traffic;
    ("flows", "20", Whole(1, 10_000), "How many flows there are") => flows: u32;
    ("members", "10", Whole(2, MOST_NODES), "How many nodes the group has").with("traffic", &["multicast"])
        => members: u32;
    ("rate", "4", Real(0.001, 1e4), "How often a flow sends").of("packets/s").with("traffic", DATAGRAMS)
        => rate: f64;
    ("size", "64", Whole(1, 2000), "A datagram's payload").of("bytes").with("traffic", DATAGRAMS)
        => size: u32;
    ("segment", "1024", Whole(64, 1460), "A segment's payload").of("bytes").with("traffic", &["tcp"])
        => segment: u32;
    ("warmup", "30", Real(0.0, 86400.0), "The time before traffic starts").of("s") => warmup: f64;
    ("duration", "100", Real(0.1, 86400.0), "How long traffic lasts").of("s") => duration: f64;
    ("deadline", "0.25", Real(0.001, 86400.0), "A packet that arrives later is not in time").of("s").omitting_default()
        => deadline: f64;
}

/// What a study turns its key `movement` into.
pub const WAYPOINTS: Key =
    Key::new("waypoints", "", File, "With mobility=file: lines of node, nanoseconds, x and y");

impl Scenario {
    /// The keys that a single run takes.
    pub fn keys() -> impl Iterator<Item = &'static Key> {
        let scenario = Self::default();
        KEYS.iter().chain([&WAYPOINTS]).filter(move |key| scenario.get(key.name).is_some())
    }

    /// When the first flow may start.
    pub fn traffic_start(&self) -> Instant {
        Instant::ZERO + from_seconds(self.warmup)
    }

    /// When the applications stop sending.
    pub fn traffic_end(&self) -> Instant {
        self.traffic_start() + from_seconds(self.duration)
    }

    /// When the run ends.
    pub fn end(&self) -> Instant {
        self.traffic_end() + AFTER_TRAFFIC
    }

    /// The lowest and the top speed.
    pub(crate) fn speed_range(&self) -> (f64, f64) {
        (self.min_speed.min(self.speed), self.speed)
    }

    /// Refuses what no engine can run. A study has narrower limits, and checks them itself.
    pub fn check(&self) -> Result<()> {
        ensure!(
            (2..=MOST_NODES_IN_A_RUN).contains(&self.nodes),
            "--nodes must be from 2 to {MOST_NODES_IN_A_RUN}"
        );
        ensure!(
            self.traffic != Traffic::Multicast || (1..=self.nodes).contains(&self.members),
            "--members must be from 1 to --nodes"
        );
        ensure!((1..=2000).contains(&self.size), "--size must be from 1 to 2000");
        ensure!(
            self.rate > 0.0 && self.duration > 0.0 && self.range > 0.0,
            "--rate, --duration and --range must be more than 0"
        );
        ensure!(
            self.channel != Channel::Ns2 || self.radio == Standard::B,
            "the channel ns2 has the times of 802.11b, so it needs the radio b"
        );
        ensure!(
            self.mobility != Mobility::File || !self.waypoints.as_os_str().is_empty(),
            "--mobility=file needs --waypoints"
        );
        ensure!(self.alpha <= 1.0, "--alpha must be from 0 to 1");
        let moves_by = |model| self.mobility == model && self.speed > 0.0;
        ensure!(
            !moves_by(Mobility::Waypoint) || self.width + self.height > 0.0,
            "waypoint needs a --width or a --height above 0"
        );
        ensure!(
            !moves_by(Mobility::SteadyWaypoint)
                || self.min_speed > 0.0 && (self.width, self.height) != (1.0, 1.0),
            "steady-waypoint needs a --min-speed above 0, and a --width or a --height above 1"
        );
        Ok(())
    }
}
