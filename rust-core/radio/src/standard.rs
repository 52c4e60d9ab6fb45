//! The PHYs: their rates, their timing, and the airtime of a frame.

use std::fmt;

use crate::bit_errors::{Code, Modulation};
use crate::{Nanos, micros};

/// A PHY of 802.11.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standard {
    /// OFDM at 5 GHz.
    A,
    /// DSSS and CCK at 2.4 GHz, with the long preamble.
    B,
    /// The rates of b and of a at 2.4 GHz, with the long slot of an ad hoc network.
    G,
    /// OFDM in 10 MHz, for vehicles.
    P,
}

/// One way to send bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mode {
    pub kbps: u64,
    pub modulation: Modulation,
    /// An OFDM symbol's time, or 0 for DSSS.
    symbol: Nanos,
    /// The silence after an OFDM frame at 2.4 GHz (18.3.2.4).
    extension: Nanos,
}

const fn dsss(kbps: u64, modulation: Modulation) -> Mode {
    Mode { kbps, modulation, symbol: 0, extension: 0 }
}

const DSSS: [Mode; 4] = [
    dsss(1000, Modulation::Dbpsk),
    dsss(2000, Modulation::Dqpsk),
    dsss(5500, Modulation::Cck16),
    dsss(11_000, Modulation::Cck256),
];

/// The data bits in a symbol, the coded bits on a subcarrier, and the code (Table 17-4).
const OFDM: [(u64, u8, Code); 8] = [
    (24, 1, Code::Half),
    (36, 1, Code::ThreeQuarters),
    (48, 2, Code::Half),
    (72, 2, Code::ThreeQuarters),
    (96, 4, Code::Half),
    (144, 4, Code::ThreeQuarters),
    (192, 6, Code::TwoThirds),
    (216, 6, Code::ThreeQuarters),
];

impl Standard {
    /// Its rates in Mbit/s.
    pub fn bitrates(self) -> Vec<f64> {
        let mut rates = Vec::from_iter(self.modes().iter().map(|mode| mode.kbps as f64 / 1000.0));
        rates.sort_by(f64::total_cmp);
        rates
    }

    /// The first is the most robust.
    pub(crate) fn modes(self) -> Vec<Mode> {
        let ofdm = |symbol: Nanos, extension| {
            OFDM.map(|(bits, coded_bits, code)| {
                let modulation = Modulation::Ofdm { coded_bits, code };
                Mode { kbps: bits * 1_000_000 / symbol, modulation, symbol, extension }
            })
        };
        match self {
            Self::A => ofdm(micros(4), 0).into(),
            Self::B => DSSS.into(),
            Self::G => [&DSSS[..], &ofdm(micros(4), micros(6))].concat(),
            Self::P => ofdm(micros(8), 0).into(),
        }
    }

    pub(crate) fn slot_and_sifs(self) -> (Nanos, Nanos) {
        match self {
            Self::A => (micros(9), micros(16)),
            Self::B | Self::G => (micros(20), micros(10)),
            Self::P => (micros(13), micros(32)),
        }
    }

    pub(crate) fn cw_min(self) -> u32 {
        if self == Self::B { 31 } else { 15 }
    }

    /// The width of its channel over 20 MHz.
    pub(crate) fn width(self) -> f64 {
        if self == Self::P { 0.5 } else { 1.0 }
    }
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "802.11{}", format!("{self:?}").to_lowercase())
    }
}

impl Mode {
    pub fn is_ofdm(&self) -> bool {
        self.symbol > 0
    }

    /// Whether every station must have it, so that an answer may use it.
    pub fn is_mandatory(&self) -> bool {
        !matches!(self.modulation, Modulation::Ofdm { code, .. } if code != Code::Half)
    }

    /// When the PHY header starts and ends, from the start of a frame.
    pub fn header_span(&self) -> (Nanos, Nanos) {
        if self.is_ofdm() { (4 * self.symbol, 5 * self.symbol) } else { (micros(144), micros(192)) }
    }

    /// The mode of that header.
    pub fn header_mode(&self) -> Self {
        if !self.is_ofdm() {
            return DSSS[0];
        }
        let (bits, coded_bits, code) = OFDM[0];
        let modulation = Modulation::Ofdm { coded_bits, code };
        Self { kbps: bits * 1_000_000 / self.symbol, modulation, ..*self }
    }

    /// The time of a frame with so many bytes from its MAC header to its FCS (16.3.4, 17.4.3).
    pub fn airtime(&self, bytes: u32) -> Nanos {
        const SERVICE_AND_TAIL: u64 = 16 + 6;
        let bits = 8 * u64::from(bytes);
        let body = if self.is_ofdm() {
            let per_symbol = self.kbps * self.symbol / 1_000_000;
            (SERVICE_AND_TAIL + bits).div_ceil(per_symbol) * self.symbol + self.extension
        } else {
            micros((bits * 1000).div_ceil(self.kbps))
        };
        self.header_span().1 + body
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn airtime(standard: Standard, kbps: u64, bytes: u32) -> Nanos {
        standard.modes().iter().find(|mode| mode.kbps == kbps).unwrap().airtime(bytes) / 1000
    }

    #[test]
    fn acknowledgment_at_the_lowest_rate_takes_the_standards_time() {
        assert_eq!(airtime(Standard::B, 1000, 14), 304);
        assert_eq!(airtime(Standard::A, 6000, 14), 44);
        assert_eq!(airtime(Standard::G, 6000, 14), 50);
        assert_eq!(airtime(Standard::P, 3000, 14), 88);
    }

    #[test]
    fn airtime_is_rounded_up_to_a_microsecond_or_a_symbol() {
        assert_eq!(airtime(Standard::B, 11_000, 1536), 192 + 1118);
        assert_eq!(airtime(Standard::A, 54_000, 1536), 20 + 57 * 4);
        assert_eq!(airtime(Standard::P, 4500, 100), 40 + 23 * 8);
    }
}
