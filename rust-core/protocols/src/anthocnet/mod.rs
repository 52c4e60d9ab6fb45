//! AntHocNet, by Di Caro, Ducatelle and Gambardella, in its later form, with one path from each route
//! discovery. "PPSN" cites their paper of 2004. `docs/anthocnet.md` says which source each rule rests on.
//!
//! A node that lacks a route starts a `discovery`. Its forward `ants` record their path, and come back
//! as backward ants that deposit regular `pheromone` in each node's `table`. Data picks each next hop at
//! random, by pheromone. Hellos spread estimates around the paths in use, as virtual pheromone, and
//! proactive ants try the ones that look better (`diffusion`). A node that loses one of its `links`
//! sends repair ants, or `notifications` to its neighbours.

mod ants;
mod diffusion;
mod discovery;
mod links;
mod notifications;
mod params;
mod pheromone;
mod table;
mod wire;

use std::sync::Arc;

use manet_core::params::ParamError;
use manet_core::parts::{Broadcasts, Pacer, Traffic, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Failure, Frame, Hop, Identity,
    Info, Instant, Interface, LinkCheck, Lookup, Malformed, Overheard, Packet, Protocol, Receipt,
    Route, Setup, Table, Usage, Wants, earliest,
};

use ants::Ants;
use diffusion::Diffusion;
use discovery::Discovery;
use links::Links;
use notifications::Notifications;
pub use params::AntHocNetParams;
use table::PheromoneTable;
use wire::{Advert, BackwardAnt, Cost, Message, NO_PATH, add};

/// One AntHocNet node.
#[derive(Clone, Debug)]
pub struct AntHocNet {
    params: Arc<AntHocNetParams>,
    links: Links,
    table: PheromoneTable,
    ants: Ants,
    discovery: Discovery,
    diffusion: Diffusion,
    notifications: Notifications,
    broadcasts: Broadcasts,
    traffic: Traffic,
}

impl Protocol for AntHocNet {
    const INFO: Info =
        Info::new("anthocnet", "Ant-based hybrid multipath routing").on_udp_port(6542);

    const LINK_CHECK: Option<LinkCheck<Self>> = Some(|node, cx, hop| {
        if node.params.link_checks {
            cx.send(hop, 1, &Message::Check.emit());
        }
        node.params.link_checks
    });

    type Params = AntHocNetParams;

