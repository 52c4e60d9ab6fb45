//! [`Vector`] with one deliberate fault.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU8, Ordering};

use manet_core::params::ParamError;
use manet_core::{
    Action, Addr, Arrival, Context, Control, Data, DropReason, Failure, Frame, Hop, Identity, Info,
    Instant, Interface, Lookup, Malformed, PacketId, Protocol, Rewrite, Route, Setup, Usage,
};

use super::{Vector, vector};

pub const FORGETS_PACKETS: u8 = 0;
pub const ANSWERS_TWICE: u8 = 1;
pub const ANSWERS_AGAIN_LATER: u8 = 2;
pub const HOLDS_FOR_EVER: u8 = 3;
pub const REMEMBERS_EVERY_SENDER: u8 = 4;
pub const PROMISES_NO_LOOPS: u8 = 5;
pub const KEEPS_STALE_ROUTES: u8 = 6;
pub const READS_A_GLOBAL: u8 = 7;
pub const PANICS_ON_GARBAGE: u8 = 8;
pub const ANSWERS_GARBAGE: u8 = 9;
pub const REMEMBERS_GARBAGE: u8 = 10;
pub const NEVER_RELAYS: u8 = 11;
pub const DAMAGES_PACKETS: u8 = 12;
pub const STRIPS_TOO_MUCH: u8 = 13;
pub const NEVER_REARMS: u8 = 14;
pub const IGNORES_INTERFACE_DOWN: u8 = 15;
pub const DENIES_ITS_ROUTES: u8 = 16;
pub const INVENTS_ROUTES: u8 = 17;
pub const DROPS_ITS_OWN: u8 = 18;
pub const ECHOES_TWICE: u8 = 19;
pub const KEEPS_CONGESTED_PACKETS: u8 = 20;

static GLOBAL: AtomicU8 = AtomicU8::new(0);

#[derive(Clone, Debug)]
pub struct Faulty<const FAULT: u8> {
    sound: Vector,
    senders: BTreeSet<Addr>,
    answered: Option<PacketId>,
    every_route: Vec<Route>,
}

impl<const FAULT: u8> Faulty<FAULT> {
    fn meet_garbage(&mut self, cx: &mut Context, control: Control) {
        match FAULT {
            PANICS_ON_GARBAGE => panic!("cannot read {} bytes", control.message.len()),
            ANSWERS_GARBAGE => cx.send(control.from, 1, &[]),
            REMEMBERS_GARBAGE => drop(self.senders.insert(control.from.neighbour)),
            _ => {}
        }
    }

    fn meet_advert(&mut self, cx: &mut Context, control: Control) {
        match FAULT {
            REMEMBERS_EVERY_SENDER => drop(self.senders.insert(control.from.neighbour)),
            ECHOES_TWICE => (0..2).for_each(|_| cx.send(control.from, 1, &[])),
            KEEPS_STALE_ROUTES => {
                for route in self.sound.routes(cx.now, cx.identity) {
                    let same =
                        |old: &Route| (old.destination, old.hop) == (route.destination, route.hop);
                    if !self.every_route.iter().any(same) {
                        self.every_route.push(route);
                    }
                }
            }
            _ => {}
        }
    }
}

impl<const FAULT: u8> Protocol for Faulty<FAULT> {
    const INFO: Info =
        if FAULT == PROMISES_NO_LOOPS { Vector::INFO.never_looping() } else { Vector::INFO };
    type Params = vector::Params;

    fn new(params: vector::Params, setup: &Setup) -> Result<Self, ParamError> {
        let sound = Vector::new(params, setup)?;
        Ok(Self { sound, senders: BTreeSet::new(), answered: None, every_route: Vec::new() })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Vector::describe(message)
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let outcome = self.sound.handle_control(cx, control);
        match outcome {
            Ok(()) => self.meet_advert(cx, control),
            Err(_) => self.meet_garbage(cx, control),
        }
        outcome
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        let (packet, destination) = (data.packet.id, data.packet.destination);
        let own = cx.identity.owns(destination);
        let strip = |strip| Some(Rewrite { strip, header: &[][..], protocol: 17, destination });
        match FAULT {
            FORGETS_PACKETS if !own => {}
            HOLDS_FOR_EVER if !own => cx.hold(packet),
            NEVER_RELAYS if !own && arrival.is_some() => cx.discard(packet, DropReason::NoRoute),
            DROPS_ITS_OWN if own => cx.discard(packet, DropReason::NoRoute),
            DAMAGES_PACKETS if own => {
                cx.act(Action::Deliver { packet, rewrite: strip(1), keep: false })
            }
            STRIPS_TOO_MUCH => cx.act(Action::Deliver { packet, rewrite: strip(999), keep: false }),
            _ => self.sound.handle_data(cx, data, arrival),
        }
        match FAULT {
            ANSWERS_TWICE => cx.release(packet),
            ANSWERS_AGAIN_LATER => self.answered = Some(packet),
            _ => {}
        }
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        match failure.frame {
            Frame::Data(data) if FAULT == KEEPS_CONGESTED_PACKETS && !failure.is_unanswered() => {
                cx.hold(data.packet.id)
            }
            Frame::Data(data) => cx.discard(data.packet.id, DropReason::LinkBroken),
            Frame::Control(_) => {}
        }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        if let Some(packet) = self.answered.take() {
            cx.release(packet);
        }
        if FAULT == READS_A_GLOBAL {
            cx.broadcast(GLOBAL.fetch_add(1, Ordering::Relaxed), &[], Default::default());
        }
        if FAULT != NEVER_REARMS {
            self.sound.handle_timeout(cx);
        }
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        if FAULT != IGNORES_INTERFACE_DOWN {
            self.sound.handle_interface_down(cx, iface);
        }
    }

    fn deadline(&self) -> Option<Instant> {
        self.sound.deadline()
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        match (FAULT, identity.interfaces()) {
            (DENIES_ITS_ROUTES, _) => Lookup::Unreachable,
            (INVENTS_ROUTES, [iface, ..]) => Lookup::Via(Hop::new(iface.id, destination)),
            _ => Lookup::Ask,
        }
    }

    fn routes(&self, now: Instant, identity: &Identity) -> Vec<Route> {
        if FAULT == KEEPS_STALE_ROUTES {
            self.every_route.clone()
        } else {
            self.sound.routes(now, identity)
        }
    }

    fn usage(&self) -> Vec<Usage> {
        // No scenario has this many senders; only the flood does.
        vec![Usage::new("senders", self.senders.len(), 300)]
    }
}
