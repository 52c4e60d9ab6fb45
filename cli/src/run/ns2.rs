//! Runs an ns-2 script inside `run.tcl`, which substitutes its routing agents.

use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::{env, io};

use anyhow::{Context, Result, bail};

use super::{Arguments, hand_over};
use crate::support::cache::{self, Entry};
use crate::support::{libraries, sources};

pub const EXTENSIONS: [&str; 2] = ["tcl", "ns"];

/// Below a prefix.
const DRIVER: &str = "lib/rust-manet/ns2/run.tcl";

/// What chooses the compiler and ns-2's headers.
const VARIABLES: [&str; 2] = ["NS2_SOURCE", "CXX"];

pub fn run(arguments: &Arguments, routing: &str) -> Result<ExitCode> {
    let stop = arguments.stop.map(|time| time.as_secs_f64().to_string());
    hand_over(
        arguments,
        Command::new("ns")
            .arg(prefix()?.join(DRIVER))
            .args([routing, &stop.unwrap_or_default(), if arguments.stats { "1" } else { "" }])
            .arg(&arguments.script),
    )
}

/// The prefix of `make install-ns2` if this binary is in one, or else one in the cache.
fn prefix() -> Result<PathBuf> {
    let installed = env::current_exe().ok().and_then(|me| Some(me.parent()?.parent()?.to_owned()));
    if let Some(prefix) = installed.filter(|prefix| prefix.join(DRIVER).exists()) {
        return Ok(prefix);
    }
    let choices = VARIABLES.map(|name| env::var_os(name).unwrap_or_default().into_vec());
    let key = cache::key(choices.into_iter().chain([sources::key().into_bytes()]));
    let entry = Entry::lock("ns2", &key)?;
    entry.get_or_fill(|prefix| {
        require_ns()?;
        let place = entry.path().display();
        eprintln!("manet: building the ns-2 agent in {place}, which takes a few minutes, once");
        libraries::build("bindings/ns2", &entry.scratch("build")?, prefix)
    })
}

/// Asked before the build, so that nobody waits for it in vain.
fn require_ns() -> Result<()> {
    match Command::new("ns").stdin(Stdio::null()).output() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            bail!("ns was not found: apt-get install ns2 libtclcl1-dev libotcl1-dev tcl-dev")
        }
        outcome => outcome.map(drop).context("cannot start ns"),
    }
}
