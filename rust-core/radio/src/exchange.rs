//! A station's frame exchanges: [RTS, CTS,] data and ACK, with their timeouts and retries (10.3.2).

use manet_core::Duration;
use rustc_hash::FxHashMap;

use crate::backoff::Backoff;
use crate::medium::{Header, Kind};
use crate::minstrel::Minstrel;
use crate::queue::{Queue, Queued};
use crate::radio::ACK_BYTES;
use crate::receiver::Receiver;
use crate::standard::Mode;
use crate::wifi::{Effort, Event, Loss, Report, Wifi};
use crate::{Listener, Nanos, Propagation};

const RTS_BYTES: u32 = 20;
const CTS_BYTES: u32 = 14;

/// What a station's timer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Idle,
    Contending,
    Broadcasting,
    AwaitingCts,
    /// The data follows after a SIFS.
    Cleared,
    AwaitingAck,
}

#[derive(Debug)]
pub(crate) struct Station<P> {
    pub receiver: Receiver,
    pub backoff: Backoff,
    pub phase: Phase,
    /// When the phase ends. A timer event of any other time is out of date.
    pub timer: Option<Nanos>,
    /// When it takes back the NAV of an RTS, unless a frame has come by then (10.3.2.4).
    pub nav_reset: Option<Nanos>,
    pub overhears: bool,
    /// The CTS or the ACK that it sends after a SIFS.
    pub answer: Option<Header>,
    /// The frame of the present exchange.
    pub current: Option<Queued<P>>,
    pub queue: Queue<P>,
    /// The station's retry counts (10.3.3). They outlast a frame that expires, so a dead link shows
    /// even when no frame lives for all of its tries.
    short_retries: u32,
    long_retries: u32,
    rates: FxHashMap<u32, Minstrel>,
    /// The rate of its latest try.
    kbps: u64,
}

impl<P> Default for Station<P> {
    fn default() -> Self {
        Self {
            receiver: Receiver::default(),
            backoff: Backoff::default(),
            phase: Phase::Idle,
            timer: None,
            nav_reset: None,
            overhears: false,
            answer: None,
            current: None,
            queue: Queue(Default::default()),
            short_retries: 0,
            long_retries: 0,
            rates: FxHashMap::default(),
            kbps: 0,
        }
    }
}

impl<P: Clone> Wifi<P> {
    pub(crate) fn enter(&mut self, number: u32, phase: Phase, until: Nanos) {
        let station = &mut self.stations[number as usize];
        (station.phase, station.timer) = (phase, Some(until));
        self.schedule(until, Event::Timer(number));
    }

    /// Waits for the end of the backoff, if there is anything to send.
    pub(crate) fn contend(&mut self, now: Nanos, number: u32) {
        self.expire(now, number);
        let station = &mut self.stations[number as usize];
        if station.queue.0.is_empty() {
            (station.phase, station.timer) = (Phase::Idle, None);
        } else {
            let end = station.backoff.end(&self.radio);
            self.enter(number, Phase::Contending, end.max(now));
        }
    }

    /// A backoff that has frozen is put off when its timer fires. One that now ends sooner needs a new timer.
    pub(crate) fn hasten(&mut self, number: u32) {
        let station = &self.stations[number as usize];
        if station.phase == Phase::Contending {
            let end = station.backoff.end(&self.radio);
            if Some(end) < station.timer {
                self.enter(number, Phase::Contending, end);
            }
        }
    }

    pub(crate) fn fire_timer(&mut self, now: Nanos, number: u32, air: &mut dyn Propagation) {
        let station = &mut self.stations[number as usize];
        if station.timer != Some(now) {
            return;
        }
        match station.phase {
            Phase::Idle => {}
            Phase::Contending => match station.backoff.end(&self.radio) {
                end if end > now => self.enter(number, Phase::Contending, end),
                _ => self.start_exchange(now, number, air),
            },
            Phase::Broadcasting => {
                station.current = None;
                station.backoff.draw(now, &self.radio, &mut self.rng);
                self.contend(now, number);
            }
            Phase::Cleared => self.send_data(now, number, air),
            // A frame that has begun in time may yet be the answer (10.3.2.9).
            phase => match station.receiver.receiving_until(now, &self.radio, &mut self.rng) {
                Some(end) => self.enter(number, phase, end),
                None => {
                    station.backoff.sense(now, now, &self.radio);
                    self.end_try(now, number, false);
                }
            },
        }
    }

