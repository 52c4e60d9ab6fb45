//! `manet run`: a simulator's script, unedited, on the Rust protocols.

mod ns2;
mod ns3;
mod program;
mod routing;

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use manet_record::Folder;
use manet_study::plugin;

use crate::support::text::time;
use crate::support::tool;
use routing::Routing;

#[derive(clap::Args)]
pub struct Arguments {
    /// An ns-3 script (.cc), a folder with the .cc files of one, or an ns-2 script (.tcl)
    script: PathBuf,
    /// The protocol to use in place of the script's, the path of your own, or `stock` for the simulator's own
    /// [default: the Rust protocol of the same name]
    #[arg(long, value_name = "NAME")]
    routing: Option<String>,
    /// Other commands call the protocol so, and so do many scripts' own arguments.
    #[arg(long, hide = true)]
    protocol: Option<String>,
    /// A parameter of the protocol that --routing names, or a variable of the ns-2 agent, such as PacketType
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// End each simulation at this simulated time at the latest, such as 30s
    #[arg(long, value_name = "TIME", value_parser = time)]
    stop: Option<Duration>,
    /// After each simulation, print what it delivered and the protocol's counters
    #[arg(long)]
    stats: bool,
    /// Record each node in this folder, for `manet replay`
    #[arg(long, value_name = "DIR")]
    record: Option<PathBuf>,
    /// The script's own arguments
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

/// Starts a simulator with what both kinds take from the environment. It returns only if that fails.
fn hand_over(arguments: &Arguments, routing: &Routing, command: &mut Command) -> Result<ExitCode> {
    command.env("MANET_SET", &routing.settings);
    if let Some(folder) = &arguments.record {
        Folder::create(folder)?;
        // A script may change its working folder.
        command.env("MANET_RECORD", std::path::absolute(folder)?);
    }
    if let [own] = plugin::loaded()[..] {
        plugin::offer(command, [&*own.library].into_iter())?;
    }
    Err(tool::hand_over(command.args(&arguments.arguments)))
}

/// Returns only if the script does not start.
pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    if let Some(name) = &arguments.protocol {
        bail!(
            "write --routing {name} to choose the protocol, or put --protocol after -- if it is the script's own argument"
        );
    }
    let script = &arguments.script;
    let extension = script.extension().and_then(OsStr::to_str).unwrap_or_default();
    let is_ns2 = ns2::EXTENSIONS.contains(&extension) && !script.is_dir();
    let attributes =
        [manet_study::HOST_ATTRIBUTES, &["HideFromFlowMonitor", "SignalError"]].concat();
    let variables: &[&str] = if is_ns2 { &ns2::VARIABLES } else { &attributes };
    let routing = &Routing::new(arguments.routing.as_deref(), &arguments.set, variables)?;
    let found = script.metadata().with_context(|| format!("cannot read {}", script.display()))?;
    if is_ns2 {
        ns2::run(arguments, routing)
    } else if found.is_dir() || ns3::EXTENSIONS.contains(&extension) {
        ns3::run(arguments, routing)
    } else {
        bail!("{} is not a script: its name must end in .cc, .cpp or .tcl", script.display())
    }
}
