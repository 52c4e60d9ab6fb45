//! Rules 6 and 7, and the expiry that makes up for a RouteLost that is itself lost.

use manet_core::{Addr, Context, Hop};

use super::Beacon;
use super::table::Entry;
use super::wire::Loss;

impl Beacon {
    /// Rule 6.
    pub(super) fn lose_relayers(&mut self, cx: &mut Context, lost: impl Fn(Hop) -> bool) {
        let routes = self.table.iter().filter(|(_, entry)| entry.relayer.is_some_and(&lost));
        for (destination, entry) in routes.collect::<Vec<_>>() {
            self.lose(cx, destination, entry);
            self.news.add_loss(cx, &self.params, Loss::new(destination, entry.counter));
        }
    }

    /// Rule 7. As mended, it spares a route that is newer than the loss. As written, it goes
    /// on only to the other neighbours.
    pub(super) fn receive_losses(&mut self, cx: &mut Context, from: Hop, losses: &[Loss]) {
        let is_literal = self.params.literal_rules;
        for &Loss { destination, counter, except } in losses {
            if cx.identity.owns(destination) && self.catch_up(counter) {
                self.hasten(cx);
            }
            if let Some(entry) = self.table.get(destination)
                && entry.relayer == Some(from)
                && except.is_none_or(|except| !cx.identity.owns(except))
                && (is_literal || !entry.counter.is_newer_than(counter))
            {
                self.lose(cx, destination, entry);
                let except = is_literal.then_some(from.neighbour);
                let loss = Loss { destination, counter: entry.counter, except };
                self.news.add_loss(cx, &self.params, loss);
            }
        }
    }

    /// The routes through an expiring one expire with it, so no neighbour is told. Under the literal
    /// rules a route lasts as long as the connection to its relayer.
    pub(super) fn expire_routes(&mut self, cx: &mut Context) {
        while let Some((destination, entry)) = self.table.pop_due(cx.now) {
            match entry.relayer {
                None => self.forget(destination),
                Some(relayer) if self.params.literal_rules && entry.designated => {
                    let expires = self.connected_until(cx.now, relayer);
                    self.table.set(destination, Entry { expires, ..entry });
                    if expires <= cx.now {
                        self.disconnect(cx, relayer);
                    }
                }
                Some(_) => self.lose(cx, destination, entry),
            }
        }
    }

    pub(super) fn forget(&mut self, destination: Addr) {
        self.table.remove(destination);
        self.renewals.cancel(destination);
        self.news.forget(destination);
    }

    fn lose(&mut self, cx: &mut Context, destination: Addr, entry: Entry) {
        self.table.set(destination, Entry { relayer: None, ..entry });
        self.renewals.cancel(destination);
        self.counts.routes_lost += 1;
        cx.route_lost(destination.into());
    }
}
