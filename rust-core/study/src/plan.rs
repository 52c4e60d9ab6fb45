//! A study worked out into runs. It is stored with the results, and is all that a job or a report
//! needs, so that results outlive the release that made them.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use manet_scenario::Scenario;
use serde::{Deserialize, Serialize};

use crate::digest::digest;
use crate::extras::Extras;

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub title: String,
    pub build: Build,
    /// A study file that gives the same runs.
    pub study: String,
    /// ns-3's run numbers.
    pub runs: Vec<u32>,
    /// The columns of the table in the terminal.
    pub measures: Vec<String>,
    /// Each setting that is not swept, and its value with the unit.
    pub fixed: Vec<(String, String)>,
    pub axes: Vec<Axis>,
    pub series: Vec<Series>,
    pub cells: Vec<Cell>,
    /// What a reader of the results should know about the scenario. No job's key depends on it.
    #[serde(default)]
    pub warnings: Vec<String>,
}

/// The simulators that the results come from. What belongs to one that a study does not use is empty.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Build {
    /// A hash of ns-3's program and of all its ns-3 libraries, ours included.
    pub fingerprint: String,
    /// The release of this project.
    pub rust_manet: String,
    /// The release of ns-3.
    pub ns3: String,
    /// A hash of the fast engine's program.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub fast: String,
}

impl Build {
    /// The hash of the simulator that makes this run.
    pub fn of(&self, job: &Job) -> &str {
        if job.is_fast() { &self.fast } else { &self.fingerprint }
    }
}

/// A setting that is swept.
#[derive(Serialize, Deserialize)]
pub struct Axis {
    pub name: String,
    pub unit: String,
    pub values: Vec<String>,
}

/// A protocol with its own settings.
#[derive(Serialize, Deserialize)]
pub struct Series {
    pub label: String,
    pub protocol: String,
    /// The defaults of its parameters, if it is one of ours.
    pub defaults: Vec<(String, String)>,
}

/// The runs of one series with one choice of the swept values.
#[derive(Serialize, Deserialize)]
pub struct Cell {
    pub series: usize,
    /// For each axis, which of its values. None if that has no effect here.
    pub choices: Vec<Option<usize>>,
    /// One for each run number.
    pub jobs: Vec<Job>,
    /// None unless the protocol is one of ours. Old results lack it.
    #[serde(default)]
    pub extras: Option<Extras>,
}

/// Starts an argument that names a library for the simulator to load, before it reads the others.
pub const PLUGIN: &str = "--plugin=";
/// The argument that chooses the fast engine.
pub const FAST: &str = "--engine=fast";
/// The argument that gives ns-3's run number.
pub const RUN: &str = "--RngRun=";
/// The argument that names a folder for the nodes' recordings.
pub const RECORD: &str = "--set=Record=";

/// The simulator's arguments for one run.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Job(pub Vec<String>);

/// For each axis, which of its values.
pub type Point = Vec<usize>;

impl Job {
    /// Its name in the results' folder.
    pub fn key(&self) -> String {
        digest(&self.0)
    }

    /// Whether it is for the fast engine, and not for ns-3.
    pub fn is_fast(&self) -> bool {
        self.0.iter().any(|word| word == FAST)
    }

    /// The scenario that its arguments give, for an engine in Rust. `folder` is that of the results.
    pub fn scenario(&self, folder: &Path) -> Result<Scenario> {
        let mut scenario = Scenario::default();
        for key in Scenario::keys() {
            if let Some(text) = self.value(&format!("--{}=", key.name)) {
                scenario.set(key.name, text)?;
            }
        }
        if !scenario.waypoints.as_os_str().is_empty() {
            scenario.waypoints = folder.join(scenario.waypoints);
        }
        let run = self.value(RUN).and_then(|run| run.parse().ok());
        Ok(Scenario { run: run.context("the job has no run number")?, ..scenario })
    }

    /// If it records, it does so in a folder of its own inside the one that it names.
    pub(crate) fn recording_apart(mut self) -> Self {
        let part = |start| self.value(start).unwrap_or_default();
        let name = format!("{}-run-{}-{}", part("--protocol="), part(RUN), &self.key()[..8]);
        for word in self.0.iter_mut().filter(|word| word.starts_with(RECORD) && *word != RECORD) {
            *word = format!("{}/{name}", word.trim_end_matches('/'));
        }
        self
    }

