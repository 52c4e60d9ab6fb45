//! A scenario's radios, and the power that its channel leaves at a distance. These mean the same as
//! `benchmark/radio.h` does in ns-3.

use std::f64::consts::PI;

use anyhow::Result;
use manet_core::{Instant, Rng};
use manet_radio::{Listener, Radio, milliwatts};
use manet_scenario::{Bitrate, Channel, FADING_EXPONENT, Movement, Scenario, Standard};

use crate::nearby::Nearby;

/// 40 mW, less a loss of 40 dB at a 250th of the range.
const REFERENCE_MW: f64 = 40e-4;
const RANGE_OVER_REFERENCE: f64 = 250.0;
/// The power at the range on a channel that neither ends there nor fades: the least that can be decoded.
const EDGE_DBM: f64 = -82.0;
const NS2_EDGE_DBM: f64 = -64.37;
/// ns-2 senses a frame up to so many times the range.
const NS2_SENSING: f64 = 2.2;
/// Fading lets hardly any frame through beyond so many times the range.
const FADING_REACH: f64 = 2.0;

/// It fails if the scenario's radio lacks its bitrate.
pub fn radio_of(scenario: &Scenario) -> Result<Radio> {
    let mut radio = Radio::new(match scenario.radio {
        Standard::A => manet_radio::Standard::A,
        Standard::B => manet_radio::Standard::B,
        Standard::G => manet_radio::Standard::G,
        Standard::P => manet_radio::Standard::P,
    });
    if let Bitrate::Fixed(mbps) = scenario.bitrate {
        radio = radio.bitrate(mbps)?;
    }
    let radio = radio.rts(scenario.rts);
    Ok(match scenario.channel {
        Channel::Fading => radio.covering(FADING_REACH * scenario.range),
        Channel::Ns2 => radio.covering(scenario.range).as_in_ns2(NS2_EDGE_DBM),
        Channel::Range | Channel::TwoRay | Channel::LogDistance => radio.covering(scenario.range),
    })
}

/// The mean power, from the square of the distance.
#[derive(Clone, Copy)]
enum PathLoss {
    /// It falls with this power of the square, from a reference square on.
    LogDistance { reference: f64, mw: f64, exponent: f64 },
    /// Free space up to the crossover's square, and the fourth power of the distance beyond it.
    TwoRay { factor: f64, crossover: f64 },
}

impl PathLoss {
    /// Between antennas 1.5 m high, whose gain leaves just over `edge_dbm` at the range.
    fn two_ray(hertz: f64, range: f64, edge_dbm: f64) -> Self {
        let wavelength = 299_792_458.0 / hertz;
        let crossover = (4.0 * PI * 1.5 * 1.5 / wavelength).powi(2);
        let at_edge = Self::TwoRay { factor: 1.0, crossover }.mw(range * range);
        Self::TwoRay { factor: milliwatts(edge_dbm + 1e-6) / at_edge, crossover }
    }

    fn mw(self, square: f64) -> f64 {
        match self {
            Self::LogDistance { reference, mw, exponent } => {
                let ratio = (reference / square).min(1.0);
                mw * match exponent {
                    1.0 => ratio,
                    1.5 => ratio * ratio.sqrt(),
                    _ => ratio.powf(exponent),
                }
            }
            Self::TwoRay { factor, crossover } => {
                factor / (square.max(0.25) * square.max(crossover))
            }
        }
    }

    /// The distance at which it has fallen to `mw`, to within a hundredth.
    fn reach(self, mw: f64) -> f64 {
        let mut distances = std::iter::successors(Some(1.0), |metres| Some(metres * 1.01));
        distances.find(|metres| self.mw(metres * metres) < mw).expect("they never end")
    }
}

pub struct Air {
    loss: PathLoss,
    /// Draws the fades, if there are any.
    fading: Option<Rng>,
    negligible_mw: f64,
    nearby: Nearby,
}

