//! The latest events that can be seen on the field.

use std::collections::VecDeque;

use manet_sim::{Event, EventKind};

const KEPT: usize = 2000;

#[derive(Default)]
pub struct Journal {
    /// Each with its number, oldest first.
    events: VecDeque<(u64, Event)>,
    /// The number of the latest.
    pub latest: u64,
}

impl Journal {
    pub fn note(&mut self, event: Event) {
        use EventKind::{Delivered, Dropped, Failed, Forwarded, RouteChanged, Sent};
        if let Sent(..) | Forwarded(..) | Failed(..) | Delivered(_) | Dropped(..)
        | RouteChanged(..) = event.kind
        {
            if self.events.len() == KEPT {
                self.events.pop_front();
            }
            self.latest += 1;
            self.events.push_back((self.latest, event));
        }
    }

    pub fn clear(&mut self) {
        self.events.clear();
    }

    /// The events after number `since`, newest first.
    pub fn after(&self, since: u64) -> impl Iterator<Item = &Event> {
        let newer = self.events.iter().rev().take_while(move |(number, _)| *number > since);
        newer.map(|(_, event)| event)
    }
}
