//! The state of a whole network, and the events that lead from one state to the next.

use manet_core::{Duration, Instant};
use manet_sim::address;

use crate::case::MAX_NODES;
use crate::host::Stimulus;
use crate::store::{FrameId, HostId, Outcome, Store};
use crate::{Budget, Case, Prelude};

/// A frame on its way to one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Flight {
    pub sent: Instant,
    pub frame: FrameId,
    pub from: u8,
    pub to: u8,
    /// Whether the link was up when it was sent. If not, it can only fail.
    pub carried: bool,
    /// Whether its sender can still be told that it failed.
    reportable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Arrive(Flight),
    /// The frame is lost, and nobody is told.
    Vanish(Flight),
    /// The frame is lost, and its sender is told.
    Fail(Flight),
    /// The sender is told that the frame failed, but it may still arrive.
    LoseAck(Flight),
    Change(u8, u8),
    Send(u8, u8),
    Restart(u8),
    Timeout(u8),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct World {
    pub now: Instant,
    size: u8,
    hosts: [HostId; MAX_NODES],
    /// For each node, a bit for each neighbour.
    links: [u8; MAX_NODES],
    /// Sorted, as any of them may come next. The oldest is first.
    flights: Vec<Flight>,
    left: Budget,
}

impl World {
    /// The first state: the case's network after its prelude.
    pub fn start(store: &mut Store) -> Self {
        let Case { start, budget, .. } = store.case;
        assert!(usize::from(start.nodes()) <= MAX_NODES, "a network has at most {MAX_NODES} nodes");
        let mut world = Self { size: start.nodes(), ..Self::default() };
        start.links.iter().for_each(|&(a, b)| world.apply(store, Event::Change(a, b)));
        for node in 0..world.size {
            let outcome = store.start(node);
            world.take(store, node, outcome);
        }
        for step in start.prelude {
            match *step {
                Prelude::Send(from, to) => world.apply(store, Event::Send(from, to)),
                Prelude::Change(a, b) => world.apply(store, Event::Change(a, b)),
                Prelude::Restart(node) => world.apply(store, Event::Restart(node)),
                Prelude::Wait(span) => world.wait(store, span),
            }
        }
        Self { left: budget, ..world }
    }

    pub fn hosts(&self) -> &[HostId] {
        &self.hosts[..self.size.into()]
    }

    pub fn is_linked(&self, a: u8, b: u8) -> bool {
        self.links[usize::from(a)] & 1 << b != 0
    }

    /// Appends everything that may happen next.
    pub fn events(&self, store: &Store, events: &mut Vec<Event>) {
        let (left, case) = (self.left, &store.case);
        for flight in self.flights.chunk_by(|a, b| a == b).map(|alike| alike[0]) {
            events.push(flight.undisturbed());
            if flight.carried && left.losses > 0 {
                events.push(Event::Vanish(flight));
                if flight.reportable {
                    events.extend([Event::Fail(flight), Event::LoseAck(flight)]);
                }
            }
        }
        for a in 0..self.size {
            for b in (0..self.size).filter(|b| *b != a) {
                if left.changes > 0 && a < b {
                    events.push(Event::Change(a, b));
                }
                if left.packets > 0 && case.destination.is_none_or(|only| only == b) {
                    events.push(Event::Send(a, b));
                }
            }
            if left.restarts > 0 {
                events.push(Event::Restart(a));
            }
        }
        if left.timers > 0 {
            // The clock cannot pass the end of a frame's life: that frame has to go first.
            let in_time = |due| self.flights.first().is_none_or(|old| due - old.sent <= case.delay);
            let timers = self.next_timers(store).filter(|(_, due)| in_time(*due));
            events.extend(timers.map(|(node, _)| Event::Timeout(node)));
        }
    }