    /// Where it records. The path starts in the results' folder.
    pub fn recording(&self) -> Option<&str> {
        self.value(RECORD).filter(|folder| !folder.is_empty())
    }

    /// The files in the results' folder that it reads. Each has a hash of its content in its name.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &str> {
        self.0
            .iter()
            .filter_map(|word| word.strip_prefix(PLUGIN).or(word.strip_prefix("--waypoints=")))
    }

    /// The rest of the argument that starts so.
    pub fn value(&self, start: &str) -> Option<&str> {
        self.0.iter().find_map(|word| word.strip_prefix(start))
    }
}

impl Cell {
    pub fn is_fast(&self) -> bool {
        self.jobs.first().is_some_and(Job::is_fast)
    }

    /// Its kind of traffic.
    pub fn traffic(&self) -> &str {
        self.jobs.first().and_then(|job| job.value("--traffic=")).unwrap_or_default()
    }
}

impl Axis {
    pub fn heading(&self) -> String {
        if self.unit.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.unit)
        }
    }
}

impl Plan {
    /// Every job once, by key. All protocols' first runs come first, so that a study that is cut
    /// short has something to compare.
    pub fn jobs(&self) -> Vec<(String, &Job)> {
        let mut first = BTreeMap::new();
        let jobs =
            (0..self.runs.len()).flat_map(|run| self.cells.iter().map(move |c| &c.jobs[run]));
        let keyed = jobs.map(|job| (job.key(), job));
        keyed.filter(|(key, _)| first.insert(key.clone(), ()).is_none()).collect()
    }

    /// Whether all results of `other` would be its own.
    pub fn covers(&self, other: &Self) -> bool {
        let own = BTreeMap::from_iter(self.jobs());
        let is_own = |(key, job): &(String, &Job)| {
            own.contains_key(key) && self.build.of(job) == other.build.of(job)
        };
        other.jobs().iter().all(is_own)
    }

    /// Whether any run is for the fast engine, or any is not.
    pub fn uses(&self, fast: bool) -> bool {
        self.cells.iter().any(|cell| cell.is_fast() == fast)
    }

    /// Those that make its runs, in words.
    pub fn simulators(&self) -> String {
        let ns3 = match self.build.ns3.as_str() {
            "" | "unknown" => "ns-3".into(),
            version => format!("ns-{version}"),
        };
        let names = [(false, ns3), (true, "the fast engine".into())].into_iter();
        Vec::from_iter(names.filter(|(fast, _)| self.uses(*fast)).map(|(_, name)| name))
            .join(" and ")
    }

    pub fn points(&self) -> Vec<Point> {
        combinations(self.axes.iter().map(|axis| axis.values.len()))
    }

    /// The index of the cell that stands for a series at a point.
    pub fn cell_at(&self, series: usize, point: &[usize]) -> Option<usize> {
        self.cells.iter().position(|cell| {
            let mut choices = cell.choices.iter().zip(point);
            cell.series == series && choices.all(|(own, at)| own.is_none_or(|own| own == *at))
        })
    }

    /// A cell's value on each axis, or an empty text.
    pub fn values(&self, cell: &Cell) -> Vec<String> {
        let choices = self.axes.iter().zip(&cell.choices);
        choices.map(|(axis, at)| at.map_or(String::new(), |at| axis.values[at].clone())).collect()
    }

    /// Whether every index in it leads somewhere.
    pub fn is_sound(&self) -> bool {
        let fits = |(axis, at): (&Axis, &Option<usize>)| at.unwrap_or(0) < axis.values.len();
        !self.cells.is_empty()
            && self.cells.iter().all(|cell| {
                cell.series < self.series.len()
                    && cell.jobs.len() == self.runs.len()
                    && cell.choices.len() == self.axes.len()
                    && self.axes.iter().zip(&cell.choices).all(fits)
            })
    }
}

/// Every way to take one index below each of `counts`. The last changes fastest.
pub fn combinations(counts: impl Iterator<Item = usize>) -> Vec<Point> {
    counts.fold(vec![Vec::new()], |starts, count| {
        let extend = |start: Point| (0..count).map(move |at| [&start[..], &[at]].concat());
        starts.into_iter().flat_map(extend).collect()
    })
}