    fn new(params: AntHocNetParams, setup: &Setup) -> Result<Self, ParamError> {
        params.check()?;
        let params = Arc::new(params);
        Ok(Self {
            links: Links::new(params.clone()),
            table: PheromoneTable::new(params.clone()),
            ants: Ants::new(params.clone(), setup),
            discovery: Discovery::new(params.clone()),
            diffusion: Diffusion::new(params.clone()),
            notifications: Notifications::new(&params),
            broadcasts: Broadcasts::new(params.enable_broadcast, params.max_jitter),
            traffic: Traffic::new(
                Pacer::new(params.pacing, params.max_queue_time),
                params.drop_repeats,
            ),
            params,
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Message::parse(message).map(|message| message.to_string())
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let (message, from) = (Message::parse(control.message)?, control.from);
        if let Some(evicted) = self.links.hear(cx, &control) {
            self.lose_next_hops(cx, None, |hop| hop == evicted);
        }
        // A neighbour is a destination too (PPSN 3.3).
        if self.links.monitor.is_usable(cx, from) {
            self.deposit(cx, from.neighbour, from, 0);
        }
        match message {
            Message::Hello(adverts) => self.receive_adverts(cx, from, &adverts, false),
            Message::Notification(adverts) => self.receive_adverts(cx, from, &adverts, true),
            Message::Check => cx.send(from, 1, &Message::Answer.emit()),
            Message::Answer => {}
            Message::Forward(ant) => {
                self.ants.receive(cx, &mut self.links, &self.table, control, ant)
            }
            Message::Backward(ant) => self.receive_backward_ant(cx, from, ant),
        }
        self.release(cx);
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        let (packet, destination) = (data.packet, data.packet.destination);
        self.links.monitor.hear_data(cx, arrival);
        if self.broadcasts.answer(cx, packet, arrival) {
            return;
        }
        let Some(entry) = self.table.entry(destination) else {
            return cx.discard(packet.id, DropReason::NoRoute);
        };
        entry.note_data(cx.now + self.params.session_time(), arrival.is_some());
        let previous_hop = arrival.and_then(|arrival| arrival.hop());
        let is_unexpected = arrival.is_some() && entry.is_known_to_be_unreachable();
        // A neighbour that sends this node the destination's data is no next hop towards it.
        if let Some(hop) = previous_hop.filter(|_| self.params.downhill_only)
            && let Some(lost) = entry.remove_regular(cx, |next| next == hop)
        {
            self.repair_or_notify(cx, destination, lost, self.params.eager_repair);
        }
        if is_unexpected {
            self.notifications.warn(cx, &mut self.table, destination, previous_hop);
        }
        if self.traffic.receive(cx, packet, arrival) {
            self.forward_or_hold(cx, packet);
            self.release(cx);
        }
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let Failure { hop, frame, .. } = failure;
        let verdict = self.links.monitor.fail(cx.now, &failure);
        match (self.traffic.fail(cx, &failure, verdict), frame) {
            (Verdict::Congestion, _) => cx.discard_frame(frame, DropReason::Congestion),
            (verdict, Frame::Data(data)) => {
                if verdict == Verdict::Broken {
                    self.break_link(cx, hop, Some(data.packet.destination));
                }
                if verdict == Verdict::Broken && !self.params.salvage {
                    cx.discard_frame(frame, DropReason::LinkBroken);
                } else if !self.broadcasts.answer(cx, data.packet, None) {
                    self.forward_or_hold(cx, data.packet);
                }
            }
            (verdict, Frame::Control(message)) => {
                if let (Verdict::Retry, Some(message)) = (verdict, wire::next_try(message)) {
                    return cx.send_jittered(hop, 1, &message, self.params.max_jitter);
                }
                // A message's last try ends even a strong link. One that works one way would
                // otherwise bring each flood's first ant, and lose each answer.
                self.break_link(cx, hop, None);
                if self.params.salvage
                    && let Ok(Message::Forward(ant)) = Message::parse(message)
                {
                    self.ants.forward(cx, &mut self.links, &self.table, ant.into());
                }
            }
        }
        self.release(cx);
    }

    fn handle_overheard(&mut self, cx: &mut Context, overheard: Overheard) {
        if self.traffic.overhear(cx, &overheard) {
            self.release(cx);
        }
    }

    fn handle_receipt(&mut self, cx: &mut Context, receipt: Receipt) {
        self.links.monitor.take_receipt(cx.now, &receipt);
        self.traffic.take_receipt(cx, &receipt);
        self.release(cx);
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.handle_address(cx, iface.address, true);
        self.diffusion.start(cx);
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.links.monitor.forget_interface(iface.id);
        self.lose_next_hops(cx, None, |hop| hop.iface == iface.id);
        self.discovery.searches.handle_interface_down(cx);
        self.traffic.pacer.handle_interface_down(cx);
        if cx.identity.interfaces().is_empty() {
            self.table = PheromoneTable::new(self.params.clone());
            self.ants.stop();
            self.diffusion.stop();
            self.notifications.stop();
        }
    }

    /// The node needs no route to an address of its own, and can have none through it.
    fn handle_address(&mut self, cx: &mut Context, address: Addr, added: bool) {
        if !added {
            return;
        }
        if let Some(entry) = self.table.get_mut(address) {
            entry.clear(cx);
            self.end_search(cx, address);
        }
        self.lose_next_hops(cx, None, |hop| hop.neighbour == address);
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        if cost.is_none() {
            self.break_link(cx, hop, None);
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        self.broadcasts.handle_timeout(cx);
        self.ants.handle_timeout(cx, &mut self.links, &self.table);
        if self.diffusion.take_due(cx) {
            for lost in self.links.review(cx) {
                self.lose_next_hops(cx, None, |hop| hop == lost);
            }
            self.table.expire(cx, |destination| self.discovery.is_searching(destination));
            self.diffusion.send_hello(cx, &mut self.table, &self.discovery);
            for ant in self.diffusion.proactive_ants(cx.now, &mut self.table, &mut self.discovery) {
                self.ants.launch(cx, &mut self.links, &self.table, ant);
            }
        }
        while let Some(destination) = self.discovery.searches.pop_due(cx) {
            self.continue_search(cx, destination);
        }
        self.release(cx);
        self.notifications.handle_timeout(cx, &mut self.table);
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.diffusion.deadline(),
            self.notifications.deadline(),
            self.ants.deadline(),
            self.discovery.searches.deadline(),
            self.broadcasts.deadline(),
            self.traffic.pacer.deadline(),
        ])
    }

    fn wants(&self) -> Wants {
        self.traffic.wants(Wants::default().with_signal(self.params.needs_signal()))
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        let routed = || self.table.lookup(destination).map(Lookup::Via);
        Broadcasts::lookup(identity, destination).or_else(routed).unwrap_or(Lookup::Ask)
    }

    fn lookup_at(&self, now: Instant, identity: &Identity, destination: Addr) -> Lookup {
        self.traffic.pacer.qualify(now, destination, self.lookup(identity, destination))
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        self.table.routes()
    }

    fn tables(&self, now: Instant, identity: &Identity) -> Vec<Table> {
        vec![self.table.table(), self.links.table(now, identity)]
    }

    fn counters(&self) -> Vec<Counter> {
        let mut counters = self.discovery.counts.counters();
        counters.extend(self.ants.counts.counters());
        counters.extend(self.diffusion.counts.counters());
        counters.extend(self.notifications.counts.counters());
        counters.extend(self.links.counters());
        counters
    }

    fn usage(&self) -> Vec<Usage> {
        let tables = [self.table.usage(), self.links.monitor.usage()];
        let searches = self.discovery.searches.usage();
        let usage = [tables, searches, self.ants.usage(), self.broadcasts.usage()].concat();
        [&usage[..], &self.traffic.usage()].concat()
    }
}

impl AntHocNet {
    /// Routes the paced packets whose turn has come.
    fn release(&mut self, cx: &mut Context) {
        while let Some(packet) = self.traffic.pacer.pop(cx) {
            if !self.broadcasts.answer(cx, packet, None) {
                self.forward_or_hold(cx, packet);
            }
        }
    }

