//! Searching for a route: as a source (6.3, 6.4), or to repair one (6.12).

use manet_core::{Addr, Context, DropReason, Instant, Packet, Prefix, Table};

use super::Aodv;
use super::wire::{Message, Request};

/// A search for one destination. Its timer says when to send its request or to give that one up.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    /// The source of the packet that began it.
    source: Addr,
    ttl: u8,
    /// How many requests across the whole network have gone unanswered.
    failures: u8,
    /// Whether the request with this TTL has gone out. The rate limit may delay it.
    sent: bool,
    /// While other nodes' packets wait for it, the hops of the route that broke.
    repairs: Option<u8>,
}

impl Aodv {
    /// Holds a packet of this node's own, or of its subnet's, until a route is found.
    pub(super) fn discover(&mut self, cx: &mut Context, packet: Packet) {
        self.buffer.hold(cx, packet);
        if !self.searches.contains_key(&packet.destination) {
            let last_hops = self.table.known(packet.destination).map(|(_, entry)| entry.hops);
            let ttl = match last_hops {
                Some(hops) => self.ring_after(hops),
                None => self.params.ttl_start.min(self.params.net_diameter),
            };
            self.counts.searches += 1;
            self.start_search(cx, packet, ttl, None);
        }
    }

    /// Holds another node's packet while its route is repaired. Returns false, and leaves the
    /// packet unanswered, if the route is not one to repair.
    pub(super) fn repair(&mut self, cx: &mut Context, packet: Packet) -> bool {
        let search = self.searches.get_mut(&packet.destination);
        if search.as_ref().is_some_and(|search| search.repairs.is_some()) {
            self.buffer.hold(cx, packet);
            return true;
        }
        let broken = self.table.known(packet.destination).map(|(_, entry)| entry);
        let Some(hops) = broken.filter(|e| cx.now < e.repairable_until).map(|e| e.hops) else {
            return false;
        };
        self.counts.repairs += 1;
        self.buffer.hold(cx, packet);
        if let Some(search) = search {
            search.repairs = Some(hops);
        } else {
            let upstream = self.table.known(packet.source).map_or(0, |(_, entry)| entry.hops);
            let ttl = hops.max(upstream / 2).saturating_add(self.params.local_add_ttl);
            self.start_search(cx, packet, ttl.min(self.params.net_diameter), Some(hops));
        }
        true
    }

    /// A search's timer fired.
    pub(super) fn continue_search(&mut self, cx: &mut Context, destination: Addr) {
        // The route may have come during the wait after a restart.
        self.finish_searches(cx, destination.into());
        let Some(mut search) = self.searches.remove(&destination) else { return };
        if search.sent && search.repairs.take().is_some() {
            self.counts.repairs_failed += 1;
            let (identity, params) = (cx.identity, &self.params);
            let local = |source| identity.owns(source) || params.serves(source);
            let relayed = |p: &Packet| p.destination == destination && !local(p.source);
            self.buffer.discard(cx, DropReason::SearchFailed, relayed);
            self.report_unreachable(cx, destination, None);
        }
        if !self.buffer.waits_for(destination) {
            return;
        }
        if search.sent {
            search.failures += u8::from(search.ttl == self.params.net_diameter);
            search.ttl = self.ring_after(search.ttl);
        }
        if search.failures > self.params.rreq_retries {
            self.counts.searches_failed += 1;
            self.buffer.discard(cx, DropReason::SearchFailed, |p| p.destination == destination);
        } else {
            self.attempt(cx, destination, search);
        }
    }

    /// Ends the searches within `found` that now have a route, and sends their packets.
    pub(super) fn finish_searches(&mut self, cx: &mut Context, found: Prefix) {
        if self.searches.is_empty() || self.is_quiet() {
            return;
        }
        let within = self.searches.range(found.first()..=found.last());
        for (destination, search) in within.map(|(to, search)| (*to, *search)).collect::<Vec<_>>() {
            let Some((prefix, entry)) = self.table.route(destination) else { continue };
            if search.repairs.is_some_and(|old_hops| entry.hops > old_hops) {
                self.report_longer_routes(cx, &[prefix]);
            }
            self.searches.remove(&destination);
            self.search_timers.cancel(destination);
            for packet in self.buffer.take_for(destination) {
                self.forward_or_recover(cx, packet, None);
            }
        }
    }

    /// Asks for a route fresher than the valid one, which stays in use meanwhile (6.12).
    pub(super) fn rediscover(&mut self, cx: &mut Context, destination: Addr) {
        let Some((_, entry)) = self.table.route(destination) else { return };
        let (ttl, seq) = (self.ring_after(entry.hops), entry.advertised_seq());
        if let (Some(seq), Ok(mut request)) =
            (seq, self.new_request(cx, Addr::UNSPECIFIED, destination))
        {
            request.destination_seq = Some(seq.next());
            self.broadcast_request(cx, ttl, request);
        }
    }

