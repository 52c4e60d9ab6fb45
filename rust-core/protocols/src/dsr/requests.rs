//! Other nodes' route requests, and the replies of a target, of a cache and for a shorter route.

use std::sync::Arc;

use manet_core::parts::DuplicateCache;
use manet_core::{Addr, Context, DropReason, Duration, Instant, Packet, Usage, secs};

use super::DsrParams;
use super::cache::Limits;
use super::delays::{Delayed, Delays, PendingReply};
use super::packet::{DsrPacket, Reception};
use super::sender::Sender;
use super::wire::{DsrOption, MAX_RECORD, MAX_SALVAGE_COUNT};

/// No copy of a request is still on its way after this time.
const REQUEST_MEMORY: Duration = secs(30);

manet_core::counters!(pub Counts: cached_replies, replies_withheld, shortenings);

#[derive(Clone, Debug)]
pub struct Requests {
    params: Arc<DsrParams>,
    /// By initiator, identification and target.
    seen: DuplicateCache<(Addr, u16, Addr)>,
    /// The Gratuitous Route Reply Table (4.4), by source and transmitter.
    shortened: DuplicateCache<(Addr, Addr)>,
    pub delays: Delays,
    pub counts: Counts,
}

impl Requests {
    pub fn new(params: &Arc<DsrParams>) -> Self {
        Self {
            params: params.clone(),
            seen: DuplicateCache::new(
                REQUEST_MEMORY,
                params.request_table_size * params.request_id_size,
            ),
            shortened: DuplicateCache::new(params.grat_reply_holdoff, params.gra_reply_table_size),
            delays: Delays::default(),
            counts: Counts::default(),
        }
    }

    /// Records a packet's request, and returns whether it is new (4.3).
    pub fn insert(&mut self, now: Instant, packet: &DsrPacket) -> bool {
        let request = packet.header.request.as_ref();
        request.is_some_and(|new| self.seen.insert(now, (packet.ip.source, new.id, new.target)))
    }

    pub fn reply_as_target(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        target: Addr,
        heard: &Reception,
    ) {
        if let Some(reply) = PendingReply::new(heard, &[target], false) {
            self.jitter(cx, sender, Delayed::Reply(reply));
        }
    }

    /// A new request for another node is answered from the cache if possible (8.2.3). Otherwise it
    /// records this node, and goes on (8.2.2).
    pub fn reply_or_propagate(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        mut packet: DsrPacket,
        heard: &Reception,
    ) {
        let target = packet.target();
        packet.header.ack_request = None;
        // The request's nodes are avoided, or the two halves of the route would form a loop.
        let limits = Limits {
            avoid: &heard.route.nodes,
            max_age: self.params.cached_reply_age,
            may_leave: false,
        };
        if let Some(route) = sender.cache.find(cx, target, Some(limits))
            && let Some(reply) = PendingReply::new(heard, &route.path, false)
        {
            self.reply_from_cache(cx, sender, reply);
            // The request ends here, so what it carried for the target goes on by the cached route.
            // Errors that it only spread need not.
            let is_spread =
                |option| matches!(option, DsrOption::Error(error) if error.destination != target);
            let options = &packet.header.options;
            let is_spent = options.is_empty()
                || (self.params.spread_errors_locally && options.iter().all(is_spread));
            if !packet.is_control() || !is_spent {
                (packet.header.request, packet.ip.destination) = (None, target);
                packet.set_salvage(MAX_SALVAGE_COUNT);
                packet.set_route(&route.path, false);
                sender.pass_on(cx, packet, route.hop);
            }
        } else if let Some(request) = &mut packet.header.request
            && packet.ip.ttl > 1
            && request.record.len() < MAX_RECORD
        {
            request.record.push(heard.iface.address);
            packet.ip.ttl -= 1;
            self.jitter(cx, sender, Delayed::Request(packet));
        } else {
            packet.discard(cx, DropReason::TtlExpired);
        }
    }

    /// An overheard packet whose route comes here later could come at once. A gratuitous reply tells
    /// its source (3.4.3).
    pub fn shorten(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        packet: &DsrPacket,
        heard: &Reception,
    ) {
        // A control message or a salvaged packet is the only one on its route.
        if !self.params.route_shortening || packet.is_control() || packet.salvage() > 0 {
            return;
        }
        let (route, own, from) = (&heard.route, heard.iface.address, heard.from.neighbour);
        let is_external = packet.header.route.as_ref().is_some_and(|route| route.last_external);
        if let Some(place) = route.nodes.iter().position(|&node| node == own)
            && place > route.at
            && !sender.links.is_weak(cx.now, heard.from)
            && !sender.cache.is_broken(cx.now, own, from)
            && self.shortened.insert(cx.now, (packet.ip.source, from))
            && let Some(reply) = PendingReply::new(heard, &route.nodes[place..], is_external)
        {
            self.counts.shortenings += 1;
            self.jitter(cx, sender, Delayed::Reply(reply));
        }
    }

    /// A source that is heard to use a route of so many `hops` needs no reply that is as long (8.2.5).
    pub fn withhold_replies(&mut self, heard: Packet, hops: usize) {
        self.counts.replies_withheld += self.delays.cancel_replies(heard, hops) as u64;
    }

    pub fn usage(&self) -> [Usage; 3] {
        [
            self.seen.usage("seen requests"),
            self.shortened.usage("shortened routes"),
            self.delays.usage(),
        ]
    }

    /// Shorter routes are offered first (8.2.5).
    fn reply_from_cache(&mut self, cx: &mut Context, sender: &mut Sender, reply: PendingReply) {
        self.counts.cached_replies += 1;
        let slot = self.params.reply_delay_per_hop;
        if slot.is_zero() {
            return self.jitter(cx, sender, Delayed::Reply(reply));
        }
        let delay = slot * (reply.hops() as u32 - 1) + cx.rng.jitter(slot);
        self.delays.add(cx, sender, delay, Delayed::CachedReply(reply));
    }

    fn jitter(&mut self, cx: &mut Context, sender: &mut Sender, message: Delayed) {
        let delay = cx.rng.jitter(self.params.jitter());
        self.delays.add(cx, sender, delay, message);
    }
}
