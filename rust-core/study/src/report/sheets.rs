//! The CSV files. A new column goes after all others, so that none of those moves.

use std::collections::BTreeSet;

use anyhow::Result;

use super::Results;
use crate::measures::{ALL, Measure, Totals};
use crate::plan::{Cell, Plan};
use crate::statistics::Estimate;

/// The measures after so many have their columns at the end.
const EARLIER_MEASURES: usize = 18;

/// A row for each run that has a result.
pub fn runs(results: &Results) -> Result<String> {
    let plan = &results.plan;
    let names = results.totals.iter().flatten().flatten().flat_map(Totals::keys);
    let counters = BTreeSet::from_iter(names.filter_map(|name| name.strip_prefix("count:")));
    let causes = results.causes();
    let (earlier, newest) = ALL.split_at(EARLIER_MEASURES);
    let (later, first): (Vec<&Measure>, Vec<_>) = earlier.iter().partition(|m| m.name == "in_time");

    let mut heading = cell_heading(plan);
    heading.extend(["run", "sent", "reachable", "delivered", "lost"].map(String::from));
    heading.extend(first.iter().map(|measure| measure.name.into()));
    heading.extend(causes.iter().map(|cause| format!("lost_{}", cause.replace('-', "_"))));
    heading.extend(counters.iter().map(|name| format!("count_{}", name.replace('-', "_"))));
    heading.extend(later.iter().map(|measure| measure.name.into()));
    heading.extend(["note", "recording"].map(String::from));
    heading.extend(unless_swept(plan, "engine"));
    heading.extend(newest.iter().map(|measure| measure.name.into()));
    let mut rows = vec![heading];
    for (index, (cell, runs)) in plan.cells.iter().zip(&results.totals).enumerate() {
        let note = note(results.outdated(index).map(|correction| correction.measure));
        for ((run, job), totals) in plan.runs.iter().zip(&cell.jobs).zip(runs) {
            let Some(totals) = totals else { continue };
            let total = |name: &str| totals.get(name).copied();
            let lost = total("sent").zip(total("delivered")).map(|(sent, arrived)| sent - arrived);
            let mut numbers = vec![
                Some((*run).into()),
                total("sent"),
                total("reachable"),
                total("delivered"),
                lost,
            ];
            numbers.extend(first.iter().map(|measure| measure.of(totals)));
            numbers
                .extend(causes.iter().map(|cause| total(&format!("lost:{cause}")).or(Some(0.0))));
            numbers.extend(counters.iter().map(|name| total(&format!("count:{name}"))));
            numbers.extend(later.iter().map(|measure| measure.of(totals)));
            let mut row = cell_names(plan, cell);
            row.extend(numbers.into_iter().map(number));
            row.extend([note.clone(), text(job.recording().unwrap_or_default())]);
            row.extend(unless_swept(plan, engine(cell)));
            row.extend(newest.iter().map(|measure| number(measure.of(totals))));
            rows.push(row);
        }
    }
    write(rows)
}

/// A row for each measure of each cell.
pub fn summary(results: &Results) -> Result<String> {
    let plan = &results.plan;
    let mut heading = cell_heading(plan);
    heading.extend(["measure", "runs", "mean", "low_95", "high_95", "note"].map(String::from));
    heading.extend(unless_swept(plan, "engine"));
    let mut rows = vec![heading];
    for (index, (cell, runs)) in plan.cells.iter().zip(&results.totals).enumerate() {
        for measure in ALL {
            let values = runs.iter().flatten().map(|totals| measure.of(totals));
            let Some(estimate) = Estimate::of(values) else { continue };
            let ends = [estimate.low(), estimate.high()].map(|end| estimate.margin.and(Some(end)));
            let mut row = cell_names(plan, cell);
            row.extend([measure.name.into(), estimate.runs.to_string()]);
            row.extend([Some(estimate.mean), ends[0], ends[1]].map(number));
            row.push(note([measure.name].into_iter().filter(|m| results.is_outdated(index, m))));
            row.extend(unless_swept(plan, engine(cell)));
            rows.push(row);
        }
    }
    write(rows)
}

fn engine(cell: &Cell) -> &'static str {
    if cell.is_fast() { "fast" } else { "ns3" }
}

/// An entry for the column `engine`, which a sweep would have made already.
fn unless_swept(plan: &Plan, entry: &str) -> Option<String> {
    plan.axes.iter().all(|axis| axis.name != "engine").then(|| entry.into())
}

/// Names the measures in a row that are by an old definition.
fn note<'a>(outdated: impl Iterator<Item = &'a str>) -> String {
    match Vec::from_iter(outdated).join(" and ") {
        names if names.is_empty() => names,
        names => format!("old definition of {names}"),
    }
}

fn cell_heading(plan: &Plan) -> Vec<String> {
    ["protocol".into()].into_iter().chain(plan.axes.iter().map(|axis| text(&axis.name))).collect()
}

fn cell_names(plan: &Plan, cell: &Cell) -> Vec<String> {
    let label = &plan.series[cell.series].label;
    [label].into_iter().chain(&plan.values(cell)).map(|name| text(name)).collect()
}

/// An apostrophe keeps a spreadsheet from taking it for a formula.
fn text(text: &str) -> String {
    let formula = text.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if formula { format!("'{text}") } else { text.into() }
}

fn number(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| ((value * 1e6).round() / 1e6).to_string())
}

fn write(rows: Vec<Vec<String>>) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter().try_for_each(|row| writer.write_record(row))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}
