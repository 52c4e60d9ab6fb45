//! The results, arranged by the plan's cells.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::folder::{Contents, Folder, Outcome};
use crate::measures::{self, CAUSES, CORRECTIONS, Correction, Measure, Totals};
use crate::plan::{Plan, Series};
use crate::recovery;
use crate::statistics::Estimate;

/// Follows a figure that is by an old definition.
pub const OLD_MARK: &str = "*";

/// What a study's folder holds.
pub struct Results {
    pub(super) folder: Folder,
    pub(super) plan: Plan,
    /// For each cell, the totals of each run that has them.
    pub(super) totals: Vec<Vec<Option<Totals>>>,
    /// The command and the message of each run that failed.
    pub(super) failures: Vec<(String, String)>,
    /// The runs that have not been made.
    missing: usize,
    /// A sentence on each result that cannot be used.
    damaged: Vec<String>,
    strays: Vec<String>,
}

impl Results {
    /// Reads a folder of this release or an earlier one, even while runs are being made.
    pub fn read(folder: &Path) -> Result<Self> {
        let folder = Folder::new(folder)?;
        let plan = recovery::plan(&folder)?;
        let Contents { outcomes, damaged, strays } = folder.contents(&plan)?;
        let totals = plan.cells.iter().map(|cell| {
            let runs = cell.jobs.iter().map(|job| match outcomes.get(&job.key()) {
                Some(Outcome::Totals(totals)) => Some(totals.clone()),
                _ => None,
            });
            runs.collect()
        });
        let (totals, missing) =
            (totals.collect(), plan.jobs().len() - outcomes.len() - damaged.len());
        let failures = outcomes.into_values().filter_map(|outcome| match outcome {
            Outcome::Failure { command, message } => Some((command, message)),
            Outcome::Totals(_) => None,
        });
        let damaged = damaged.into_values().collect();
        Ok(Self { folder, plan, totals, failures: failures.collect(), missing, damaged, strays })
    }

    /// The study's title.
    pub fn title(&self) -> &str {
        &self.plan.title
    }

    /// The folder of the first run that records its nodes, if any does.
    pub fn first_recording(&self) -> Option<PathBuf> {
        let jobs = self.plan.jobs();
        Some(self.folder.path.join(jobs.iter().find_map(|(_, job)| job.recording())?))
    }

