//! Finds the rows of an edge list among its title, header, comments and blank lines.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};

use super::cells::{self, SEPARATORS};
use super::row::{Columns, Row};
use super::spelling;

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
    comments: Vec<Line<'a>>,
    body: Vec<Line<'a>>,
}

/// Errors and notes start with `origin` and the line.
pub fn read(text: &str, origin: &str) -> Result<Sheet> {
    let readings = SEPARATORS.into_iter().map(|separator| Reading::new(text, separator));
    let reading = readings.min_by_key(Reading::doubt).context("there are separators")?;
    let Reading { separator, columns, body, .. } = &reading;
    ensure!(!body.is_empty(), "{origin} has no links: write a row such as `a b` for each");
    let count = body.len();
    ensure!(count <= MOST_ROWS, "{origin} has {count} rows, and the limit is {MOST_ROWS}");
    let row = |line: &Line| {
        cells::split(line.text, *separator)
            .and_then(|_| columns.read(&line.cells, *separator))
            .map(|row| (line.number, row))
            .with_context(|| format!("{origin}, line {}", line.number))
    };
    let mut rows: Vec<_> = body.iter().map(row).collect::<Result<_>>()?;
    let known = names(body);
    if let Some(line) = reading.title.iter().find(|line| reading.nodes_in(line, &known) == 2) {
        bail!("{origin}, line {}: this row is above the header: move it", line.number);
    }
    let guesses = reading.guesses(&known).into_iter();
    let mut notes =
        Vec::from_iter(guesses.map(|(line, guess)| format!("{origin}, line {line}: {guess}")));
    notes.extend(columns.unknown.iter().map(|heading| {
        format!("{origin}: the column {heading:?} is ignored, as it is not from, to, cost or time")
    }));
    spelling::unify(&mut rows);
    notes.extend(spelling::slips(&rows, *separator, origin));
    Ok(Sheet { rows, notes })
}

impl<'a> Reading<'a> {
    fn new(text: &'a str, separator: char) -> Self {
        let (comments, mut body) = lines(text, separator);
        let headers = (0..body.len().min(10)).filter_map(|index| {
            let line = &body[index];
            let later = names(body[index + 1..].iter().filter(|other| other.cells != line.cells));
            // Nodes may be called `source` and `target`.
            let is_row = line.cells.iter().take(2).any(|c| !c.is_empty() && later.contains(&**c));
            Some((index, Columns::named(&line.cells).filter(|_| !is_row)?))
        });
        if let Some((index, columns)) = headers.min_by_key(|(_, columns)| columns.unknown.len()) {
            let mut title = Vec::from_iter(body.drain(..=index));
            let header = title.pop().map(|line| line.cells);
            body.retain(|line| Some(&line.cells) != header.as_ref());
            return Self { separator, columns, has_header: true, title, comments, body };
        }
        let titles = (0..body.len().min(3)).take_while(|&at| is_title(&body[at..], separator));
        let title = Vec::from_iter(body.drain(..titles.count()));
        let margin = |line: &Line| line.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = body.iter().map(margin).min().unwrap_or(0);
        body.iter_mut().for_each(|line| drop(line.cells.drain(..margin)));
        // A header may be written as a comment.
        let first = body.first().map_or(0, |line| line.number);
        let mut above = comments.iter().rev().filter(|line| line.number < first);
        let remarked = above.find_map(|line| {
            let cells = cells::split(line.text.trim_start_matches(['#', ' ']), separator).ok()?;
            Columns::named(&cells).filter(|columns| columns.unknown.is_empty())
        });
        let columns = remarked.unwrap_or_else(Columns::usual);
        Self { separator, columns, has_header: false, title, comments, body }
    }

    /// The right separator is in most rows, and makes sense of the most. Semicolons are never there
    /// by chance, so with them a bad row is a bad row.
    fn doubt(&self) -> (bool, usize) {
        let holds = |line: &&Line| self.separator == ' ' || line.text.contains(self.separator);
        let holders = self.body.iter().filter(holds).count();
        let is_rare = holders * 2 < self.body.len() || holders == 0 && !self.has_header;
        let is_bad = |line: &&Line| self.columns.read(&line.cells, self.separator).is_err();
        (
            is_rare,
            if self.separator == ';' && !is_rare {
                0
            } else {
                self.body.iter().filter(is_bad).count()
            },
        )
    }

