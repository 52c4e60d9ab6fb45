//! Rules 3 to 5: what a RouteIndication does, as written and as mended.

use manet_core::{Context, Hop};

use super::Beacon;
use super::table::Entry;
use super::wire::{Indication, Loss, Message};

/// The entry that an indication leaves, and whether to pass it on.
type Outcome = (Entry, bool);

/// The rules as written, which know nothing of a route once it is lost.
fn literal(held: Option<Entry>, offer: Entry) -> Option<Outcome> {
    let Some(held) = held.filter(|held| held.relayer.is_some()) else {
        return Some((offer, true)); // Rule 3.
    };
    let is_shorter = offer.hop_count < held.hop_count; // Rule 4.
    let is_newer = offer.counter.is_newer_than(held.counter); // Rule 5.
    let counter = held.counter.newest(offer.counter);
    let kept = if is_shorter { offer } else { held };
    (is_shorter || is_newer).then_some((Entry { counter, ..kept }, is_newer))
}

/// A newer counter always replaces the route, and rule 4 chooses only among equal ones. A lost
/// route needs a newer one. So an entry only ever improves, and stays worse than its relayer's.
fn mended(held: Option<Entry>, offer: Entry, forward_shorter: bool) -> Option<Outcome> {
    let Some(held) = held.filter(|held| !offer.counter.is_newer_than(held.counter)) else {
        return Some((offer, true));
    };
    let is_shorter = offer.counter == held.counter && offer.hop_count < held.hop_count;
    (is_shorter && held.relayer.is_some()).then_some((offer, forward_shorter))
}

impl Beacon {
    pub(super) fn receive_indications(&mut self, cx: &mut Context, from: Hop, all: &[Indication]) {
        for indication in all {
            if self.learn(cx, from, indication, true) {
                self.news.add_indication(cx, &self.params, indication.destination);
            }
        }
    }

    /// Takes the route if it is better, and returns whether to pass it on.
    pub(super) fn learn(
        &mut self,
        cx: &mut Context,
        from: Hop,
        indication: &Indication,
        designated: bool,
    ) -> bool {
        let destination = indication.destination;
        if cx.identity.owns(destination) {
            self.catch_up(indication.counter);
        }
        let Some((entry, pass_on)) = self.judge(cx, from, indication, designated) else {
            return false;
        };
        let route = |entry: Entry| Some((entry.relayer?, entry.hop_count));
        let old = self.table.get(destination).and_then(route);
        if !self.is_connected(cx, from) || !self.table.set(destination, entry) {
            return false;
        }
        if let Some((relayer, hops)) = route(entry).filter(|&new| Some(new) != old) {
            cx.route_found(destination.into(), relayer, hops.into());
        }
        if old.is_none() {
            self.lay_return_route(cx, destination);
            self.release_packets(cx, destination);
        }
        pass_on
    }

    fn judge(
        &self,
        cx: &mut Context,
        from: Hop,
        indication: &Indication,
        designated: bool,
    ) -> Option<Outcome> {
        let Indication { destination, counter, hop_count, lifetime } = *indication;
        let hop_count = hop_count.checked_add(1).filter(|_| cx.is_peer(destination))?;
        let expires = cx.now + lifetime;
        let offer = Entry { relayer: Some(from), hop_count, counter, expires, designated };
        let held = self.table.get(destination);
        if self.params.literal_rules && designated {
            return literal(held, offer);
        }
        if hop_count > 1 && cx.now < self.wary_until {
            return None;
        }
        // A destination whose counter has gone back has restarted, and must learn where it was.
        if let Some(held) =
            held.filter(|held| hop_count == 1 && held.counter.is_newer_than(counter))
        {
            let correction = Message::RouteLost(vec![Loss::new(destination, held.counter)]);
            cx.send_jittered(from, 1, &correction.emit(), self.params.max_jitter);
        }
        mended(held, offer, self.params.forward_shorter)
    }
}
