//! A frame on the air, from its first bit to its last.

use manet_core::Instant;

use crate::Nanos;
use crate::receiver::{DETECTION_TIME, Signal};
use crate::standard::Mode;
use crate::wifi::{Event, Report, Wifi};

/// A station that a frame reaches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Listener {
    /// Its number.
    pub station: u32,
    /// The power there, in milliwatts.
    pub mw: f64,
}

/// How signals spread. They take no time to do so.
pub trait Propagation {
    /// Adds each other station that a frame reaches, be it only as interference, if `from` starts to
    /// send it at `now`.
    fn reach(&mut self, now: Instant, from: u32, listeners: &mut Vec<Listener>);
}

impl<F: FnMut(Instant, u32, &mut Vec<Listener>)> Propagation for F {
    fn reach(&mut self, now: Instant, from: u32, listeners: &mut Vec<Listener>) {
        self(now, from, listeners);
    }
}

/// A power that is given in dBm.
pub fn milliwatts(dbm: f64) -> f64 {
    10f64.powf(dbm / 10.0)
}

/// A power that is given in milliwatts.
pub fn dbm(mw: f64) -> f64 {
    10.0 * mw.log10()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Data,
    Ack,
    Rts,
    Cts,
    /// Its sender was reset before its end.
    Cut,
}

/// What a frame's headers say.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub kind: Kind,
    pub from: u32,
    /// None for a broadcast.
    pub to: Option<u32>,
    pub mode: Mode,
    pub airtime: Nanos,
    /// The Duration field: how long others must keep silent after it.
    pub reserves: Nanos,
}

#[derive(Debug)]
pub(crate) struct Transmission {
    pub header: Header,
    listeners: Vec<Listener>,
}

impl<P: Clone> Wifi<P> {
    pub(crate) fn transmit(&mut self, now: Nanos, header: Header, air: &mut dyn Propagation) {
        let end = now + header.airtime;
        let sender = &mut self.stations[header.from as usize];
        sender.receiver.send_until(end, &self.radio);
        sender.backoff.sense(now, end, &self.radio);
        sender.backoff.note_reception(now, true, &self.radio);
        let data = sender.current.as_ref().filter(|_| header.kind == Kind::Data);
        self.reports.push_back(Report::Radiated {
            station: header.from,
            is_broadcast: header.to.is_none(),
            payload: data.map(|frame| frame.payload.clone()),
        });

        let id = self.ended.pop().unwrap_or_else(|| {
            self.on_air.push(Transmission { header, listeners: Vec::new() });
            self.on_air.len() - 1
        });
        let transmission = &mut self.on_air[id];
        transmission.header = header;
        transmission.listeners.clear();
        air.reach(Instant::from_nanos(now), header.from, &mut transmission.listeners);
        for &Listener { station, mw } in &transmission.listeners {
            self.stations[station as usize].receiver.add(Signal { start: now, end, mw });
        }
        self.schedule(now + DETECTION_TIME, Event::Detection(id));
        self.schedule(end, Event::End(id));
    }

    /// The listeners notice a frame.
    pub(crate) fn detect(&mut self, now: Nanos, id: usize) {
        let Self { radio, rng, stations, .. } = self;
        let Transmission { header, listeners } = &self.on_air[id];
        let start = now - DETECTION_TIME;
        for &Listener { station, mw } in listeners {
            let station = &mut stations[station as usize];
            let signal = Signal { start, end: start + header.airtime, mw };
            if !radio.follows_ns2 {
                station.receiver.detect(id, signal, header.mode, radio, rng);
            } else if let Some(end) = station.receiver.attend(id, signal, header.mode, radio) {
                // ns-2 sets its NAV to an EIFS beyond each frame that it loses.
                station.backoff.reserve(now, end + radio.eifs_extra() + radio.difs(), radio);
            }
            let busy_until = station.receiver.sensed_until(now, radio);
            if busy_until > now {
                station.backoff.sense(now, busy_until, radio);
            }
        }
    }

    /// A frame ends, and those who have attended to it learn whether it is sound.
    pub(crate) fn end(&mut self, now: Nanos, id: usize) {
        let header = self.on_air[id].header;
        for index in 0..self.on_air[id].listeners.len() {
            let listener = self.on_air[id].listeners[index];
            let station = &mut self.stations[listener.station as usize];
            let Some(is_sound) = station.receiver.finish(id, &self.radio, &mut self.rng) else {
                continue;
            };
            let is_sound = is_sound && header.kind != Kind::Cut;
            station.backoff.note_reception(now, is_sound, &self.radio);
            station.nav_reset = None;
            if is_sound {
                self.receive(now, listener, &header);
                self.hasten(listener.station);
            }
        }
        self.ended.push(id);
    }
}
