//! Looking for a path: reactive set-up at a source, and repair where a path breaks.
//!
//! A search sends one ant after another, each dearer than the last, until one returns.

use manet_core::{Addr, Context, DropReason, Duration};

use super::ants::Errand;
use super::wire::{Cost, Guide, NO_PATH, Purpose, UNLIMITED};
use super::{AntHocNet, Timer};

/// So many floods follow regular pheromone. Later ones do not, as it may have led these astray.
const GUIDED_FLOODS: u8 = 2;

#[derive(Clone, Copy, Debug)]
pub struct Search {
    purpose: Purpose,
    /// The cost of the path that was lost, if there was one.
    lost: Cost,
    next: Step,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    /// An ant that follows virtual pheromone, after so many others.
    Guided(u8),
    /// A repair ant, with few broadcasts.
    Local,
    /// A reactive ant, after so many others.
    Flood(u8),
}

impl Search {
    /// Whether the node still hopes to mend its path without troubling its neighbours.
    pub const fn is_repair(&self) -> bool {
        matches!(self.purpose, Purpose::Repair)
    }
}

impl AntHocNet {
    /// Starts a search, unless one is under way.
    pub(super) fn search(&mut self, cx: &mut Context, destination: Addr, lost: Cost) {
        let Some(entry) = self.table.get_mut(destination).filter(|entry| entry.search.is_none())
        else {
            return;
        };
        let repair = lost != NO_PATH || cx.now >= entry.source_until;
        let purpose = if repair { Purpose::Repair } else { Purpose::Reactive };
        *(if repair { &mut self.counts.repairs } else { &mut self.counts.searches }) += 1;
        entry.search = Some(Search { purpose, lost, next: Step::Guided(0) });
        self.continue_search(cx, destination);
    }

    /// Sends the next ant, as the last one has not returned.
    pub(super) fn continue_search(&mut self, cx: &mut Context, destination: Addr) {
        let Some(entry) = self.table.get(destination) else { return };
        let Some(mut search) = entry.search else { return };
        let hinted = entry.pheromone.virtual_cost();
        if let Step::Guided(done) = search.next
            && (done >= self.params.guided_ants || hinted == NO_PATH)
        {
            search.next = Step::Local;
        }
        if search.next == Step::Local && (!search.is_repair() || self.params.repair_broadcasts == 0)
        {
            search.next = Step::Flood(0);
        }
        if let Step::Flood(done) = search.next {
            search.purpose = Purpose::Reactive;
            if done >= self.floods_allowed(cx, destination) {
                return self.end_search(cx, destination);
            }
        }
        let due = match self.ant_limit.take(cx.now) {
            Ok(()) => cx.now + self.take_step(cx, destination, &mut search, hinted),
            Err(free) => free,
        };
        self.timers.set(Timer::Search(destination), due);
        if let Some(entry) = self.table.get_mut(destination) {
            entry.search = Some(search);
        }
        self.notify_if_worse(cx, destination);
    }

    /// Sends the packets that wait, or without a trail drops them.
    pub(super) fn end_search(&mut self, cx: &mut Context, destination: Addr) {
        if let Some(entry) = self.table.get_mut(destination) {
            entry.search = None;
        }
        self.timers.cancel(Timer::Search(destination));
        self.notify_if_worse(cx, destination);
        for packet in self.buffer.take_for(destination) {
            if cx.identity.owns(destination) {
                cx.deliver(packet.id);
            } else if !self.forward(cx, packet) {
                cx.discard(packet.id, DropReason::SearchFailed);
            }
        }
    }

    /// Returns how long to wait for the ant.
    fn take_step(
        &mut self,
        cx: &mut Context,
        destination: Addr,
        search: &mut Search,
        hinted: Cost,
    ) -> Duration {
        let params = &self.params;
        let round_trip = |cost: Cost| (params.hop_time * 2 * cost.into()).min(params.search_wait);
        let (purpose, reach) = (search.purpose, params.max_hops);
        let (errand, wait, next) = match search.next {
            Step::Guided(done) => {
                self.counts.guided_ants += 1;
                (Errand::along_hints(purpose, hinted), round_trip(hinted), Step::Guided(done + 1))
            }
            Step::Local => {
                self.counts.repair_ants += 1;
                let broadcasts = params.repair_broadcasts;
                let errand = Errand { purpose, guide: Guide::Regular, reach, broadcasts };
                (errand, round_trip(search.lost.saturating_add(1)), Step::Flood(0))
            }
            Step::Flood(done) => {
                self.counts.reactive_ants += 1;
                let guide = if done < GUIDED_FLOODS { Guide::Regular } else { Guide::Nothing };
                let errand = Errand { purpose, guide, reach, broadcasts: UNLIMITED };
                // Packets that came during a long last wait would be dropped without a try.
                let last = done + 1 >= self.floods_allowed(cx, destination);
                let doublings = if last { 0 } else { done };
                (errand, params.search_wait * (1 << doublings), Step::Flood(done + 1))
            }
        };
        search.next = next;
        self.launch(cx, destination, errand);
        wait
    }

    fn floods_allowed(&self, cx: &Context, destination: Addr) -> u8 {
        let waiting = self.buffer.iter().filter(|packet| packet.destination == destination);
        let floods = waiting.map(|packet| match cx.is_peer(packet.source) {
            true => self.params.relay_floods,
            false => self.params.source_floods,
        });
        floods.max().unwrap_or(0)
    }
}
