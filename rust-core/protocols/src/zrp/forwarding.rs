//! Data packets. Within the zone of its destination a packet goes hop by hop with no header. Until
//! then it carries a source route, which each relay repairs and shortens (IERP 3).

use std::borrow::Borrow;

use manet_core::parts::Traffic;
use manet_core::{Action, Addr, Arrival, Context, Data, DropReason, Hop, Instant, Packet, Rewrite};

use super::discovery::Discovery;
use super::neighbours::Neighbours;
use super::replies::Replies;
use super::routes::RouteTable;
use super::wire::{Header, MAX_PATH, Path, ReplyKind};
use super::zone::SourceRoute;
use super::{IP_PROTOCOL, ZrpParams};

/// A packet at this node, with what its routing header said if it has one.
#[derive(Clone, Debug)]
pub struct DataPacket {
    /// With its own IP protocol.
    pub ip: Packet,
    header_len: u16,
    /// The route before this node, and after it up to the destination.
    behind: Path,
    pub ahead: Path,
    /// Whether it is from this node's applications.
    is_own: bool,
    arrived: Instant,
}

impl Borrow<Packet> for DataPacket {
    fn borrow(&self) -> &Packet {
        &self.ip
    }
}

impl DataPacket {
    fn plain(now: Instant, ip: Packet, is_own: bool) -> Self {
        Self { ip, header_len: 0, behind: Path::new(), ahead: Path::new(), is_own, arrived: now }
    }

    /// Reads any header of a packet that this node has received, or has `sent` in vain.
    fn parse(cx: &Context, data: Data, sent: bool) -> Option<Self> {
        let (ip, is_own) = (data.packet, cx.identity.owns(data.packet.source));
        if ip.protocol != IP_PROTOCOL {
            return Some(Self::plain(cx.now, ip, is_own && sent));
        }
        let (header, header_len) = Header::parse(data.header).ok()?;
        if is_fragment(&ip) || !(cx.is_peer(ip.destination) || cx.identity.owns(ip.destination)) {
            return None;
        }
        let here = header.pointer - usize::from(sent);
        let mut packet = Self { header_len, ..Self::plain(cx.now, ip, is_own) };
        packet.ip.protocol = header.protocol;
        packet.behind.extend(header.route[..here].iter().copied());
        packet.ahead.extend(header.route[here + 1..].iter().copied().chain([ip.destination]));
        Some(packet)
    }

    /// The header with which the node `me` sends it by `route`. That leads beyond the zone, so it has a
    /// node before the destination.
    fn header(&self, me: Addr, route: &SourceRoute) -> Header {
        let relays = &route.path[..route.path.len() - 1];
        // If the whole route does not fit, this node stands in for the source.
        let fits = self.behind.len() + 1 + relays.len() < MAX_PATH;
        let behind = if fits { &self.behind[..] } else { &[] };
        let route = behind.iter().chain([&me]).chain(relays).copied().collect();
        Header { protocol: self.ip.protocol, pointer: behind.len() + 1, route }
    }

    /// What puts `header` in the place of the one that it has, if it has or gets one.
    fn rewrite<'a>(&self, header: Option<&'a [u8]>) -> Option<Rewrite<&'a [u8]>> {
        let (strip, destination) = (self.header_len, self.ip.destination);
        let protocol = if header.is_some() { IP_PROTOCOL } else { self.ip.protocol };
        let rewrite = Rewrite { strip, header: header.unwrap_or_default(), protocol, destination };
        (strip > 0 || header.is_some()).then_some(rewrite)
    }
}

fn is_fragment(packet: &Packet) -> bool {
    packet.more_fragments || packet.fragment_offset > 0
}

/// Why a packet has to wait.
enum Unroutable {
    NoRoute,
    /// Its next hop is its previous one, so one of their two zones is out of date.
    TurnsBack,
}

/// The parts of a node that a unicast packet touches.
pub struct Forwarding<'a> {
    pub params: &'a ZrpParams,
    pub neighbours: &'a mut Neighbours,
    pub routes: &'a mut RouteTable,
    pub discovery: &'a mut Discovery,
    pub replies: &'a mut Replies,
    pub traffic: &'a mut Traffic,
}

