//! Which plots a study gets, and what goes into each.

use anyhow::Result;

use super::Results;
use super::canvas::{GREY, Scale, WIDTH, colour, shorten, width_of};
use super::plots::{self, Look};
use super::results::cause_rank;
use crate::measures::{self, Measure};
use crate::plan::{Axis, Plan, Point};
use crate::statistics::Estimate;

/// These are plotted for every study, and so is any other that the study names.
const PLOTTED: [&str; 11] = [
    "delivery",
    "delivery_reachable",
    "in_time",
    "delay_p50_ms",
    "delay_p95_ms",
    "overhead_bytes",
    "overhead_packets",
    "throughput_kbps",
    "stretch",
    "discovery_ms",
    "cpu_s",
];

/// Means further apart than this factor get a logarithmic axis.
const WIDE_SPREAD: f64 = 50.0;

pub struct Figures {
    pub measures: Vec<Figure>,
    pub losses: Vec<Figure>,
}

pub struct Figure {
    pub file: String,
    pub title: String,
    pub definition: &'static str,
    pub svg: String,
}

/// The points that share a plot: they differ only in the first sweep.
struct Facet {
    points: Vec<Point>,
    /// The values of the other sweeps, for the title and as a number for the file. The words also
    /// name an engine other than ns-3.
    words: String,
    suffix: String,
}

/// Whether a file has the name of a plot.
pub fn is_ours(file: &str) -> bool {
    let stem = file.strip_suffix(".svg").unwrap_or_default();
    let name = stem.split_once('-').filter(|(_, n)| n.parse::<u32>().is_ok()).map_or(stem, |s| s.0);
    name == "losses" || measures::ALL.iter().any(|measure| measure.name == name)
}

pub fn draw(results: &Results) -> Result<Figures> {
    let plan = &results.plan;
    let (looks, facets) = (looks(plan), facets(plan));
    let further = plan.measures.iter().map(String::as_str).filter(|name| !PLOTTED.contains(name));
    let mut figures = Figures { measures: Vec::new(), losses: Vec::new() };
    for measure in PLOTTED.into_iter().chain(further).filter_map(|name| measures::find(name).ok()) {
        for facet in &facets {
            figures.measures.extend(draw_measure(results, &looks, facet, measure)?);
        }
    }
    for facet in facets.iter().filter(|_| !results.causes().is_empty()) {
        figures.losses.push(draw_losses(results, facet)?);
    }
    Ok(figures)
}

/// ns-3's protocols are a faint form of their namesakes, and the oracle is grey.
fn looks(plan: &Plan) -> Vec<Look> {
    let mut hues = Vec::new();
    let looks = plan.series.iter().map(|series| {
        let theirs = series.label.strip_prefix("ns3-").filter(|_| series.label == series.protocol);
        let hue = theirs.unwrap_or(&series.label);
        if !hues.contains(&hue) {
            hues.push(hue);
        }
        let index = hues.iter().position(|known| *known == hue).unwrap_or(0);
        let oracle = series.protocol == "oracle";
        Look {
            label: series.label.clone(),
            colour: if oracle { GREY } else { colour(index) },
            faint: oracle || series.protocol.starts_with("ns3-"),
            marker: index,
        }
    });
    looks.collect()
}

fn facets(plan: &Plan) -> Vec<Facet> {
    let points = plan.points();
    // A plot may be shown apart from its report. A sweep over the engine names it already.
    let engine = (!plan.uses(false)).then(|| ", fast engine".to_owned());
    let firsts = points.iter().filter(|point| point.first().is_none_or(|at| *at == 0));
    let facets = (1..).zip(firsts).map(|(number, first)| {
        let others = plan.axes.iter().zip(first).skip(1);
        let words =
            others.map(|(axis, at)| format!(", {} {} {}", axis.name, axis.values[*at], axis.unit));
        Facet {
            points: points.iter().filter(|p| p.get(1..) == first.get(1..)).cloned().collect(),
            words: words.map(|words| words.trim_end().to_owned()).chain(engine.clone()).collect(),
            suffix: if plan.axes.len() > 1 { format!("-{number}") } else { String::new() },
        }
    });
    facets.collect()
}

