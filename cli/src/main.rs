//! The `manet` command.

mod chat;
mod compare;
mod new;
mod play;
mod protocols;
mod replay;
mod run;
mod simulate;
mod support;
mod trace;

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
    /// Compare protocols in ns-3 or in the fast engine, and write a report with plots
    Compare(compare::Arguments),
    /// Make one run in the fast engine, and print its totals
    Simulate(simulate::Arguments),
    /// Print what a protocol does on a network from an edge list
    Trace(trace::Arguments),
    /// Play with a live network in the browser
    Play(play::Arguments),
    /// Chat over several hops with other processes
    Chat(chat::Arguments),
    /// Rerun a recorded node, and show its tables at any time
    Replay(replay::Arguments),
    /// Make a crate for a protocol of your own
    New(new::Arguments),
    /// List the protocols, or the parameters of one
    Protocols(protocols::Arguments),
    #[command(hide = true)]
    Guard(support::guard::Arguments),
}

fn main() -> ExitCode {
    match run() {
        Ok(code) => code,
        Err(error) if support::text::reader_has_left(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> anyhow::Result<ExitCode> {
    manet_study::launch::set_guard(support::tool::guarded_for);
    match Arguments::parse().command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Trace(arguments) => trace::run(&arguments),
        Command::Play(arguments) => play::run(&arguments),
        Command::Chat(arguments) => chat::run(&arguments),
        Command::Replay(arguments) => replay::run(&arguments),
        Command::New(arguments) => new::run(&arguments),
        Command::Protocols(arguments) => support::text::print(&protocols::list(&arguments)?),
        Command::Guard(arguments) => support::guard::run(&arguments),
    }
}
