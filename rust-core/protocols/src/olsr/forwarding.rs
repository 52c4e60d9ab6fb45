//! Data packets (11.3), and what follows the routing table's changes: packets that wait, and the traces.

use std::sync::Arc;

use manet_core::parts::{Broadcasts, Pacer, SendBuffer, Traffic};
use manet_core::{
    Addr, Arrival, Context, DropReason, Duration, Hop, Identity, Instant, Lookup, Packet, Prefix,
    Usage, earliest,
};

use super::OlsrParams;
use super::base::InformationBase;
use super::routes::{Route, find};
use super::tuples::Tuples;

/// How many hops a route may be longer to avoid a packet's previous hop. A longer one is likely to lead
/// back there.
const LONGEST_DETOUR: u32 = 1;

manet_core::counters!(pub Counts: packets_held, bounces);

#[derive(Clone, Debug)]
pub struct Forwarding {
    params: Arc<OlsrParams>,
    broadcasts: Broadcasts,
    buffer: SendBuffer,
    pub traffic: Traffic,
    /// The routing table as the traces know it, and the number of its computation.
    traced: Vec<Route>,
    version: u64,
    /// The nodes whose routes have lately been lost.
    lost: Tuples<Addr>,
    /// By destination, a next hop that has just sent such a packet here. One of the two nodes knows of a
    /// change that is still on its way to the other.
    bounces: Tuples<Addr, Hop>,
    /// The buffer is to be looked through, even if no route has changed.
    retry: bool,
    pub counts: Counts,
}

impl Forwarding {
    pub fn new(params: &Arc<OlsrParams>) -> Self {
        Self {
            params: params.clone(),
            broadcasts: Broadcasts::new(false, Duration::ZERO),
            buffer: SendBuffer::new(params.max_queue_len, params.max_queue_time),
            traffic: Traffic::new(
                Pacer::new(
                    params.pacing && !params.max_queue_time.is_zero(),
                    params.max_queue_time,
                ),
                params.drop_repeats,
            ),
            traced: Vec::new(),
            version: 0,
            lost: Tuples::new(params.max_entries),
            bounces: Tuples::new(params.max_entries),
            retry: false,
            counts: Counts::default(),
        }
    }

    /// What [`route`](Self::route) would do with a packet of this node's own.
    pub fn lookup(&self, identity: &Identity, base: &InformationBase, to: Addr) -> Lookup {
        Broadcasts::lookup(identity, to).unwrap_or_else(|| self.decide(identity, base, to))
    }

    pub fn route(
        &mut self,
        cx: &mut Context,
        base: &mut InformationBase,
        packet: Packet,
        from: Option<Arrival>,
    ) {
        if self.broadcasts.answer(cx, packet, from) || !self.traffic.receive(cx, packet, from) {
            return;
        }
        self.catch_up(cx, base);
        let mut decision = self.decide_for(cx, base, &packet);
        if let Some(previous) = from.and_then(|arrival| arrival.hop())
            && decision == Lookup::Via(previous)
            && self.holds_packets(cx.identity)
        {
            self.counts.bounces += 1;
            self.bounces.insert(packet.destination, previous, cx.now + self.params.max_jitter / 2);
            decision = Lookup::Ask;
        }
        self.carry_out(cx, base, packet, decision, DropReason::NoRoute);
    }

    /// The packet in a failed frame takes the route that there is now.
    pub fn resend(&mut self, cx: &mut Context, base: &mut InformationBase, packet: Packet) {
        self.catch_up(cx, base);
        let decision = self.decide_for(cx, base, &packet);
        self.carry_out(cx, base, packet, decision, DropReason::LinkBroken);
    }

    /// Routes the paced packets whose turn has come.
    pub fn release(&mut self, cx: &mut Context, base: &mut InformationBase) {
        while let Some(packet) = self.traffic.pacer.pop(cx) {
            if !self.broadcasts.answer(cx, packet, None) {
                let decision = self.decide_for(cx, base, &packet);
                self.carry_out(cx, base, packet, decision, DropReason::NoRoute);
            }
        }
    }

    /// Looks at the routes after a change, if held packets or the traces wait for that.
    pub fn follow_routes(&mut self, cx: &mut Context, base: &mut InformationBase) {
        if self.params.interfaces(cx.identity).next().is_none() {
            self.buffer.discard(cx, DropReason::InterfaceDown, |_| true);
        }
        if self.params.trace_every_change || self.buffer.iter().next().is_some() {
            self.catch_up(cx, base);
        }
        self.release(cx, base);
    }

    /// The same after a change that the routing table need not show.
    pub fn retry(&mut self, cx: &mut Context, base: &mut InformationBase) {
        self.retry = true;
        self.follow_routes(cx, base);
    }

