//! `manet compare`: the arguments and the printing of a study, which `manet_study` carries out.

mod flags;
mod progress;
mod terminal;

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, thread};

use anyhow::{Result, bail, ensure};
use manet_study::{Batch, Engines, Job, Planned, Results, Study, ready};

use crate::support::libraries;
use crate::support::text::{print, printable};
use flags::Flags;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("mode").args(["list", "show", "prepare", "job", "report"]))]
pub struct Arguments {
    /// A study file, or the name of a ready study. Flags override it
    /// [default: demo, if there are no flags either]
    study: Option<PathBuf>,
    /// The folder for the results [default: one in manet-results, named after the settings]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many runs to make at once [default: one for each core]
    #[arg(long, short = 'j', value_name = "N")]
    parallel: Option<NonZero<usize>>,
    /// List the ready studies
    #[arg(long)]
    list: bool,
    /// Check the study and print it as a file, and run nothing
    #[arg(long)]
    show: bool,
    /// Write the runs as jobs for GNU parallel and Slurm, and run nothing
    #[arg(long)]
    prepare: bool,
    /// Make one of the runs that --prepare wrote
    #[arg(long, value_name = "KEY", requires = "out", conflicts_with = "study")]
    job: Option<String>,
    /// Make the report from the runs that DIR has, and run nothing
    #[arg(long, requires = "out", conflicts_with = "study")]
    report: bool,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    if arguments.list {
        return print(&terminal::ready_studies());
    }
    let out = arguments.out.as_deref();
    if let Some(out) = out.filter(|_| arguments.report || arguments.job.is_some()) {
        ensure!(arguments.flags.is_empty(), "--job and --report take their settings from --out");
        return arguments.job.as_ref().map_or_else(|| report(out), |key| run_job(out, key));
    }

    let mut study = match &arguments.study {
        Some(path) => Study::open(path)?,
        None if arguments.flags.is_empty() => Study::ready(ready::DEFAULT)?,
        None => Study::new("Routing protocols compared")?,
    };
    arguments.flags.apply(&mut study)?;
    let planned = Planned::new(&study)?;
    warn(planned.warnings());
    if arguments.show {
        return print(&study.to_toml());
    }
    let engine = engines(planned.jobs())?;
    let batch = Batch::new(planned, &engine, out)?;
    warn(batch.warnings());
    if arguments.prepare {
        return print(&batch.write_scripts(&env::current_exe()?)?);
    }

    let workers =
        arguments.parallel.or(thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let (count, saved, place) = (batch.to_make(), batch.saved(), batch.folder().display());
    eprintln!(
        "manet: {} to make, {workers} at a time; {saved} saved in {place}",
        if count == 1 { "1 run".into() } else { format!("{count} runs") }
    );
    progress::run(&batch, &engine, workers)?;
    report(batch.folder())
}

/// Those that the jobs need. ns-3 is the program that `MANET_BENCHMARK` names, or else the installed one.
fn engines<'a>(jobs: impl Iterator<Item = &'a Job>) -> Result<Engines> {
    let (fast, ns3): (Vec<_>, Vec<_>) = jobs.partition(|job| job.is_fast());
    let mut engines = Engines::default();
    if !fast.is_empty() {
        engines = engines.with_fast(env::current_exe()?)?;
    }
    if ns3.is_empty() {
        return Ok(engines);
    }
    engines.with_ns3(match env::var_os("MANET_BENCHMARK").filter(|name| !name.is_empty()) {
        Some(name) => name.into(),
        None => libraries::NS3.prefix()?.join("lib/rust-manet/rust-manet-benchmark"),
    })
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        eprintln!("warning: {}", printable(warning));
    }
}

fn run_job(out: &Path, key: &str) -> Result<ExitCode> {
    let batch = Batch::single(out, key)?;
    warn(batch.warnings());
    let has_failed =
        batch.to_make() > 0 && progress::run(&batch, &engines(batch.jobs().iter())?, 1)? > 0;
    Ok(if has_failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// It fails, with the report written, if a run has no result.
fn report(folder: &Path) -> Result<ExitCode> {
    let results = Results::read(folder)?;
    let page = results.write_report()?;
    print(&terminal::results(&results))?;
    eprintln!("manet: the report is {}", page.display());
    if let Some(first) = results.first_recording() {
        eprintln!("manet: runs.csv names each run's recordings, such as {}", first.display());
    }
    match results.shortfall() {
        None => Ok(ExitCode::SUCCESS),
        Some(shortfall) => bail!("{shortfall} The study's command makes them again"),
    }
}
