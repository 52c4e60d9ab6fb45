//! The IP layer: it keeps the packets, and does with them what the routing protocol says.

use std::collections::BTreeMap;

use anyhow::Result;
use manet_core::{
    Action, Actions, Addr, Arrival, Control, DropReason, Failure, FailureCause, Hop, IfaceId,
    Input, Instant, Interface, Overheard, PacketId, Rewrite, Router,
};
use manet_sim::Datagram;

use super::wire::Parcel;

const IFACE: IfaceId = IfaceId(0);
pub const UDP: u8 = 17;

/// What the protocol has decided.
pub enum Deed {
    Transmit(Addr, Parcel),
    Deliver(Parcel),
    Drop(DropReason, Parcel),
}

pub struct Host {
    pub router: Box<dyn Router>,
    address: Addr,
    /// The packets that await their final action, and whether each is fresh from this node.
    open: BTreeMap<PacketId, (Parcel, bool)>,
    handles: u64,
    ident: u16,
    /// For the caller to take.
    pub deeds: Vec<Deed>,
}

impl Host {
    /// `ident` is where the numbers of its packets start.
    pub fn new(router: Box<dyn Router>, address: Addr, ident: u16) -> Self {
        Self { router, address, open: BTreeMap::new(), handles: 0, ident, deeds: Vec::new() }
    }

    pub fn start(&mut self, now: Instant) -> Result<()> {
        let mut iface = Interface::new(IFACE, self.address, 8);
        (iface.feedback, iface.mtu) = (true, 1200);
        self.feed(now, Input::InterfaceUp(iface))
    }

    pub fn send(&mut self, now: Instant, destination: Addr, payload: &[u8]) -> Result<()> {
        let parcel = self.parcel(Datagram::new(self.address, destination, UDP, payload));
        let id = self.open(&parcel, true);
        self.feed(now, Input::Data(parcel.datagram.as_data(id, self.router.info()), None))
    }

    /// Takes a packet that `from` has transmitted to `to`, which may be another node.
    pub fn receive(
        &mut self,
        now: Instant,
        from: Addr,
        to: Addr,
        mut parcel: Parcel,
    ) -> Result<()> {
        let (info, arrival) = (self.router.info(), Arrival::new(IFACE, Some(from)));
        if to != self.address && to != Addr::BROADCAST {
            if !self.router.wants().overhearing {
                return Ok(());
            }
            let frame = parcel.datagram.as_frame(self.new_handle(), info);
            return self
                .feed(now, Input::Overheard(Overheard { from: arrival, to: Some(to), frame }));
        }
        if let Datagram { for_port: true, source, ttl, ref payload, .. } = parcel.datagram {
            let control =
                Control::new(Hop::new(IFACE, source), ttl, to == Addr::BROADCAST, payload);
            return self.feed(now, Input::Control(control));
        }
        parcel.path.push(self.address);
        let id = self.open(&parcel, false);
        self.feed(now, Input::Data(parcel.datagram.as_data(id, info), Some(arrival)))
    }

    pub fn fail(&mut self, now: Instant, to: Addr, parcel: &Parcel) -> Result<()> {
        let frame = parcel.datagram.as_frame(self.open(parcel, false), self.router.info());
        let (hop, cause) = (Hop::new(IFACE, to), FailureCause::NoAnswer);
        self.feed(now, Input::Failure(Failure { hop, cause, frame }))
    }

    pub fn feed(&mut self, now: Instant, input: Input) -> Result<()> {
        let mut actions = Actions::new();
        self.router.handle(now, input, &mut actions)?;
        for action in actions.iter() {
            let deed = self.carry_out(action);
            self.deeds.extend(deed);
        }
        Ok(())
    }

    fn carry_out(&mut self, action: Action<&[u8]>) -> Option<Deed> {
        match action {
            Action::Send { hop, source, destination, ttl, message } => {
                let mut datagram =
                    Datagram::control(self.router.info(), source, destination, message)?;
                datagram.ttl = ttl;
                Some(Deed::Transmit(hop.neighbour, self.parcel(datagram)))
            }
            Action::Forward { packet, hop, rewrite, keep } => {
                let (mut parcel, is_fresh) = self.claim(packet, rewrite, keep)?;
                parcel.datagram.ttl = parcel.datagram.ttl.saturating_sub((!is_fresh).into());
                Some(match parcel.datagram.ttl {
                    0 => Deed::Drop(DropReason::TtlExpired, parcel),
                    _ => Deed::Transmit(hop.neighbour, parcel),
                })
            }
            Action::Deliver { packet, rewrite, keep } => {
                Some(Deed::Deliver(self.claim(packet, rewrite, keep)?.0))
            }
            Action::Drop { packet, reason } => {
                Some(Deed::Drop(reason, self.open.remove(&packet)?.0))
            }
            Action::Release { packet } => self.open.remove(&packet).and(None),
            _ => None,
        }
    }

    fn claim(
        &mut self,
        id: PacketId,
        rewrite: Option<Rewrite<&[u8]>>,
        keep: bool,
    ) -> Option<(Parcel, bool)> {
        let (parcel, is_fresh) =
            if keep { self.open.get(&id)?.clone() } else { self.open.remove(&id)? };
        Some((Parcel { datagram: parcel.datagram.rewritten(rewrite).ok()?, ..parcel }, is_fresh))
    }

    /// A control message gets a handle too, but no answer.
    fn open(&mut self, parcel: &Parcel, is_fresh: bool) -> PacketId {
        let id = self.new_handle();
        if !parcel.datagram.for_port {
            self.open.insert(id, (parcel.clone(), is_fresh));
        }
        id
    }

    fn new_handle(&mut self) -> PacketId {
        self.handles += 1;
        PacketId(self.handles)
    }

    fn parcel(&mut self, mut datagram: Datagram) -> Parcel {
        self.ident = self.ident.wrapping_add(1);
        datagram.ident = self.ident;
        Parcel { datagram, path: Vec::new() }
    }
}