    pub fn expire(&mut self, cx: &mut Context) {
        self.buffer.expire(cx);
        self.lost.expire(cx.now);
        self.retry |= self.bounces.expire(cx.now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([
            self.buffer.deadline(),
            self.lost.deadline(),
            self.bounces.deadline(),
            self.traffic.pacer.deadline(),
        ])
    }

    pub fn usage(&self) -> impl Iterator<Item = Usage> {
        let traced = Usage::new("traced routes", self.traced.len(), self.params.max_entries);
        [self.buffer.usage(), traced, self.lost.usage("lost routes"), self.bounces.usage("bounces")]
            .into_iter()
            .chain(self.broadcasts.usage())
            .chain(self.traffic.usage())
    }

    /// Where a unicast packet goes. `Ask` means that it waits.
    fn decide(&self, identity: &Identity, base: &InformationBase, destination: Addr) -> Lookup {
        let route = base.routes(identity).best(destination);
        // The node's own networks come before a learnt one that is no narrower (11.2).
        let length = route.map_or(0, |route| route.destination.length());
        let wins = |own: Prefix| own.contains(destination) && own.length() >= length && length < 32;
        let excluded = identity.interfaces().iter().filter(|iface| !self.params.runs_on(iface.id));
        let attached = excluded.filter(|iface| wins(iface.subnet()));
        if let Some(iface) = attached.max_by_key(|iface| iface.prefix_len) {
            return Lookup::Via(Hop::new(iface.id, destination));
        }
        let was_routed =
            || self.lost.contains(destination) || find(&self.traced, destination.into()).is_some();
        match route.map(|route| route.hop) {
            _ if self.params.associated_networks.0.iter().copied().any(wins) => Lookup::Unreachable,
            Some(hop) if self.bounces.get(destination) == Some(hop) => Lookup::Ask,
            Some(hop) => Lookup::Via(hop),
            None if self.holds_packets(identity) && was_routed() => Lookup::Ask,
            None => Lookup::Unreachable,
        }
    }

    /// The same, but a packet takes a detour rather than go back to the neighbour that it came from.
    fn decide_for(&mut self, cx: &Context, base: &mut InformationBase, packet: &Packet) -> Lookup {
        let (to, decision) =
            (packet.destination, self.decide(cx.identity, base, packet.destination));
        let Some(previous) = self.traffic.previous_hop(cx.now, packet) else { return decision };
        let route = base.routes(cx.identity).best(to);
        let Some(route) =
            route.filter(|route| route.hop == previous && decision != Lookup::Unreachable)
        else {
            return decision;
        };
        let detour = base.detour(cx.identity, to, previous);
        let detour = detour.filter(|detour| detour.metric <= route.metric + LONGEST_DETOUR);
        detour.map_or(decision, |detour| Lookup::Via(detour.hop))
    }

    fn forward(&mut self, cx: &mut Context, base: &mut InformationBase, packet: Packet, hop: Hop) {
        let hops = base.routes(cx.identity).best(packet.destination).map_or(1, |to| to.metric);
        if self.traffic.admit(cx, packet, hop, hops as usize) {
            base.links.forward(cx, packet.id, hop);
        }
    }

    fn carry_out(
        &mut self,
        cx: &mut Context,
        base: &mut InformationBase,
        packet: Packet,
        decision: Lookup,
        loss: DropReason,
    ) {
        match decision {
            Lookup::Via(hop) => self.forward(cx, base, packet, hop),
            Lookup::Unreachable => cx.discard(packet.id, loss),
            Lookup::Ask => {
                self.counts.packets_held += 1;
                self.buffer.hold_since(cx, packet, self.traffic.pacer.since(cx.now, packet.id));
            }
        }
    }

    fn holds_packets(&self, identity: &Identity) -> bool {
        !self.params.max_queue_time.is_zero() && self.params.interfaces(identity).next().is_some()
    }

    /// Brings the routes up to date, tells the traces, and sends the packets that can go now.
    fn catch_up(&mut self, cx: &mut Context, base: &mut InformationBase) {
        let table = base.routes(cx.identity);
        let version = std::mem::replace(&mut self.version, table.computations());
        if version != self.version && table.routes() != self.traced {
            self.trace_changes(cx, table.routes());
            self.retry = true;
        }
        drop(table);
        if std::mem::take(&mut self.retry) {
            self.release_packets(cx, base);
        }
    }

    fn trace_changes(&mut self, cx: &mut Context, routes: &[Route]) {
        for (new, _) in paired(routes, &self.traced).filter(|(new, old)| *old != Some(new)) {
            cx.route_found(new.destination, new.hop, new.metric);
        }
        for (old, _) in paired(&self.traced, routes).filter(|(_, new)| new.is_none()) {
            cx.route_lost(old.destination);
            if self.holds_packets(cx.identity) && old.destination.is_host() {
                let until = cx.now + self.params.topology_hold_time;
                self.lost.insert(old.destination.first(), (), until);
            }
        }
        routes.clone_into(&mut self.traced);
    }

    fn release_packets(&mut self, cx: &mut Context, base: &mut InformationBase) {
        let mut gone = Vec::new();
        for (since, packet) in
            Vec::from_iter(self.buffer.timed().map(|(since, packet)| (since, *packet)))
        {
            match self.decide_for(cx, base, &packet) {
                _ if cx.identity.owns(packet.destination) => cx.deliver(packet.id),
                Lookup::Via(hop) => {
                    self.traffic.pacer.note_wait(packet.id, since);
                    self.forward(cx, base, packet, hop);
                }
                Lookup::Ask | Lookup::Unreachable => continue,
            }
            gone.push(packet.id);
        }
        drop(self.buffer.take(|packet| gone.contains(&packet.id)));
    }
}

/// Each of `routes`, with the one of `others` for the same destination. Both are in order.
fn paired<'a>(
    routes: &'a [Route],
    others: &'a [Route],
) -> impl Iterator<Item = (&'a Route, Option<&'a Route>)> {
    let mut others = others.iter().peekable();
    routes.iter().map(move |route| {
        while others.next_if(|other| other.destination < route.destination).is_some() {}
        (route, others.next_if(|other| other.destination == route.destination))
    })
}
