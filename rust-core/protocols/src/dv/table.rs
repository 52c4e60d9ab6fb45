//! The node's own vector, with the number of each entry's last change.
//!
//! An unreachable destination keeps its row, as a neighbour may yet have to be told. Rows go only
//! when a new epoch starts, which makes every neighbour throw its copy away.

use manet_core::parts::AddrTable;
use manet_core::{Addr, Hop, Route, Usage};

use super::DvParams;
use super::wire::{Distance, Entry, Version};

/// The cheapest route to a destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Best {
    pub distance: Distance,
    /// None for the node's own addresses.
    pub hop: Option<Hop>,
}

#[derive(Clone, Debug, Default)]
struct Row {
    best: Option<Best>,
    changed: u32,
    /// The cost in the last broadcast that named the destination.
    advertised: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct RouteTable {
    rows: AddrTable<Row>,
    version: Version,
    /// The number up to which changes have been broadcast.
    advertised: u32,
    /// Whether a destination has found no room in this epoch.
    crowded: bool,
    poisoned_reverse: bool,
    max_routes: usize,
    bound: usize,
}

impl RouteTable {
    pub fn new(epoch: u32, params: &DvParams) -> Self {
        Self {
            version: Version { epoch, number: 0 },

            poisoned_reverse: params.poisoned_reverse,
            max_routes: params.max_routes,
            bound: params.vector_bound(),
            ..Self::default()
        }
    }

    pub fn usage(&self) -> Usage {
        Usage::new("destinations", self.rows.len(), self.bound)
    }

    pub fn destinations(&self) -> impl Iterator<Item = Addr> {
        self.rows.addresses()
    }

    pub fn destinations_via(&self, wanted: impl Fn(Hop) -> bool) -> Vec<Addr> {
        let via = |row: &Row| row.best.and_then(|best| best.hop).is_some_and(&wanted);
        self.rows.iter().filter(|(_, row)| via(row)).map(|(address, _)| address).collect()
    }

    pub fn next_hop(&self, destination: Addr) -> Option<Hop> {
        self.best(destination)?.hop
    }

    pub fn best(&self, destination: Addr) -> Option<Best> {
        self.rows.get(destination)?.best
    }

    /// Returns whether that was a change. A full table refuses a new destination.
    pub fn set(&mut self, destination: Addr, best: Option<Best>) -> bool {
        let old = self.best(destination);
        if old == best {
            return false;
        }
        let is_own = best.is_some_and(|best| best.hop.is_none());
        let room = if is_own { self.bound } else { self.max_routes };
        if self.rows.len() >= room && self.rows.get(destination).is_none() {
            self.crowded = true;
            return false;
        }
        if self.version.number == u32::MAX {
            self.start_epoch();
        }
        let is_news = self.entry(destination, old) != self.entry(destination, best);
        let row = self.rows.get_or_insert_with(destination, Row::default);
        row.best = best;
        if is_news {
            self.version.number += 1;
            row.changed = self.version.number;
        }
        true
    }

    /// Forgets the unreachable destinations if others need their rows, and says whether it did.
    pub fn make_room(&mut self) -> bool {
        let worthwhile = self.crowded && self.rows.iter().any(|(_, row)| row.best.is_none());
        if worthwhile {
            self.start_epoch();
            self.crowded = false;
        }
        worthwhile
    }

    pub fn version(&self) -> Version {
        self.version
    }

    /// The version that a neighbour has if it has heard every broadcast.
    pub fn advertised(&self) -> Version {
        Version { number: self.advertised, ..self.version }
    }

    /// Whether the neighbours take the destination to be cheaper from here than it is.
    pub fn is_understated(&self, destination: Addr) -> bool {
        self.rows.get(destination).is_some_and(|row| {
            row.advertised.is_some_and(|advertised| {
                row.best.is_none_or(|best| best.distance.cost > advertised)
            })
        })
    }

    pub fn mark_advertised(&mut self) {
        self.advertised = self.version.number;
        self.rows
            .iter_mut()
            .for_each(|(_, row)| row.advertised = row.best.map(|best| best.distance.cost));
    }

    /// The entries that last changed after `since`, each with its change's number, in that order.
    pub fn changes(&self, since: u32) -> Vec<(u32, Entry)> {
        let newer = self.rows.iter().filter(|(_, row)| row.changed > since);
        let mut changes: Vec<_> =
            newer.map(|(address, row)| (row.changed, self.entry(address, row.best))).collect();
        changes.sort_unstable_by_key(|&(number, _)| number);
        changes
    }

    pub fn report(&self) -> Vec<Route> {
        let route = |(address, row): (Addr, &Row)| {
            let best = row.best?;
            Some(Route::new(address.into(), best.hop?, best.distance.cost))
        };
        self.rows.iter().filter_map(route).collect()
    }

    fn entry(&self, destination: Addr, best: Option<Best>) -> Entry {
        let next = best.and_then(|best| best.hop).filter(|_| self.poisoned_reverse);
        let distance = best.map(|best| best.distance);
        Entry { destination, distance, poisoned_for: next.map(|hop| hop.neighbour) }
    }

    fn start_epoch(&mut self) {
        self.rows.retain(|_, row| row.best.is_some());
        self.version = Version { epoch: self.version.epoch.wrapping_add(1), number: 0 };
        self.advertised = 0;
        for (_, row) in self.rows.iter_mut() {
            self.version.number += 1;
            row.changed = self.version.number;
        }
    }
}

#[cfg(test)]
mod tests {
    use manet_core::secs;
    use manet_sim::{Network, prepared};

    use super::super::Dv;
    use super::super::wire::Message;
    use super::*;

    #[test]
    fn new_epoch_starts_before_the_numbers_wrap_around() {
        let own = Some(Best { distance: Distance::ZERO, hop: None });
        let mut table = RouteTable::new(u32::MAX, &DvParams::default());
        table.version.number = u32::MAX - 1;
        table.set(Addr(1), own);
        table.mark_advertised();
        table.set(Addr(2), own);
        assert_eq!(table.version(), Version { epoch: 0, number: 2 });
        assert_eq!(table.changes(table.advertised().number).len(), 2);
    }

    /// Each node has five changes left, and the first routes take four.
    #[test]
    fn neighbours_follow_changes_across_the_last_number_of_the_last_epoch() {
        let dv = prepared(|node: &mut Dv| {
            node.table.version = Version { epoch: u32::MAX, number: u32::MAX - 5 };
        });
        let mut net = Network::builder(dv, 4).chain().log(true).build().unwrap();
        let settle = |net: &mut Network| {
            // Long enough to count to infinity.
            net.run_for(secs(60));
            let last = |node| net.messages("").into_iter().rfind(|sent| sent.node == node).unwrap();
            let epochs =
                [0, 1, 2, 3].map(|n| Message::parse(&last(n).bytes).unwrap().version.epoch);
            (epochs, [0, 1, 2].map(|node| net.next_hop(node, 3)))
        };
        assert_eq!(settle(&mut net), ([u32::MAX; 4], [Some(1), Some(2), Some(3)]));

        net.cut(2, 3);
        assert_eq!(settle(&mut net), ([0; 4], [None; 3]));
        net.link(0, 3);
        assert_eq!(settle(&mut net), ([0; 4], [Some(3), Some(0), Some(1)]));
        let packet = net.send(3, 2);
        net.run_for(secs(1));
        assert_eq!(net.fate(packet).path(), Some(&[3, 0, 1, 2][..]));
    }
}
