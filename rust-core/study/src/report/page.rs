//! The report: one page that needs no other file, and runs no script.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::Results;
use super::figures::{Figure, Figures};
use super::table::{self, Table};
use crate::measures::{self, Measure};
use crate::plan::Plan;

/// With more rows than this, only the first protocol is a baseline for the differences.
const MOST_DIFFERENCES: usize = 3000;

pub fn render(results: &Results, figures: &Figures) -> Markup {
    let plan = &results.plan;
    let chosen = results.chosen();
    let rest =
        Vec::from_iter(measures::ALL.iter().filter(|m| chosen.iter().all(|c| c.name != m.name)));
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (plan.title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (plan.title) }
                (scenario(plan))
                (problems(results))
                h2 { "Results" }
                p { (results.method()) " In each run, all protocols meet the same movement and traffic." }
                (table(&table::means(results, &chosen)))
                @if !rest.is_empty() {
                    details { summary { "The other measures" } (table(&table::means(results, &rest))) }
                }
                (gallery(&figures.measures))
                @if plan.series.len() > 1 { (differences(results, &chosen, &rest)) }
                (losses(results, figures))
                (extras(plan))
                (repetition(plan))
                h2 { "Definitions" }
                dl { @for measure in measures::ALL { dt { (measure.heading()) } dd { (measure.definition) } } }
            }
        }
    }
}

fn scenario(plan: &Plan) -> Markup {
    html! {
        ul.settings {
            @for axis in &plan.axes {
                li.swept { span { (axis.name) } " " (axis.values.join(", ")) " " (axis.unit) }
            }
            @for (name, value) in &plan.fixed { li { span { (name) } " " (value) } }
        }
    }
}

fn problems(results: &Results) -> Markup {
    html! {
        @for warning in results.warnings() { section.problems { p { (warning) } } }
        @if let Some(shortfall) = results.shortfall() {
            section.problems {
                p { strong { (shortfall) } }
                @for (command, message) in &results.failures { pre { (command) "\n\n" (message) } }
            }
        }
    }
}

fn differences(results: &Results, chosen: &[&Measure], rest: &[&Measure]) -> Markup {
    let plan = &results.plan;
    let many = plan.cells.len() * plan.series.len() > MOST_DIFFERENCES;
    html! {
        h2 { "Paired differences" }
        p {
            "Each protocol minus another, run by run. Pairing removes what a run's movement and traffic do to both, "
            "so it can show a difference where the intervals above overlap. "
            strong { "Bold" } " differences have a 95% interval that leaves out zero. "
            "Among many comparisons, about one in twenty does so by chance."
        }
        @for (index, series) in plan.series.iter().enumerate().take(if many { 1 } else { usize::MAX }) {
            details open[index == 0] {
                summary { "Minus " b { (series.label) } }
                (table(&table::differences(results, index, chosen)))
                @if !rest.is_empty() {
                    details {
                        summary { "The other measures" }
                        (table(&table::differences(results, index, rest)))
                    }
                }
            }
        }
    }
}

fn losses(results: &Results, figures: &Figures) -> Markup {
    let causes = results.causes();
    html! {
        h2 { "Losses by cause" }
        @if causes.is_empty() { p { "No packet was lost." } } @else {
            p { "Each lost packet has one cause. The table counts the packets of all runs together." }
            (table(&table::losses(results)))
            (gallery(&figures.losses))
            dl {
                @for (name, meaning) in measures::CAUSES.iter().filter(|(name, _)| causes.contains(name)) {
                    dt { (name) } dd { "The packet " (meaning) "." }
                }
            }
        }
    }
}

/// A series has several rows if a sweep changes what is on.
fn extras(plan: &Plan) -> Markup {
    let mut rows = Vec::new();
    for row in plan.cells.iter().filter_map(|cell| Some((cell.series, cell.extras.as_ref()?))) {
        if !rows.contains(&row) {
            rows.push(row);
        }
    }
    rows.sort_by_key(|(series, _)| *series);
    let list = |names: &[String]| if names.is_empty() { "none".into() } else { names.join(", ") };
    html! {
        @if !rows.is_empty() {
            h2 { "Additions and help" }
            p {
                "Additions go beyond a protocol's specification, and " code { "Preset=spec" } " turns them off. "
                "Help is what ns-3's own protocols do not get, and " code { "HostHelp=false" } " turns it off."
            }
            dl {
                @for (series, extras) in rows {
                    dt { (plan.series[series].label) }
                    dd {
                        @if let Some(additions) = &extras.additions { "Additions: " (list(additions)) ". " }
                        "Help: " (list(&extras.help)) "."
                    }
                }
            }
        }
    }
}

fn repetition(plan: &Plan) -> Markup {
    let build = &plan.build;
    let mut hashes = vec![build.fingerprint.as_str(), &build.fast];
    hashes.retain(|hash| !hash.is_empty());
    html! {
        h2 { "To repeat it" }
        p {
            "These results are from rust-manet " (build.rust_manet) " on " (plan.simulators())
            ", in the build " code { (hashes.join(" and ")) } ". With those releases, all but CPU time and "
            "memory repeats exactly. This study is " code { "repeat.toml" } ", beside the report and "
            "any movement files: run " code { "manet compare repeat.toml" } ". "
            "Its other settings are at the top of this page."
        }
        pre { (plan.study) }
        @for (index, series) in plan.series.iter().enumerate() {
            @let first = plan.series.iter().position(|other| other.protocol == series.protocol);
            @if first == Some(index) && !series.defaults.is_empty() {
                details {
                    summary { "The defaults of " b { (series.protocol) } }
                    ul.settings { @for (name, value) in &series.defaults { li { span { (name) } " " (value) } } }
                }
            }
        }
    }
}

fn gallery(figures: &[Figure]) -> Markup {
    html! {
        div.gallery {
            @for figure in figures {
                figure {
                    figcaption title=(figure.definition) { b { (figure.title) } code { "plots/" (figure.file) } }
                    // The plots' backend has escaped their text.
                    div role="img" aria-label=(figure.title) { (PreEscaped(&figure.svg)) }
                }
            }
        }
    }
}

fn table(table: &Table) -> Markup {
    let swept = table.names.len() - 1;
    html! {
        div.table { table {
            thead { tr {
                @for name in &table.names { th.name { (name) } }
                @for heading in &table.headings { th title=(heading.definition) { (heading.text) } }
            } }
            tbody {
                @for (index, row) in table.rows.iter().enumerate() {
                    @let before = index.checked_sub(1).map(|before| &table.rows[before].names[..swept]);
                    tr.group[before.is_some_and(|before| before != &row.names[..swept])] {
                        @for name in &row.names { td.name { (name) } }
                        @for figure in &row.figures {
                            td.clear[figure.clear].zero[figure.value == "0"] {
                                (figure.value)
                                @if let Some(margin) = &figure.margin { small { " ± " (margin) } }
                                (figure.remark)
                            }
                        }
                    }
                }
            }
        } }
    }
}
