//! MAODV, the multicast operation of AODV, from draft-ietf-manet-maodv-00.
//!
//! Each `group` has one shared `tree`. A member or a sender floods a route request (`search`), which
//! nodes on the tree answer (`request`), and grafts the best route (`activation`). A member that
//! finds no tree becomes its `leader`, whose group hellos let the trees of two partitions merge.
//! Next hops greet and watch each other (`connectivity`, or the draft's `silence`). The node below a
//! break searches again, and its group `info` keeps it from attaching below itself. Packets go to
//! every next hop (`forwarding`), once (`flows`), and again to one that missed them (`catch_up`).
//! Unicast, and the judging of failed frames, are left to an [`Aodv`]. Section numbers in comments
//! are the draft's.

mod activation;
mod catch_up;
mod connectivity;
mod expiring;
mod flows;
mod forwarding;
mod group;
mod info;
mod leader;
mod params;
mod request;
mod search;
mod silence;
mod tree;
mod wire;

use manet_core::params::ParamError;
use manet_core::parts::{SendBuffer, Timers, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Duration, Failure, Frame, Hop,
    Identity, Info, Instant, Interface, LinkCheck, Lookup, Malformed, Overheard, Protocol, Receipt,
    Route, Setup, Table, Usage, Wants, earliest,
};

use crate::aodv::Aodv;
use catch_up::History;
use flows::Flows;
use forwarding::Relay;
use group::{Groups, has_tree};
use leader::Leaders;
pub use params::MaodvParams;
use request::Requests;
use search::Originator;
use tree::Tree;
use wire::{Header, Message};

/// The second of the two numbers that RFC 3692 sets aside for experiments.
const IP_PROTOCOL: u8 = 254;

/// One MAODV node.
#[derive(Clone, Debug)]
pub struct Maodv {
    shared: Shared,
    groups: Groups,
    requests: Requests,
    leaders: Leaders,
    relay: Relay,
    /// After a restart, neighbours may count on this node until then (9.13).
    remembered_until: Instant,
}

/// What a node's groups share, and every procedure borrows.
#[derive(Clone, Debug)]
struct Shared {
    params: MaodvParams,
    aodv: Aodv,
    timers: Timers<(Addr, Timer)>,
    originator: Originator,
    flows: Flows,
    /// This node's own packets, while it is on no tree.
    waiting: SendBuffer,
    history: History,
    counts: Counts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Timer {
    Search,
    Watch,
    GroupHello,
    Hello,
}

const TIMERS: [Timer; 4] = [Timer::Search, Timer::Watch, Timer::GroupHello, Timer::Hello];

manet_core::counters!(
    Counts: tree_searches, tree_repairs, tree_searches_failed, tree_link_breaks, tree_leaderships,
    tree_merges, tree_dissolutions, tree_packets_resent, groups_refused
);

impl Protocol for Maodv {
    const INFO: Info = Info::new("maodv", "Multicast AODV: a shared tree for each group")
        .on_udp_port(654)
        .on_ip_protocol(IP_PROTOCOL);

    const LINK_CHECK: Option<LinkCheck<Self>> =
        Some(|node, cx, hop| node.shared.aodv.ask_for_answer(cx, hop));

    type Params = MaodvParams;

