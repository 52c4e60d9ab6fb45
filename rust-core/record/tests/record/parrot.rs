//! A protocol that never changes, and inputs that make it take every kind of action.

use std::fs;

use manet_core::params::ParamError;
use manet_core::{
    Action, Actions, Addr, Arrival, Context, Control, Data, Descriptor, DropReason, Failure,
    FailureCause, Frame, Hop, Identity, IfaceId, Info, Input, Instant, Interface, Malformed,
    Overheard, Packet, PacketId, Protocol, Rewrite, Route, Router, Setup, Usage, secs,
};
use manet_record::{Folder, Start};
use tempfile::TempDir;

manet_core::params! {
    pub struct ParrotParams {
        /// The TTL of its answers.
        ttl: u8 = 1;
    }
}

#[derive(Clone, Debug)]
pub struct Parrot<const EXTRA_TTL: u8> {
    ttl: u8,
    due: Option<Instant>,
}

pub const PARROT: Descriptor = Descriptor::of::<Parrot<0>>();
pub const HOP: Hop = Hop::new(IfaceId(2), Addr::new(10, 0, 0, 2));

impl<const EXTRA_TTL: u8> Protocol for Parrot<EXTRA_TTL> {
    const INFO: Info = Info::new("parrot", "Repeats what it hears").on_udp_port(9);
    type Params = ParrotParams;

    fn new(params: ParrotParams, _: &Setup) -> Result<Self, ParamError> {
        Ok(Self { ttl: params.ttl + EXTRA_TTL, due: None })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Ok(String::from_utf8_lossy(message).into())
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        assert!(control.message != b"die", "it was told to");
        cx.send(control.from, self.ttl, control.message);
        self.due = Some(cx.now + cx.rng.jitter(secs(100)));
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, Data { packet, header }: Data, _: Option<Arrival>) {
        let Packet { id, destination, .. } = packet;
        let rewrite = Some(Rewrite { strip: 1, header, protocol: 253, destination });
        cx.act(Action::Heard { from: HOP, message: header });
        cx.act(Action::Forward { packet: id, hop: HOP, rewrite, keep: true });
        cx.act(Action::Deliver { packet: id, rewrite, keep: true });
        cx.route_found(destination.into(), HOP, 3);
        cx.route_lost(destination.into());
        DropReason::ALL[..11].iter().for_each(|&reason| cx.discard(id, reason));
        cx.hold(id);
        cx.release(id);
    }

    fn handle_timeout(&mut self, _: &mut Context) {
        self.due = None;
    }

    fn deadline(&self) -> Option<Instant> {
        self.due
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        Vec::new()
    }

    fn usage(&self) -> Vec<Usage> {
        Vec::new()
    }
}

/// Every kind that format 1 knows. The first is refused, as no interface is up.
pub fn inputs() -> Vec<Input<'static>> {
    let (own, group) = (Addr::new(10, 0, 0, 1), Addr::new(239, 0, 0, 1));
    let mut packet = Packet::new(PacketId(1 << 40), HOP.neighbour, own);
    (packet.ident, packet.fragment_offset, packet.more_fragments) = (7, 1480, true);
    let data = Data { packet, header: b"route" };
    let mut from = Arrival::new(HOP.iface, Some(HOP.neighbour));
    from.signal_dbm = Some(-71.5);
    let fail = |cause, frame| Input::Failure(Failure { hop: HOP, cause, frame });
    vec![
        Input::LinkCost(HOP, None),
        Input::InterfaceUp(Interface::new(HOP.iface, own, 24)),
        Input::Control(Control::new(HOP, 5, true, b"hello")),
        Input::Data(data, Some(from)),
        Input::Data(packet.into(), None),
        fail(FailureCause::NoAnswer, Frame::Data(data)),
        fail(FailureCause::Congestion, Frame::Control(b"lost")),
        Input::Overheard(Overheard { from, to: Some(own), frame: Frame::Data(data) }),
        Input::AddressAdded(Addr(7)),
        Input::AddressRemoved(Addr(7)),
        Input::LinkCost(HOP, Some(300)),
        Input::Join(group),
        Input::Leave(group),
        Input::Timeout,
        Input::InterfaceDown(HOP.iface),
    ]
}

/// A parrot that is being recorded, and has had the inputs, one a second.
pub fn recorded(folder: &Folder) -> Box<dyn Router> {
    let (settings, setup) = ([("Ttl", "9")], Setup::new(42));
    let router = PARROT.build(&settings, setup).unwrap();
    let mut router = folder.record(0, Start::new(&PARROT, &settings, setup), router);
    // The list is never cleared, as a host may leave older actions in it.
    let mut actions = Actions::new();
    for (second, input) in (0..).zip(inputs()) {
        let outcome = router.handle(Instant::ZERO + secs(second), input, &mut actions);
        assert_eq!(outcome.is_err(), second == 0);
    }
    router
}

pub fn recording() -> Vec<u8> {
    let place = TempDir::new().unwrap();
    let folder = Folder::create(place.path()).unwrap();
    let _still_running = recorded(&folder);
    fs::read(folder.file(0)).unwrap()
}