impl Air {
    pub fn new(scenario: &Scenario, radio: &Radio, seed: u64) -> Self {
        let (range, negligible_mw) = (scenario.range, radio.negligible_mw());
        let reference = (range / RANGE_OVER_REFERENCE).powi(2);
        let log_distance =
            |mw, exponent: f64| PathLoss::LogDistance { reference, mw, exponent: exponent / 2.0 };
        let loss = match scenario.channel {
            Channel::Range => log_distance(REFERENCE_MW, 2.0),
            Channel::Fading => log_distance(REFERENCE_MW, FADING_EXPONENT),
            Channel::LogDistance => {
                log_distance(milliwatts(EDGE_DBM + 1e-6) * RANGE_OVER_REFERENCE.powi(3), 3.0)
            }
            Channel::TwoRay => PathLoss::two_ray(2.412e9, range, EDGE_DBM),
            Channel::Ns2 => PathLoss::two_ray(914e6, range, NS2_EDGE_DBM),
        };
        let reach = match scenario.channel {
            Channel::Range => range,
            Channel::Ns2 => NS2_SENSING * range,
            Channel::TwoRay | Channel::LogDistance => loss.reach(negligible_mw),
            // One fade in sixteen doubles the power.
            Channel::Fading => loss.reach(negligible_mw / 2.0),
        };
        let fading = (scenario.channel == Channel::Fading).then(|| Rng::new(seed));
        Self { loss, fading, negligible_mw, nearby: Nearby::new(scenario.nodes, reach) }
    }

    pub fn reach(
        &mut self,
        now: Instant,
        from: u32,
        movement: &mut Movement,
        listeners: &mut Vec<Listener>,
    ) {
        self.nearby.visit(now, from, movement, |station, square| {
            let mw = self.loss.mw(square) * self.fading.as_mut().map_or(1.0, nakagami);
            if mw >= self.negligible_mw {
                listeners.push(Listener { station, mw });
            }
        });
    }
}

/// A Nakagami fade of the power with m = 3: the mean of three exponential values.
fn nakagami(rng: &mut Rng) -> f64 {
    const STEPS: u64 = 1 << 21;
    let bits = rng.bits();
    let uniform = |part: u32| (((bits >> (21 * part)) % STEPS) as f64 + 0.5) / STEPS as f64;
    -(uniform(0) * uniform(1) * uniform(2)).ln() / 3.0
}

#[cfg(test)]
mod tests {
    use manet_radio::dbm;

    use super::*;

    #[test]
    fn power_is_that_of_the_channels_in_ns3() {
        let dbm_at = |channel, metres: f64| {
            let scenario = Scenario { channel, ..Scenario::default() };
            let mw = Air::new(&scenario, &Radio::default(), 1).loss.mw(metres * metres);
            (100.0 * dbm(mw)).round() / 100.0
        };
        assert_eq!(dbm_at(Channel::Range, 100.0), -63.98);
        assert_eq!([25.0, 250.0].map(|at| dbm_at(Channel::LogDistance, at)), [-52.0, -82.0]);
        assert_eq!(dbm_at(Channel::Fading, 250.0), -81.53);
        assert_eq!([250.0, 500.0].map(|at| dbm_at(Channel::TwoRay, at)), [-82.0, -94.04]);
        assert_eq!([250.0, 550.0].map(|at| dbm_at(Channel::Ns2, at)), [-64.37, -78.07]);
    }

    #[test]
    fn fades_have_the_mean_one_and_the_variance_of_a_third() {
        let mut rng = Rng::new(1);
        let fades = Vec::from_iter((0..100_000).map(|_| nakagami(&mut rng)));
        let moment = |power| fades.iter().map(|fade| fade.powi(power)).sum::<f64>() / 1e5;
        assert!((moment(1) - 1.0).abs() < 0.01 && (moment(2) - 4.0 / 3.0).abs() < 0.02);
    }
}