    fn start_exchange(&mut self, now: Nanos, number: u32, air: &mut dyn Propagation) {
        self.expire(now, number);
        let station = &mut self.stations[number as usize];
        station.current = station.queue.0.pop_front();
        match &station.current {
            None => {
                station.backoff.draw(now, &self.radio, &mut self.rng);
                self.contend(now, number);
            }
            Some(frame) if frame.to.is_some() && self.radio.rts => self.send_rts(now, number, air),
            Some(_) => self.send_data(now, number, air),
        }
    }

    fn send_rts(&mut self, now: Nanos, number: u32, air: &mut dyn Propagation) {
        let (data, mode) = (self.data_header(now, number), self.radio.basic_mode);
        let cts = self.radio.answer_mode(mode).airtime(CTS_BYTES);
        let reserves = 2 * self.radio.sifs + cts + data.airtime + data.reserves;
        let rts =
            Header { kind: Kind::Rts, mode, airtime: mode.airtime(RTS_BYTES), reserves, ..data };
        self.transmit(now, rts, air);
        self.enter(number, Phase::AwaitingCts, now + rts.airtime + self.patience(mode));
    }

    fn send_data(&mut self, now: Nanos, number: u32, air: &mut dyn Propagation) {
        let data = self.data_header(now, number);
        let station = &mut self.stations[number as usize];
        station.kbps = data.mode.kbps;
        station.current.iter_mut().for_each(|frame| frame.tries += 1);
        self.transmit(now, data, air);
        let end = now + data.airtime;
        match data.to {
            None => self.enter(number, Phase::Broadcasting, end),
            Some(_) => self.enter(number, Phase::AwaitingAck, end + self.patience(data.mode)),
        }
    }

    /// How long after a frame the header of its answer must have come.
    fn patience(&self, mode: Mode) -> Nanos {
        self.radio.sifs + self.radio.slot + mode.header_span().1
    }

    fn data_header(&mut self, now: Nanos, from: u32) -> Header {
        let (radio, station) = (&self.radio, &mut self.stations[from as usize]);
        let &Queued { to, bytes, .. } = station.current.as_ref().expect("an exchange has a frame");
        let mode = match (to, radio.data_mode) {
            (None, _) => radio.basic_mode,
            (_, Some(fixed)) => fixed,
            (Some(to), None) => {
                radio.modes
                    [station.rates.entry(to).or_insert_with(|| Minstrel::new(now, radio)).mode()]
            }
        };
        let reserves = to.map_or(0, |_| radio.sifs + radio.answer_mode(mode).airtime(ACK_BYTES));
        Header { kind: Kind::Data, from, to, mode, airtime: mode.airtime(bytes), reserves }
    }

    /// The acknowledgment has come, or an answer has not.
    fn end_try(&mut self, now: Nanos, number: u32, succeeded: bool) {
        let (radio, station) = (&self.radio, &mut self.stations[number as usize]);
        let frame = station.current.take().expect("an exchange has a frame");
        let to = frame.to.expect("only a unicast frame is answered");
        let is_data = station.phase == Phase::AwaitingAck;
        let (count, limit) = match is_data && radio.rts {
            true => (&mut station.long_retries, radio.long_retry_limit),
            false => (&mut station.short_retries, radio.short_retry_limit),
        };
        let is_retry = match station.rates.get_mut(&to).filter(|_| is_data) {
            Some(minstrel) => minstrel.note_try(now, succeeded, &mut self.rng),
            None => !succeeded && *count + 1 < limit,
        };
        *count = if is_retry { *count + 1 } else { 0 };
        station.backoff.restart(now, is_retry, radio, &mut self.rng);
        if is_retry {
            station.queue.0.push_front(frame);
        } else if !succeeded {
            self.lose(number, frame, Loss::Unanswered);
            self.expire(now, number);
            if self.radio.reclaims {
                for frame in self.stations[number as usize].queue.take_for(to) {
                    self.lose(number, frame, Loss::Unanswered);
                }
            }
        }
        self.contend(now, number);
    }