    fn forward_or_hold(&mut self, cx: &mut Context, packet: Packet) {
        if self.forward(cx, packet) {
            return;
        }
        let may_wait = self.params.eager_repair
            || !cx.is_peer(packet.source)
            || self.discovery.is_searching(packet.destination);
        if !may_wait || self.table.entry(packet.destination).is_none() {
            return cx.discard(packet.id, DropReason::NoRoute);
        }
        self.discovery.searches.buffer_mut().hold(cx, packet);
        self.search(cx, packet.destination, NO_PATH);
    }

    /// Returns false, and leaves the packet unanswered, if there is no regular pheromone.
    fn forward(&mut self, cx: &mut Context, packet: Packet) -> bool {
        let Some(hop) = self.table.choose_next_hop(cx, packet.destination) else { return false };
        let hops = self.table.get(packet.destination).map_or(1, |entry| entry.hops());
        if self.traffic.admit(cx, packet, hop, hops) {
            self.links.monitor.note_use(cx.now, hop);
            cx.forward(packet.id, hop);
        }
        true
    }

    /// Starts a route discovery, or a repair of the path that cost `lost`, unless one is under way.
    fn search(&mut self, cx: &mut Context, destination: Addr, lost: Cost) {
        let Some(entry) = self.table.get(destination) else { return };
        if self.discovery.start(cx.now, entry, lost) {
            self.continue_search(cx, destination);
        }
    }