    fn new(params: MaodvParams, setup: &Setup) -> Result<Self, ParamError> {
        let aodv = Aodv::new(params.aodv.clone(), setup)?;
        let params = params.resolved(aodv.params())?;
        let remembered_until = setup.now + params.downstream_hold();
        Ok(Self {
            groups: Groups::default(),
            requests: Requests::new(&params),
            leaders: Leaders::new(&params),
            relay: Relay::default(),
            remembered_until: if setup.restarted { remembered_until } else { Instant::ZERO },
            shared: Shared {
                aodv,
                timers: Timers::default(),
                originator: Originator::new(params.aodv.rreq_rate_limit),
                flows: Flows::new(params.catch_up_time, params.aodv.max_routes),
                waiting: SendBuffer::new(params.aodv.max_queue_len, params.aodv.max_queue_time),
                history: History::new(&params),
                counts: Counts::default(),
                params,
            },
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        if message.first() == Some(&Header::TYPE) {
            return Header::parse(message).map(|header| header.to_string());
        }
        Message::parse(message)?.map_or_else(|| Aodv::describe(message), |own| Ok(own.to_string()))
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let Self { shared, groups, requests, leaders, .. } = self;
        let Some(message) = Message::parse(control.message)? else {
            return shared.aodv.handle_control(cx, control);
        };
        let from = control.from;
        shared.aodv.hear_control(cx, &control);
        match message {
            Message::Request(request) => {
                requests.receive(cx, shared, groups, leaders, control, request)
            }
            Message::Reply(reply) => requests.receive_reply(cx, shared, groups, from, reply),
            Message::Activation(mact) => {
                activation::receive(cx, shared, groups, requests, from, &mact)
            }
            Message::Reboot(_) => groups.lose_links(cx, shared, |hop| hop == from),
            Message::GroupHello(hello) => leaders.receive(cx, shared, groups, control, hello),
        }
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        let Self { shared, groups, relay, .. } = self;
        match arrival {
            Some(arrival) if data.packet.protocol == IP_PROTOCOL => {
                relay.receive(cx, shared, groups, data, arrival)
            }
            None if has_tree(data.packet.destination) => {
                forwarding::originate(cx, shared, groups, data.packet)
            }
            _ => shared.aodv.handle_data(cx, data, arrival),
        }
    }

    /// A broken link leaves every tree (9.11). AODV deals with the frames that are not a tree's own,
    /// and with all replies.
    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let (Self { shared, groups, .. }, hop) = (self, failure.hop);
        let verdict = shared.aodv.judge_failure(cx, &failure);
        if verdict == Verdict::Broken {
            groups.lose_links(cx, shared, |next| next == hop);
        }
        match failure.frame {
            Frame::Data(Data { packet, .. })
                if packet.protocol == IP_PROTOCOL && packet.destination.is_multicast() =>
            {
                return match verdict {
                    Verdict::Congestion => cx.discard(packet.id, DropReason::Congestion),
                    Verdict::Retry => cx.forward(packet.id, hop),
                    Verdict::Broken => cx.discard(packet.id, DropReason::LinkBroken),
                };
            }
            Frame::Control(message) if verdict == Verdict::Retry => {
                activation::retry(cx, shared, groups, hop, message)
            }
            _ => {}
        }
        shared.aodv.recover(cx, failure, verdict);
    }

    fn handle_overheard(&mut self, cx: &mut Context, overheard: Overheard) {
        self.shared.aodv.handle_overheard(cx, overheard);
    }

    fn handle_receipt(&mut self, cx: &mut Context, receipt: Receipt) {
        self.shared.aodv.handle_receipt(cx, receipt);
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.shared.aodv.handle_interface_up(cx, iface);
        let uses = |tree: &Tree| tree.has_next_hop_on(iface.id);
        if cx.now < self.remembered_until && !self.groups.trees().any(uses) {
            cx.send(Hop::broadcast(iface.id), 1, &Message::Reboot(iface.address).emit());
        }
        // Members that had no interface start to search.
        self.groups.lose_links(cx, &mut self.shared, |_| false);
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.shared.aodv.handle_interface_down(cx, iface);
        self.groups.lose_links(cx, &mut self.shared, |hop| hop.iface == iface.id);
    }

    fn handle_address(&mut self, cx: &mut Context, address: Addr, added: bool) {
        self.shared.aodv.handle_address(cx, address, added);
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        self.shared.aodv.handle_link_cost(cx, hop, cost);
        if cost.is_none() {
            self.groups.lose_links(cx, &mut self.shared, |next| next == hop);
        }
    }

    fn handle_membership(&mut self, cx: &mut Context, address: Addr, joined: bool) {
        let Self { shared, groups, .. } = self;
        if joined {
            groups.open(cx, shared, address);
        }
        groups.change(cx, shared, address, |cx, _, group| group.tree.set_member(cx.now, joined));
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        let Self { shared, groups, relay, .. } = self;
        if shared.aodv.deadline().is_some_and(|due| due <= cx.now) {
            shared.aodv.handle_timeout(cx);
        }
        shared.waiting.expire(cx);
        shared.history.expire(cx);
        relay.transmit_due(cx, shared, groups);
        if let Some(hop) = shared.history.resend(cx, groups) {
            shared.aodv.note_use(cx.now, hop);
            shared.counts.tree_packets_resent += 1;
        }
        let tree_hellos = shared.params.tree_hellos;
        while let Some((address, timer)) = shared.timers.pop_due(cx.now) {
            groups.change(cx, shared, address, |cx, shared, group| match timer {
                Timer::Search => search::time_out(cx, shared, group),
                Timer::Watch if tree_hellos => connectivity::watch(cx, shared, &mut group.tree),
                Timer::Watch => silence::watch(cx, shared, &mut group.tree),
                Timer::GroupHello => leader::send_group_hello(cx, shared, &mut group.tree),
                Timer::Hello if tree_hellos => {
                    connectivity::send_hellos(cx, shared, &mut group.tree)
                }
                Timer::Hello => silence::send_hellos(cx, shared, &mut group.tree),
            });
            // These timers allocate anyway. To trim as packets leave would make each burst do so.
            relay.trim();
            shared.history.trim();
        }
    }

    fn deadline(&self) -> Option<Instant> {
        let Shared { aodv, timers, waiting, history, .. } = &self.shared;
        earliest([
            aodv.deadline(),
            timers.deadline(),
            waiting.deadline(),
            history.deadline(),
            self.relay.deadline(),
        ])
    }

    fn wants(&self) -> Wants {
        self.shared.aodv.wants()
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        if has_tree(destination) {
            return Lookup::Ask;
        }
        self.shared.aodv.lookup(identity, destination)
    }

    fn lookup_at(&self, now: Instant, identity: &Identity, destination: Addr) -> Lookup {
        if has_tree(destination) {
            return Lookup::Ask;
        }
        self.shared.aodv.lookup_at(now, identity, destination)
    }

    fn routes(&self, now: Instant, identity: &Identity) -> Vec<Route> {
        let mut routes = self.shared.aodv.routes(now, identity);
        routes.extend(self.groups.trees().filter_map(Tree::route));
        routes
    }

    fn tables(&self, now: Instant, identity: &Identity) -> Vec<Table> {
        let mut tables = self.shared.aodv.tables(now, identity);
        tables.extend([self.groups.table(), self.leaders.table(now)]);
        tables
    }

    fn counters(&self) -> Vec<Counter> {
        [self.shared.aodv.counters(), self.shared.counts.counters()].concat()
    }

    fn usage(&self) -> Vec<Usage> {
        let Shared { params, aodv, timers, flows, waiting, history, .. } = &self.shared;
        let mut usage = aodv.usage();
        usage.extend(
            [self.groups.usage(params), self.requests.usage(), self.leaders.usage()].concat(),
        );
        usage.extend([
            Usage::new("tree timers", timers.len(), params.max_groups * TIMERS.len()),
            Usage { name: "held multicast packets", ..waiting.usage() },
            self.relay.usage(params),
            history.usage(),
            flows.usage(),
        ]);
        usage
    }
}

/// The address by which the neighbours at `hop` know this node.
fn own_address(cx: &Context, hop: Hop) -> Addr {
    cx.identity.interface(hop.iface).map_or(Addr::UNSPECIFIED, |iface| iface.address)
}

/// The address under which this node leads and searches.
fn main_address(cx: &Context) -> Addr {
    cx.identity.interfaces().first().map_or(Addr::UNSPECIFIED, |iface| iface.address)
}

/// Without `TreeHellos` a broadcast stands in for AODV's hello, if no other interface needs that.
fn note_broadcast(cx: &Context, shared: &mut Shared) {
    if !shared.params.tree_hellos && cx.identity.interfaces().len() == 1 {
        shared.aodv.note_broadcast(cx.now);
    }
}

fn broadcast(cx: &mut Context, shared: &mut Shared, ttl: u8, message: &[u8]) {
    note_broadcast(cx, shared);
    cx.broadcast(ttl, message, shared.params.aodv.max_jitter);
}

/// Repeats a flooded message. The draft leaves out the interface that it came by, if there are
/// others (9.14).
fn rebroadcast(cx: &mut Context, shared: &mut Shared, received: &Control, message: &[u8]) {
    let (interfaces, ttl) = (cx.identity.interfaces(), received.ttl - 1);
    if shared.params.repeat_on_all_interfaces || interfaces.len() == 1 {
        return broadcast(cx, shared, ttl, message);
    }
    for iface in interfaces.iter().filter(|iface| iface.id != received.from.iface) {
        cx.send_jittered(Hop::broadcast(iface.id), ttl, message, shared.params.aodv.max_jitter);
    }
}

/// The instant `span` before `end`, or else the start of time.
fn before(end: Instant, span: Duration) -> Instant {
    Instant::ZERO + (end - Instant::ZERO).saturating_sub(span)
}
