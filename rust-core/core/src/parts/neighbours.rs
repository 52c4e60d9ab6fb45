//! The nodes that have been heard directly.

use std::collections::BTreeMap;

use crate::{Hop, IfaceId, Instant, Usage};

/// What is known about one neighbour.
#[derive(Clone, Debug)]
pub struct Neighbour<T> {
    /// When it was last heard.
    pub heard: Instant,
    /// The protocol's own notes on it.
    pub state: T,
}

/// Neighbours by interface and address. When it is full, the one silent longest is forgotten.
#[derive(Clone, Debug)]
pub struct Neighbours<T> {
    entries: BTreeMap<Hop, Neighbour<T>>,
    bound: usize,
}

impl<T: Default> Neighbours<T> {
    /// A table of at most `bound` neighbours.
    pub fn new(bound: usize) -> Self {
        Self { entries: BTreeMap::new(), bound: bound.max(1) }
    }

    /// Notes that `hop` was heard. Returns the neighbour that had to make room, if one did.
    pub fn hear(&mut self, now: Instant, hop: Hop) -> Option<Hop> {
        self.hear_if_room(now, hop, |_| true)
    }

    /// The same, but a full table takes a newcomer only if its longest silent one `is_gone`. Use it
    /// where routes rest on the entries: otherwise each message displaces the next to speak.
    pub fn hear_if_room(
        &mut self,
        now: Instant,
        hop: Hop,
        is_gone: impl FnOnce(&Neighbour<T>) -> bool,
    ) -> Option<Hop> {
        if let Some(known) = self.entries.get_mut(&hop) {
            known.heard = now;
            return None;
        }
        let mut evicted = None;
        if self.entries.len() == self.bound {
            let (quietest, _) =
                self.iter().min_by_key(|(_, n)| n.heard).filter(|(_, n)| is_gone(n))?;
            evicted = self.entries.remove(&quietest).map(|_| quietest);
        }
        let state = T::default();
        self.entries.insert(hop, Neighbour { heard: now, state });
        evicted
    }

    /// The entry for `hop`.
    pub fn get(&self, hop: Hop) -> Option<&Neighbour<T>> {
        self.entries.get(&hop)
    }

    /// The entry for `hop`, to change.
    pub fn get_mut(&mut self, hop: Hop) -> Option<&mut Neighbour<T>> {
        self.entries.get_mut(&hop)
    }

    /// Forgets every neighbour on an interface.
    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.entries.retain(|hop, _| hop.iface != iface);
    }

    /// Every neighbour, by interface and then address.
    pub fn iter(&self) -> impl Iterator<Item = (Hop, &Neighbour<T>)> {
        self.entries.iter().map(|(hop, entry)| (*hop, entry))
    }

    /// Its size and bound.
    pub fn usage(&self) -> Usage {
        Usage::new("neighbours", self.entries.len(), self.bound)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Addr;

    #[test]
    fn longest_silent_neighbour_makes_room() {
        let hop = |n| Hop::new(IfaceId(0), Addr(n));
        let mut neighbours = Neighbours::<()>::new(2);
        let evicted = [(0, 1), (1, 2), (2, 1), (3, 3)]
            .map(|(time, n)| neighbours.hear(Instant::from_nanos(time), hop(n)));
        assert_eq!(evicted, [None, None, None, Some(hop(2))]);
        assert!(neighbours.get(hop(1)).is_some() && neighbours.get(hop(2)).is_none());
    }

    #[test]
    fn newcomer_may_be_made_to_wait_until_a_neighbour_is_gone() {
        let (hop, at) = (|n| Hop::new(IfaceId(0), Addr(n)), Instant::from_nanos);
        let mut neighbours = Neighbours::<()>::new(1);
        assert_eq!(neighbours.hear_if_room(at(1), hop(1), |_| false), None);
        assert_eq!(neighbours.hear_if_room(at(2), hop(2), |_| false), None);
        assert!(neighbours.get(hop(1)).is_some() && neighbours.get(hop(2)).is_none());
        assert_eq!(neighbours.hear_if_room(at(3), hop(2), |old| old.heard == at(1)), Some(hop(1)));
    }
}
