//! Judging a link by the strength of its frames, with nothing known in advance about the radio.
//!
//! Each interface learns where its range ends (the weakest frame that it has received) and how much
//! its channel fades. Each link has a Kalman filter of its level and trend, which follows the last
//! few frames closely on a steady channel and averages many on a fading one.

use crate::{Duration, Instant, millis};

/// Closer frames may share a fade, so they neither measure the noise, nor average it out.
const SAMPLE_GAP: Duration = millis(200);
const UPDATE_GAP: Duration = millis(30);
/// Over a longer time a link's course may bend, which looks like noise. So such samples count only until
/// there are enough closer ones.
const STRAIGHT_SPAN: Duration = millis(1500);
const ENOUGH_STRAIGHT: u32 = 10;
/// With more noise than this, in dB, the channel fades or the measurement is poor.
const STEADY_NOISE: f64 = 1.2;
/// The least variance of a new link's level, as the noise may not be known yet.
const FIRST_LEVEL_VARIANCE: f64 = 4.0;
/// The variance of a new link's trend, in (dB/s)^2, and how much that grows in a second.
const FIRST_TREND_VARIANCE: f64 = 0.25;
const TREND_DRIFT: f64 = 0.02;
/// How many standard deviations of fading a good link has to spare.
const FADE_MARGIN: f64 = 0.75;
/// How many it takes to cross into another class and back, so that noise does not move routes.
const HYSTERESIS: f64 = 0.25;
/// The median distance of a sample from the line through its two neighbours, in standard deviations.
const MEDIAN_DEVIATION: f64 = 0.82;

/// What a link's signal promises. The better comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    /// Well within range.
    Good,
    /// Near the edge of the range.
    Fair,
    /// Expected to break, or to lose many frames.
    Poor,
}

/// A link's signal as it is now, in dB.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// How far it is above the weakest that the interface has received.
    pub margin: f64,
    /// The standard error of that.
    pub doubt: f64,
    /// How much it falls in a second, as far as that stands out from the noise.
    pub fall: f64,
    /// The standard deviation of fading and of the measurement.
    pub noise: f64,
}

impl Outlook {
    /// The margin that is expected then.
    pub fn margin_after(&self, span: Duration) -> f64 {
        self.margin - self.fall * span.as_secs_f64()
    }

    /// Whether the channel does not fade, and is measured well.
    pub fn is_steady(&self) -> bool {
        self.noise < STEADY_NOISE
    }
}

/// What one interface has learnt about its channel, in dB.
#[derive(Clone, Debug)]
pub struct Channel {
    floor: f64,
    /// The standard deviation of fading.
    noise: f64,
    /// How many deviations that rests on, and how many of them were from a straight course.
    deviations: u32,
    straight: u32,
}

impl Default for Channel {
    fn default() -> Self {
        Self { floor: f64::INFINITY, noise: 0.5, deviations: 0, straight: 0 }
    }
}

impl Channel {
    /// A running median, so that a neighbour which passes close by does not look like fading. Its
    /// first steps are long.
    fn note_deviation(&mut self, deviation: f64, is_straight: bool) {
        if !is_straight && self.straight >= ENOUGH_STRAIGHT {
            return;
        }
        let starts_anew = is_straight && self.straight == 0;
        self.deviations = if starts_anew { 1 } else { self.deviations.saturating_add(1) };
        self.straight = self.straight.saturating_add(is_straight.into());
        let size = 1.0 + (2.0 / (f64::from(self.deviations) + 3.0)).max(0.05);
        let step = if deviation.abs() > MEDIAN_DEVIATION * self.noise { size } else { 1.0 / size };
        self.noise = (self.noise * step).clamp(0.05, 20.0);
    }
}

/// The level and trend of one link's signal.
#[derive(Clone, Debug)]
pub struct Trend {
    /// The last two samples.
    samples: [(Instant, f64); 2],
    /// When the level held.
    time: Instant,
    level: f64,
    trend: f64,
    /// The variances of level and trend, and their covariance.
    spread: [f64; 3],
    /// The last verdict, which the next one leans to.
    verdict: Quality,
}

impl Trend {
    /// Takes a frame's power into a link's trend, which this starts if need be.
    pub fn note(track: &mut Option<Self>, channel: &mut Channel, now: Instant, dbm: f64) {
        channel.floor = channel.floor.min(dbm);
        let Some(track) = track else {
            let variance = (channel.noise * channel.noise).max(FIRST_LEVEL_VARIANCE);
            let spread = [variance, FIRST_TREND_VARIANCE, 0.0];
            *track = Some(Self {
                samples: [(now, dbm); 2],
                time: now,
                level: dbm,
                trend: 0.0,
                spread,
                verdict: Quality::Fair,
            });
            return;
        };
        let [(first_time, first), (middle_time, middle)] = track.samples;
        if now - middle_time >= SAMPLE_GAP {
            if first_time < middle_time {
                let span = now - first_time;
                let share = (middle_time - first_time).div_duration_f64(span);
                channel
                    .note_deviation(middle - (first + share * (dbm - first)), span < STRAIGHT_SPAN);
            }
            track.samples = [(middle_time, middle), (now, dbm)];
        } else if now - track.time < UPDATE_GAP {
            return;
        }
        track.update(channel, now, dbm);
    }

