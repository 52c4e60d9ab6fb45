//! Finds the rows of an edge list among its title, header, comments and blank lines.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};

use super::cells::{self, SEPARATORS};
use super::row::{Columns, Row};

pub const MOST_ROWS: usize = 20_000;

pub struct Sheet {
    /// Each row, with the number of its line.
    pub rows: Vec<(usize, Row)>,
    /// What was left out on a guess.
    pub notes: Vec<String>,
}

struct Line<'a> {
    number: usize,
    text: &'a str,
    /// Empty if it cannot be split.
    cells: Vec<String>,
}

/// The text as one separator splits it.
struct Reading<'a> {
    separator: char,
    columns: Columns,
    has_header: bool,
    /// What comes before the rows, other than the header.
    title: Vec<Line<'a>>,
    body: Vec<Line<'a>>,
}

/// Errors and notes start with `origin` and the line.
pub fn read(text: &str, origin: &str) -> Result<Sheet> {
    // Of equals the last is taken.
    let readings = SEPARATORS.into_iter().rev().map(|separator| Reading::new(text, separator));
    let reading = readings.max_by_key(Reading::score).context("there are separators")?;
    let Reading { separator, columns, body, .. } = &reading;
    ensure!(!body.is_empty(), "{origin} has no links: write a row such as `a b` for each");
    ensure!(
        body.len() <= MOST_ROWS,
        "{origin} has {} rows, and the limit is {MOST_ROWS}",
        body.len()
    );
    let row = |line: &Line| {
        cells::split(line.text, *separator)
            .and_then(|_| columns.read(&line.cells, *separator))
            .map(|row| (line.number, row))
            .with_context(|| format!("{origin}, line {}", line.number))
    };
    let rows: Vec<_> = body.iter().map(row).collect::<Result<_>>()?;
    let mut notes = Vec::new();
    for line in &reading.title {
        let is_row = Columns::usual().read(&line.cells, *separator).is_ok();
        let names_node = |end: usize| is_row && names(body).contains(&*line.cells[end]);
        if reading.has_header && names_node(0) {
            bail!("{origin}, line {}: this row is above the header: move it", line.number);
        }
        if !reading.has_header || names_node(1) {
            notes.push(format!("{origin}, line {}: taken for a title", line.number));
        }
    }
    let unknown = columns.unknown.iter().filter(|heading| !heading.is_empty());
    notes.extend(unknown.map(|heading| {
        format!("{origin}: the column {heading:?} is ignored, as it is not from, to, cost or time")
    }));
    notes
        .extend(case_twins(&rows).map(|[a, b]| format!("{origin}: {a:?} and {b:?} are two nodes")));
    Ok(Sheet { rows, notes })
}

/// Two names that differ only in letter case, which is more often a slip than not.
fn case_twins(rows: &[(usize, Row)]) -> Option<[&String; 2]> {
    let mut seen = BTreeMap::new();
    let mut names = rows.iter().flat_map(|(_, row)| &row.ends);
    names.find_map(|name| {
        Some([seen.insert(name.to_lowercase(), name).filter(|old| *old != name)?, name])
    })
}

impl<'a> Reading<'a> {
    fn new(text: &'a str, separator: char) -> Self {
        let mut body = lines(text, separator);
        let header = (0..body.len().min(10)).find_map(|index| {
            let line = &body[index];
            let later = names(body[index + 1..].iter().filter(|other| other.cells != line.cells));
            // Nodes may be called `source` and `target`.
            let is_row =
                line.cells.iter().take(2).any(|cell| !cell.is_empty() && later.contains(&**cell));
            Some((index, Columns::named(&line.cells).filter(|_| !is_row)?))
        });
        if let Some((index, columns)) = header {
            let mut title = Vec::from_iter(body.drain(..=index));
            let header = title.pop().map(|line| line.cells);
            body.retain(|line| Some(&line.cells) != header.as_ref());
            return Self { separator, columns, has_header: true, title, body };
        }
        let titles = (0..body.len().min(3)).take_while(|&at| is_title(&body[at..], separator));
        let title = Vec::from_iter(body.drain(..titles.count()));
        let margin = |line: &Line| line.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = body.iter().map(margin).min().unwrap_or(0);
        body.iter_mut().for_each(|line| drop(line.cells.drain(..margin)));
        Self { separator, columns: Columns::usual(), has_header: false, title, body }
    }

    /// The right separator is the one under which most rows make sense, or at least hold it.
    fn score(&self) -> (usize, bool, usize) {
        let is_sound = |line: &&Line| self.columns.read(&line.cells, self.separator).is_ok();
        let split = self.body.iter().filter(|line| line.text.contains(self.separator)).count();
        (self.body.iter().filter(is_sound).count(), self.has_header, split)
    }
}

/// The lines that are not blank, comments, or the one in which Excel names its separator.
fn lines(text: &str, separator: char) -> Vec<Line<'_>> {
    let is_blank = |text: &str| text.chars().all(|c| c.is_whitespace() || ",;\"".contains(c));
    let is_hint = |text: &str| text.trim_matches('"').len() == 5 && text.contains("sep=");
    let filled = (1..).zip(text.lines()).filter(|(_, text)| !is_blank(text) && !is_hint(text));
    let mut lines = Vec::from_iter(filled.map(|(number, text)| Line {
        number,
        text,
        cells: cells::split(text, separator).unwrap_or_default(),
    }));
    let is_marked = |line: &Line| line.text.trim_start().starts_with('#');
    let plain = names(lines.iter().filter(|line| !is_marked(line)));
    let plain = BTreeSet::from_iter(plain.into_iter().map(String::from));
    // Nodes may be called `#1` and `#2`.
    let is_tag = |cell: &String| cell.starts_with('#') && cell.contains(char::is_alphanumeric);
    lines.retain(|line| match &line.cells[..] {
        _ if !is_marked(line) => true,
        [from, to, ..] => is_tag(from) && (is_tag(to) || plain.contains(from)),
        _ => false,
    });
    lines
}

fn names<'a>(lines: impl IntoIterator<Item = &'a Line<'a>>) -> BTreeSet<&'a str> {
    lines.into_iter().flat_map(|line| line.cells.iter().take(2)).map(String::as_str).collect()
}

/// Whether the first of these lines is a title, in a file that has no header to tell.
fn is_title(lines: &[Line], separator: char) -> bool {
    let [first, rest @ ..] = lines else { return false };
    let Some(second) = rest.first() else { return false };
    let later = names(rest);
    let is_known = |cell: &String| later.contains(&**cell);
    let words = || first.text.split(|c: char| c.is_whitespace() || c == ',' || c == ';');
    let is_number = |name: &str| name.parse::<u32>().is_ok();
    let has_cost =
        first.cells.len() == second.cells.len() && first.cells.get(2).is_some_and(|c| is_number(c));
    if has_cost || first.cells.first().is_some_and(is_known) {
        return false;
    }
    if Columns::usual().read(&first.cells, separator).is_err() {
        // A bad row has the length of a row, and names a node that others name too.
        return words().filter(|word| !word.is_empty()).count() > 4
            || !words().filter(|word| !word.is_empty()).take(2).any(|word| later.contains(word));
    }
    let stands_apart = rest.len() > 1
        && second.number > first.number + 1
        && rest.windows(2).all(|pair| pair[1].number == pair[0].number + 1);
    !is_known(&first.cells[1])
        && (stands_apart
            || rest.len() > 1 && rest.iter().all(|line| line.cells.len() > first.cells.len())
            || later.iter().all(|name| is_number(name)) && !is_number(&first.cells[0]))
}
