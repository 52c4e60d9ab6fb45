//! A packet in this node's hands, with the header that it is to leave with.

use std::borrow::Borrow;

use manet_core::{
    Action, Addr, Context, Data, DropReason, Hop, Identity, Interface, Malformed, Packet, PacketId,
    Rewrite,
};

use super::DsrParams;
use super::wire::{
    ErrorType, Header, IP_PROTOCOL, MAX_RECORD, NO_NEXT_HEADER, Options, Path, RouteError,
    SourceRoute,
};

#[derive(Clone, Debug)]
pub struct DsrPacket {
    pub ip: Packet,
    pub header: Header,
    /// The length of the header on the host's copy. A control message has no such copy: this node
    /// sends it anew, so that hosts count it as control at every hop.
    strip: Option<u16>,
    /// How often this node has given it a new route.
    pub reroutes: u8,
}

/// The nodes of a packet's route, from the one that chose it.
#[derive(Clone, Debug)]
pub struct PacketRoute {
    pub nodes: Path,
    /// The place of the node that the frame is for, at least 1. A request is past the last node.
    pub at: usize,
}

impl PacketRoute {
    pub fn transmitter(&self) -> Addr {
        self.nodes[self.at - 1]
    }

    pub fn receiver(&self) -> Addr {
        self.nodes.get(self.at).copied().unwrap_or(Addr::BROADCAST)
    }

    pub fn travelled(&self) -> &[Addr] {
        &self.nodes[..self.at]
    }

    /// The frame's next hop, if its transmitter is an interface of this node.
    pub fn hop(&self, identity: &Identity) -> Option<Hop> {
        let from = self.transmitter();
        let iface = identity.interfaces().iter().find(|iface| iface.address == from)?;
        Some(Hop::new(iface.id, self.receiver()))
    }
}

/// How a packet has come to be received or overheard here.
pub struct Reception {
    pub route: PacketRoute,
    pub from: Hop,
    pub iface: Interface,
    /// Whether only bidirectional links are used on that interface.
    pub is_bidirectional: bool,
}

impl Reception {
    pub fn new(cx: &Context, params: &DsrParams, packet: &DsrPacket, iface: Interface) -> Self {
        let route = packet.route();
        let from = Hop::new(iface.id, route.transmitter());
        Self { route, from, iface, is_bidirectional: params.is_bidirectional(cx, iface.id) }
    }

    /// The route from this node back to the start.
    pub fn reverse_route(&self) -> Path {
        [self.iface.address].iter().chain(self.route.travelled().iter().rev()).copied().collect()
    }
}

/// What tells one IP packet from another: source, destination, protocol and identification.
pub type PacketKey = (Addr, Addr, u8, u16);

impl DsrPacket {
    /// A packet that has no DSR header yet.
    pub fn plain(ip: Packet) -> Self {
        Self { ip, header: Header::new(ip.protocol), strip: Some(0), reroutes: 0 }
    }

    pub fn control(source: Addr, destination: Addr, options: Options) -> Self {
        let mut ip = Packet::new(PacketId(0), source, destination);
        ip.ttl = u8::MAX;
        let header = Header { options, ..Header::new(NO_NEXT_HEADER) };
        Self { ip, header, strip: None, reroutes: 0 }
    }

