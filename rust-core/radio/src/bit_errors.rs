//! The chance that a bit is wrong, with interference taken for white noise.

use std::f64::consts::{PI, SQRT_2};
use std::sync::OnceLock;

/// The rate of OFDM's convolutional code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Half,
    TwoThirds,
    ThreeQuarters,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modulation {
    Dbpsk,
    Dqpsk,
    Cck16,
    Cck256,
    Ofdm { coded_bits: u8, code: Code },
}

/// DSSS gains its bandwidth over its symbol rate, in MHz.
const SPREAD: f64 = 22.0;
const CCK_SYMBOLS: f64 = 1.375;

impl Modulation {
    /// Above this SINR, fewer than one bit in 10^11 is wrong.
    #[inline]
    pub fn clean_sinr(self) -> f64 {
        match self {
            Self::Dbpsk => 1.2,
            Self::Dqpsk => 4.0,
            Self::Cck16 => 6.5,
            Self::Cck256 => 13.0,
            Self::Ofdm { coded_bits: 1, .. } => 10.0,
            Self::Ofdm { coded_bits: 2, .. } => 20.0,
            Self::Ofdm { coded_bits: 4, .. } => 96.0,
            Self::Ofdm { .. } => 400.0,
        }
    }

    /// The logarithm of the chance that so many bits are all right.
    pub fn log_success(self, sinr: f64, bits: f64) -> f64 {
        if sinr >= self.clean_sinr() { 0.0 } else { bits * (-self.error_rate(sinr)).ln_1p() }
    }

    fn error_rate(self, sinr: f64) -> f64 {
        let rate = match self {
            Self::Dbpsk => 0.5 * (-SPREAD * sinr).exp(),
            Self::Dqpsk => dqpsk(SPREAD / 2.0 * sinr),
            Self::Cck16 => cck(SPREAD / CCK_SYMBOLS / 2.0 * sinr),
            // Its symbol is two of those, each with half of the energy.
            Self::Cck256 => cck(SPREAD / CCK_SYMBOLS / 4.0 * sinr),
            Self::Ofdm { coded_bits, code } => code.decoded(uncoded(coded_bits, sinr)),
        };
        rate.min(0.5)
    }
}

/// The asymptote for Gray-coded DQPSK at this Eb/N0.
fn dqpsk(energy: f64) -> f64 {
    (SQRT_2 + 1.0) / (8.0 * PI * SQRT_2 * energy).sqrt() * ((SQRT_2 - 2.0) * energy).exp()
}

/// CCK as 16 biorthogonal signals with this Es/N0, as an error rate for each of a symbol's four bits.
/// The integral is slow, so it is tabulated.
fn cck(energy: f64) -> f64 {
    const STEP: f64 = 0.25;
    static LOGARITHMS: OnceLock<[f64; 210]> = OnceLock::new();
    let table = LOGARITHMS.get_or_init(|| {
        std::array::from_fn(|index| {
            let wrong = wrong_biorthogonal_symbol(index as f64 * STEP);
            (-((-wrong).ln_1p() / 4.0).exp_m1()).ln()
        })
    });
    let place = (energy / STEP).min(table.len() as f64 - 1.001);
    let (below, share) = (place as usize, place.fract());
    (table[below] * (1.0 - share) + table[below + 1] * share).exp()
}

/// The right correlator must be positive, and exceed the other seven in magnitude.
fn wrong_biorthogonal_symbol(energy: f64) -> f64 {
    const STEP: f64 = 0.1;
    let mean = (2.0 * energy).sqrt();
    let beaten = (0..160).map(|index| {
        let output = (f64::from(index) + 0.5) * STEP;
        let density = (-(output - mean).powi(2) / 2.0).exp() / (2.0 * PI).sqrt();
        -(7.0 * (-libm::erfc(output / SQRT_2)).ln_1p()).exp_m1() * density * STEP
    });
    0.5 * libm::erfc(mean / SQRT_2) + beaten.sum::<f64>()
}

/// BPSK, or Gray-coded square QAM with so many bits in a symbol.
fn uncoded(bits: u8, sinr: f64) -> f64 {
    if bits == 1 {
        return 0.5 * libm::erfc(sinr.sqrt());
    }
    let points = f64::from(1 << bits);
    let edge_share = 1.0 - 1.0 / points.sqrt();
    2.0 * edge_share / f64::from(bits) * libm::erfc((1.5 * sinr / (points - 1.0)).sqrt())
}

impl Code {
    /// The union bound for hard decisions, over the first terms of the code's distance spectrum.
    fn decoded(self, raw: f64) -> f64 {
        let (period, free_distance, step, weights): (f64, i32, i32, [f64; 9]) = match self {
            Self::Half => (
                1.0,
                10,
                2,
                [36., 211., 1404., 11633., 77433., 502690., 3322763., 21292910., 134365911.],
            ),
            Self::TwoThirds => {
                (2.0, 6, 1, [3., 70., 285., 1276., 6160., 27128., 117019., 498860., 2103891.])
            }
            Self::ThreeQuarters => (
                3.0,
                5,
                1,
                [42., 201., 1492., 10469., 62935., 379644., 2253373., 13073811., 75152755.],
            ),
        };
        let bhattacharyya = (4.0 * raw * (1.0 - raw)).sqrt();
        let factor = bhattacharyya.powi(step);
        let series = weights.iter().rev().fold(0.0, |sum, weight| sum * factor + weight);
        series * bhattacharyya.powi(free_distance) / (2.0 * period)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Standard, milliwatts};

    #[test]
    fn no_error_worth_counting_lies_above_the_clean_sinr() {
        for mode in Standard::G.modes() {
            let modulation = mode.modulation;
            let rate = modulation.error_rate(modulation.clean_sinr());
            assert!(rate < 1e-11, "{modulation:?}: {rate}");
        }
    }

    /// The SINR in dB at which ns-3.37's models, which are NIST's, lose half of the frames of 1,000 bytes.
    #[test]
    fn half_of_the_frames_are_lost_where_published_models_lose_them() {
        let expected =
            [-4.05, 0.48, 3.10, 6.11, 3.30, 6.16, 6.31, 9.17, 12.78, 15.88, 20.62, 21.85];
        for (mode, db) in Standard::G.modes().into_iter().zip(expected) {
            let success = |db| mode.modulation.log_success(milliwatts(db), 8000.0).exp();
            assert!(success(db - 0.05) < 0.5 && success(db + 0.05) > 0.5, "{mode:?}");
        }
    }
}
