//! The smallest protocol that exercises a node: it notes what it is told, repeats control messages
//! with jitter, and gives data packets to the shared parts.

use std::cell::Cell;

use manet_core::params::ParamError;
use manet_core::parts::{Broadcasts, SendBuffer};
use manet_core::{
    Addr, Arrival, Context, Control, Data, DropReason, Duration, Hop, Identity, Info, Instant,
    Interface, Lookup, Malformed, Packet, Protocol, Route, Setup, Usage, Wants, millis, secs,
};

pub const JITTER: Duration = millis(10);
pub const BUFFER_LEN: usize = 3;
pub const BUFFER_TIME: Duration = secs(5);
const EMPTY: Malformed = Malformed("the message is empty");

manet_core::params! {
    /// The probe's parameters.
    pub struct ProbeParams {
        /// Repeat subnet broadcasts.
        relay: bool = true;
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Call {
    Control,
    Timeout,
    /// The interface's address, and whether the node owned it during the call.
    Up(Addr, bool),
    Down(Addr, bool),
    Address(Addr, bool),
    Membership(Addr, bool),
}

#[derive(Clone, Debug)]
pub struct Probe {
    pub calls: Vec<Call>,
    /// What it does when it is told a link's cost.
    pub errand: Cell<fn(&mut Context)>,
    /// It has a route to the sender of the last control message.
    last_heard: Option<Hop>,
    buffer: SendBuffer,
    broadcasts: Broadcasts,
}

impl Protocol for Probe {
    const INFO: Info = Info::new("probe", "Notes its inputs").on_udp_port(9);

    type Params = ProbeParams;

    fn new(params: ProbeParams, _: &Setup) -> Result<Self, ParamError> {
        let buffer = SendBuffer::new(BUFFER_LEN, BUFFER_TIME);
        let broadcasts = Broadcasts::new(params.relay, JITTER);
        Ok(Self {
            calls: Vec::new(),
            errand: Cell::new(|_| {}),
            last_heard: None,
            buffer,
            broadcasts,
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        if message.is_empty() {
            return Err(EMPTY);
        }
        Ok(format!("PROBE {message:?}"))
    }

    /// Any message but an empty one is sound. Its sender gets the packets that wait for it.
    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        if control.message.is_empty() {
            return Err(EMPTY);
        }
        self.calls.push(Call::Control);
        self.last_heard = Some(control.from);
        cx.broadcast(1, control.message, JITTER);
        for packet in self.buffer.take_for(control.from.neighbour) {
            cx.forward(packet.id, control.from);
        }
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        if !self.broadcasts.answer(cx, data.packet, arrival) {
            self.buffer.hold(cx, data.packet);
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        self.calls.push(Call::Timeout);
        self.buffer.expire(cx);
        self.broadcasts.handle_timeout(cx);
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.calls.push(Call::Up(iface.address, cx.identity.owns(iface.address)));
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.calls.push(Call::Down(iface.address, cx.identity.owns(iface.address)));
        let on_link = |packet: &Packet| iface.subnet().contains(packet.destination);
        self.buffer.discard(cx, DropReason::InterfaceDown, on_link);
    }

    fn handle_address(&mut self, _: &mut Context, address: Addr, added: bool) {
        self.calls.push(Call::Address(address, added));
    }

    fn handle_membership(&mut self, _: &mut Context, group: Addr, joined: bool) {
        self.calls.push(Call::Membership(group, joined));
    }

    fn handle_link_cost(&mut self, cx: &mut Context, _: Hop, _: Option<u32>) {
        self.errand.get()(cx);
    }

    fn wants(&self) -> Wants {
        Wants::default().with_signal(true)
    }

    fn deadline(&self) -> Option<Instant> {
        [self.buffer.deadline(), self.broadcasts.deadline()].into_iter().flatten().min()
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        Broadcasts::lookup(identity, destination).unwrap_or(Lookup::Ask)
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        self.last_heard.iter().map(|hop| Route::new(hop.neighbour.into(), *hop, 1)).collect()
    }

    fn usage(&self) -> Vec<Usage> {
        [self.buffer.usage()].into_iter().chain(self.broadcasts.usage()).collect()
    }
}
