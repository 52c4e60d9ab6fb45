//! The stations on one frequency, as their hosts see them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use manet_core::{Duration, Extension, Hop, IfaceId, Input, Instant, Packet, Rng, millis};

use crate::exchange::{Phase, Station};
use crate::medium::{Kind, Transmission};
use crate::queue::Queued;
use crate::{Nanos, Propagation, Radio};

/// How often a host takes a station's [survey](Wifi::survey).
pub const SURVEY_INTERVAL: Duration = millis(500);
/// A data frame's MAC header and FCS.
const FRAMING_BYTES: u32 = 24 + 4;

/// Why a station gave up a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// It reached the retry limit, or was [queued behind](Radio::reclaims) one that did.
    Unanswered,
    /// It outlived its time in the queue.
    Expired,
    /// It found the queue full.
    Overflow,
}

/// What it took to get a frame across.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effort {
    /// How often it was transmitted.
    pub tries: u32,
    /// The rate of the last try, in Mbit/s.
    pub mbps: f64,
    /// The time since the station was given it.
    pub delay: Duration,
    /// How many frames the station still holds.
    pub queued: usize,
    /// The power of the acknowledgment, in milliwatts.
    pub mw: f64,
}

impl Effort {
    /// As an input for the protocol that sent `packet` to `hop`. One for its port `is_control`.
    pub fn input(
        &self,
        hop: Hop,
        packet: Packet,
        is_control: bool,
        signal_dbm: Option<f32>,
    ) -> Input<'static> {
        Input::Extension(Extension::Acknowledged {
            iface: hop.iface,
            neighbour: hop.neighbour,
            source: packet.source,
            destination: packet.destination,
            ident: packet.ident,
            length: packet.length,
            is_control,
            tries: self.tries.try_into().unwrap_or(u16::MAX),
            mbps: self.mbps as f32,
            delay: self.delay,
            queued: self.queued.try_into().unwrap_or(u16::MAX),
            signal_dbm,
        })
    }
}

/// What a station tells its host.
#[derive(Clone, Debug, PartialEq)]
pub enum Report<P> {
    /// It has begun to transmit: a first try, a retry, an RTS or an answer.
    Radiated {
        /// The sender.
        station: u32,
        /// Whether the frame is for everyone.
        is_broadcast: bool,
        /// That of a data frame.
        payload: Option<P>,
    },
    /// It has received a data frame for the first time.
    Received {
        /// The receiver.
        station: u32,
        /// The sender.
        from: u32,
        /// None for a broadcast. It is another station only if this one [overhears](Wifi::overhear).
        to: Option<u32>,
        /// The frame's power here, in milliwatts.
        mw: f64,
        /// What the frame held.
        payload: P,
    },
    /// A unicast frame of its own has been acknowledged.
    Acknowledged {
        /// The sender.
        station: u32,
        /// The receiver.
        to: u32,
        /// How that went.
        effort: Effort,
        /// What the frame held.
        payload: P,
    },
    /// It has given up a frame. If only the acknowledgments were lost, that has arrived all the same.
    Lost {
        /// The sender.
        station: u32,
        /// None for a broadcast.
        to: Option<u32>,
        /// Why.
        loss: Loss,
        /// What the frame held.
        payload: P,
    },
}

/// Events of one instant happen in this order. So a station that waits for a frame's end knows its fate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Event {
    End(usize),
    Detection(usize),
    NavReset(u32),
    Answer(u32),
    Timer(u32),
}

/// The stations on one frequency, which are numbered from 0. Their frames carry a `P`.
///
/// A host calls [`step`](Self::step) whenever the [`deadline`](Self::deadline) has come, and
/// [`send`](Self::send) at any time up to it. After either, it takes the
/// [reports](Self::poll_report). The same calls give the same reports.
#[derive(Debug)]
pub struct Wifi<P> {
    pub(crate) radio: Radio,
    pub(crate) rng: Rng,
    pub(crate) stations: Vec<Station<P>>,
    /// The entries that `ended` names are free.
    pub(crate) on_air: Vec<Transmission>,
    pub(crate) ended: Vec<usize>,
    pub(crate) reports: VecDeque<Report<P>>,
    events: BinaryHeap<Reverse<(Nanos, Event)>>,
}

