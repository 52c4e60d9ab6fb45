//! The simulators that can make a study's runs.

mod ns3;
mod program;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use self::program::Program;
use crate::digest::digest;
use crate::measures::Totals;
use crate::plan::{Build, FAST, Job};

/// A simulator. Several threads make runs with it at once.
pub trait Engine: Sync {
    /// What it is. A folder holds the results of one build only.
    fn build(&self) -> &Build;

    /// Fails if it would refuse a protocol's settings. These are the arguments of a [`Job`] that
    /// name the engine and the protocol, and set its parameters. It is asked before any run.
    fn check(&self, protocol: &[String]) -> Result<()>;

    /// Makes a run. The job's paths start in `folder`. `advance` hears of each further percent.
    fn run(&self, job: &Job, folder: &Path, advance: &mut dyn FnMut()) -> Result<Totals>;

    /// A line for a shell that makes the same run, to show with its failure.
    fn command_line(&self, job: &Job, folder: &Path) -> Result<String>;
}

/// ns-3, the fast engine, or both. A job goes to the one that its key `engine` names.
#[derive(Default)]
pub struct Engines {
    ns3: Option<Program>,
    fast: Option<Program>,
    build: Build,
}

impl Engines {
    /// Adds ns-3, by the path of `rust-manet-benchmark`.
    pub fn with_ns3(mut self, benchmark: PathBuf) -> Result<Self> {
        let program = Program::new(benchmark, None)?;
        let parts = [vec![program.path.clone()], ns3::libraries(&program.path)?].concat();
        self.build.fingerprint = fingerprint(&parts)?;
        self.build.ns3 =
            parts.iter().find_map(|part| ns3::version(part)).unwrap_or("unknown".into());
        self.build.rust_manet = env!("CARGO_PKG_VERSION").into();
        Ok(Self { ns3: Some(program), ..self })
    }

    /// Adds the fast engine, by the path of the command `manet`.
    pub fn with_fast(mut self, manet: PathBuf) -> Result<Self> {
        let program = Program::new(manet, Some("simulate"))?;
        self.build.fast = fingerprint(std::slice::from_ref(&program.path))?;
        self.build.rust_manet = env!("CARGO_PKG_VERSION").into();
        Ok(Self { fast: Some(program), ..self })
    }

    fn program(&self, is_fast: bool) -> Result<&Program> {
        match is_fast {
            true => {
                self.fast.as_ref().context("the study needs the fast engine, which was not added")
            }
            false => self.ns3.as_ref().context("the study needs ns-3, which was not added"),
        }
    }
}

impl Engine for Engines {
    fn build(&self) -> &Build {
        &self.build
    }

    fn check(&self, protocol: &[String]) -> Result<()> {
        let is_fast = protocol.iter().any(|word| word == FAST);
        let (program, words) = (self.program(is_fast)?, protocol.join(" "));
        match program.refusal(protocol)? {
            None => Ok(()),
            Some(reason) if is_fast => bail!("{reason}"),
            Some(reason) => bail!(
                "ns-3 refuses {words}: {reason}\n`{} --PrintAttributes=TYPE` lists the attributes of a type",
                program.path.display()
            ),
        }
    }

    fn run(&self, job: &Job, folder: &Path, advance: &mut dyn FnMut()) -> Result<Totals> {
        self.program(job.is_fast())?.run(job, folder, advance)
    }

    fn command_line(&self, job: &Job, folder: &Path) -> Result<String> {
        self.program(job.is_fast())?.command_line(job, folder)
    }
}

fn fingerprint(files: &[PathBuf]) -> Result<String> {
    let hashes = files.iter().map(|file| {
        let bytes = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
        Ok(digest([bytes]))
    });
    Ok(digest(hashes.collect::<Result<Vec<_>>>()?))
}
