//! A host for one [`Probe`].

use manet_core::{
    Action, Actions, Addr, Context, Control, DropReason, Duration, Hop, IfaceId, Input, Instant,
    Interface, Node, Packet, PacketId, Router, Setup,
};

use crate::probe::{Call, Probe, ProbeParams};

pub const FIRST: Interface = Interface::new(IfaceId(0), Addr::new(10, 1, 0, 1), 16);
pub const SECOND: Interface = Interface::new(IfaceId(1), Addr::new(10, 2, 0, 1), 16);
pub const PEER: Addr = Addr::new(10, 1, 0, 2);
pub const TO_PEER: Hop = Hop::new(FIRST.id, PEER);
pub const GROUP: Addr = Addr::new(224, 1, 1, 1);
pub const ALIAS: Addr = Addr::new(192, 168, 0, 1);

pub type Owned = Action<Vec<u8>>;

pub struct Bench {
    pub node: Node<Probe>,
    pub now: Instant,
}

impl Bench {
    pub fn new(interfaces: &[Interface]) -> Self {
        Self::with(ProbeParams::default(), interfaces)
    }

    pub fn with(params: ProbeParams, interfaces: &[Interface]) -> Self {
        let mut bench =
            Self { node: Node::new(params, Setup::new(1)).unwrap(), now: Instant::ZERO };
        for &iface in interfaces {
            bench.feed(Input::InterfaceUp(iface));
        }
        bench
    }

    pub fn feed(&mut self, input: Input) -> Vec<Owned> {
        let mut actions = Actions::new();
        self.node.handle(self.now, input, &mut actions).unwrap();
        actions.iter().map(|action| action.map_bytes(<[u8]>::to_vec)).collect()
    }

    pub fn wait(&mut self, span: Duration) -> Vec<Owned> {
        self.now += span;
        self.feed(Input::Timeout)
    }

    /// A packet from the node's applications.
    pub fn send(&mut self, id: u64, destination: Addr) -> Vec<Owned> {
        self.feed(Input::Data(Packet::new(PacketId(id), FIRST.address, destination).into(), None))
    }

    /// A control message on the first interface.
    pub fn hear(&mut self, sender: Addr, message: &[u8]) -> Vec<Owned> {
        self.feed(Input::Control(Control::new(Hop::new(FIRST.id, sender), 1, true, message)))
    }

    /// Has the protocol do `errand` now.
    pub fn run(&mut self, errand: fn(&mut Context)) -> Vec<Owned> {
        self.node.protocol().errand.set(errand);
        self.feed(Input::LinkCost(TO_PEER, Some(1)))
    }

    /// The protocol's calls during `act`.
    pub fn calls_in(&mut self, act: impl FnOnce(&mut Self)) -> Vec<Call> {
        let before = self.node.protocol().calls.len();
        act(self);
        self.node.protocol().calls[before..].to_vec()
    }

    pub fn counter(&self, name: &str) -> u64 {
        self.node.counters().iter().find(|counter| counter.name == name).unwrap().value
    }
}

pub fn forward(id: u64, hop: Hop, keep: bool) -> Owned {
    Action::Forward { packet: PacketId(id), hop, rewrite: None, keep }
}

pub fn hold(id: u64) -> Owned {
    Action::Hold { packet: PacketId(id) }
}

pub fn discard(id: u64, reason: DropReason) -> Owned {
    Action::Drop { packet: PacketId(id), reason }
}
