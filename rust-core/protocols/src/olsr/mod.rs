//! OLSR, the Optimized Link State Routing protocol of RFC 3626.
//!
//! HELLO messages show which `links` work both ways, and who is two hops away (`neighbourhood`). Each
//! node picks a few neighbours that reach all of those, its multipoint relays (`mpr`). Only they repeat
//! its floods, each once (`duplicates`), and only they need to `advertise` their links to it. From the
//! `topology` so learnt come shortest `routes`, which are computed when a packet needs one
//! (`forwarding`). Messages share packets (`output`). Section numbers in comments are the RFC's.

mod advertise;
mod arcs;
mod base;
mod duplicates;
mod forwarding;
mod links;
mod mpr;
mod neighbourhood;
mod output;
mod params;
mod routes;
mod topology;
mod tuples;
mod values;
mod wire;

use std::sync::Arc;

use manet_core::params::ParamError;
use manet_core::parts::{Checksum, Seq16, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Failure, Frame, Hop, Identity,
    Info, Instant, Interface, Lookup, Malformed, Overheard, Protocol, Receipt, Route, Setup, Table,
    Usage, Wants, earliest,
};
use smallvec::SmallVec;

use base::InformationBase;
use duplicates::{Duplicate, Duplicates};
use forwarding::Forwarding;
use output::Output;
pub use params::OlsrParams;
pub use values::{List, Willingness};
use wire::{Body, Hello, Message, Packet, RawMessage};

/// One OLSR node.
#[derive(Clone, Debug)]
pub struct Olsr {
    params: Arc<OlsrParams>,
    base: InformationBase,
    duplicates: Duplicates,
    output: Output,
    forwarding: Forwarding,
}

impl Protocol for Olsr {
    const INFO: Info =
        Info::new("olsr", "Optimized Link State Routing (RFC 3626)").on_udp_port(698);

    type Params = OlsrParams;

