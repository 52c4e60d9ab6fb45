//! Route maintenance: broken links, route errors and salvaging (8.3.4 to 8.3.6).

use std::sync::Arc;

use manet_core::parts::DuplicateCache;
use manet_core::{Addr, Context, DropReason, Duration, Hop, Usage, millis};

use super::DsrParams;
use super::cache::Limits;
use super::packet::{DsrPacket, PacketRoute, Reception};
use super::sender::Sender;
use super::wire::{DsrOption, ErrorType, MAX_SALVAGE_COUNT, Options, Path, RouteError};

/// One error stands for all of a sender's packets that meet a break within this time (3.4.2).
const ERROR_HOLDOFF: Duration = millis(200);
const MAX_REPORTED: usize = 256;
/// On a saturated channel, a salvage takes only links that were confirmed within this time.
const FRESH: Duration = millis(500);

manet_core::counters!(pub Counts: link_breaks, route_errors, salvages);

#[derive(Clone, Debug)]
pub struct Maintenance {
    params: Arc<DsrParams>,
    /// The errors lately sent, by their destination and the unreachable node.
    reported: DuplicateCache<(Addr, Addr)>,
    pub counts: Counts,
}

impl Maintenance {
    pub fn new(params: &Arc<DsrParams>) -> Self {
        let reported = DuplicateCache::new(ERROR_HOLDOFF, MAX_REPORTED);
        Self { params: params.clone(), reported, counts: Counts::default() }
    }

    /// Sends another node's packet to the next node of its route (8.1.5), or salvages it untried if
    /// that link has just broken (3.4.2).
    pub fn forward(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        mut packet: DsrPacket,
        mut route: PacketRoute,
    ) {
        // A second address of this node changes the interface (8.4).
        while let Some(option) = &mut packet.header.route
            && cx.identity.owns(route.receiver())
        {
            option.left -= 1;
            route.at += 1;
        }
        let is_broken = sender.cache.is_broken(cx.now, route.transmitter(), route.receiver());
        let is_spent = packet.ip.ttl <= 1;
        match route.hop(cx.identity) {
            // A reply tries the link all the same, as that is how a route discovery tests it.
            Some(hop) if !is_broken || is_spent || packet.header.options.has_reply() => {
                if packet.is_control() || sender.traffic.admit_unpaced(cx, packet.inner(), hop) {
                    sender.pass_on(cx, packet, hop);
                }
            }
            None if is_spent => packet.discard(cx, DropReason::TtlExpired),
            _ => {
                packet.ip.ttl -= 1;
                self.salvage(cx, sender, packet);
            }
        }
    }

    /// Takes the link to a neighbour out of the cache, and salvages the packets that wait on it (3.4.2).
    pub fn break_link(&mut self, cx: &mut Context, sender: &mut Sender, hop: Hop) {
        if let Some(iface) = cx.identity.interface(hop.iface)
            && cx.is_peer(hop.neighbour)
        {
            let own = iface.address;
            self.counts.link_breaks += u64::from(sender.cache.is_alive(cx.now, own, hop.neighbour));
            let error_type = ErrorType::Unreachable(hop.neighbour);
            let error = RouteError { error_type, salvage: 0, source: own, destination: own };
            let is_bidirectional = self.params.is_bidirectional(cx, hop.iface);
            sender.remove_link(cx, error, is_bidirectional);
        }
        sender.links.break_link(hop);
        if let Some(notes) = sender.links.notes_mut(hop) {
            notes.confirmation.end();
        }
        self.salvage_unconfirmed(cx, sender, |other| other == hop);
    }

    pub fn salvage_unconfirmed(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        is_gone: impl Fn(Hop) -> bool,
    ) {
        for packet in sender.acks.take(is_gone) {
            self.salvage(cx, sender, packet);
        }
    }

    /// The link layer has given a packet back. A request or an acknowledgment is never sent again.
    pub fn salvage_frame(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        packet: DsrPacket,
        hop: Hop,
    ) {
        if packet.header.request.is_some() || packet.header.options.has_ack() {
            packet.discard(cx, DropReason::LinkBroken);
        } else if !packet.is_control() && !sender.traffic.admit_unpaced(cx, packet.inner(), hop) {
            self.report_break(cx, sender, &packet, false);
        } else if packet.ip.more_fragments || packet.ip.fragment_offset != 0 {
            // A header of another length would move the bytes of one fragment against the others.
            self.report_break(cx, sender, &packet, false);
            packet.discard(cx, DropReason::LinkBroken);
        } else {
            self.salvage(cx, sender, packet);
        }
    }

    /// A packet has reached this node under an address that it has given up. The link layer
    /// acknowledges such frames, so only this node can report the break.
    pub fn refuse_misaddressed(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        packet: DsrPacket,
        heard: &Reception,
    ) {
        if self.params.report_lost_addresses
            && cx.is_peer(heard.from.neighbour)
            && !packet.is_control()
        {
            let error =
                packet.error(ErrorType::Unreachable(heard.route.receiver()), heard.from.neighbour);
            self.send_error(cx, sender, &heard.reverse_route(), error, &Options::default());
        }
        packet.discard(cx, DropReason::NoRoute);
    }