impl Forwarding<'_> {
    /// Takes a packet from a neighbour, or without an `arrival` from this node.
    pub fn receive(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        let Some(arrival) = arrival else {
            return self.forward_or_hold(cx, DataPacket::plain(cx.now, data.packet, true), None);
        };
        let Some(packet) = DataPacket::parse(cx, data, false) else {
            return cx.discard(data.packet.id, DropReason::Malformed);
        };
        let from = arrival.hop().or_else(|| self.routes.zone().next_hop(*packet.behind.last()?));
        if cx.identity.owns(packet.ip.destination)
            || self.traffic.receive(cx, packet.ip, Some(arrival))
        {
            self.forward_or_hold(cx, packet, from);
        }
    }

    /// Routes a packet that the pacer has held, and so has no header.
    pub fn resume(&mut self, cx: &mut Context, ip: Packet) {
        let since = self.traffic.pacer.since(cx.now, ip.id);
        self.forward_or_hold(cx, DataPacket::plain(since, ip, cx.identity.owns(ip.source)), None);
    }

    /// Routes the packet in a failed frame again.
    pub fn salvage(&mut self, cx: &mut Context, data: Data) {
        match DataPacket::parse(cx, data, true) {
            Some(packet) => self.forward_or_hold(cx, packet, None),
            None => cx.discard(data.packet.id, DropReason::LinkBroken),
        }
    }

    /// Sends what can be sent of the packets that wait for `destination`, and with the last of them
    /// ends the search.
    pub fn send_waiting(&mut self, cx: &mut Context, destination: Addr) {
        for packet in self.discovery.searches.buffer_mut().take_for(destination) {
            self.traffic.pacer.note_wait(packet.ip.id, packet.arrived);
            if self.forward(cx, &packet, None).is_err() {
                let arrived = packet.arrived;
                self.discovery.searches.buffer_mut().hold_since(cx, packet, arrived);
            }
        }
        if !self.discovery.searches.buffer().waits_for(destination) {
            self.discovery.searches.end(destination);
        }
    }

    /// Any node that has no route for a packet starts a route discovery, a relay as well as the source
    /// (IERP 5).
    fn forward_or_hold(&mut self, cx: &mut Context, packet: DataPacket, from: Option<Hop>) {
        let start = match self.forward(cx, &packet, from) {
            Ok(()) => return,
            Err(_) if cx.identity.interfaces().is_empty() => {
                return cx.discard(packet.ip.id, DropReason::InterfaceDown);
            }
            Err(Unroutable::NoRoute) => cx.now,
            Err(Unroutable::TurnsBack) => cx.now + self.params.query_wait / 4,
        };
        let (zone, destination) = (self.routes.zone(), packet.ip.destination);
        if self.discovery.is_failing(destination) {
            self.replies.notify(cx, zone, ReplyKind::Error, &packet.behind, &[destination]);
        }
        self.discovery.hold(cx, zone, packet, start);
    }

    fn forward(
        &mut self,
        cx: &mut Context,
        packet: &DataPacket,
        from: Option<Hop>,
    ) -> Result<(), Unroutable> {
        let Packet { id, destination, .. } = packet.ip;
        if cx.identity.owns(destination) {
            cx.act(Action::Deliver { packet: id, rewrite: packet.rewrite(None), keep: false });
            return Ok(());
        }
        let (me, in_zone) = (self.routes.zone().centre(), self.routes.zone().next_hop(destination));
        let route = self.routes.zone().route_along(&packet.ahead).or_else(|| match packet.is_own {
            true => self.routes.use_route(cx.now, destination),
            false => self.routes.offer(cx.now, destination).cloned(),
        });
        let hop =
            route.as_ref().map(|route| route.next_hop).or(in_zone).ok_or(Unroutable::NoRoute)?;
        if Some(hop) == from && self.params.hold_returning_packets {
            return Err(Unroutable::TurnsBack);
        }
        if packet.is_own {
            self.routes.note_use(cx.now, destination);
        }
        let hops = route.as_ref().map(|route| route.path.len());
        let hops = hops.or(self.routes.zone().hops(destination).map(usize::from)).unwrap_or(1);
        let may_go = match packet.header_len {
            0 => self.traffic.admit(cx, packet.ip, hop, hops),
            _ => self.traffic.admit_unpaced(cx, packet.ip, hop),
        };
        if !may_go {
            return Ok(());
        }
        // A header would change a fragment's length, so the next hop has to find its own route.
        let needs_header = in_zone.is_none() && !is_fragment(&packet.ip);
        let header = route.as_ref().filter(|_| needs_header).map(|route| packet.header(me, route));
        let header = header.map(|header| header.emit(self.params.compress_addresses));
        let rewrite = packet.rewrite(header.as_deref());
        self.neighbours.links.note_use(cx.now, hop);
        cx.act(Action::Forward { packet: id, hop, rewrite, keep: false });
        if let Some(route) = route.filter(|_| !packet.behind.is_empty())
            && self.routes.note_relay(cx, &packet.ahead, &route)
        {
            let zone = self.routes.zone();
            self.replies.notify(cx, zone, ReplyKind::Update, &packet.behind, &route.path);
        }
        Ok(())
    }
}
