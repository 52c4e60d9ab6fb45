//! IARP's procedures (IARP 4.D). The beacon of neighbour discovery, the node's own link state and
//! those that it relays share one message, the Hello.

use std::sync::Arc;

use manet_core::parts::Checksum;
use manet_core::{Addr, Context, Hop, Instant, Table, Usage, earliest};

use super::ZrpParams;
use super::link_states::LinkStates;
use super::neighbours::Neighbours;
use super::wire::{Hello, LinkState};
use super::zone::Zone;

manet_core::counters!(pub Counts: hellos, link_states_relayed);

#[derive(Clone, Debug, Default)]
pub struct Iarp {
    params: Arc<ZrpParams>,
    /// The node's link state as last sent. Its source is the node's name: the address that stands for
    /// the whole node, which is unspecified while no interface is up.
    own: LinkState,
    /// When its number rises even if nothing has changed.
    renewal: Instant,
    link_states: LinkStates,
    /// Whether those or the node's addresses have changed since the zone was built.
    is_changed: bool,
    /// None while no interface is up.
    next_hello: Option<Instant>,
    /// The soonest that a triggered Hello may go.
    earliest_hello: Instant,
    /// When to relay link states, if they do not wait for a periodic Hello.
    next_relay: Option<Instant>,
    pub counts: Counts,
}

impl Iarp {
    pub fn new(params: Arc<ZrpParams>) -> Self {
        Self { params, ..Self::default() }
    }

    /// Follows a change in the node's interfaces or addresses.
    pub fn handle_address_change(&mut self, cx: &mut Context) {
        let interfaces = cx.identity.interfaces();
        if !interfaces.iter().any(|iface| iface.address == self.own.source) {
            self.own.source = interfaces.first().map_or(Addr::UNSPECIFIED, |iface| iface.address);
            self.renewal = cx.now;
        }
        self.is_changed = true;
        if interfaces.is_empty() {
            (self.next_hello, self.next_relay, self.link_states) = Default::default();
        } else if self.next_hello.is_none() {
            self.next_hello = Some(cx.now + cx.rng.jitter(self.params.hello_interval / 4));
        } else {
            self.trigger_hello(cx);
        }
    }

    /// Records a Hello's link states (IARP 4.D.2). A new neighbour is to get the table (IARP 3).
    pub fn receive_hello(
        &mut self,
        cx: &mut Context,
        neighbours: &mut Neighbours,
        from: Hop,
        hello: Hello,
    ) {
        if neighbours.receive_hello(cx.now, self.own.source, from, &hello) {
            self.link_states.relay_again();
            if hello.own.neighbours.is_empty() || self.own.neighbours.is_empty() {
                self.trigger_hello(cx);
            }
        }
        self.is_changed |= self.link_states.record(cx.now, hello.own, true, &self.params);
        for state in hello.relayed {
            if cx.is_peer(state.source) {
                self.is_changed |= self.link_states.record(cx.now, state, false, &self.params);
            } else if state.source == self.own.source && state.seq.is_newer_than(self.own.seq) {
                // The number is from before a restart.
                (self.own.seq, self.renewal) = (state.seq, cx.now);
            }
        }
        if !self.params.bundle_link_states && self.params.zone_radius > 2 {
            self.next_relay.get_or_insert_with(|| cx.now + cx.rng.jitter(self.params.max_jitter));
        }
    }

    /// Removes the link states that have outlived their lifetime (IARP 4.D.3).
    pub fn expire(&mut self, now: Instant) {
        self.is_changed |= self.link_states.expire(now, &self.params);
    }

    /// A new zone, if anything has changed on which `zone` rests.
    pub fn changed_zone(
        &mut self,
        cx: &Context,
        neighbours: &Neighbours,
        zone: &Zone,
    ) -> Option<Zone> {
        let adjacent = neighbours.adjacent(cx.now, self.own.source, &self.link_states);
        (std::mem::take(&mut self.is_changed) || adjacent != zone.adjacent()).then(|| {
            Zone::new(cx.identity, self.own.source, adjacent, &self.link_states, &self.params)
        })
    }

    pub fn trigger_hello(&mut self, cx: &mut Context) {
        if self.params.triggered_hellos {
            let soon = cx.now.max(self.earliest_hello) + cx.rng.jitter(self.params.max_jitter);
            self.next_hello = self.next_hello.map(|due| due.min(soon));
        }
    }