fn draw_measure(
    results: &Results,
    looks: &[Look],
    facet: &Facet,
    measure: &'static Measure,
) -> Result<Option<Figure>> {
    let plan = &results.plan;
    let estimate = |series, point: &Point| results.estimate(plan.cell_at(series, point)?, measure);
    let all =
        (0..looks.len()).flat_map(|s| facet.points.iter().filter_map(move |p| estimate(s, p)));
    let all = Vec::from_iter(all);
    if all.is_empty() {
        return Ok(None);
    }
    let scale = scale(&all, measure, plan.axes.is_empty());
    let log = if scale.logarithmic { ", logarithmic" } else { "" };
    let old = if results.is_outdated_anywhere(measure.name) { ", old definition" } else { "" };
    let title = match measure.unit {
        "" => format!("{}{log}{old}", measure.title),
        unit => format!("{} ({unit}{log}{old})", measure.title),
    };
    let svg = match plan.axes.first() {
        None => {
            let rows = looks.iter().enumerate().map(|(s, look)| (look, estimate(s, &Vec::new())));
            plots::bars(&Vec::from_iter(rows), scale, &(title + &facet.words), measure.decimals)?
        }
        Some(axis) => {
            let (places, across, joined) = across(axis);
            let curves = looks.iter().enumerate().map(|(series, look)| {
                let points = facet.points.iter().zip(&places);
                let mut points =
                    Vec::from_iter(points.filter_map(|(p, x)| Some((*x, estimate(series, p)?))));
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                (look, points)
            });
            let heading = axis.heading() + &facet.words;
            plots::curves(&Vec::from_iter(curves), (across, &heading), (scale, &title), joined)?
        }
    };
    Ok(Some(Figure {
        file: format!("{}{}.svg", measure.name, facet.suffix),
        title: format!("{}{}", measure.title, facet.words),
        definition: measure.definition,
        svg,
    }))
}

/// Bars start at zero. Curves of a share or a stretch need not.
fn scale(estimates: &[Estimate], measure: &Measure, bars: bool) -> Scale {
    let least = |value: fn(&Estimate) -> f64| estimates.iter().map(value).fold(f64::MAX, f64::min);
    let most = |value: fn(&Estimate) -> f64| estimates.iter().map(value).fold(f64::MIN, f64::max);
    let (lowest, highest) = (least(|e| e.mean), most(|e| e.mean));
    if !bars && measure.unit != "%" && lowest > 0.0 && highest > WIDE_SPREAD * lowest {
        return Scale::logarithmic(lowest, most(Estimate::high));
    }
    let zoomed = !bars && (measure.unit == "%" || measure.name == "stretch");
    let low = if zoomed { least(Estimate::low).max(0.0) } else { 0.0 };
    // A share's interval is cut at 100%. Only an old figure's mean can lie beyond.
    let end = if measure.is_share() { highest.max(100.0) } else { f64::INFINITY };
    let scale = Scale::linear(low, most(Estimate::high).min(end));
    if scale.high > end { scale.up_to(end) } else { scale }
}

/// Where each of a sweep's values stands, the axis, and whether the values are numbers.
fn across(axis: &Axis) -> (Vec<f64>, Scale, bool) {
    use manet_core::Duration;
    use manet_core::params::Value;
    let number = |text: &String| {
        let time = || Duration::from_text(text).map(|time| time.as_secs_f64());
        text.parse().ok().filter(|number: &f64| number.is_finite()).or_else(time)
    };
    let span = |places: &[f64]| {
        places.iter().copied().fold(f64::MIN, f64::max)
            - places.iter().copied().fold(f64::MAX, f64::min)
    };
    let numbers =
        axis.values.iter().map(number).collect::<Option<Vec<_>>>().filter(|n| span(n) > 0.0);
    let joined = numbers.is_some();
    let places = numbers.unwrap_or_else(|| (0..).map(f64::from).take(axis.values.len()).collect());
    let room = if joined { span(&places) / 25.0 } else { 0.5 };

    // A label that would run into the one before it is left out.
    let mut ticks =
        Vec::from_iter(places.iter().copied().zip(axis.values.iter().map(|v| shorten(v))));
    ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (pixel, mut free) = ((span(&places) + 2.0 * room) / f64::from(WIDTH - 100), f64::MIN);
    for (place, label) in &mut ticks {
        let half = f64::from(width_of(label) / 2 + 2) * pixel;
        if *place - half < free { label.clear() } else { free = *place + half }
    }
    (places, Scale::named(ticks, room), joined)
}

fn draw_losses(results: &Results, facet: &Facet) -> Result<Figure> {
    let (plan, causes) = (&results.plan, results.causes());
    let mut cells = Vec::new();
    for series in 0..plan.series.len() {
        cells.extend(facet.points.iter().filter_map(|point| plan.cell_at(series, point)));
    }
    cells.dedup();
    let rows = cells.into_iter().map(|index| {
        let (cell, sent) = (&plan.cells[index], results.sum(index, "sent").max(1.0));
        let value =
            plan.values(cell).into_iter().zip(&plan.axes).take(1).filter(|(v, _)| !v.is_empty());
        let value = value.map(|(value, axis)| format!(", {} {value}", axis.name));
        let shares = causes.iter().map(|c| 100.0 * results.sum(index, &format!("lost:{c}")) / sent);
        (plan.series[cell.series].label.clone() + &String::from_iter(value), shares.collect())
    });
    let parts = causes.iter().map(|cause| (cause.to_string(), colour(cause_rank(cause))));
    let title = format!("Lost (% of sent){}", facet.words);
    Ok(Figure {
        file: format!("losses{}.svg", facet.suffix),
        title: format!("Losses by cause{}", facet.words),
        definition: "",
        svg: plots::stacks(&Vec::from_iter(rows), &Vec::from_iter(parts), &title)?,
    })
}
