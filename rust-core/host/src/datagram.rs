//! An IP packet with its payload, as only a host sees it.

use std::fmt;
use std::sync::Arc;

use manet_core::{Addr, Data, Frame, Info, MAX_HEADER_LEN, Packet, PacketId, Rewrite};

const UDP: u8 = 17;
const DEFAULT_TTL: u8 = 64;

/// Names an application's packet, and every copy of it, across the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticket(pub u64);

impl fmt::Display for Ticket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "packet {}", self.0)
    }
}

/// An IP packet.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Datagram {
    /// The IP source.
    pub source: Addr,
    /// The IP destination.
    pub destination: Addr,
    /// The IP protocol number.
    pub protocol: u8,
    /// The IP TTL.
    pub ttl: u8,
    /// The IP identification.
    pub ident: u16,
    /// Whether it is for the routing protocol's UDP port.
    pub for_port: bool,
    /// The UDP payload if it is for that port, and otherwise the IP payload.
    pub payload: Arc<[u8]>,
    /// The application's packet of which this is a copy, if it is one.
    pub ticket: Option<Ticket>,
    /// The nodes that this copy has visited, if the host notes them. No protocol sees them.
    pub path: Vec<Addr>,
}

impl Datagram {
    /// A packet of any IP protocol, with a TTL of 64.
    pub fn new(source: Addr, destination: Addr, protocol: u8, payload: &[u8]) -> Self {
        Self {
            source,
            destination,
            protocol,
            ttl: DEFAULT_TTL,
            ident: 0,
            for_port: false,
            payload: payload.into(),
            ticket: None,
            path: Vec::new(),
        }
    }

    /// A control message as the protocol carries it, if it has a way to.
    pub fn control(info: Info, source: Addr, to: Addr, message: &[u8]) -> Option<Self> {
        let protocol = info.udp_port.map(|_| UDP).or(info.ip_protocol)?;
        Some(Self { for_port: info.udp_port.is_some(), ..Self::new(source, to, protocol, message) })
    }

    /// The part of the payload that the protocol gets to read.
    pub fn readable(&self, info: Info) -> Option<&[u8]> {
        if self.for_port {
            return Some(&self.payload);
        }
        let header = &self.payload[..self.payload.len().min(MAX_HEADER_LEN)];
        (info.ip_protocol == Some(self.protocol)).then_some(header)
    }

    /// The bytes that it takes in a frame, from the LLC header on.
    pub fn frame_bytes(&self) -> u32 {
        const LLC_AND_IP_HEADERS: u32 = 8 + 20;
        const UDP_HEADER: u32 = 8;
        LLC_AND_IP_HEADERS + UDP_HEADER * u32::from(self.for_port) + self.payload.len() as u32
    }

    /// Its IP header, under the handle `id`.
    pub fn as_packet(&self, id: PacketId) -> Packet {
        let mut packet = Packet::new(id, self.source, self.destination);
        packet.protocol = self.protocol;
        packet.ttl = self.ttl;
        packet.ident = self.ident;
        packet.length = self.payload.len().try_into().unwrap_or(u16::MAX);
        packet
    }

    /// The packet as a protocol sees it.
    pub fn as_data(&self, id: PacketId, info: Info) -> Data<'_> {
        Data { packet: self.as_packet(id), header: self.readable(info).unwrap_or_default() }
    }

    /// The content of a frame that held it and failed or was overheard.
    pub fn as_frame(&self, id: PacketId, info: Info) -> Frame<'_> {
        if self.for_port {
            Frame::Control(&self.payload)
        } else {
            Frame::Data(self.as_data(id, info))
        }
    }

    /// The packet after a rewrite, which fails if it strips more than there is.
    pub fn rewritten(mut self, rewrite: Option<Rewrite<&[u8]>>) -> Result<Self, String> {
        let Some(Rewrite { strip, header, protocol, destination }) = rewrite else {
            return Ok(self);
        };
        let rest = self.payload.get(strip.into()..).ok_or_else(|| {
            format!("it stripped {strip} bytes from a payload of {}", self.payload.len())
        })?;
        self.payload = [header, rest].concat().into();
        Ok(Self { protocol, destination, ..self })
    }
}