    pub fn is_hello_due(&self, now: Instant) -> bool {
        self.next_hello.is_some_and(|due| due <= now)
    }

    /// Broadcasts the node's link state on a timer (IARP 4.D.1).
    pub fn send_periodic_hello(&mut self, cx: &mut Context, neighbours: &Neighbours, zone: &Zone) {
        let interval = self.params.hello_interval;
        self.next_hello = Some(cx.now + (interval - cx.rng.jitter(interval / 4)));
        self.earliest_hello = cx.now + interval / 4;
        self.update_own_link_state(cx, zone);
        let relayed = self.link_states.take_due(|source| is_relay(zone, source, &self.params));
        self.send_hello(cx, neighbours, &relayed);
    }

    /// A link state that has further to go is broadcast again on arrival (IARP 4.D.2).
    pub fn relay_if_due(&mut self, cx: &mut Context, neighbours: &Neighbours, zone: &Zone) {
        if self.next_relay.take_if(|due| *due <= cx.now).is_some() {
            let relayed = self.link_states.take_due(|source| is_relay(zone, source, &self.params));
            if !relayed.is_empty() {
                self.send_hello(cx, neighbours, &relayed);
            }
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.next_hello, self.next_relay])
    }

    pub fn table(&self, now: Instant) -> Table {
        self.link_states.table(now)
    }

    pub fn checksum(&self) -> Checksum {
        self.link_states.checksum()
    }

    pub fn usage(&self) -> Usage {
        self.link_states.usage(self.params.max_entries)
    }

    fn update_own_link_state(&mut self, cx: &Context, zone: &Zone) {
        let mut neighbours = Vec::from_iter(zone.adjacent().iter().map(|next| next.node));
        neighbours.sort_unstable();
        let (own, addresses) = (&mut self.own, cx.identity.interfaces().iter().map(|i| i.address));
        let aliases = addresses.chain(cx.identity.aliases()).filter(|&alias| alias != own.source);
        let aliases = Vec::from_iter(aliases);
        if self.renewal <= cx.now || neighbours != own.neighbours || aliases != own.aliases {
            (own.seq, own.neighbours, own.aliases) = (own.seq.next(), neighbours, aliases);
            // The Hello that renews it may come one interval later.
            self.renewal = cx.now + (self.params.link_state_interval - self.params.hello_interval);
        }
    }

    fn send_hello(&mut self, cx: &mut Context, neighbours: &Neighbours, relayed: &[LinkState]) {
        self.counts.link_states_relayed += relayed.len() as u64;
        for iface in cx.identity.interfaces() {
            let (mut heard, weak) = neighbours.heard_on(cx.now, iface.id);
            let own = self.own.clone();
            let unheard = own.neighbours.iter().copied().filter(|n| !heard.contains(n)).collect();
            heard.retain(|node| !own.neighbours.contains(node));
            let hello = Hello { own, heard, unheard, weak, relayed: relayed.to_vec() };
            for message in hello.emit(self.params.compress_addresses, iface.udp_room()) {
                self.counts.hellos += 1;
                cx.send(Hop::broadcast(iface.id), 1, &message);
            }
        }
    }
}

/// Whether this node is to pass on the link state of `source`. That goes R - 1 hops (IARP 3),
/// and the zone tells how far it has come, as a TTL would.
///
/// With `PruneRelays` a neighbour is left to its best relay. That one knows of none better, since a
/// zone can only overestimate distances.
fn is_relay(zone: &Zone, source: Addr, params: &ZrpParams) -> bool {
    let (Some(origin), members) = (zone.place(source), zone.members()) else { return false };
    let hops = members[origin].hops;
    if hops >= params.zone_radius - 1 {
        return false;
    }
    if !params.prune_relays {
        return true;
    }
    let distances = zone.distances([origin], hops);
    let is_better = |&relay: &usize| {
        distances[relay].is_some_and(|far| (far, members[relay].node) < (hops, zone.centre()))
    };
    let mut neighbours = members.iter().take_while(|member| member.hops == 1);
    neighbours.any(|next| next.node != source && !next.links.iter().any(is_better))
}
