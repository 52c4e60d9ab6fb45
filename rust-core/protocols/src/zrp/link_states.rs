//! IARP's Link State Table (IARP 4.B.2).

use std::collections::BTreeMap;

use manet_core::parts::Checksum;
use manet_core::{Addr, Instant, Table, Usage, row};

use super::ZrpParams;
use super::wire::{LinkState, joined};

#[derive(Clone, Debug)]
struct Entry {
    state: LinkState,
    inserted: Instant,
    /// Whether the present neighbours have been sent it.
    relayed: bool,
    /// Whether a neighbour has shown an older number. If the source has restarted, sending this
    /// one back is what makes it catch up.
    disputed: bool,
}

#[derive(Clone, Debug, Default)]
pub struct LinkStates(BTreeMap<Addr, Entry>);

impl LinkStates {
    pub fn get(&self, source: Addr) -> Option<&LinkState> {
        self.0.get(&source).map(|entry| &entry.state)
    }

    /// Records a link state that is newer (IARP 4.D.2). What comes `first_hand` from its source is taken
    /// whatever its number. Returns whether the topology has changed.
    pub fn record(
        &mut self,
        now: Instant,
        mut state: LinkState,
        first_hand: bool,
        params: &ZrpParams,
    ) -> bool {
        let Some(entry) = self.0.get_mut(&state.source) else {
            if self.0.len() == params.max_entries {
                let oldest = self.0.iter().min_by_key(|(_, entry)| entry.inserted);
                oldest.map(|(source, _)| *source).and_then(|source| self.0.remove(&source));
            }
            let entry = Entry { state, inserted: now, relayed: false, disputed: false };
            self.0.insert(entry.state.source, entry);
            return true;
        };
        let held = &entry.state;
        let newer = state.seq.is_newer_than(held.seq);
        // A relay that merely lags catches up within a Hello or two.
        let settled = now - entry.inserted > params.silence(2);
        entry.disputed |= held.seq.is_newer_than(state.seq) && (first_hand || settled);
        if !(newer || first_hand) {
            return false;
        }
        let changed = state.neighbours != held.neighbours || state.aliases != held.aliases;
        state.seq = state.seq.newest(held.seq);
        entry.relayed &= !newer;
        (entry.state, entry.inserted) = (state, now);
        changed
    }

    /// Removes those older than `LinkStateLifetime`, and returns whether there was one.
    pub fn expire(&mut self, now: Instant, params: &ZrpParams) -> bool {
        let before = self.0.len();
        self.0.retain(|_, entry| now - entry.inserted < params.link_state_lifetime);
        self.0.len() < before
    }

    /// Makes all due again, for a new neighbour.
    pub fn relay_again(&mut self) {
        self.0.values_mut().for_each(|entry| entry.relayed = false);
    }

    /// The link states for the next Hello: those that are disputed, and those not yet relayed for
    /// whose source this node `is_relay`.
    pub fn take_due(&mut self, is_relay: impl Fn(Addr) -> bool) -> Vec<LinkState> {
        let mut due = Vec::new();
        for (&source, entry) in &mut self.0 {
            if entry.disputed || !entry.relayed && is_relay(source) {
                (entry.relayed, entry.disputed) = (true, false);
                due.push(entry.state.clone());
            }
        }
        due
    }

    pub fn table(&self, now: Instant) -> Table {
        let rows = self.0.values().map(|Entry { state, inserted, .. }| {
            let age = Table::time_left(Some(now), *inserted);
            row![state.source, state.seq, age, joined(&state.neighbours), joined(&state.aliases)]
        });
        Table::new("Link states", ["Source", "Sequence", "Age", "Neighbours", "Aliases"], rows)
    }

    /// Of the table, without what ticks.
    pub fn checksum(&self) -> Checksum {
        let states = self.0.values().map(|entry| &entry.state);
        Checksum::of(states.map(|state| (state.source, &state.neighbours, &state.aliases)))
    }

    pub fn usage(&self, bound: usize) -> Usage {
        Usage::new("link states", self.0.len(), bound)
    }
}
