//! DSDV, Perkins and Bhagwat's Destination-Sequenced Distance Vector protocol, in ns-3's `wire`
//! format.
//!
//! Every node broadcasts all its routes now and then, and what has changed in between (`updates`).
//! A route bears a sequence number that its destination issued. Newer numbers win, and among equal
//! ones fewer hops (`table`); a route that got longer is advertised only after its `settling` time.
//! A node that loses a next hop (`links`) makes the numbers of its routes odd, holds their packets
//! and asks for new numbers (`requests`).

mod links;
mod params;
mod requests;
mod settling;
mod table;
mod updates;
mod wire;

use std::collections::BTreeMap;

use manet_core::params::ParamError;
use manet_core::parts::{Broadcasts, Checksum, Pacer, Seq32, Traffic, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Failure, Frame, Hop, Identity,
    IfaceId, Info, Instant, Interface, LinkCheck, Lookup, Malformed, Overheard, Packet, Protocol,
    Receipt, Route, Setup, Table, Usage, Wants, earliest,
};

use links::Links;
pub use params::DsdvParams;
use requests::{Requester, Requests};
use table::{Label, RouteTable};
use updates::Updates;
use wire::{Metric, Record};

/// What a weak link adds to the hops of a route.
const WEAK_LINK_PENALTY: u32 = 2;

/// One DSDV node.
#[derive(Clone, Debug)]
pub struct Dsdv {
    params: DsdvParams,
    table: RouteTable,
    updates: Updates,
    links: Links,
    requests: Requests,
    broadcasts: Broadcasts,
    traffic: Traffic,
}

impl Protocol for Dsdv {
    const INFO: Info = Info::new("dsdv", "Destination-Sequenced Distance Vector routing")
        .on_udp_port(269)
        .never_looping();

    const LINK_CHECK: Option<LinkCheck<Self>> = Some(Self::check_next_hop);

    type Params = DsdvParams;

