//! The folder that holds a study's plan and results. Every file in it appears whole or not at all.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use rustix::fs::{FlockOperation, flock};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::measures::Totals;
use super::mismatch;
use super::plan::{Job, Plan};

/// The version of `plan.json` and of the files in `runs`.
const FORMAT: u32 = 1;

/// What a study writes. In a folder without a plan, these would be somebody else's.
const OWN: &[&str] = &[
    "repeat.toml",
    "runs",
    "movement",
    "plugins",
    "runs.csv",
    "summary.csv",
    "report.html",
    "plots",
    "jobs.txt",
    "slurm.sh",
    "slurm.log",
];

pub struct Folder {
    pub path: PathBuf,
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    content: T,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    /// The fingerprint of the build that made it.
    pub build: String,
    pub arguments: Job,
    pub outcome: Outcome,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Totals(Totals),
    /// Such a run is tried again.
    Failure {
        command: String,
        message: String,
    },
}

impl Folder {
    pub fn new(path: &Path) -> Result<Self> {
        Ok(Self { path: std::path::absolute(path)? })
    }

    /// Makes this the plan, unless the folder has results that are no part of it.
    pub fn adopt(&self, plan: &Plan, files: &BTreeMap<String, Vec<u8>>) -> Result<()> {
        let place = self.path.display();
        let _lock = fs::create_dir_all(&self.path)
            .and_then(|()| File::open(&self.path))
            // Where the file system has no locks, each result is still checked when it is read.
            .inspect(|folder| _ = flock(folder, FlockOperation::LockExclusive))
            .with_context(|| format!("cannot make the folder {place}"))?;
        if self.path.join("plan.json").exists() {
            self.plan()?;
        } else if let Some(name) = OWN.iter().find(|name| self.path.join(name).exists()) {
            bail!(
                "{place} holds no study, and its {name} would be overwritten: choose another --out"
            );
        }
        self.outcomes(plan)?;
        self.write_json("plan.json", plan)?;
        let note = "# `manet compare` writes this file anew each time: edit a copy.\n";
        self.write("repeat.toml", format!("{note}{}", plan.study))?;
        files.iter().try_for_each(|(name, content)| self.write(name, content))
    }

    pub fn plan(&self) -> Result<Plan> {
        let path = self.path.join("plan.json");
        ensure!(path.exists(), "{} holds no study: it has no plan.json", self.path.display());
        let plan = read::<Plan>(&path)?.filter(Plan::is_sound);
        plan.with_context(|| format!("{} is damaged, or is not from manet compare", path.display()))
    }

    /// What has become of the plan's jobs so far, by key. A result of anything else is an error.
    pub fn outcomes(&self, plan: &Plan) -> Result<BTreeMap<String, Outcome>> {
        let jobs = BTreeMap::from_iter(plan.jobs());
        let mut outcomes = BTreeMap::new();
        for record in self.records()? {
            let key = record.arguments.key();
            let difference = if record.build != plan.build.fingerprint {
                "another build of rust-manet or ns-3".into()
            } else if !jobs.contains_key(&key) {
                mismatch::describe(&record.arguments, jobs.values().copied())
            } else {
                outcomes.insert(key, record.outcome);
                continue;
            };
            ensure!(
                matches!(record.outcome, Outcome::Failure { .. }),
                "{} has results of {difference}: choose another --out, or delete that folder",
                self.path.display()
            );
        }
        Ok(outcomes)
    }

    pub fn has_result(&self, key: &str) -> Result<bool> {
        let record = read::<Record>(&self.path.join(format!("runs/{key}.json")))?;
        Ok(record.is_some_and(|record| matches!(record.outcome, Outcome::Totals(_))))
    }

    /// A failure has a file of its own, so that it never takes a result's place.
    pub fn save(&self, record: &Record) -> Result<()> {
        let key = record.arguments.key();
        let failure = format!("runs/{key}.failed.json");
        if let Outcome::Failure { .. } = record.outcome {
            return self.write_json(&failure, record);
        }
        self.write_json(&format!("runs/{key}.json"), record)?;
        self.remove(&failure)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path.join(name);
        let parent = path.parent().unwrap_or(&self.path);
        let write = || {
            fs::create_dir_all(parent)?;
            let mode = Permissions::from_mode(0o666);
            let mut draft = tempfile::Builder::new().permissions(mode).tempfile_in(parent)?;
            draft.write_all(content.as_ref())?;
            draft.as_file().sync_all()?;
            draft.persist(&path).map(drop).map_err(|failed| failed.error)
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        match fs::remove_file(self.path.join(name)) {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error)
                .with_context(|| format!("cannot remove {name} in {}", self.path.display())),
            _ => Ok(()),
        }
    }

    /// The names of the files in one of its folders, in order.
    pub fn list(&self, folder: &str) -> Result<Vec<String>> {
        let path = self.path.join(folder);
        if !path.exists() {
            return Ok(Vec::new());
        }
        let name = |entry: fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
        let mut names: Vec<_> = fs::read_dir(&path)
            .and_then(|entries| entries.map(|entry| entry.map(name)).collect())
            .with_context(|| format!("cannot read {}", path.display()))?;
        names.sort();
        Ok(names)
    }

    /// A job's result comes after its failure.
    fn records(&self) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        for name in self.list("runs")? {
            let path = self.path.join("runs").join(&name);
            if name.ends_with(".json") && !name.starts_with('.') {
                records.extend(read(&path)?);
            }
        }
        Ok(records)
    }

    fn write_json(&self, name: &str, content: &impl Serialize) -> Result<()> {
        self.write(name, &(serde_json::to_string(&Versioned { format: FORMAT, content })? + "\n"))
    }
}

/// None if the file is missing or damaged.
fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    #[derive(Deserialize)]
    struct Header {
        format: u32,
    }
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.with_context(|| format!("cannot read {}", path.display()))?,
    };
    if let Ok(Header { format }) = serde_json::from_slice(&bytes) {
        let name = path.display();
        ensure!(format <= FORMAT, "{name} has format {format}, which needs a newer manet");
    }
    Ok(serde_json::from_slice::<Versioned<T>>(&bytes).ok().map(|file| file.content))
}
