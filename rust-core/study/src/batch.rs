//! Makes the runs that a folder lacks, on several cores, and saves each as it ends.

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use anyhow::{Context, Result, ensure};

use crate::cluster;
use crate::digest::digest;
use crate::engine::Engine;
use crate::folder::{Folder, Hold, Outcome, Record};
use crate::plan::{Build, Job, Plan};
use crate::planning::Planned;

/// The runs that are still to make in a folder. While it exists, the folder's plan can only grow.
pub struct Batch {
    folder: Folder,
    _hold: Hold,
    build: Build,
    jobs: Vec<Job>,
    saved: usize,
    warnings: Vec<String>,
}

/// What happens in [`Batch::run`].
pub enum Event<'a> {
    /// A run has got further by so many percent. Those of each run add up to 100.
    Advanced(u64),
    /// A run has given no result. That is saved once the listener returns.
    Failed {
        /// A line for a shell that makes the run.
        command: &'a str,
        /// What went wrong.
        message: &'a str,
    },
    /// A run's result or failure is saved. So many runs have now ended.
    Saved(usize),
}

impl Batch {
    /// Starts a study in the folder `out`, or goes on with it. With no `out`, it takes a folder in
    /// `manet-results` that is named after the study and its settings.
    pub fn new(planned: Planned, engine: &dyn Engine, out: Option<&Path>) -> Result<Self> {
        let Planned { name, mut plan, files, protocols } = planned;
        for (protocol, origin) in protocols {
            engine.check(&protocol).context(origin)?;
        }
        plan.build = engine.build().clone();
        let jobs = plan.jobs();
        let builds = [&plan.build.fingerprint, &plan.build.fast].into_iter();
        let identity =
            digest(jobs.iter().map(|(key, _)| key).chain(builds.filter(|hash| !hash.is_empty())));
        let default = Path::new("manet-results").join(format!("{name}-{}", &identity[..8]));
        let folder = Folder::new(out.unwrap_or(&default))?;
        let hold = folder.adopt(&plan, &files)?;
        Self::of(folder, hold, &plan, jobs)
    }

    /// One of the runs that [`Batch::write_scripts`] has handed out.
    pub fn single(out: &Path, key: &str) -> Result<Self> {
        let folder = Folder::new(out)?;
        let hold = folder.hold()?;
        let plan = folder.plan()?;
        let plan = plan.context("plan.json is missing or damaged: use --prepare again")?;
        let job = plan.jobs().into_iter().find(|(own, _)| own == key);
        let job =
            job.with_context(|| format!("the study has no job {key:?}: use --prepare again"))?;
        let batch = Self::of(folder, hold, &plan, vec![job])?;
        batch.jobs.iter().try_for_each(|job| batch.folder.check_inputs(job))?;
        Ok(batch)
    }

    fn of(folder: Folder, hold: Hold, plan: &Plan, all: Vec<(String, &Job)>) -> Result<Self> {
        let (jobs, warnings) = folder.still_to_make(plan, &all)?;
        let (build, saved) = (plan.build.clone(), all.len() - jobs.len());
        Ok(Self { folder, _hold: hold, build, jobs, saved, warnings })
    }

    /// The results' folder.
    pub fn folder(&self) -> &Path {
        &self.folder.path
    }

    /// The runs that are to make.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// How many they are.
    pub fn to_make(&self) -> usize {
        self.jobs.len()
    }

    /// How many others had a result already.
    pub fn saved(&self) -> usize {
        self.saved
    }

    /// A sentence on each damaged result, whose run is made again.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the runs as jobs for GNU parallel and Slurm, which start the command `manet` at this
    /// path. It returns the instructions for the user.
    pub fn write_scripts(&self, manet: &Path) -> Result<String> {
        cluster::prepare(&self.folder, manet, &Vec::from_iter(self.jobs.iter().map(Job::key)))
    }

    /// Makes the runs, so many at once, and returns how many failed. An error stops the study.
    pub fn run(
        &self,
        engine: &dyn Engine,
        workers: usize,
        listener: &(dyn Fn(Event) + Sync),
    ) -> Result<usize> {
        ensure!(
            self.jobs.iter().all(|job| engine.build().of(job) == self.build.of(job)),
            "the study in {} was planned with another build of rust-manet or ns-3: \
             every machine needs the same one",
            self.folder().display()
        );
        let queue = Mutex::new(self.jobs.iter());
        let (ended, failed) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || -> Result<()> {
            while let Some(job) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                let record = self.make(engine, job, listener)?;
                self.folder.save(&record)?;
                failed.fetch_add(usize::from(!record.is_result()), Relaxed);
                listener(Event::Saved(ended.fetch_add(1, Relaxed) + 1));
            }
            Ok(())
        };
        thread::scope(|scope| {
            let count = workers.max(1).min(self.jobs.len());
            let threads = Vec::from_iter((0..count).map(|_| scope.spawn(work)));
            threads.into_iter().try_for_each(|one| one.join().expect("a worker does not panic"))
        })?;
        Ok(failed.into_inner())
    }

    fn make(&self, engine: &dyn Engine, job: &Job, listener: &dyn Fn(Event)) -> Result<Record> {
        let mut left = 100;
        let result = engine.run(job, self.folder(), &mut || {
            listener(Event::Advanced(left.min(1)));
            left -= left.min(1);
        });
        listener(Event::Advanced(left));
        let outcome = match result {
            Ok(totals) => Outcome::Totals(totals),
            Err(error) => {
                let command = engine.command_line(job, self.folder())?;
                let message = format!("{error:#}").trim_end().to_owned();
                listener(Event::Failed { command: &command, message: &message });
                Outcome::Failure { command, message }
            }
        };
        Ok(Record { build: self.build.of(job).into(), arguments: job.clone(), outcome })
    }
}