    /// The measures that the study shows first. TCP cannot be judged without its throughput.
    pub(super) fn chosen(&self) -> Vec<&'static Measure> {
        let mut names = Vec::from_iter(self.plan.measures.iter().map(String::as_str));
        let has_tcp = self.plan.cells.iter().any(|cell| cell.traffic() == "tcp");
        if has_tcp && !names.contains(&"throughput_kbps") {
            names.insert(0, "throughput_kbps");
        }
        names.into_iter().filter_map(|name| measures::find(name).ok()).collect()
    }

    /// The corrections that a cell's results lack.
    pub(super) fn outdated(&self, cell: usize) -> impl Iterator<Item = &'static Correction> {
        let is_old = self.totals[cell].iter().flatten().any(measures::is_old);
        let traffic = self.plan.cells[cell].traffic();
        CORRECTIONS.iter().filter(move |correction| is_old && correction.traffic.contains(&traffic))
    }

    pub(super) fn is_outdated(&self, cell: usize, measure: &str) -> bool {
        self.outdated(cell).any(|correction| correction.measure == measure)
    }

    pub(super) fn is_outdated_anywhere(&self, measure: &str) -> bool {
        (0..self.totals.len()).any(|cell| self.is_outdated(cell, measure))
    }

    /// How many of a cell's runs have a result.
    pub(super) fn runs(&self, cell: usize) -> usize {
        self.totals[cell].iter().flatten().count()
    }

    /// A measure in each run of a cell, in the unit of tables and plots.
    pub(super) fn values(&self, cell: usize, measure: &Measure) -> Vec<Option<f64>> {
        let value = |totals: &Option<Totals>| Some(measure.of(totals.as_ref()?)? / measure.scale);
        self.totals[cell].iter().map(value).collect()
    }

    pub(super) fn estimate(&self, cell: usize, measure: &Measure) -> Option<Estimate> {
        Estimate::of(self.values(cell, measure))
    }

    /// The causes of loss that occur, in the manual's order.
    pub(super) fn causes(&self) -> Vec<&str> {
        let all = self.totals.iter().flatten().flatten().flat_map(measures::losses);
        let mut causes = Vec::from_iter(BTreeSet::from_iter(all.map(|(cause, _)| cause)));
        causes.sort_by_key(|cause| cause_rank(cause));
        causes
    }

    /// The sum over a cell's runs of one of the simulator's totals.
    pub(super) fn sum(&self, cell: usize, total: &str) -> f64 {
        let values = self.totals[cell].iter().flatten().filter_map(|totals| totals.get(total));
        values.fold(0.0, |sum, value| sum + value)
    }

    /// What a reader of the figures must know.
    pub fn warnings(&self) -> Vec<String> {
        let all = self.plan.warnings.iter().cloned().chain(self.age()).chain(self.malformed());
        let all = all.chain(self.overflows());
        let strays = self.strays.first().map(|first| {
            format!(
                "Files that are no part of this study are not used: {}, such as runs/{first}.",
                self.strays.len()
            )
        });
        all.chain(self.damaged.iter().cloned()).chain(strays).collect()
    }

    /// What the mark on an old figure means.
    fn age(&self) -> Option<String> {
        let lacking = CORRECTIONS.iter().filter(|one| self.is_outdated_anywhere(one.measure));
        let faults = lacking.map(|one| format!(" Their {} {}.", one.measure, one.fault));
        let faults = Some(String::from_iter(faults)).filter(|faults| !faults.is_empty())?;
        Some(format!(
            "{OLD_MARK} By an old definition: these results are from an earlier release.{faults} \
             They have no in_time. For today's figures, run repeat.toml with another --out."
        ))
    }

    /// A sentence for each series with messages that it could not read. The radio delivers only
    /// sound frames, so a protocol's encoder and decoder disagree.
    fn malformed(&self) -> Vec<String> {
        let warning = |(index, series): (usize, &Series)| {
            let cells = self.plan.cells.iter().enumerate().filter(|(_, cell)| cell.series == index);
            let count: f64 = cells.map(|(cell, _)| self.sum(cell, "count:control-malformed")).sum();
            (count > 0.0).then(|| {
                format!(
                    "{} could not read {count} of the messages that it received. \
                     `manet trace` shows each message, and what is wrong with it.",
                    series.label
                )
            })
        };
        self.plan.series.iter().enumerate().filter_map(warning).collect()
    }

    /// The fast engine drops what finds the MAC's queue full.
    fn overflows(&self) -> Option<String> {
        let sum = |total| (0..self.totals.len()).map(|cell| self.sum(cell, total)).sum::<f64>();
        (sum("overflows") > 0.0).then(|| {
            format!(
                "The fast engine dropped {} frames at a full queue. ns-3 would have kept them in \
                 FQ-CoDel, so its delays are longer there, and its control messages fare better.",
                sum("overflows")
            )
        })
    }

    /// A sentence on the runs that have no result, if there are any.
    pub fn shortfall(&self) -> Option<String> {
        let (all, failed, missing) = (self.plan.jobs().len(), self.failures.len(), self.missing);
        let damaged = match self.damaged.len() {
            0 => String::new(),
            1 => ", 1 is damaged".into(),
            count => format!(", {count} are damaged"),
        };
        (failed + missing + self.damaged.len() > 0).then(|| {
            format!(
                "Of {all} runs, {failed} failed{damaged} and {missing} have not been made. \
                 The figures leave them out."
            )
        })
    }
}

/// A cause's place in the manual's list, or the end of it.
pub fn cause_rank(cause: &str) -> usize {
    CAUSES.iter().position(|(name, _)| *name == cause).unwrap_or(CAUSES.len())
}