    /// How many of the nodes a line would link, if it were a row.
    fn nodes_in(&self, line: &Line, known: &BTreeSet<&str>) -> usize {
        let row = Columns::usual().read(&line.cells, self.separator);
        row.map_or(0, |row| row.ends.iter().filter(|name| known.contains(name.as_str())).count())
    }

    /// The lines that could as well have been meant otherwise, and what they are taken for.
    fn guesses(&self, known: &BTreeSet<&str>) -> Vec<(usize, &'static str)> {
        let titles =
            self.title.iter().filter(|line| !self.has_header || self.nodes_in(line, known) > 0);
        let comments = self.comments.iter().filter(|line| self.nodes_in(line, known) > 0);
        let comments = comments.filter(|line| is_tag(&line.cells[0]));
        let odd = self.body.split_first().filter(|(first, rest)| {
            !self.has_header && is_shorter(first, rest) && !names(*rest).contains(&*first.cells[0])
        });
        (titles.map(|line| (line.number, "taken for a title")))
            .chain(
                comments.map(|line| {
                    (line.number, "taken for a comment: quote a name that starts with #")
                }),
            )
            .chain(odd.map(|(line, _)| {
                (line.number, "taken for a link: if it is a title, put # before it")
            }))
            .collect()
    }
}

/// The comments, and the other lines that are not blank or the one in which Excel names its separator.
fn lines(text: &str, separator: char) -> (Vec<Line<'_>>, Vec<Line<'_>>) {
    let is_blank = |text: &str| text.chars().all(|c| c.is_whitespace() || ",;\"".contains(c));
    let is_hint = |text: &str| text.trim_matches('"').len() == 5 && text.contains("sep=");
    let filled = (1..).zip(text.lines()).filter(|(_, text)| !is_blank(text) && !is_hint(text));
    let lines = Vec::from_iter(filled.map(|(number, text)| Line {
        number,
        text,
        cells: cells::split(text, separator).unwrap_or_default(),
    }));
    let is_marked = |line: &Line| line.text.trim_start().starts_with('#');
    let plain = names(lines.iter().filter(|line| !is_marked(line)));
    let plain = BTreeSet::from_iter(plain.into_iter().map(String::from));
    // Nodes may be called `#1` and `#2`.
    lines.into_iter().partition(|line| match &line.cells[..] {
        [from, to, ..] if is_tag(from) && (is_tag(to) || plain.contains(from)) => false,
        _ => is_marked(line),
    })
}

fn is_tag(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

fn names<'a>(lines: impl IntoIterator<Item = &'a Line<'a>>) -> BTreeSet<&'a str> {
    lines.into_iter().flat_map(|line| line.cells.iter().take(2)).map(String::as_str).collect()
}

fn is_shorter(line: &Line, others: &[Line]) -> bool {
    others.len() > 1 && others.iter().all(|other| other.cells.len() > line.cells.len())
}

/// Whether the first of these lines is a title, in a file that has no header to tell.
fn is_title(lines: &[Line], separator: char) -> bool {
    let [first, rest @ ..] = lines else { return false };
    let Some(second) = rest.first() else { return false };
    let later = names(rest);
    let words =
        Vec::from_iter(first.text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()));
    let nodes = words.iter().take(2).filter(|word| later.contains(*word)).count();
    let is_number = |name: &str| name.parse::<u32>().is_ok();
    let has_cost =
        first.cells.len() == second.cells.len() && first.cells.get(2).is_some_and(|c| is_number(c));
    if has_cost || first.cells.len() > 1 && later.contains(&*first.cells[0]) && words.len() <= 4 {
        return false;
    }
    if Columns::usual().read(&first.cells, separator).is_err() {
        // A bad row has the length of a row, and names a node that others name too.
        return words.len() > 4
            || nodes == 0
            || first.cells.len() == 1 && words.len() > 1 && nodes < 2;
    }
    let has_gap = second.number > first.number + 1;
    let stands_apart =
        has_gap && rest.len() > 1 && rest.windows(2).all(|two| two[1].number == two[0].number + 1);
    match (later.contains(&*first.cells[0]), later.contains(&*first.cells[1])) {
        (true, _) => false,
        (_, true) => has_gap && is_shorter(first, rest),
        _ => {
            stands_apart
                || is_shorter(first, rest)
                || later.iter().all(|name| is_number(name)) && !is_number(&first.cells[0])
        }
    }
}