    fn continue_search(&mut self, cx: &mut Context, destination: Addr) {
        if let Some(ant) = self.discovery.next_ant(cx, &self.table, destination) {
            self.ants.launch(cx, &mut self.links, &self.table, ant);
        }
        self.notify_if_worse(cx, destination);
    }

    fn end_search(&mut self, cx: &mut Context, destination: Addr) {
        let packets = self.discovery.searches.finish_timed(destination);
        self.notify_if_worse(cx, destination);
        for (since, packet) in packets {
            self.traffic.pacer.note_wait(packet.id, since);
            if cx.identity.owns(destination) {
                cx.deliver(packet.id);
            } else if !self.forward(cx, packet) {
                cx.discard(packet.id, DropReason::SearchFailed);
            }
        }
    }

    fn receive_backward_ant(&mut self, cx: &mut Context, from: Hop, mut ant: BackwardAnt) {
        let BackwardAnt { destination, cost: rest, .. } = ant;
        if cx.is_peer(destination)
            && self.links.monitor.is_usable(cx, from)
            && let Some(entry) = self.table.entry(destination)
        {
            ant.cost = add(self.links.cost(cx.now, from), rest);
            entry.pass_backward_ant(&ant);
            // The ant goes before the packets that its pheromone sets free.
            ants::send_back(cx, &mut self.links, ant);
            self.deposit(cx, destination, from, rest);
            self.notify_if_worse(cx, destination);
        }
    }

    /// Regular pheromone ends a search.
    fn deposit(&mut self, cx: &mut Context, destination: Addr, hop: Hop, rest: Cost) {
        let link = self.links.cost(cx.now, hop);
        if self.table.deposit(cx, destination, hop, link, rest)
            && self.discovery.is_searching(destination)
        {
            self.end_search(cx, destination);
        }
    }

    /// A notification's costs replace the old at once, and a hello's go into the running average. The
    /// news of a notification, or of a lost path, goes on if this node's best path suffers.
    fn receive_adverts(&mut self, cx: &mut Context, from: Hop, adverts: &[Advert], at_once: bool) {
        let memory = if at_once { 0.0 } else { self.params.pheromone_memory };
        let link = self.links.monitor.is_usable(cx, from).then(|| self.links.cost(cx.now, from));
        for &advert in adverts {
            if let Some(link) = link {
                self.table.learn(cx, from, link, advert, memory);
            }
            if at_once || advert.regular == NO_PATH {
                self.notify_if_worse(cx, advert.destination);
            }
        }
    }

    fn break_link(&mut self, cx: &mut Context, lost: Hop, failed: Option<Addr>) {
        self.links.monitor.break_link(lost);
        self.lose_next_hops(cx, failed, |hop| hop == lost);
    }

    /// Removes all pheromone through the hops that are `lost`. Without `EagerRepair`, only the path of
    /// a data packet that has `failed` is repaired (PPSN 3.4).
    fn lose_next_hops(
        &mut self,
        cx: &mut Context,
        failed: Option<Addr>,
        lost: impl Fn(Hop) -> bool,
    ) {
        for (destination, cost) in self.table.remove_next_hops(cx, lost) {
            let may_repair = self.params.eager_repair || failed == Some(destination);
            self.repair_or_notify(cx, destination, cost, may_repair);
        }
    }

    /// The last path to a destination in use is repaired, and any other loss is announced.
    fn repair_or_notify(
        &mut self,
        cx: &mut Context,
        destination: Addr,
        lost: Cost,
        may_repair: bool,
    ) {
        if may_repair && self.table.get(destination).is_some_and(|entry| entry.needs_repair(cx.now))
        {
            self.search(cx, destination, lost);
        }
        self.notify_if_worse(cx, destination);
    }

    /// Bad news waits for the outcome of a repair.
    fn notify_if_worse(&mut self, cx: &mut Context, destination: Addr) {
        if let Some(entry) = self.table.get_mut(destination)
            && (entry.is_relay(cx.now) || !self.params.only_relays_notify)
            && entry.is_worse_than_announced()
            && !self.discovery.is_repairing(destination)
        {
            self.notifications.schedule(cx, entry);
        }
    }
}