    /// An unknown option may ask for a route error (8.1.6).
    pub fn report_unsupported(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        packet: &DsrPacket,
        heard: &Reception,
    ) {
        if let Some(kind) = packet.header.unsupported {
            let error = packet.error(ErrorType::Unsupported(kind), heard.iface.address);
            self.send_error(cx, sender, &heard.reverse_route(), error, &Options::default());
        }
    }

    /// An option of this node's that has come back behind a route error is sent again (8.3.5).
    pub fn resend_returned_options(cx: &mut Context, sender: &mut Sender, packet: &DsrPacket) {
        let mut options = packet.header.options.iter().peekable();
        let Some(DsrOption::Error(first)) = options.next() else { return };
        let (source, destination) = match options.peek() {
            Some(DsrOption::Error(error)) => (error.source, error.destination),
            Some(DsrOption::Ack(ack)) => (ack.source, ack.destination),
            _ => return,
        };
        if cx.identity.owns(source) && cx.is_peer(destination) {
            let mut rest = Options::default();
            options.for_each(|option| rest.push(&option));
            sender.send_options(cx, destination, rest, first.salvage);
        }
    }

    pub fn usage(&self) -> Usage {
        self.reported.usage("reported errors")
    }

    /// The next link of a packet's route is broken. Tells the node that chose the route, and looks
    /// for another (8.3.6).
    fn salvage(&mut self, cx: &mut Context, sender: &mut Sender, mut packet: DsrPacket) {
        let hop = packet.route().hop(cx.identity);
        if hop.is_none_or(|hop| self.params.is_bidirectional(cx, hop.iface)) {
            packet.header.options.remove_replies();
        }
        let (salvage, is_data) = (packet.salvage(), !packet.is_control());
        let is_source = cx.identity.owns(packet.ip.source);
        let is_own = salvage == 0 && is_source && is_data;
        let may_go = packet.reroutes < MAX_SALVAGE_COUNT
            && (is_own || salvage < self.params.max_salvage_count)
            && (is_data || !packet.header.options.is_empty());
        let old = packet.route();
        let max_age = match (sender.sheds_load(), salvage) {
            (false, _) => Duration::MAX,
            (true, 0) => FRESH,
            (true, _) => Duration::ZERO,
        };
        let limits = Limits { avoid: old.travelled(), max_age, may_leave: true };
        let limits = Some(limits).filter(|_| self.params.salvage_forwards && !is_own);
        let route = may_go.then(|| sender.cache.find(cx, packet.ip.destination, limits)).flatten();
        self.report_break(cx, sender, &packet, route.is_none());

        packet.reroutes += 1;
        packet.header.ack_request = None;
        if may_go && !is_own {
            packet.set_salvage(salvage + 1);
            self.counts.salvages += u64::from(route.is_some());
        }
        // A relay may have salvaged a packet by way of its source.
        let may_wait = (is_source && self.params.hold_failed_packets) || self.params.local_repair;
        match route {
            Some(route) => sender.send_along(cx, packet, &route),
            None if may_go && may_wait && is_data => {
                sender.discovery.await_route(cx, &sender.cache, packet)
            }
            None => packet.discard(cx, DropReason::LinkBroken),
        }
    }

    /// If the packet is `lost`, its own errors go back with this one.
    fn report_break(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        packet: &DsrPacket,
        lost: bool,
    ) {
        let route = packet.route();
        let entry = route.travelled().iter().position(|&node| cx.identity.owns(node));
        // The node that chose the route need not tell itself.
        let Some(entry @ 1..) = entry else { return };
        let back: Path = route.nodes[..=entry].iter().rev().copied().collect();
        // If the outgoing interface has gone, the broken link is the one that led to it.
        let at = route.at - usize::from(!cx.identity.owns(route.transmitter()));
        let error = packet.error(ErrorType::Unreachable(route.nodes[at]), route.nodes[at - 1]);
        let returned = if lost { &packet.header.options } else { &Options::default() };
        self.send_error(cx, sender, &back, error, returned);
    }

    /// Sends an error along `back`. The errors among the `returned` options follow it, as far as their
    /// total salvage count allows (8.3.4).
    fn send_error(
        &mut self,
        cx: &mut Context,
        sender: &mut Sender,
        back: &[Addr],
        error: RouteError,
        returned: &Options,
    ) {
        let subject = match error.error_type {
            ErrorType::Unreachable(node) => node,
            _ => error.source,
        };
        let is_new = self.reported.insert(cx.now, (error.destination, subject));
        if !is_new && returned.errors().next().is_none() {
            return;
        }
        self.counts.route_errors += 1;
        let (mut options, mut total) = (Options::default(), 0);
        for error in [error].into_iter().chain(returned.errors()) {
            total += 1 + error.salvage;
            if total > MAX_SALVAGE_COUNT && !options.is_empty() {
                break;
            }
            options.push(&DsrOption::Error(error));
        }
        sender.send_back(cx, back, options);
    }
}
