//! The names in an edge list: which are the same, and which are more likely slips than nodes.

use std::collections::BTreeMap;

use super::cells;
use super::row::Row;
use crate::support::text::composed;

/// Gives names that differ only in their Unicode normal form the spelling that comes first.
pub fn unify(rows: &mut [(usize, Row)]) {
    let mut spellings = BTreeMap::new();
    for name in rows.iter_mut().flat_map(|(_, row)| &mut row.ends) {
        *name = spellings.entry(composed(name)).or_insert_with(|| name.clone()).clone();
    }
}

/// A note on the first slip of each kind.
pub fn slips(rows: &[(usize, Row)], separator: char, origin: &str) -> impl Iterator<Item = String> {
    let twins = case_twins(rows).map(|[a, b]| format!("{origin}: {a:?} and {b:?} are two nodes"));
    // Where spaces separate, a name with one has been quoted on purpose.
    let cost = name_with_cost(rows).filter(|_| separator != ' ').map(|(line, name)| {
        format!(
            "{origin}, line {line}: {name:?} is taken for one name: \
             a name and a cost need {} between them",
            cells::name(separator)
        )
    });
    twins.into_iter().chain(cost)
}

/// Two names that differ only in letter case.
fn case_twins(rows: &[(usize, Row)]) -> Option<[&String; 2]> {
    let mut seen = BTreeMap::new();
    names(rows).find_map(|name| {
        Some([seen.insert(composed(&name.to_lowercase()), name).filter(|old| *old != name)?, name])
    })
}

/// The line and the second name of a row such as `b,c 2`. A name that comes again is meant as it is,
/// and so is one of a series, such as `Room 1` and `Room 2`, unless there is a node `Room` too.
fn name_with_cost(rows: &[(usize, Row)]) -> Option<(usize, &String)> {
    let (mut uses, mut series) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
    for name in names(rows) {
        *uses.entry(name.as_str()).or_default() += 1;
        *series.entry(before_number(name)).or_default() += 1;
    }
    rows.iter().find_map(|(line, Row { ends: [_, name], cost, .. })| {
        let stem = before_number(name)?;
        let is_odd = uses.contains_key(stem) || series[&Some(stem)] == 1;
        (*cost == Some(1) && uses[name.as_str()] == 1 && is_odd).then_some((*line, name))
    })
}

/// The rest of a name whose last word is a whole number.
fn before_number(name: &str) -> Option<&str> {
    let (stem, last) = name.rsplit_once(char::is_whitespace)?;
    last.parse::<u32>().is_ok().then(|| stem.trim_end())
}

fn names(rows: &[(usize, Row)]) -> impl Iterator<Item = &String> {
    rows.iter().flat_map(|(_, row)| &row.ends)
}