    /// A packet with a DSR header, and that header's bytes. If it proves to be a control message,
    /// its handle is the caller's to release.
    pub fn parse<'a>(data: Data<'a>, identity: &Identity) -> Result<(Self, &'a [u8]), Malformed> {
        let (header, length) = Header::parse(data.header)?;
        let strip = (header.next != NO_NEXT_HEADER).then_some(length as u16);
        let packet = Self { ip: data.packet, header, strip, reroutes: 0 };
        let is_single = |&address: &Addr| address.is_unicast() && !identity.is_broadcast(address);
        let ends = [data.packet.source, packet.target()];
        if !ends.iter().chain(&packet.route().nodes).all(is_single) {
            return Err(Malformed("an address is not unicast"));
        }
        Ok((packet, &data.header[..length]))
    }

    pub fn is_control(&self) -> bool {
        self.strip.is_none()
    }

    /// The node that the payload and the piggybacked options are for.
    pub fn target(&self) -> Addr {
        self.header.request.as_ref().map_or(self.ip.destination, |request| request.target)
    }

    /// Its IP fields without the DSR header.
    pub fn inner(&self) -> Packet {
        let mut ip = self.ip;
        ip.protocol = self.header.next;
        ip
    }

    /// Whether the host's copy has no DSR header, and it has no option to leave with.
    pub fn is_plain(&self) -> bool {
        self.strip == Some(0) && self.header.options.is_empty()
    }

    pub fn key(&self) -> PacketKey {
        (self.ip.source, self.target(), self.header.next, self.ip.ident)
    }

    /// The route error that `source` sends about it, to the node that chose its route (8.3.4).
    pub fn error(&self, error_type: ErrorType, source: Addr) -> RouteError {
        RouteError {
            error_type,
            salvage: self.salvage(),
            source,
            destination: self.route().nodes[0],
        }
    }

    pub fn salvage(&self) -> u8 {
        self.header.route.as_ref().map_or(0, |route| route.salvage)
    }

    pub fn set_salvage(&mut self, salvage: u8) {
        self.header.route.get_or_insert_default().salvage = salvage;
    }

    /// Its source and the listed addresses, but a salvaged packet's route starts with the list (8.1.4).
    pub fn route(&self) -> PacketRoute {
        let mut nodes = Path::new();
        nodes.extend((self.salvage() == 0).then_some(self.ip.source));
        if let Some(request) = &self.header.request {
            nodes.extend(request.record.iter().copied());
            return PacketRoute { at: nodes.len(), nodes };
        }
        let route = self.header.route.as_ref();
        nodes.extend(route.iter().flat_map(|route| route.addresses.iter().copied()));
        let at = nodes.len() - route.map_or(0, |route| route.left.into());
        nodes.push(self.ip.destination);
        PacketRoute { nodes, at }
    }

    /// Gives it the route `path`, which leads from an interface of this node to its destination
    /// (8.1.3, 8.3.6). That interface is listed unless it is the source, so that the header always
    /// names the transmitter.
    pub fn set_route(&mut self, path: &[Addr], last_external: bool) {
        let salvage = self.salvage();
        let implied = salvage == 0 && path[0] == self.ip.source;
        let addresses: Path = path[implied.into()..path.len() - 1].iter().copied().collect();
        let left = path.len() as u8 - 2;
        let route = SourceRoute { first_external: false, last_external, salvage, left, addresses };
        self.header.route = Some(route).filter(|route| !route.addresses.is_empty());
    }

    /// Hands it to the link layer. With `keep`, the host keeps its copy.
    pub fn emit(&self, cx: &mut Context, hop: Hop, keep: bool) {
        let Packet { id, source, destination, ttl, .. } = self.ip;
        let header = &self.header.emit()[..];
        let Some(strip) = self.strip else {
            return cx.act(Action::Send { hop, source, destination, ttl, message: header });
        };
        let rewrite = if self.header.is_empty() {
            self.unwrapping().filter(|_| strip > 0)
        } else {
            Some(Rewrite { strip, header, protocol: IP_PROTOCOL, destination })
        };
        cx.act(Action::Forward { packet: id, hop, rewrite, keep });
    }

    /// Sends a request, whose last address is this node's, on every interface. On any other than that
    /// address's, the record gains the interface's own (8.4).
    pub fn broadcast_request(mut self, cx: &mut Context) {
        let Some(request) = self.header.request.clone() else { return };
        let last = self.route().transmitter();
        let has_room = request.record.len() < MAX_RECORD;
        let interfaces = cx.identity.interfaces().iter();
        let mut interfaces =
            interfaces.filter(|iface| has_room || iface.address == last).peekable();
        if interfaces.peek().is_none() || !cx.identity.owns(last) {
            return self.discard(cx, DropReason::InterfaceDown);
        }
        while let Some(iface) = interfaces.next() {
            let copy = self.header.request.insert(request.clone());
            copy.record.extend((iface.address != last).then_some(iface.address));
            self.emit(cx, Hop::broadcast(iface.id), interfaces.peek().is_some());
        }
    }

    /// Hands its payload, if it has one, to this node's applications.
    pub fn deliver(self, cx: &mut Context) {
        if let Some(rewrite) = self.unwrapping() {
            let rewrite = (rewrite.strip > 0).then_some(rewrite);
            cx.act(Action::Deliver { packet: self.ip.id, rewrite, keep: false });
        }
    }

    pub fn hold(&self, cx: &mut Context) {
        if !self.is_control() {
            cx.hold(self.ip.id);
        }
    }

    pub fn release(self, cx: &mut Context) {
        if !self.is_control() {
            cx.release(self.ip.id);
        }
    }

    pub fn discard(self, cx: &mut Context, reason: DropReason) {
        if !self.is_control() {
            cx.discard(self.ip.id, reason);
        }
    }

    fn unwrapping(&self) -> Option<Rewrite<&'static [u8]>> {
        let (protocol, destination) = (self.header.next, self.target());
        Some(Rewrite { strip: self.strip?, header: &[], protocol, destination })
    }
}

/// A packet in the send buffer. A header has room for over a kilobyte of options, and most packets
/// that wait for a route have none.
#[derive(Clone, Debug)]
pub struct BufferedPacket {
    ip: Packet,
    /// None if it has no option, and leaves the packet's protocol as it is.
    header: Option<Box<Header>>,
    strip: Option<u16>,
    reroutes: u8,
}

impl From<DsrPacket> for BufferedPacket {
    fn from(DsrPacket { ip, header, strip, reroutes }: DsrPacket) -> Self {
        let header = (header != Header::new(ip.protocol)).then(|| Box::new(header));
        Self { ip, header, strip, reroutes }
    }
}

impl From<BufferedPacket> for DsrPacket {
    fn from(BufferedPacket { ip, header, strip, reroutes }: BufferedPacket) -> Self {
        let header = header.map_or_else(|| Header::new(ip.protocol), |header| *header);
        Self { ip, header, strip, reroutes }
    }
}

impl Borrow<Packet> for BufferedPacket {
    fn borrow(&self) -> &Packet {
        &self.ip
    }
}
