//! The files in `runs`: one for each job that has a result, and one for each that has failed.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Result, anyhow, bail};

use super::{Folder, Outcome, Record, format, mismatch};
use crate::plan::{Build, Job, Plan};

/// What has become of a plan's jobs so far.
#[derive(Default)]
pub struct Contents {
    /// By key.
    pub outcomes: BTreeMap<String, Outcome>,
    /// For each job whose result cannot be used, a sentence that names the file and the damage.
    pub damaged: BTreeMap<String, String>,
    /// The files in `runs` that are no part of the plan.
    pub strays: Vec<String>,
}

impl Folder {
    /// The intact results, of whatever plan.
    pub fn results(&self) -> Result<Vec<Record>> {
        let records =
            self.run_files()?.into_iter().filter_map(|name| self.record(&name).transpose());
        let records = records.collect::<Result<Vec<_>>>()?;
        Ok(records.into_iter().flatten().filter(Record::is_result).collect())
    }

    /// Fails if the folder has a result of the plan `before` that is no part of `plan`. With no plan
    /// before, that goes for every result.
    pub fn refuse_to_strand(&self, before: Option<&Plan>, plan: &Plan) -> Result<()> {
        let jobs = BTreeMap::from_iter(plan.jobs());
        let before = before.map(|plan| (&plan.build, BTreeMap::from_iter(plan.jobs())));
        for record in self.results()? {
            let key = record.arguments.key();
            let is_stray = |(build, jobs): &(&Build, BTreeMap<String, &Job>)| {
                record.build != build.of(&record.arguments) || !jobs.contains_key(&key)
            };
            let difference = if before.as_ref().is_some_and(is_stray) {
                continue;
            } else if !jobs.contains_key(&key) {
                mismatch::describe(&record.arguments, jobs.values().copied())
            } else if record.build != plan.build.of(&record.arguments) {
                "another build of rust-manet or ns-3".into()
            } else {
                continue;
            };
            bail!(
                "{} has results of {difference}: choose another --out, or delete that folder",
                self.path.display()
            );
        }
        Ok(())
    }

    pub fn contents(&self, plan: &Plan) -> Result<Contents> {
        let jobs = BTreeMap::from_iter(plan.jobs());
        let mut contents = Contents::default();
        for name in self.run_files()? {
            if jobs.contains_key(key_of(&name)) {
                self.take_in(&name, plan, &mut contents)?;
            } else if !is_failure(&name) {
                contents.strays.push(name);
            }
        }
        Ok(contents)
    }

    /// Those of the plan's jobs that have no result, and a warning for each damaged one, which is
    /// kept under another name.
    pub fn still_to_make(
        &self,
        plan: &Plan,
        jobs: &[(String, &Job)],
    ) -> Result<(Vec<Job>, Vec<String>)> {
        let (mut open, mut warnings) = (Vec::new(), Vec::new());
        for (key, job) in jobs {
            let (name, mut found) = (format!("{key}.json"), Contents::default());
            self.take_in(&name, plan, &mut found)?;
            if let Some(damage) = found.damaged.get(key) {
                warnings.push(format!("{damage} The run is made again."));
                let path = self.path.join("runs").join(name);
                // Another process may have done so already.
                _ = fs::rename(&path, path.with_extension("damaged"));
            }
            if !matches!(found.outcomes.get(key), Some(Outcome::Totals(_))) {
                open.push(Job::clone(job));
            }
        }
        Ok((open, warnings))
    }

    /// A failure has a file of its own, so that it never takes a result's place.
    pub fn save(&self, record: &Record) -> Result<()> {
        let (key, content) = (record.arguments.key(), format::encode(record)?);
        let failure = format!("runs/{key}.failed.json");
        if !record.is_result() {
            return self.write(&failure, content);
        }
        self.write(&format!("runs/{key}.json"), content)?;
        self.remove(&failure)
    }

    /// A job's result comes after its failure.
    fn run_files(&self) -> Result<Vec<String>> {
        let mut names = self.list("runs")?;
        names.retain(|name| name.ends_with(".json") && !name.starts_with('.'));
        Ok(names)
    }

    /// None if the file is missing. The inner error says how it is damaged.
    fn record(&self, name: &str) -> Result<Option<Result<Record>>> {
        Ok(self.read(&format!("runs/{name}"))?.map(|bytes| Record::decode(&bytes, key_of(name))))
    }

    /// Adds the file of one of the plan's jobs to the contents.
    fn take_in(&self, name: &str, plan: &Plan, contents: &mut Contents) -> Result<()> {
        let Some(record) = self.record(name)? else { return Ok(()) };
        let key = key_of(name).to_owned();
        match record.and_then(|record| match record.build == plan.build.of(&record.arguments) {
            true => Ok(record),
            false => Err(anyhow!("it names another build than the plan does")),
        }) {
            Ok(record) => _ = contents.outcomes.insert(key, record.outcome),
            Err(_) if is_failure(name) => {}
            Err(damage) => {
                contents.outcomes.remove(&key);
                contents.damaged.insert(key, format!("runs/{name} is damaged: {damage}."));
            }
        }
        Ok(())
    }
}

/// The key of the job that a file in `runs` is named after.
fn key_of(name: &str) -> &str {
    name.strip_suffix(".failed.json").or(name.strip_suffix(".json")).unwrap_or(name)
}

fn is_failure(name: &str) -> bool {
    name.ends_with(".failed.json")
}
