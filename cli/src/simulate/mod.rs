//! `manet simulate`: one run in the fast engine. It has the arguments and the output of
//! `rust-manet-benchmark`, so that a study starts both alike.

mod stall;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::{Arg, ArgMatches, Command};
use manet_core::{Descriptor, Duration, Instant, catch_panic, millis};
use manet_fast::{Routing, Simulation};
use manet_scenario::{Bitrate, Key, Scenario, Standard};
use manet_study::plugin::{self, Plugin};
use manet_study::text::spell;

use crate::support::text::print;
use crate::support::{processes, protocol};
use stall::StallAlarm;

/// How much simulated time passes between two signs of life.
const STRIDE: Duration = millis(10);

#[derive(clap::Args)]
pub struct Arguments {
    /// One of ours, the path of your own, or oracle
    #[arg(long, default_value = "aodv")]
    protocol: String,
    /// Another protocol, for every second node
    #[arg(long, value_name = "PROTOCOL")]
    peer: Option<String>,
    /// A parameter of the protocol, and of a peer that has it, or an attribute of the host; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Load a protocol of your own, so that its name can be used
    #[arg(long, value_name = "LIBRARY")]
    plugin: Vec<PathBuf>,
    /// The run number, which chooses the movement and the flows
    #[arg(long, alias = "RngRun", default_value = "1")]
    run: u64,
    /// Print the percentage done, as it grows, and fail if simulated time stands still
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "1", value_parser = ["1"], hide_possible_values = true)]
    progress: Option<String>,
    /// A study's runs have it
    #[arg(long, hide = true, value_parser = ["fast"])]
    engine: Option<String>,
    #[command(flatten)]
    keys: Keys,
}

/// The scenario's keys that were given, with their values.
struct Keys(Vec<(&'static str, String)>);

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    catch_panic(|| simulate(arguments))?
}

fn simulate(arguments: &Arguments) -> Result<ExitCode> {
    let mut simulation = Simulation::new(scenario(arguments)?, &routing(arguments)?)?;
    if arguments.progress.is_some() {
        run_with_progress(&mut simulation)?;
    }
    let mut totals = simulation.finish()?;
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    totals.extend(
        processes::field(&status, "VmHWM").map(|kb| ("peak_mb".into(), (kb / 1024) as f64)),
    );
    totals.insert("cpu_s".into(), stall::cpu_time().as_micros() as f64 / 1e6);
    let words = Vec::from_iter(totals.iter().map(|(name, value)| format!("{name}={value}")));
    print(&(words.join(" ") + "\n"))
}

fn scenario(Arguments { keys: Keys(given), run, engine, .. }: &Arguments) -> Result<Scenario> {
    let mut scenario = Scenario { run: *run, ..Scenario::default() };
    for (name, text) in given {
        // A study has checked its keys, and may have scaled its field beyond their limits.
        Key::find(name).filter(|_| engine.is_none()).map(|key| key.read(text)).transpose()?;
        scenario.set(name, text)?;
    }
    if scenario.radio != Standard::B && given.iter().all(|(name, _)| *name != "bitrate") {
        scenario.bitrate = Bitrate::Auto;
    }
    Ok(scenario)
}

fn routing(arguments: &Arguments) -> Result<Routing> {
    let offered = env::var_os(manet_plugin::VARIABLE).unwrap_or_default();
    for library in env::split_paths(&offered).chain(arguments.plugin.clone()) {
        if !library.as_os_str().is_empty() {
            Plugin::load(&library)?;
        }
    }
    if arguments.protocol == "oracle" {
        ensure!(arguments.set.is_empty(), "oracle has no parameters");
        ensure!(arguments.peer.is_none(), "oracle shares a network with no other protocol");
        return Ok(Routing::oracle());
    }
    let protocol = find(&arguments.protocol)?;
    let mut routing = Routing::new(protocol);
    for text in &arguments.set {
        let (name, value) = text
            .split_once('=')
            .with_context(|| format!("{text:?} is no setting: write NAME=VALUE"))?;
        routing.set(&spell(&protocol, name, &Routing::ATTRIBUTES)?, value)?;
    }
    match &arguments.peer {
        Some(peer) => routing.with_peer(find(peer)?),
        None => Ok(routing),
    }
}

fn find(name: &str) -> Result<Descriptor> {
    ensure!(!name.starts_with("ns3-"), "the fast engine cannot run {name}, which is ns-3's own");
    let loaded = plugin::loaded().into_iter().find(|own| own.descriptor.info.name == name);
    loaded.map_or_else(|| protocol::find(name), |own| Ok(own.descriptor))
}

fn run_with_progress(simulation: &mut Simulation) -> Result<()> {
    let alarm = StallAlarm::start(simulation.scenario());
    let (whole, mut now) = (simulation.scenario().end() - Instant::ZERO, Instant::ZERO);
    for percent in 1..=100 {
        let end = Instant::ZERO + whole * percent / 100;
        while now < end {
            now = end.min(now + STRIDE);
            simulation.run_until(now)?;
            alarm.note_progress();
        }
        if percent < 100 {
            writeln!(io::stdout(), "{percent}%")?;
        }
    }
    Ok(())
}

impl clap::Args for Keys {
    fn augment_args(command: Command) -> Command {
        command.args(Scenario::keys().map(|key| {
            let flag = Arg::new(key.name).long(key.name).value_name("VALUE");
            flag.allow_negative_numbers(true).help_heading("Scenario").help(key.describe())
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Keys {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |name| Some((name, matches.get_one::<String>(name)?.clone()));
        Ok(Self(Scenario::keys().filter_map(|key| given(key.name)).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
