//! The nodes and the changes of links that an edge list describes.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use manet_core::Instant;

use super::row::Row;
use crate::support::text::{composed, suggest};

pub const MOST_NODES: usize = 500;
/// A network with more nodes or more links than these is large.
pub const SMALL_NODES: usize = 100;
pub const SMALL_LINKS: usize = 200;

/// The numbers of a link's nodes, the lower first.
pub type Ends = [usize; 2];

pub struct Topology {
    /// Each node's name, and the time of its first row, in the order of both.
    pub nodes: Vec<(String, Instant)>,
    /// A link's cost from a time on, or none if it is removed then.
    pub changes: BTreeMap<(Instant, Ends), Option<u32>>,
}

impl Topology {
    /// The order of the rows matters only among those for one link at one time.
    pub fn new(mut rows: Vec<(usize, Row)>, origin: &str) -> Result<Self> {
        rows.sort_by_key(|(_, row)| row.at);
        let mut starts = BTreeMap::new();
        for (line, row) in &rows {
            for name in &row.ends {
                starts.entry(name.clone()).or_insert(row.at);
            }
            ensure!(
                starts.len() <= MOST_NODES,
                "{origin}, line {line}: there are more than {MOST_NODES} nodes, which is the limit"
            );
        }
        let mut nodes = Vec::from_iter(starts);
        nodes.sort_by_cached_key(|(name, start)| (*start, natural_order(name)));
        let numbers = BTreeMap::from_iter(nodes.iter().map(|(name, _)| name).zip(0..));

        let (mut links, mut changes) = (BTreeMap::new(), BTreeMap::new());
        for (line, Row { ends: [a, b], cost, at }) in &rows {
            let ends = [numbers[a].min(numbers[b]), numbers[a].max(numbers[b])];
            let was = links.insert(ends, *cost);
            ensure!(
                cost.is_some() || was.is_some(),
                "{origin}, line {line}: there is no link between {a:?} and {b:?} to remove"
            );
            changes.insert((*at, ends), *cost);
        }
        Ok(Self { nodes, changes })
    }

    pub fn is_large(&self) -> bool {
        let links = BTreeSet::from_iter(self.changes.keys().map(|(_, ends)| ends));
        self.nodes.len() > SMALL_NODES || links.len() > SMALL_LINKS
    }

    pub fn find(&self, name: &str) -> Result<usize> {
        let wanted = composed(name);
        self.nodes.iter().position(|(own, _)| composed(own) == wanted).with_context(|| {
            let names = Vec::from_iter(self.nodes.iter().map(|(own, _)| own));
            format!("there is no node {name:?}: {}", suggest(name, &names))
        })
    }
}

/// Puts `n2` before `n10`.
fn natural_order(name: &str) -> (String, usize, String) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.into(), name.len(), name.into())
}
