//! The `manet` command.

mod compare;
mod protocols;
mod run;
mod support;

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
    /// Compare protocols in ns-3, and write a report with plots
    Compare(compare::Arguments),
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
    match Arguments::parse().command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Protocols(arguments) => support::text::print(&protocols::list(&arguments)?),
    }
}