    /// A station has received a sound frame.
    pub(crate) fn receive(&mut self, now: Nanos, listener: Listener, header: &Header) {
        let number = listener.station;
        let (radio, station) = (&self.radio, &mut self.stations[number as usize]);
        if header.to != Some(number) {
            let overhears = station.overhears;
            if header.reserves > 0 {
                self.keep_silent(now, number, header);
            }
            if header.kind == Kind::Data && (header.to.is_none() || overhears) {
                self.pass_on(listener, header);
            }
            return;
        }
        match (header.kind, station.phase) {
            (Kind::Data, _) => {
                self.prepare_answer(now, number, Kind::Ack, header);
                self.pass_on(listener, header);
            }
            (Kind::Rts, _) if !station.backoff.is_reserved(now) => {
                self.prepare_answer(now, number, Kind::Cts, header);
            }
            (Kind::Cts, Phase::AwaitingCts) => {
                station.short_retries = 0;
                self.enter(number, Phase::Cleared, now + radio.sifs);
            }
            (Kind::Ack, Phase::AwaitingAck) => {
                self.report_success(now, listener);
                self.end_try(now, number, true);
            }
            _ => {}
        }
    }

    fn report_success(&mut self, now: Nanos, Listener { station, mw }: Listener) {
        let Station { current, queue, kbps, .. } = &self.stations[station as usize];
        let frame = current.as_ref().expect("an exchange has a frame");
        let (mbps, delay) = (*kbps as f64 / 1000.0, Duration::from_nanos(now - frame.queued));
        let effort = Effort { tries: frame.tries, mbps, delay, queued: queue.0.len(), mw };
        let to = frame.to.expect("only a unicast frame is answered");
        let payload = frame.payload.clone();
        self.reports.push_back(Report::Acknowledged { station, to, effort, payload });
    }

    /// Sets the NAV. Unlike the standard, ns-2 never takes back that of an RTS.
    fn keep_silent(&mut self, now: Nanos, number: u32, header: &Header) {
        let (radio, station) = (&self.radio, &mut self.stations[number as usize]);
        let is_longer = station.backoff.reserve(now, now + header.reserves, radio);
        if is_longer && header.kind == Kind::Rts && !radio.follows_ns2 {
            let cts = header.mode.airtime(CTS_BYTES);
            let reset = now + 2 * (radio.sifs + radio.slot) + cts + header.mode.header_span().1;
            station.nav_reset = Some(reset);
            self.schedule(reset, Event::NavReset(number));
        }
    }

    pub(crate) fn reset_nav(&mut self, now: Nanos, number: u32) {
        let station = &mut self.stations[number as usize];
        if station.nav_reset == Some(now)
            && station.receiver.receiving_until(now, &self.radio, &mut self.rng).is_none()
        {
            station.backoff.cancel_reservation(now);
            self.hasten(number);
        }
    }

    fn prepare_answer(&mut self, now: Nanos, from: u32, kind: Kind, to: &Header) {
        let mode = self.radio.answer_mode(to.mode);
        let airtime = mode.airtime(if kind == Kind::Ack { ACK_BYTES } else { CTS_BYTES });
        let reserves = to.reserves.saturating_sub(self.radio.sifs + airtime);
        self.stations[from as usize].answer =
            Some(Header { kind, from, to: Some(to.from), mode, airtime, reserves });
        self.schedule(now + self.radio.sifs, Event::Answer(from));
    }

    fn pass_on(&mut self, Listener { station, mw }: Listener, &Header { from, to, .. }: &Header) {
        let frame = self.stations[from as usize].current.as_mut().expect("it is on the air");
        if to.is_some() {
            if frame.received_by.contains(&station) {
                return;
            }
            frame.received_by.push(station);
        }
        let payload = frame.payload.clone();
        self.reports.push_back(Report::Received { station, from, to, mw, payload });
    }
}
