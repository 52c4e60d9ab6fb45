//! The meaning of one row of an edge list, and of its header.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use manet_core::params::Value;
use manet_core::{Instant, secs};

use crate::support::text::{composed, is_command};

pub const MOST_COST: u32 = 1_000_000;
pub const LATEST: Duration = secs(100_000);
const LONGEST_NAME: usize = 100;

/// The costs that remove a link.
const REMOVALS: &[&str] =
    &["remove", "removed", "down", "cut", "none", "inf", "infinity", "∞", "-", "x"];

const FROM: &[&str] = &["from", "source", "src"];
const TO: &[&str] = &["to", "target", "destination", "dest", "dst"];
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
        let mut headings = Vec::<String>::new();
        for cell in cells {
            // Spaces cut a unit off its heading.
            match headings.last_mut().filter(|_| cell.starts_with(['(', '['])) {
                Some(heading) => *heading += cell,
                None => headings.push(cell.clone()),
            }
        }
        let plain = Vec::from_iter(headings.iter().map(|cell| heading(cell)));
        let find = |names: &[&str]| plain.iter().position(|(name, _)| names.contains(&&**name));
        let (cost, time) = (find(COST), find(TIME));
        // Beside a cost, any two headings will do for the nodes.
        let others = || (0..headings.len()).filter(|&at| !headings[at].is_empty());
        let unnamed = || {
            cost.filter(|&at| others().nth(2) == Some(at)).and(others().next().zip(others().nth(1)))
        };
        let ends: [usize; 2] = find(FROM).zip(find(TO)).or_else(unnamed)?.into();
        let known = [Some(ends[0]), Some(ends[1]), cost, time];
        let unknown = Vec::from_iter(others().filter(|&at| !known.contains(&Some(at))));
        // A sentence or a row has more than headings in it.
        let is_sentence = cost.or(time).is_none()
            && unknown.iter().any(|&at| at < ends[0].max(ends[1]))
            && unknown.len() > 1;
        if is_sentence || headings.iter().any(|cell| cell.parse::<f64>().is_ok()) {
            return None;
        }
        let unit = time.map(|column| plain[column].1.clone()).unwrap_or_default();
        let unknown = unknown.into_iter().map(|at| headings[at].clone()).collect();
        Some(Self { ends, cost, time, unit, width: headings.len(), unknown })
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
        ensure!(
            composed(ends[0]) != composed(ends[1]),
            "{:?} cannot have a link to itself",
            ends[0]
        );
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
    (name.replace([' ', '_', '-'], "").replace("node", "").replace("link", ""), unit.into())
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