    fn new(params: DsdvParams, setup: &Setup) -> Result<Self, ParamError> {
        let params = params.resolved()?;
        Ok(Self {
            table: RouteTable::new(&params, setup),
            updates: Updates::default(),
            links: Links::new(&params),
            requests: Requests::new(&params),
            broadcasts: Broadcasts::new(params.enable_broadcast, params.max_jitter),
            traffic: Traffic::new(
                Pacer::new(params.pacing, params.max_queue_time),
                params.drop_repeats,
            ),
            params,
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        wire::parse(message).map(|records| wire::describe(&records))
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let (records, from) = (wire::parse(control.message)?, control.from);
        if self.links.hear(cx, &control, &records, self.updates.seq()) {
            self.requester().send_check(cx, from);
        }
        let is_two_way = self.links.monitor.is_usable(cx, from);
        // However often a message asks for a destination, its newest number counts, and only once.
        let mut requests = BTreeMap::new();
        for &Record { destination, metric, seq } in &records {
            if let Metric::Request(reach) = metric {
                let request = requests.entry(destination).or_insert((seq, reach));
                *request = (seq.newest(request.0), reach.max(request.1));
            }
            if cx.identity.owns(destination) {
                // A check from a node that knows no number bears the one before 0, and asks for none.
                let is_blank = metric == Metric::Request(0) && seq.next() == Seq32(0);
                if !is_blank || seq == self.updates.seq().next() {
                    self.updates.catch_up(cx, &self.params, seq);
                }
            } else if metric == Metric::Broken {
                if self.table.receive_break(cx, &self.params, from, destination, seq) {
                    self.updates.trigger(cx, &self.params, cx.now);
                }
            } else if let Metric::Hops(hops) = metric
                && is_two_way
                && cx.is_peer(destination)
            {
                self.receive_route(cx, from, destination, seq, hops);
            }
        }
        for (destination, (odd, reach)) in requests {
            if cx.identity.owns(destination) {
                self.requester().answer(cx, &control, destination);
            } else if is_two_way {
                self.requester().relay(cx, &control, destination, odd, reach);
            }
        }
        self.release(cx);
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        self.links.monitor.hear_data(cx, arrival);
        if !self.broadcasts.answer(cx, data.packet, arrival)
            && self.traffic.receive(cx, data.packet, arrival)
        {
            self.forward_or_hold(cx, data.packet, DropReason::NoRoute);
            self.release(cx);
        }
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let Failure { hop, frame, .. } = failure;
        let verdict = self.links.monitor.fail(cx.now, &failure);
        let verdict = self.traffic.fail(cx, &failure, verdict);
        if verdict == Verdict::Broken {
            self.break_routes(cx, |next| next == hop);
        }
        match frame {
            _ if verdict == Verdict::Congestion => cx.discard_frame(frame, DropReason::Congestion),
            // An update that is sent again could outlive the memory of its route, so only the
            // node's own record goes: whether that arrives settles the link's fate.
            Frame::Control(_) if verdict == Verdict::Retry => {
                self.updates.send_record(cx, hop, None, self.params.max_jitter);
            }
            Frame::Data(data) if self.params.salvage => {
                if !self.broadcasts.answer(cx, data.packet, None) {
                    self.forward_or_hold(cx, data.packet, DropReason::LinkBroken);
                }
            }
            _ => cx.discard_frame(frame, DropReason::LinkBroken),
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
        self.gain_address(cx, iface.address);
        self.updates.bring_full_update_forward(cx, &self.params);
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.lose_address(cx, Hop::new(iface.id, iface.address));
        self.links.monitor.forget_interface(iface.id);
        self.break_routes(cx, |hop| hop.iface == iface.id);
        self.requests.discovery.handle_interface_down(cx);
        self.traffic.pacer.handle_interface_down(cx);
        if cx.identity.interfaces().is_empty() {
            self.updates.stop();
        }
    }

    fn handle_address(&mut self, cx: &mut Context, address: Addr, added: bool) {
        if added {
            self.gain_address(cx, address);
        } else {
            let iface = cx.identity.interfaces().first().map_or(IfaceId(0), |iface| iface.id);
            self.lose_address(cx, Hop::new(iface, address));
        }
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        if cost.is_none() {
            self.links.monitor.break_link(hop);
            self.break_routes(cx, |next| next == hop);
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        if self.table.expire(cx, &self.params) {
            self.updates.report_break(cx, &self.params);
        }
        self.broadcasts.handle_timeout(cx);
        while let Some(destination) = self.requests.discovery.pop_due(cx) {
            self.requester().originate(cx, destination);
        }
        self.updates.send_if_due(cx, &self.params, &mut self.table, &self.links);
        self.release(cx);
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.table.deadline(),
            self.updates.deadline(),
            self.broadcasts.deadline(),
            self.traffic.pacer.deadline(),
            self.requests.discovery.deadline(),
        ])
    }

    fn wants(&self) -> Wants {
        self.traffic.wants(Wants::default().with_signal(self.params.avoid_weak_links))
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        let no_route = if self.params.enable_buffering { Lookup::Ask } else { Lookup::Unreachable };
        Broadcasts::lookup(identity, destination)
            .unwrap_or_else(|| self.table.next_hop(destination).map_or(no_route, Lookup::Via))
    }

    fn lookup_at(&self, now: Instant, identity: &Identity, destination: Addr) -> Lookup {
        self.traffic.pacer.qualify(now, destination, self.lookup(identity, destination))
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        self.table.report()
    }

    fn tables(&self, now: Instant, identity: &Identity) -> Vec<Table> {
        vec![self.table.advertisements(now), self.links.monitor.table(now, identity)]
    }

    fn counters(&self) -> Vec<Counter> {
        let breaks = vec![Counter::new("link-breaks", self.links.monitor.breaks())];
        [self.updates.counts.counters(), self.requests.counts.counters(), breaks].concat()
    }

    fn usage(&self) -> Vec<Usage> {
        let tables = [self.table.usage(&self.params), self.links.monitor.usage()];
        let searches = self.requests.discovery.usage();
        [&tables[..], &searches, &self.broadcasts.usage(), &self.traffic.usage()].concat()
    }
}

impl Dsdv {
    /// See `CHECKSUMMED`.
    pub(crate) fn checksum(&self, now: Instant, identity: &Identity) -> Checksum {
        let links = Checksum::of_tables([self.links.monitor.table(now, identity)]);
        Checksum::of([self.table.checksum(), links])
    }

    fn requester(&mut self) -> Requester<'_> {
        self.requests.with(&self.params, &mut self.table, &self.links, &self.updates)
    }

    fn receive_route(&mut self, cx: &mut Context, from: Hop, to: Addr, seq: Seq32, hops: u32) {
        if hops > 1 && self.table.takes_only_neighbours(cx.now) {
            return;
        }
        let is_weak = self.links.is_weak(cx.now, from);
        let penalty = if is_weak { WEAK_LINK_PENALTY } else { 0 };
        let Ok(hops) = u8::try_from(hops.saturating_add(penalty)) else { return };
        let label = Label { seq, hops };
        if !is_weak {
            self.requester().note_alternate(to, from, label);
        } else if self.table.next_hop(to).is_some_and(|next| self.links.is_sound(cx, next)) {
            return;
        }
        let is_significant = self.params.advertise_new_numbers || !self.table.advertises(to, hops);
        if let Some(due) = self.table.offer(cx, &self.params, to, from, label) {
            if is_significant {
                self.updates.trigger(cx, &self.params, due);
            }
            self.requester().pass_answer_back(cx, to);
            for (since, packet) in self.requests.discovery.finish_timed(to) {
                self.traffic.pacer.note_wait(packet.id, since);
                self.forward(cx, packet, from);
            }
        } else if to == from.neighbour && self.table.correct(cx.now, to, seq) {
            // The neighbour has restarted, or does not know that the route to it broke.
            self.updates.trigger(cx, &self.params, cx.now);
        }
    }

    /// Routes the paced packets whose turn has come.
    fn release(&mut self, cx: &mut Context) {
        while let Some(packet) = self.traffic.pacer.pop(cx) {
            if !self.broadcasts.answer(cx, packet, None) {
                self.forward_or_hold(cx, packet, DropReason::NoRoute);
            }
        }
    }

    fn forward(&mut self, cx: &mut Context, packet: Packet, hop: Hop) {
        if self.traffic.admit(cx, packet, hop, self.table.hops(packet.destination)) {
            cx.forward(packet.id, hop);
            self.links.monitor.note_use(cx.now, hop);
        }
    }

    fn forward_or_hold(&mut self, cx: &mut Context, packet: Packet, otherwise: DropReason) {
        if let Some(hop) = self.table.next_hop(packet.destination) {
            self.forward(cx, packet, hop);
            if self.params.link_checks && self.links.take_first_check(cx, hop) {
                self.requester().send_check(cx, hop);
            }
        } else if self.params.enable_buffering {
            self.requester().hold(cx, packet);
        } else {
            cx.discard(packet.id, otherwise);
        }
    }

    /// Silence shows nothing of a neighbour that has never answered, so that one is not checked.
    fn check_next_hop(&mut self, cx: &mut Context, hop: Hop) -> bool {
        let is_checked = self.params.link_checks && self.links.answers_checks(hop);
        if is_checked {
            self.requester().send_check(cx, hop);
        }
        is_checked
    }

    fn break_routes(&mut self, cx: &mut Context, lost: impl Fn(Hop) -> bool) {
        if self.table.break_routes(cx, &self.params, |hop, _| lost(hop)) {
            self.updates.report_break(cx, &self.params);
        }
    }

    fn gain_address(&mut self, cx: &mut Context, address: Addr) {
        if let Some(held) = self.table.remove(cx, address) {
            self.updates.catch_up(cx, &self.params, held);
        }
        self.updates.announce_addresses(cx, &self.params);
        self.break_routes(cx, |hop| hop.neighbour == address);
        for packet in self.requests.discovery.finish(address) {
            cx.deliver(packet.id);
        }
    }

    /// The node was the end of every route to the address, so losing it is a break.
    fn lose_address(&mut self, cx: &mut Context, lost: Hop) {
        if !cx.identity.owns(lost.neighbour) {
            self.table.disown(cx.now, &self.params, lost, self.updates.seq().next());
            self.updates.trigger(cx, &self.params, cx.now);
        }
    }
}
