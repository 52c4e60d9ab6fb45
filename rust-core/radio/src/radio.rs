//! The settings that all stations share.

use manet_core::{Duration, millis};

use crate::standard::Mode;
use crate::{Nanos, Standard, micros, milliwatts};

pub(crate) const ACK_BYTES: u32 = 14;
pub(crate) const CW_MAX: u32 = 1023;

/// Thermal noise at 290 K in 20 MHz, with a noise figure of 7 dB.
const NOISE_DBM: f64 = -93.97;
/// The least power of a frame that is detected, and of all signals together that are sensed, in
/// 20 MHz (17.3.10.6).
const SENSITIVITY_DBM: f64 = -82.0;

/// How the stations send and receive. The default is 802.11b at 2 Mbit/s without RTS.
///
/// What the standard leaves open has ns-3's defaults.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Radio {
    pub(crate) modes: Vec<Mode>,
    standard: Standard,
    /// That of unicast data, unless Minstrel chooses it.
    pub(crate) data_mode: Option<Mode>,
    /// That of broadcasts and of RTS.
    pub(crate) basic_mode: Mode,
    pub(crate) slot: Nanos,
    pub(crate) sifs: Nanos,
    pub(crate) cw_min: u32,
    pub(crate) rts: bool,
    pub(crate) short_retry_limit: u32,
    pub(crate) long_retry_limit: u32,
    pub(crate) queue_length: usize,
    pub(crate) lifetime: Nanos,
    pub(crate) reclaims: bool,
    pub(crate) noise_mw: f64,
    pub(crate) detected_mw: f64,
    pub(crate) sensed_mw: f64,
    pub(crate) follows_ns2: bool,
}

/// A standard lacks the rate that was asked for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{standard} has no rate of {mbps} Mbit/s: its rates are {:?}", .standard.bitrates())]
pub struct NoSuchRate {
    standard: Standard,
    mbps: f64,
}

impl Default for Radio {
    fn default() -> Self {
        Self::new(Standard::B).bitrate(2.0).expect("802.11b has that rate")
    }
}

impl Radio {
    /// Minstrel chooses the rate of unicast data, and other frames start at the lowest.
    pub fn new(standard: Standard) -> Self {
        let (modes, (slot, sifs)) = (standard.modes(), standard.slot_and_sifs());
        Self {
            standard,
            data_mode: None,
            basic_mode: modes[0],
            modes,
            slot,
            sifs,
            cw_min: standard.cw_min(),
            rts: false,
            short_retry_limit: 7,
            long_retry_limit: 4,
            queue_length: 500,
            lifetime: nanos(millis(500)),
            reclaims: true,
            noise_mw: milliwatts(NOISE_DBM) * standard.width(),
            detected_mw: milliwatts(SENSITIVITY_DBM),
            sensed_mw: milliwatts(SENSITIVITY_DBM) * standard.width(),
            follows_ns2: false,
        }
    }

    /// Fixes the rate of data, broadcasts and RTS.
    pub fn bitrate(self, mbps: f64) -> Result<Self, NoSuchRate> {
        let mode = self.modes.iter().find(|mode| mode.kbps as f64 == mbps * 1000.0);
        let mode = *mode.ok_or(NoSuchRate { standard: self.standard, mbps })?;
        Ok(Self { data_mode: Some(mode), basic_mode: mode, ..self })
    }

    /// Whether RTS and CTS precede each unicast frame.
    pub fn rts(self, rts: bool) -> Self {
        Self { rts, ..self }
    }

    /// The tries of an RTS or of data without one, and of data after one. The defaults are 7 and 4.
    /// Minstrel sets the tries of data itself.
    pub fn retry_limits(self, short_retry_limit: u32, long_retry_limit: u32) -> Self {
        Self { short_retry_limit, long_retry_limit, ..self }
    }

    /// How many frames a station holds, and for how long. The defaults are 500 and 500 ms.
    pub fn queue(self, queue_length: usize, lifetime: Duration) -> Self {
        Self { queue_length, lifetime: nanos(lifetime), ..self }
    }

    /// Whether a frame that reaches its retry limit takes along those that are queued for the same
    /// station. On by default.
    pub fn reclaims(self, reclaims: bool) -> Self {
        Self { reclaims, ..self }
    }

    /// Lengthens the slot to the round trip over a link of so many metres, as a coverage class does.
    pub fn covering(self, metres: f64) -> Self {
        const METRES_PER_MICROSECOND: f64 = 299.792_458;
        let round_trip = micros((2.0 * metres / METRES_PER_MICROSECOND) as u64 + 1);
        Self { slot: self.slot.max(round_trip), ..self }
    }

    /// Takes ns-2's rules. A station senses whatever reaches it, and decodes from `threshold_dbm`. It
    /// attends to the first frame, and a later one destroys both unless it is 10 dB weaker. It backs
    /// off before every frame, broadcasts at the lowest rate, and holds 50 frames for however long.
    pub fn as_in_ns2(self, threshold_dbm: f64) -> Self {
        let (detected_mw, basic_mode) = (milliwatts(threshold_dbm), self.modes[0]);
        Self { follows_ns2: true, detected_mw, basic_mode, ..self.queue(50, Duration::MAX) }
    }

    /// The power below which a signal is left out even as interference: 7 dB under the noise.
    pub fn negligible_mw(&self) -> f64 {
        self.noise_mw / 5.0
    }

    pub(crate) fn difs(&self) -> Nanos {
        self.sifs + 2 * self.slot
    }

    /// What an EIFS has beyond a DIFS: room for an acknowledgment at the lowest rate (10.3.7).
    pub(crate) fn eifs_extra(&self) -> Nanos {
        self.sifs + self.modes[0].airtime(ACK_BYTES)
    }

    /// An answer has the highest mandatory rate up to that of the frame that it answers (10.7.6.5).
    pub(crate) fn answer_mode(&self, to: Mode) -> Mode {
        let fits = |mode: &&Mode| {
            mode.is_mandatory() && mode.is_ofdm() == to.is_ofdm() && mode.kbps <= to.kbps
        };
        *self.modes.iter().rfind(fits).unwrap_or(&to)
    }
}

fn nanos(span: Duration) -> Nanos {
    span.as_nanos().try_into().unwrap_or(Nanos::MAX)
}
