//! `manet run`: a simulator's script, unedited, on the Rust protocols.

mod ns2;
mod ns3;
mod program;

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use manet_protocols::{REGISTRY, find};
use manet_record::Folder;

use crate::support::text::time;

#[derive(clap::Args)]
pub struct Arguments {
    /// An ns-3 script (.cc), a folder with the .cc files of one, or an ns-2 script (.tcl)
    script: PathBuf,
    /// The protocol to use in place of the script's, or `stock` for the simulator's own
    /// [default: the Rust protocol of the same name]
    #[arg(long, value_name = "NAME", value_parser = routing)]
    routing: Option<Routing>,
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

#[derive(Clone, Copy)]
enum Routing {
    Stock,
    Rust(&'static str),
}

fn routing(name: &str) -> Result<Routing, String> {
    if name.eq_ignore_ascii_case("stock") {
        return Ok(Routing::Stock);
    }
    let protocol = find(REGISTRY, name).map_err(|error| format!("{error}, or stock"))?;
    Ok(Routing::Rust(protocol.info.name))
}

impl Arguments {
    /// For `MANET_RECORD`. It is absolute, as a script may change its folder.
    fn recordings(&self) -> Result<PathBuf> {
        let Some(folder) = &self.record else { return Ok(PathBuf::new()) };
        Folder::create(folder)?;
        Ok(std::path::absolute(folder)?)
    }
}

/// Returns only if the script does not start.
pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let script = &arguments.script;
    let found = script.metadata().with_context(|| format!("cannot read {}", script.display()))?;
    match script.extension().and_then(OsStr::to_str) {
        _ if found.is_dir() => ns3::run(arguments),
        Some(extension) if ns3::EXTENSIONS.contains(&extension) => ns3::run(arguments),
        Some(extension) if ns2::EXTENSIONS.contains(&extension) => ns2::run(arguments),
        _ => bail!("{} is not a script: its name must end in .cc, .cpp or .tcl", script.display()),
    }
}
