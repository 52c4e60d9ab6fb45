//! The meaning of one row of an edge list, and of its header.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use manet_core::params::Value;
use manet_core::{Instant, secs};

use crate::support::text::is_command;

pub const MOST_COST: u32 = 1_000_000;
pub const LATEST: Duration = secs(100_000);
const LONGEST_NAME: usize = 100;

/// The costs that remove a link.
const REMOVALS: &[&str] =
    &["remove", "removed", "down", "cut", "none", "inf", "infinity", "∞", "-", "x"];

const FROM: &[&str] = &["from", "source", "src", "node1"];
const TO: &[&str] = &["to", "target", "destination", "dest", "dst", "node2"];
const COST: &[&str] = &["cost", "weight", "metric"];
const TIME: &[&str] = &["time", "t", "at"];

/// A link has this cost from then on, or with none is gone.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub ends: [String; 2],
    pub cost: Option<u32>,
    pub at: Instant,
}

/// Which cell holds what.
pub struct Columns {
    ends: [usize; 2],
    cost: Option<usize>,
    time: Option<usize>,
    /// The unit that the header gives the times.
    unit: String,
    width: usize,
    /// The headings that mean nothing here.
    pub unknown: Vec<String>,
}

impl Columns {
    /// Those of a file without a header.
    pub fn usual() -> Self {
        let (unit, unknown) = Default::default();
        Self { ends: [0, 1], cost: Some(2), time: Some(3), unit, width: 4, unknown }
    }

    /// The columns that these cells name, if they could be a header.
    pub fn named(cells: &[String]) -> Option<Self> {
        let headings = Vec::from_iter(cells.iter().map(|cell| heading(cell)));
        let find = |names: &[&str]| headings.iter().position(|(name, _)| names.contains(&&**name));
        let (ends, cost, time) = ([find(FROM)?, find(TO)?], find(COST), find(TIME));
        let known = [Some(ends[0]), Some(ends[1]), cost, time];
        let unknown = cells.iter().enumerate().filter(|(index, _)| !known.contains(&Some(*index)));
        let unknown = Vec::from_iter(unknown.map(|(_, cell)| cell.clone()));
        // A sentence or a row has more than headings in it.
        if ends[1] != ends[0] + 1 && unknown.len() > 2 && cost.or(time).is_none()
            || unknown.iter().any(|cell| cell.parse::<f64>().is_ok())
        {
            return None;
        }
        let unit = time.map(|column| headings[column].1.clone()).unwrap_or_default();
        Some(Self { ends, cost, time, unit, width: cells.len(), unknown })
    }

    pub fn read(&self, cells: &[String], separator: char) -> Result<Row> {
        let cell = |column: Option<usize>| column.and_then(|at| cells.get(at)).map_or("", |c| c);
        let ends = self.ends.map(|column| cell(Some(column)));
        ensure!(
            !ends.contains(&""),
            "a row needs two names, with {} between them",
            super::cells::name(separator)
        );
        if let Some(extra) = cells.get(self.width) {
            bail!(
                "{extra:?} is beyond the {} columns; a name with a separator needs quotes",
                self.width
            );
        }
        let cost = cost(cell(self.cost), separator)?;
        let at = Instant::ZERO + self.time(cell(self.time), separator)?;
        ends.into_iter().try_for_each(check_name)?;
        ensure!(ends[0] != ends[1], "{:?} cannot have a link to itself", ends[0]);
        Ok(Row { ends: ends.map(String::from), cost, at })
    }

    fn time(&self, text: &str, separator: char) -> Result<Duration> {
        let number = if text.is_empty() { "0".into() } else { plain_number(text, separator)? };
        let unit = if number.ends_with(char::is_alphabetic) { "" } else { &self.unit };
        Duration::from_text(&(number + unit)).filter(|time| *time <= LATEST).with_context(|| {
            let latest = LATEST.as_secs();
            format!("the time {text:?} must be from 0 to {latest} seconds, such as 2.5 or 300ms")
        })
    }
}

/// A heading in lower case, and the unit in brackets after it.
fn heading(cell: &str) -> (String, String) {
    let cell = cell.to_lowercase();
    let (name, unit) = cell.split_once(['(', '[']).unwrap_or((&cell, ""));
    let unit = unit.trim_end_matches([')', ']']).trim();
    let unit = if unit.starts_with("sec") { "s" } else { unit };
    (name.replace([' ', '_', '-'], ""), unit.into())
}

fn check_name(name: &str) -> Result<()> {
    ensure!(
        !name.contains(char::REPLACEMENT_CHARACTER),
        "{name:?} is in an unknown encoding: save the file as UTF-8"
    );
    ensure!(!name.contains(is_command), "{name:?} has a control character: remove it");
    let length = name.chars().count();
    ensure!(length <= LONGEST_NAME, "a name has {length} characters; the limit is {LONGEST_NAME}");
    Ok(())
}

fn cost(text: &str, separator: char) -> Result<Option<u32>> {
    if REMOVALS.contains(&&*text.to_lowercase()) {
        return Ok(None);
    }
    let number = if text.is_empty() { "1".into() } else { plain_number(text, separator)? };
    let is_valid = |cost: &f64| cost.fract() == 0.0 && (1.0..=MOST_COST.into()).contains(cost);
    let cost = number.parse().ok().filter(is_valid).with_context(|| {
        format!("the cost {text:?} must be a whole number from 1 to {MOST_COST}, or `remove`")
    })?;
    Ok(Some(cost as u32))
}

/// A number with a point for a decimal comma. A mark that could as well group thousands is an error:
/// any comma, and a point in a file with semicolons, which is how countries that group so save it.
fn plain_number(text: &str, separator: char) -> Result<String> {
    let marks: &[char] = if separator == ';' { &[',', '.'] } else { &[','] };
    if let Some((whole, part)) = text.split_once(marks)
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && part.len() == 3
        && whole.chars().chain(part.chars()).all(|c| c.is_ascii_digit())
    {
        bail!("{text:?} may be thousands or a fraction: write {whole}{part} or {whole}.{part}0");
    }
    Ok(text.replace(',', "."))
}
