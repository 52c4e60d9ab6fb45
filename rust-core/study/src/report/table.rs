//! The tables, for the terminal and for the page.

use super::Results;
use super::results::OLD_MARK;
use crate::measures::{self, Measure};
use crate::plan::Plan;
use crate::statistics::Estimate;

/// A row for each protocol and each choice of the swept values.
pub struct Table {
    /// The columns that say what a row is about. The rest hold figures.
    pub names: Vec<String>,
    /// The columns of figures.
    pub headings: Vec<Heading>,
    /// In the order of the sweeps.
    pub rows: Vec<Row>,
}

/// What a column of figures holds.
pub struct Heading {
    /// Its name, with the unit.
    pub text: String,
    /// Its meaning.
    pub definition: &'static str,
}

/// One protocol at one choice of the swept values.
pub struct Row {
    /// The swept values, and then the label of the protocol.
    pub names: Vec<String>,
    /// One for each heading.
    pub figures: Vec<Figure>,
}

/// A number as it is shown.
#[derive(Default)]
pub struct Figure {
    /// It is rounded, or a dash if there is none.
    pub value: String,
    /// Half of the width of its 95% interval.
    pub margin: Option<String>,
    /// It is a difference whose interval leaves out zero.
    pub clear: bool,
    /// What sets it apart from the others, to follow its margin.
    pub remark: String,
}

impl Table {
    fn new(plan: &Plan, headings: impl Iterator<Item = (String, &'static str)>) -> Self {
        let names = plan.axes.iter().map(|axis| axis.heading()).chain(["Protocol".into()]);
        let headings = headings.map(|(text, definition)| Heading { text, definition });
        Self { names: names.collect(), headings: headings.collect(), rows: Vec::new() }
    }

    fn of_measures(plan: &Plan, measures: &[&Measure]) -> Self {
        let runs = ("Runs".into(), "The runs that have a result.");
        Self::new(
            plan,
            [runs].into_iter().chain(measures.iter().map(|m| (m.heading(), m.definition))),
        )
    }

    fn push(
        &mut self,
        mut values: Vec<String>,
        label: &str,
        figures: impl Iterator<Item = Figure>,
    ) {
        values.push(label.into());
        self.rows.push(Row { names: values, figures: figures.collect() });
    }
}

impl Figure {
    fn count(count: impl ToString) -> Self {
        Self { value: count.to_string(), ..Self::default() }
    }

    fn mean(estimate: Option<Estimate>, measure: &Measure) -> Self {
        let Some(Estimate { mean, margin, .. }) = estimate else { return Self::count("–") };
        let text = |value: f64| format!("{value:.*}", measure.decimals);
        Self { value: text(mean), margin: margin.map(text), ..Self::default() }
    }

    /// Says if it is by an old definition, or if some of the row's runs have no such value.
    fn qualified(mut self, is_old: bool, estimate: Option<Estimate>, runs: usize) -> Self {
        let Some(estimate) = estimate else { return self };
        if is_old {
            self.remark += OLD_MARK;
        }
        if estimate.runs < runs {
            self.remark += &format!(" ({} of {runs} runs)", estimate.runs);
        }
        self
    }

    fn difference(estimate: Option<Estimate>, measure: &Measure) -> Self {
        let mut figure = Self::mean(estimate, measure);
        if let Some(estimate) = estimate {
            figure.value = format!("{:+.*}", measure.decimals, estimate.mean);
            figure.clear = estimate.excludes_zero();
        }
        figure
    }
}

pub(super) fn means(results: &Results, measures: &[&Measure]) -> Table {
    let plan = &results.plan;
    let mut table = Table::of_measures(plan, measures);
    for (index, cell) in plan.cells.iter().enumerate() {
        let runs = results.runs(index);
        let means = measures.iter().map(|measure| {
            let estimate = results.estimate(index, measure);
            let is_old = results.is_outdated(index, measure.name);
            Figure::mean(estimate, measure).qualified(is_old, estimate, runs)
        });
        let figures = [Figure::count(runs)].into_iter().chain(means);
        table.push(plan.values(cell), &plan.series[cell.series].label, figures);
    }
    table
}

/// Each other series less the `baseline`, run by run.
pub(super) fn differences(results: &Results, baseline: usize, measures: &[&Measure]) -> Table {
    let plan = &results.plan;
    let mut table = Table::of_measures(plan, measures);
    let mut shown = Vec::new();
    for point in plan.points() {
        for (index, series) in plan.series.iter().enumerate().filter(|(own, _)| *own != baseline) {
            let pair = plan.cell_at(index, &point).zip(plan.cell_at(baseline, &point));
            let Some((own, base)) = pair.filter(|pair| !shown.contains(pair)) else { continue };
            shown.push((own, base));
            let both = results.totals[own].iter().zip(&results.totals[base]);
            let runs = both.filter(|(a, b)| a.is_some() && b.is_some()).count();
            let differences = measures.iter().map(|measure| {
                let (a, b) = (results.values(own, measure), results.values(base, measure));
                let estimate = Estimate::paired(&a, &b);
                let is_old = results.is_outdated(own, measure.name);
                Figure::difference(estimate, measure).qualified(is_old, estimate, runs)
            });
            // A value is empty where it has no effect, so the longer one holds for the pair.
            let values =
                plan.values(&plan.cells[own]).into_iter().zip(plan.values(&plan.cells[base]));
            let figures = [Figure::count(runs)].into_iter().chain(differences);
            table.push(values.map(|(a, b)| a.max(b)).collect(), &series.label, figures);
        }
    }
    table
}

/// Packets in all runs together.
pub(super) fn losses(results: &Results) -> Table {
    let (plan, causes) = (&results.plan, results.causes());
    let meaning =
        |cause| measures::CAUSES.iter().find(|(name, _)| *name == cause).map_or("", |c| c.1);
    let totals = ["Sent", "Lost"].map(|name| (name.into(), "Packets in all runs together."));
    let by_cause = causes.iter().map(|cause| (cause.to_string(), meaning(*cause)));
    let mut table = Table::new(plan, totals.into_iter().chain(by_cause));
    for (index, cell) in plan.cells.iter().enumerate() {
        let sent = results.sum(index, "sent");
        let counts = causes.iter().map(|cause| results.sum(index, &format!("lost:{cause}")));
        let counts = [sent, sent - results.sum(index, "delivered")].into_iter().chain(counts);
        table.push(plan.values(cell), &plan.series[cell.series].label, counts.map(Figure::count));
    }
    table
}

impl Results {
    /// The means of the measures that the study has chosen. The first figure of each row is the
    /// number of its runs that have a result.
    pub fn means(&self) -> Table {
        means(self, &self.chosen())
    }

    /// What the figures are, in a sentence or two.
    pub fn method(&self) -> String {
        let up_to = if self.shortfall().is_some() { "up to " } else { "" };
        let means = match self.plan.runs.len() {
            1 => "One run, so there are no intervals.".into(),
            runs => format!("Means of {up_to}{runs} runs, with their 95% intervals."),
        };
        let means = format!("{means} From {}.", self.plan.simulators());
        let is_shown = self.chosen().iter().any(|measure| measure.name == "in_time");
        match self.plan.fixed.iter().find(|(name, _)| is_shown && name == "deadline") {
            Some((_, deadline)) => format!("{means} In time is within {deadline}."),
            None => means,
        }
    }
}