    /// Takes a lost frame for one that faded away, if the link is within reach of fading.
    pub fn note_loss(&mut self, channel: &Channel, now: Instant) {
        if self.level - channel.floor < 2.0 * channel.noise {
            self.update(channel, now, channel.floor - channel.noise);
        }
    }

    /// The link as it is expected to be at `when`. Only a fall that stands out from the noise counts.
    pub fn quality(&self, channel: &Channel, when: Instant, good_margin: f64) -> Quality {
        let expected = self.level
            + (self.trend + self.spread[1].sqrt()).min(0.0) * (when - self.time).as_secs_f64();
        let band = HYSTERESIS * channel.noise;
        let lean = |class| if self.verdict <= class { -band } else { band };
        match expected - channel.floor - FADE_MARGIN * channel.noise {
            margin if margin >= good_margin + lean(Quality::Good) => Quality::Good,
            margin if margin >= lean(Quality::Fair) - 0.1 => Quality::Fair,
            _ => Quality::Poor,
        }
    }

    pub fn outlook(&self, channel: &Channel, now: Instant) -> Outlook {
        let [doubt, error] = [self.spread[0].sqrt(), self.spread[1].sqrt()];
        let (fall, rise) = ((-self.trend - error).max(0.0), (self.trend - error).max(0.0));
        let level = self.level + (rise - fall) * (now - self.time).as_secs_f64();
        Outlook { margin: level - channel.floor, doubt, fall, noise: channel.noise }
    }

    /// Makes the present verdict the one to lean to.
    pub fn settle(&mut self, channel: &Channel, when: Instant, good_margin: f64) {
        self.verdict = self.quality(channel, when, good_margin);
    }

    fn update(&mut self, channel: &Channel, now: Instant, dbm: f64) {
        let dt = (now - self.time).as_secs_f64();
        let [level, trend, both] = self.spread;
        let level = level + dt * (2.0 * both + dt * (trend + TREND_DRIFT * dt / 3.0));
        let both = both + dt * (trend + TREND_DRIFT * dt / 2.0);
        let trend = trend + TREND_DRIFT * dt;

        let expected = self.level + self.trend * dt;
        let total = level + channel.noise * channel.noise;
        let (level_gain, trend_gain) = (level / total, both / total);
        self.time = now;
        self.level = expected + level_gain * (dbm - expected);
        self.trend += trend_gain * (dbm - expected);
        self.spread =
            [level * (1.0 - level_gain), trend - trend_gain * both, both * (1.0 - level_gain)];
    }

    /// The latest estimate, in dBm.
    pub fn level(&self) -> f64 {
        self.level
    }
}

#[cfg(test)]
mod tests {
    use crate::{Rng, secs};

    use super::*;

    /// The quality after each of 300 hellos, one a second up to time 0, on a channel that loses
    /// what is below `floor`. A second neighbour, 20 dB stronger, shows how deep the fades go.
    fn judge(floor: f64, mut signal: impl FnMut(f64) -> f64) -> Vec<Quality> {
        let (mut channel, mut track, mut strong) = (Channel::default(), None, None);
        Trend::note(&mut None, &mut channel, Instant::ZERO, floor);
        let qualities = (0..300).filter_map(|second| {
            let (now, dbm) = (Instant::ZERO + secs(second), signal(second as f64 - 299.0));
            Trend::note(&mut strong, &mut channel, now, signal(0.0) + 20.0);
            if dbm >= floor {
                Trend::note(&mut track, &mut channel, now, dbm);
            } else {
                track.as_mut()?.note_loss(&channel, now);
            }
            Some(track.as_ref()?.quality(&channel, now + secs(2), 0.5))
        });
        qualities.collect()
    }

    #[test]
    fn same_level_is_poor_only_while_it_falls_whatever_the_radio() {
        for floor in [-95.0, -60.0] {
            assert_eq!(judge(floor, |_| floor + 1.0).pop(), Some(Quality::Good));
            assert_eq!(judge(floor, |t| floor + 1.0 - 0.7 * t).pop(), Some(Quality::Poor));
            assert_eq!(judge(floor, |_| floor).pop(), Some(Quality::Fair));
        }
    }

    #[test]
    fn fading_link_needs_a_wider_margin() {
        let mut rng = Rng::new(1);
        let mut share = |level: f64, wanted: Quality| {
            let qualities = judge(-80.0, |_| level + 10.0 * (rng.fraction() - 0.5));
            100 * qualities.iter().filter(|quality| **quality == wanted).count() / qualities.len()
        };
        assert!(share(-82.0, Quality::Poor) > 90);
        assert!(share(-70.0, Quality::Good) > 95);
    }
}
