//! The strength of a frame as a radio measures it, with the scenario's `signal-error`.

use std::f64::consts::TAU;

use manet_core::Rng;
use manet_radio::dbm;
use manet_scenario::Scenario;

pub struct Gauge {
    /// The standard deviation of the offset, and of the noise.
    error: f64,
    offset: f64,
    rng: Rng,
}

impl Gauge {
    pub fn new(scenario: &Scenario, node: u32) -> Self {
        let mut rng =
            Rng::new(u64::from(scenario.seed) << 40 ^ scenario.run << 16 ^ u64::from(node));
        let error = scenario.signal_error;
        Self { error, offset: error * normal(&mut rng), rng }
    }

    /// In dBm.
    pub fn read(&mut self, mw: f64) -> f32 {
        if self.error == 0.0 {
            return dbm(mw) as f32;
        }
        (dbm(mw) + self.offset + self.error * normal(&mut self.rng)).round() as f32
    }
}

/// By Box and Muller's transform.
fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.fraction()).ln()).sqrt() * (TAU * rng.fraction()).cos()
}

#[cfg(test)]
mod tests {
    use manet_radio::milliwatts;

    use super::*;

    /// The mean and the standard deviation.
    fn moments(values: &[f64]) -> (f64, f64) {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let squares = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
        (mean, (squares / values.len() as f64).sqrt())
    }

    #[test]
    fn each_radio_has_an_offset_and_each_frame_a_noise_in_whole_decibels() {
        let scenario = Scenario { signal_error: 4.0, ..Scenario::default() };
        let means = Vec::from_iter((0..1000).map(|node| {
            let mut gauge = Gauge::new(&scenario, node);
            let read = Vec::from_iter((0..500).map(|_| f64::from(gauge.read(milliwatts(-70.3)))));
            let (mean, noise) = moments(&read);
            assert!(read.iter().all(|dbm| dbm.fract() == 0.0) && (noise - 4.0).abs() < 0.6);
            mean
        }));
        let (mean, offset) = moments(&means);
        assert!((mean + 70.3).abs() < 0.4 && (offset - 4.0).abs() < 0.3, "{mean} {offset}");
        assert_eq!(Gauge::new(&Scenario::default(), 0).read(milliwatts(-70.3)), -70.3);
    }
}