impl<P: Clone> Wifi<P> {
    /// So many idle stations. `seed` decides their backoffs and bit errors.
    pub fn new(radio: Radio, stations: usize, seed: u64) -> Self {
        let (on_air, ended, reports, events) = Default::default();
        let rng = Rng::new(seed);
        let mut wifi = Self { radio, rng, stations: Vec::new(), on_air, ended, reports, events };
        wifi.grow(stations);
        wifi
    }

    /// Adds stations until there are so many. Each starts with a backoff, so that those which are
    /// switched on together do not send together.
    pub fn grow(&mut self, stations: usize) {
        while self.stations.len() < stations {
            let mut station = Station::default();
            station.backoff.draw(0, &self.radio, &mut self.rng);
            self.stations.push(station);
        }
    }

    /// Whether a station also reports the data frames that are for others.
    pub fn overhear(&mut self, station: u32, overhears: bool) {
        self.stations[station as usize].overhears = overhears;
    }

    /// Queues a frame for one station, which need not exist, or with none for all. `bytes` are counted
    /// from the LLC header on. It returns whether there was room; if not, a report says so too.
    pub fn send(
        &mut self,
        now: Instant,
        from: u32,
        to: Option<u32>,
        bytes: u32,
        payload: P,
    ) -> bool {
        let now = now.as_nanos();
        self.expire(now, from);
        let (bytes, expiry) = (bytes + FRAMING_BYTES, now.saturating_add(self.radio.lifetime));
        let received_by = Default::default();
        let frame = Queued { to, bytes, queued: now, expiry, tries: 0, received_by, payload };
        let station = &mut self.stations[from as usize];
        if station.queue.0.len() + usize::from(station.current.is_some()) >= self.radio.queue_length
        {
            self.lose(from, frame, Loss::Overflow);
            return false;
        }
        station.queue.0.push_back(frame);
        if station.phase == Phase::Idle {
            station.backoff.begin(now, &self.radio, &mut self.rng);
            self.contend(now, from);
        }
        true
    }

    /// Tells a station's protocol how busy the channel has been. Call it once in each [`SURVEY_INTERVAL`].
    pub fn survey(&mut self, now: Instant, station: u32, iface: IfaceId) -> Input<'static> {
        let nanos = self.stations[station as usize].backoff.take_busy_time(now.as_nanos());
        let busy = Duration::from_nanos(nanos).div_duration_f32(SURVEY_INTERVAL).min(1.0);
        Input::Extension(Extension::ChannelLoad { iface, busy })
    }

    /// When something next happens.
    pub fn deadline(&self) -> Option<Instant> {
        self.events.peek().map(|Reverse((time, _))| Instant::from_nanos(*time))
    }

    /// Lets that happen.
    pub fn step(&mut self, air: &mut dyn Propagation) {
        let Some(Reverse((now, event))) = self.events.pop() else { return };
        match event {
            Event::End(id) => self.end(now, id),
            Event::Detection(id) => self.detect(now, id),
            Event::NavReset(station) => self.reset_nav(now, station),
            Event::Timer(station) => self.fire_timer(now, station, air),
            Event::Answer(station) => {
                if let Some(answer) = self.stations[station as usize].answer.take() {
                    self.transmit(now, answer, air);
                }
            }
        }
    }

    /// The oldest report that has not been taken.
    pub fn poll_report(&mut self) -> Option<Report<P>> {
        self.reports.pop_front()
    }

    /// All that have not, without taking them.
    pub fn reports(&self) -> impl Iterator<Item = &Report<P>> {
        self.reports.iter()
    }

    /// Switches a station off and on again, and returns what its frames held. One that it is sending
    /// reaches nobody.
    pub fn reset(&mut self, number: u32) -> Vec<P> {
        for transmission in self.on_air.iter_mut().filter(|one| one.header.from == number) {
            transmission.header.kind = Kind::Cut;
        }
        let old = std::mem::take(&mut self.stations[number as usize]);
        old.current.into_iter().chain(old.queue.0).map(|frame| frame.payload).collect()
    }

    pub(crate) fn schedule(&mut self, time: Nanos, event: Event) {
        self.events.push(Reverse((time, event)));
    }

    pub(crate) fn expire(&mut self, now: Nanos, station: u32) {
        while let Some(frame) = self.stations[station as usize].queue.pop_expired(now) {
            self.lose(station, frame, Loss::Expired);
        }
    }

    pub(crate) fn lose(&mut self, station: u32, Queued { to, payload, .. }: Queued<P>, loss: Loss) {
        self.reports.push_back(Report::Lost { station, to, loss, payload });
    }
}
