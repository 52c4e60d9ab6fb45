//! What one antenna has in the air, and whether the frame that it attends to survives the rest.

use manet_core::Rng;

use crate::standard::Mode;
use crate::{Nanos, Radio, micros};

/// How long a frame takes to be sensed. Stations that start within this time collide.
pub const DETECTION_TIME: Nanos = micros(4);
/// The SINR that a preamble needs: 4 dB.
const DETECTION_SINR: f64 = 2.511_886;
/// By this factor a frame must exceed a later one under ns-2's rules.
const NS2_CAPTURE: f64 = 10.0;

/// A frame as it arrives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signal {
    pub start: Nanos,
    pub end: Nanos,
    pub mw: f64,
}

/// The frame that a receiver attends to.
#[derive(Clone, Debug)]
struct Lock {
    transmission: usize,
    signal: Signal,
    mode: Mode,
    has_header: bool,
    /// Only under ns-2's rules does a receiver attend to a frame that it cannot get.
    is_doomed: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Receiver {
    /// Those on the air, and those that have overlapped the locked one.
    signals: Vec<Signal>,
    last_end: Nanos,
    lock: Option<Lock>,
    sending_until: Nanos,
}

impl Receiver {
    #[inline]
    pub fn add(&mut self, signal: Signal) {
        let needed_from = self.lock.as_ref().map_or(signal.start, |lock| lock.signal.start);
        if self.last_end <= needed_from {
            self.signals.clear();
        } else {
            self.signals.retain(|old| old.end > needed_from);
        }
        self.signals.push(signal);
        self.last_end = self.last_end.max(signal.end);
    }

    /// A radio cannot receive while it sends.
    pub fn send_until(&mut self, end: Nanos, radio: &Radio) {
        self.sending_until = end;
        match &mut self.lock {
            Some(lock) if radio.follows_ns2 => lock.is_doomed = true,
            lock => *lock = None,
        }
    }

    /// Locks on a frame that began a [`DETECTION_TIME`] ago, if it is free and the preamble is clear.
    #[inline]
    pub fn detect(&mut self, id: usize, signal: Signal, mode: Mode, radio: &Radio, rng: &mut Rng) {
        if signal.mw < radio.detected_mw || self.sending_until > signal.start {
            return;
        }
        let now = signal.start + DETECTION_TIME;
        if self.lock.is_some() {
            self.judge_header(now, radio, rng);
        }
        let others = self.power_at(now) - signal.mw;
        if self.lock.is_none() && signal.mw >= DETECTION_SINR * (radio.noise_mw + others) {
            let (has_header, is_doomed) = (false, false);
            self.lock = Some(Lock { transmission: id, signal, mode, has_header, is_doomed });
        }
    }

    /// The same by ns-2's rules. It returns the end of a frame that is now lost, if there is one.
    pub fn attend(
        &mut self,
        id: usize,
        signal: Signal,
        mode: Mode,
        radio: &Radio,
    ) -> Option<Nanos> {
        let is_doomed = signal.mw < radio.detected_mw || self.sending_until > signal.start;
        let mut new = Lock { transmission: id, signal, mode, has_header: false, is_doomed };
        let Some(old) = self.lock.as_mut().filter(|old| old.signal.end > signal.start) else {
            self.lock = Some(new);
            return is_doomed.then_some(signal.end);
        };
        // Of two that are sent at once, the stronger has the shorter way.
        if old.signal.start == signal.start && old.signal.mw < signal.mw {
            std::mem::swap(old, &mut new);
        }
        let last_end = old.signal.end.max(new.signal.end);
        if old.signal.mw < NS2_CAPTURE * new.signal.mw {
            if new.signal.end > old.signal.end {
                std::mem::swap(old, &mut new);
            }
            old.is_doomed = true;
        }
        Some(if old.is_doomed { last_end } else { new.signal.end })
    }

    /// Until when the signals that are on the air now will together be sensed.
    #[inline]
    pub fn sensed_until(&self, now: Nanos, radio: &Radio) -> Nanos {
        if let [only] = self.signals[..] {
            return if only.mw >= radio.sensed_mw { only.end } else { now };
        }
        let (mut until, mut power) = (now, self.power_at(now));
        while power >= radio.sensed_mw {
            let later = self.signals.iter().filter(|signal| signal.end > until);
            until = later.map(|signal| signal.end).min().expect("some signal has that power");
            power = self.power_at(until);
        }
        until
    }

    /// The end of the frame whose header has been received by now, if there is one.
    pub fn receiving_until(&mut self, now: Nanos, radio: &Radio, rng: &mut Rng) -> Option<Nanos> {
        self.judge_header(now, radio, rng);
        self.lock.as_ref().filter(|lock| lock.has_header).map(|lock| lock.signal.end)
    }

    /// A frame ends. If its header was received here, this says whether the rest was too.
    #[inline]
    pub fn finish(&mut self, id: usize, radio: &Radio, rng: &mut Rng) -> Option<bool> {
        let lock = self.lock.as_ref().filter(|lock| lock.transmission == id)?;
        let Lock { signal, mode, is_doomed, .. } = *lock;
        // Most frames would be clean even if all others had overlapped them at once.
        let worst = radio.noise_mw + self.power_at(signal.start) - signal.mw;
        if signal.mw >= worst * mode.modulation.clean_sinr() {
            self.lock = None;
            return Some(!is_doomed);
        }
        self.judge_header(signal.end, radio, rng);
        self.lock.take()?;
        let body = (signal.start + mode.header_span().1, signal.end);
        Some(!is_doomed && self.survives(signal, body, mode, radio, rng))
    }

    /// Lets go of the frame if its header is over and was lost.
    fn judge_header(&mut self, now: Nanos, radio: &Radio, rng: &mut Rng) {
        let Some(Lock { signal, mode, has_header: false, is_doomed, .. }) = self.lock else {
            return;
        };
        let (from, to) = mode.header_span();
        let header = (signal.start + from, signal.start + to);
        if now < header.1 {
            return;
        }
        if is_doomed || self.survives(signal, header, mode.header_mode(), radio, rng) {
            self.lock.iter_mut().for_each(|lock| lock.has_header = true);
        } else {
            self.lock = None;
        }
    }

    /// Whether a part of a frame has no wrong bit. Its SINR changes as other signals come and go.
    fn survives(
        &self,
        signal: Signal,
        (mut time, end): (Nanos, Nanos),
        mode: Mode,
        radio: &Radio,
        rng: &mut Rng,
    ) -> bool {
        let mut log_success = 0.0;
        while time < end {
            let (mut power, mut change) = (0.0, end);
            for other in &self.signals {
                if other.start > time {
                    change = change.min(other.start);
                } else if other.end > time {
                    (power, change) = (power + other.mw, change.min(other.end));
                }
            }
            let sinr = signal.mw / (radio.noise_mw + (power - signal.mw).max(0.0));
            let bits = ((change - time) * mode.kbps) as f64 / 1e6;
            log_success += mode.modulation.log_success(sinr, bits);
            time = change;
        }
        log_success == 0.0 || rng.chance(log_success.exp())
    }

    /// The sum of the signals that have not ended by `time`.
    #[inline]
    fn power_at(&self, time: Nanos) -> f64 {
        self.signals.iter().filter(|signal| signal.end > time).map(|signal| signal.mw).sum()
    }
}