    /// Numbers a request of this node's own, from `source` if that is one of its addresses. If it
    /// may not send one now, says when to try again.
    pub(super) fn new_request(
        &mut self,
        cx: &mut Context,
        source: Addr,
        destination: Addr,
    ) -> Result<Request, Instant> {
        if let Some(until) = self.quiet_until {
            return Err(until);
        }
        let first =
            cx.identity.interfaces().first().ok_or(cx.now + self.params.net_traversal_time)?;
        self.request_limit.take(cx.now)?;
        self.seq = self.seq.next();
        self.request_id = self.request_id.wrapping_add(1);
        Ok(Request {
            multicast_flags: 0,
            gratuitous: false,
            destination_only: self.params.destination_only,
            hops: 0,
            id: self.request_id,
            destination,
            destination_seq: self.table.known(destination).and_then(|(_, entry)| entry.seq),
            originator: if cx.identity.owns(source) { source } else { first.address },
            originator_seq: self.seq,
        })
    }

    pub(super) fn broadcast_request(&mut self, cx: &mut Context, ttl: u8, request: Request) {
        self.hellos.note_broadcast(cx.now);
        cx.broadcast(ttl, &Message::Request(request).emit(), self.params.max_jitter);
    }

    pub(super) fn search_table(&self, now: Instant) -> Table {
        let rows = self.searches.iter().map(|(destination, search)| {
            let packets = self.buffer.iter().filter(|packet| packet.destination == *destination);
            [
                destination.to_string(),
                if search.repairs.is_some() { "repair" } else { "discovery" }.into(),
                search.ttl.to_string(),
                packets.count().to_string(),
                Table::time_left(self.search_timers.get(*destination), now),
            ]
        });
        Table::new("Searches", ["Destination", "Purpose", "TTL", "Packets", "Timeout"], rows)
    }

    fn start_search(&mut self, cx: &mut Context, packet: Packet, ttl: u8, repairs: Option<u8>) {
        if self.searches.len() == self.params.max_queue_len {
            // The new packet is in the buffer, so at least one old search has lost all of its own.
            self.searches.retain(|destination, _| self.buffer.waits_for(*destination));
            self.search_timers.retain(|destination| self.searches.contains_key(&destination));
        }
        let search = Search { source: packet.source, ttl, failures: 0, sent: false, repairs };
        self.attempt(cx, packet.destination, search);
    }

    fn attempt(&mut self, cx: &mut Context, destination: Addr, mut search: Search) {
        let request = self.new_request(cx, search.source, destination);
        search.sent = request.is_ok();
        let due = request.map_or_else(
            |later| later,
            |mut request| {
                request.gratuitous = self.params.gratuitous_reply && search.repairs.is_none();
                self.broadcast_request(cx, search.ttl, request);
                self.table.remember(destination, cx.now + 2 * self.params.net_traversal_time);
                if search.ttl == self.params.net_diameter {
                    cx.now + self.params.net_traversal_time * (1 << search.failures)
                } else {
                    cx.now + self.params.ring_traversal_time(search.ttl)
                }
            },
        );
        self.searches.insert(destination, search);
        self.search_timers.set(destination, due);
    }

    /// The TTL to try when `ttl` hops were not enough.
    fn ring_after(&self, ttl: u8) -> u8 {
        match ttl.saturating_add(self.params.ttl_increment) {
            wider if wider <= self.params.ttl_threshold => wider.min(self.params.net_diameter),
            _ => self.params.net_diameter,
        }
    }
}

#[cfg(test)]
mod tests {
    use manet_core::secs;
    use manet_sim::{Network, prepared};

    use super::*;

    #[test]
    fn search_goes_on_across_the_wrap_of_request_ids() {
        let aodv = prepared(|node: &mut Aodv| node.request_id = u32::MAX - 2);
        let mut net = Network::builder(aodv, 7).chain().log(true).build().unwrap();
        let packet = net.send(0, 6);
        net.run_for(secs(2));
        let ids_from = |node| -> Vec<u32> {
            let sent = net.messages("RREQ").into_iter().filter(|message| message.node == node);
            sent.map(|message| match Message::parse(&message.bytes) {
                Ok(Message::Request(request)) => request.id,
                other => panic!("{other:?}"),
            })
            .collect()
        };
        assert_eq!(ids_from(0), [u32::MAX - 1, u32::MAX, 0, 1]);
        assert_eq!(ids_from(1), [u32::MAX, 0, 1], "each ring but the first is relayed once");
        assert_eq!(net.fate(packet).path(), Some(&[0, 1, 2, 3, 4, 5, 6][..]));
    }
}