    /// The state after one of [`events`](Self::events).
    pub fn after(&self, store: &mut Store, event: Event) -> Self {
        let mut next = self.clone();
        match event {
            Event::Arrive(_) => {}
            Event::Vanish(flight) | Event::Fail(flight) | Event::LoseAck(flight) => {
                next.left.losses -= u8::from(flight.carried);
            }
            Event::Change(..) => next.left.changes -= 1,
            Event::Send(..) => next.left.packets -= 1,
            Event::Restart(_) => next.left.restarts -= 1,
            Event::Timeout(_) => next.left.timers -= 1,
        }
        next.apply(store, event);
        next
    }

    fn apply(&mut self, store: &mut Store, event: Event) {
        match event {
            Event::Arrive(flight) => {
                self.land(flight);
                self.stimulate(store, flight.to, Stimulus::Arrival(flight.frame));
            }
            Event::Vanish(flight) => self.land(flight),
            Event::Fail(flight) => {
                self.land(flight);
                self.stimulate(store, flight.from, Stimulus::Failure(flight.frame));
            }
            Event::LoseAck(flight) => {
                self.flights.push(Flight { reportable: false, ..flight });
                self.apply(store, Event::Fail(flight));
            }
            Event::Change(a, b) => {
                self.links[usize::from(a)] ^= 1 << b;
                self.links[usize::from(b)] ^= 1 << a;
            }
            Event::Send(from, to) => self.stimulate(store, from, Stimulus::Packet { to }),
            Event::Restart(node) => {
                // A node does not hear of the frames of an earlier life.
                self.flights.retain_mut(|flight| {
                    flight.reportable &= flight.from != node;
                    flight.carried || flight.reportable
                });
                self.stimulate(store, node, Stimulus::Restart);
            }
            Event::Timeout(node) => {
                let due = store.deadline(self.hosts[usize::from(node)]);
                self.now = self.now.max(due.unwrap_or_default());
                self.stimulate(store, node, Stimulus::Timeout);
            }
        }
    }

    /// The nodes whose deadline is the earliest of all.
    fn next_timers(&self, store: &Store) -> impl Iterator<Item = (u8, Instant)> {
        let deadlines =
            || (0..).zip(self.hosts()).flat_map(|(n, id)| Some((n, store.deadline(*id)?)));
        let first = deadlines().map(|(_, due)| due).min();
        deadlines().filter(move |(_, due)| Some(*due) == first)
    }

    fn wait(&mut self, store: &mut Store, span: Duration) {
        let end = self.now + span;
        loop {
            let timer = self.next_timers(store).find(|(_, due)| *due <= end);
            match (self.flights.first(), timer) {
                (Some(flight), _) => self.apply(store, flight.undisturbed()),
                (None, Some((node, _))) => self.apply(store, Event::Timeout(node)),
                (None, None) => break,
            }
        }
        self.now = end;
    }

    fn land(&mut self, flight: Flight) {
        let index = self.flights.iter().position(|other| *other == flight);
        self.flights.remove(index.expect("the frame is in flight"));
    }

    fn stimulate(&mut self, store: &mut Store, node: u8, stimulus: Stimulus<FrameId>) {
        let outcome = store.after(self.hosts[usize::from(node)], self.now, stimulus);
        self.take(store, node, outcome);
    }

    fn take(&mut self, store: &Store, from: u8, (host, frames): Outcome) {
        self.hosts[usize::from(from)] = host;
        for &frame in frames.iter() {
            let hop = store.frame(frame).hop;
            let reportable = store.case.feedback && !hop.is_broadcast();
            for to in 0..self.size {
                let carried = self.is_linked(from, to);
                let addressed = hop.is_broadcast() || hop.neighbour == address(to.into());
                if addressed && (carried || reportable) {
                    let sent = self.now;
                    self.flights.push(Flight { sent, frame, from, to, carried, reportable });
                }
            }
        }
        self.flights.sort_unstable();
    }
}

impl Flight {
    /// What becomes of it at no cost to the budget.
    fn undisturbed(self) -> Event {
        if self.carried { Event::Arrive(self) } else { Event::Fail(self) }
    }
}
