//! The `manet` command.

mod protocols;
mod run;
mod support;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Routing protocols for mobile ad hoc networks
#[derive(Parser)]
#[command(name = "manet", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run an unedited simulation script on the Rust protocols
    Run(run::Arguments),
    /// List the protocols, or the parameters of one
    Protocols(protocols::Arguments),
}

fn main() -> ExitCode {
    match run() {
        Ok(code) => code,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> anyhow::Result<ExitCode> {
    let text = match Arguments::parse().command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Protocols(arguments) => protocols::list(&arguments)?,
    };
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::SUCCESS),
    }
}
