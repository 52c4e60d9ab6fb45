//! Runs other programs.

use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use anyhow::{Context, Error, Result, bail};

/// Runs a step of a build, and shows what it printed only if it fails.
pub fn run_quietly(command: &mut Command) -> Result<()> {
    let (mut reader, writer) = io::pipe()?;
    let child = command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn();
    // The command holds the pipe open until it is given other streams.
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = child.with_context(|| cannot_start(command))?;
    let mut output = Vec::new();
    reader.read_to_end(&mut output)?;
    if !child.wait()?.success() {
        io::stderr().write_all(&output)?;
        bail!("{} failed, for the reason above", command.get_program().display());
    }
    Ok(())
}

/// Turns this process into the command, whose streams, signals and exit code are then the user's.
/// It returns only if that fails.
pub fn hand_over(command: &mut Command) -> Error {
    Error::new(command.exec()).context(cannot_start(command))
}

pub fn cannot_start(command: &Command) -> String {
    format!("cannot start {}", command.get_program().display())
}