    fn new(params: OlsrParams, setup: &Setup) -> Result<Self, ParamError> {
        let params = Arc::new(params.resolved()?);
        Ok(Self {
            base: InformationBase::new(&params),
            duplicates: Duplicates::new(&params),
            output: Output::new(&params, setup.now),
            forwarding: Forwarding::new(&params),
            params,
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Packet::parse(message).map(|packet| packet.to_string())
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let packet = Packet::parse(control.message)?;
        if self.params.runs_on(control.from.iface) {
            self.base.links.hear_packet(cx.now, &control, packet.seq);
            self.review_neighbours(cx);
            self.receive_messages(cx, control.from, packet);
            self.forwarding.follow_routes(cx, &mut self.base);
        }
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        self.base.links.hear_data(cx, arrival);
        self.review_neighbours(cx);
        self.forwarding.route(cx, &mut self.base, data.packet, arrival);
        self.forwarding.release(cx, &mut self.base);
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let heeded = self.params.link_layer_notification && self.params.runs_on(failure.hop.iface);
        let verdict = heeded.then(|| self.base.links.fail(cx.now, &failure));
        if verdict == Some(Verdict::Broken) {
            self.handle_link_cost(cx, failure.hop, None);
        }
        let unheeded = if failure.is_unanswered() { Verdict::Broken } else { Verdict::Congestion };
        let verdict = self.forwarding.traffic.fail(cx, &failure, verdict.unwrap_or(unheeded));
        let Frame::Data(Data { packet, .. }) = failure.frame else { return };
        let resend = verdict == Verdict::Retry || (heeded && self.params.salvage);
        if verdict == Verdict::Congestion {
            cx.discard(packet.id, DropReason::Congestion);
        } else if cx.identity.owns(packet.destination) {
            cx.deliver(packet.id);
        } else if resend && cx.is_peer(packet.destination) {
            self.forwarding.resend(cx, &mut self.base, packet);
        } else {
            cx.discard(packet.id, DropReason::LinkBroken);
        }
        self.forwarding.release(cx, &mut self.base);
    }

    fn handle_overheard(&mut self, cx: &mut Context, overheard: Overheard) {
        self.base.links.overhear(cx.now, overheard.from);
        self.review_neighbours(cx);
        if self.forwarding.traffic.overhear(cx, &overheard) {
            self.forwarding.release(cx, &mut self.base);
        }
    }

    fn handle_receipt(&mut self, cx: &mut Context, receipt: Receipt) {
        self.base.links.take_receipt(cx.now, &receipt);
        self.review_neighbours(cx);
        self.forwarding.traffic.take_receipt(cx, &receipt);
        self.forwarding.release(cx, &mut self.base);
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        if self.params.runs_on(iface.id) {
            self.output.add_interface(cx, iface);
        }
        self.identity_changed(cx);
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.output.remove_interface(cx, iface);
        self.base.links.forget_interface(iface.id);
        self.forwarding.traffic.pacer.handle_interface_down(cx);
        self.review_neighbours(cx);
        self.identity_changed(cx);
    }

    fn handle_address(&mut self, cx: &mut Context, _: Addr, _: bool) {
        self.identity_changed(cx);
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        if cost.is_some() {
            return;
        }
        if self.params.link_layer_notification
            && let Some(neighbour) = self.base.links.lose(cx.now, hop)
        {
            self.review_neighbours(cx);
            self.output.report_break(cx, &mut self.base, neighbour);
        }
        self.forwarding.follow_routes(cx, &mut self.base);
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        self.base.links.expire(cx.now);
        self.review_neighbours(cx);
        self.base.neighbourhood.expire(cx.now);
        self.base.topology.expire(cx.now);
        self.output.transmit_if_due(cx, &mut self.base);
        self.forwarding.expire(cx);
        self.forwarding.follow_routes(cx, &mut self.base);
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([self.base.deadline(), self.output.deadline(), self.forwarding.deadline()])
    }

    fn wants(&self) -> Wants {
        self.forwarding.traffic.wants(Wants::default().with_signal(self.params.avoid_weak_links))
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        self.forwarding.lookup(identity, &self.base, destination)
    }

    fn lookup_at(&self, now: Instant, identity: &Identity, destination: Addr) -> Lookup {
        self.forwarding.traffic.pacer.qualify(now, destination, self.lookup(identity, destination))
    }

    fn routes(&self, _: Instant, identity: &Identity) -> Vec<Route> {
        let table = self.base.routes(identity);
        table.routes().iter().map(|to| Route::new(to.destination, to.hop, to.metric)).collect()
    }

    fn tables(&self, now: Instant, _: &Identity) -> Vec<Table> {
        self.base.tables(now)
    }

    fn counters(&self) -> Vec<Counter> {
        let Self { output, forwarding, base, .. } = self;
        [output.counts.counters(), forwarding.counts.counters(), base.counters()].concat()
    }

    fn usage(&self) -> Vec<Usage> {
        let own = self.output.usage().chain(self.forwarding.usage());
        self.base.usage().chain(own).chain([self.duplicates.usage()]).collect()
    }
}

impl Olsr {
    /// See `CHECKSUMMED`.
    pub(crate) fn checksum(&self, now: Instant, _: &Identity) -> Checksum {
        let InformationBase { links, neighbourhood, topology, .. } = &self.base;
        let near = Checksum::of_tables([links.table(now), neighbourhood.neighbour_table()]);
        Checksum::of([near, neighbourhood.two_hop().checksum(), topology.checksum()])
    }
}

/// Each message of a packet goes to the sets that learn from it (3.4).
impl Olsr {
    fn receive_messages(&mut self, cx: &mut Context, from: Hop, packet: Packet) {
        self.base.neighbourhood.two_hop().fetch([from.neighbour].into_iter());
        self.duplicates.expire(cx.now);
        // Most messages are copies. Looking them up in one go lets the cache misses overlap.
        let is_copy = |id| self.duplicates.is_latest(id, from.iface);
        let others: SmallVec<[RawMessage; 64]> =
            packet.raw_messages().filter(|message| !message.flood().is_some_and(is_copy)).collect();
        self.base.topology.arcs().fetch(others.iter().filter_map(|raw| Some(raw.flood()?.0)));
        for message in others.iter().filter_map(|raw| raw.parse()) {
            match message.body {
                _ if message.ttl == 0 || !cx.is_peer(message.originator) => {}
                Body::Hello(hello) => self.receive_hello(cx, from, packet.seq, message, hello),
                _ => self.receive_flooded(cx, from, message),
            }
        }
    }

    /// A HELLO serves link sensing (7.1.1). A symmetric neighbour's also shows two-hop neighbours
    /// (8.2.1), and whether it has selected this node (8.4.1).
    fn receive_hello(
        &mut self,
        cx: &mut Context,
        from: Hop,
        seq: Seq16,
        message: Message,
        hello: Hello,
    ) {
        self.base.topology.note_originator(message.originator);
        let Some(mending) =
            self.base.links.hear_hello(cx, &self.base.neighbourhood, from, seq, message, hello)
        else {
            return;
        };
        self.review_neighbours(cx);
        let InformationBase { neighbourhood, topology, .. } = &mut self.base;
        if neighbourhood.learn(cx, topology, message, hello) {
            self.output.report_selector(cx, message.originator);
        }
        if mending {
            self.output.trigger_hello(cx, self.params.hello_gap());
        }
    }

    /// A symmetric neighbour's message is processed once, and relayed once if that neighbour is an MPR
    /// selector: the default forwarding algorithm (3.4.1).
    fn receive_flooded(&mut self, cx: &mut Context, from: Hop, message: Message) {
        let Some(sender) = self.base.symmetric_neighbour(cx.now, from) else { return };
        match self.duplicates.note_arrival(cx.now, (message.originator, message.seq), from.iface) {
            Duplicate::No => self.base.topology.learn(cx, message),
            Duplicate::OnOtherInterface => {}
            Duplicate::OnThisInterface => return,
        }
        let selected = message.ttl > 1 && self.base.neighbourhood.is_selector(sender);
        if selected && self.duplicates.claim_relay(cx.now) {
            self.output.relay(cx, &mut self.base, message);
        }
    }

    /// Brings the neighbour set into line with the link set (8.1, 8.5).
    #[inline]
    fn review_neighbours(&mut self, cx: &mut Context) {
        let InformationBase { links, neighbourhood, .. } = &mut self.base;
        if links.take_changed() {
            for lost in neighbourhood.review(links.all_symmetric(cx.now)) {
                self.output.report_loss(cx, neighbourhood, lost);
            }
        }
    }

    /// The node's own addresses or interfaces have changed, and so may any packet's route.
    fn identity_changed(&mut self, cx: &mut Context) {
        self.base.neighbourhood.outdate();
        self.forwarding.retry(cx, &mut self.base);
    }
}
