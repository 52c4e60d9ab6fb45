//! Minstrel, the rate control of Linux. For one neighbour, it keeps each rate's chance of success, and
//! gives each frame a chain of four rates to try. One frame in ten samples another rate.

use manet_core::Rng;

use crate::standard::Mode;
use crate::{Nanos, Radio, micros};

const UPDATE_INTERVAL: Nanos = micros(100_000);
/// The weight of the past in a rate's chance.
const MEMORY: f64 = 0.75;
const FRAMES_PER_SAMPLE: i32 = 10;
/// Rates are compared by the airtime of such a frame.
const TYPICAL_BYTES: u32 = 1200;
/// A rate gets the retries that fit into this time.
const SEGMENT: Nanos = micros(6000);
/// Beyond these chances a rate is settled: it gets two tries at most, and few samples.
const HOPELESS: f64 = 0.1;
const SURE: f64 = 0.95;
const SAMPLES_IF_SETTLED: u32 = 4;
/// A slower rate is tried first only if it has not been used for so many updates.
const STALE_UPDATES: u32 = 20;

#[derive(Clone, Debug, Default)]
struct Rate {
    airtime: Nanos,
    most_tries: u32,
    /// Since the last update.
    attempts: u32,
    successes: u32,
    samples: u32,
    has_worked: bool,
    idle_updates: u32,
    chance: f64,
}

impl Rate {
    fn new(mode: &Mode, radio: &Radio) -> Self {
        let airtime = mode.airtime(TYPICAL_BYTES);
        let time = |retries: u32| {
            let backoffs = (0..retries).map(|retry| (16 << retry) * radio.slot).sum::<Nanos>();
            Nanos::from(retries + 1) * (airtime + radio.eifs_extra()) + backoffs
        };
        let most_tries = (2..=10).take_while(|&retries| time(retries) <= SEGMENT).last();
        Self { airtime, most_tries: most_tries.unwrap_or(1), ..Self::default() }
    }

    fn update(&mut self) {
        if self.attempts == 0 {
            self.idle_updates += 1;
        } else {
            let (latest, memory) = (
                f64::from(self.successes) / f64::from(self.attempts),
                if self.has_worked { MEMORY } else { 0.0 },
            );
            self.chance = memory * self.chance + (1.0 - memory) * latest;
            self.has_worked |= self.successes > 0;
            self.idle_updates = 0;
        }
        (self.attempts, self.successes, self.samples) = (0, 0, 0);
    }

    fn is_settled(&self) -> bool {
        !(HOPELESS..=SURE).contains(&self.chance)
    }

    fn tries(&self) -> u32 {
        if self.is_settled() { self.most_tries.min(2) } else { self.most_tries }
    }

    fn throughput(&self) -> f64 {
        self.chance / self.airtime as f64
    }
}

#[derive(Clone, Debug)]
pub struct Minstrel {
    /// In the order of the radio's modes.
    rates: Vec<Rate>,
    next_update: Nanos,
    /// The rates with the best throughput, the second best, the best chance, and the lowest.
    ranking: [usize; 4],
    /// Those of the present frame, and how often it has failed.
    chain: [usize; 4],
    failures: u32,
    /// The place of a sample in the chain. It counts only if the frame gets that far.
    sample: Option<usize>,
    /// Each frame adds one, and each sample takes [`FRAMES_PER_SAMPLE`].
    sample_credit: i32,
    /// The rest of a random order of the rates.
    to_sample: Vec<usize>,
}

impl Minstrel {
    /// It starts at the lowest rate.
    pub fn new(now: Nanos, radio: &Radio) -> Self {
        Self {
            rates: radio.modes.iter().map(|mode| Rate::new(mode, radio)).collect(),
            next_update: now + UPDATE_INTERVAL,
            ranking: [0; 4],
            chain: [0; 4],
            failures: 0,
            sample: None,
            sample_credit: 0,
            to_sample: Vec::new(),
        }
    }

    /// The index of the mode for the next try.
    pub fn mode(&self) -> usize {
        self.chain[self.stage().unwrap_or(3)]
    }

    /// Counts a try, and returns whether the frame is to be tried again.
    pub fn note_try(&mut self, now: Nanos, succeeded: bool, rng: &mut Rng) -> bool {
        if self.sample == self.stage() {
            self.sample = None;
            self.sample_credit -= FRAMES_PER_SAMPLE;
        }
        let mode = self.mode();
        self.rates[mode].attempts += 1;
        self.rates[mode].successes += u32::from(succeeded);
        self.failures += 1;
        if !succeeded && self.stage().is_some() {
            return true;
        }
        if now >= self.next_update {
            self.next_update = now + UPDATE_INTERVAL;
            self.rank();
        }
        self.plan_frame(rng);
        false
    }

    /// The place in the chain that the present frame has reached, unless it is through. As in ns-3, one
    /// of the lowest rate's tries goes to the second.
    fn stage(&self) -> Option<usize> {
        let mut tries = 0;
        self.chain.iter().zip([0, 1, 1, 0]).position(|(&rate, lent)| {
            tries += self.rates[rate].tries();
            self.failures < tries + lent
        })
    }

    fn rank(&mut self) {
        self.rates.iter_mut().for_each(Rate::update);
        let all = 0..self.rates.len();
        let fastest_but = |excluded: Option<usize>| {
            let throughput = |at: usize| self.rates[at].throughput();
            let others = all.clone().filter(|at| Some(*at) != excluded && throughput(*at) > 0.0);
            others.max_by(|a, b| throughput(*a).total_cmp(&throughput(*b))).unwrap_or(0)
        };
        let safety = |at: &usize| match &self.rates[*at] {
            rate if rate.chance >= SURE => 1.0 + rate.throughput(),
            rate => rate.chance,
        };
        let safest = all.clone().max_by(|a, b| safety(a).total_cmp(&safety(b))).unwrap_or(0);
        let best = fastest_but(None);
        self.ranking = [best, fastest_but(Some(best)), safest, 0];
    }

    fn plan_frame(&mut self, rng: &mut Rng) {
        (self.chain, self.failures, self.sample) = (self.ranking, 0, None);
        // Samples that were never reached must not come back as a burst.
        let most_credit = 2 * self.rates.len() as i32 * FRAMES_PER_SAMPLE;
        self.sample_credit = (self.sample_credit + 1).min(most_credit);
        if self.sample_credit < 0 {
            return;
        }
        if self.to_sample.is_empty() {
            self.to_sample.extend(0..self.rates.len());
        }
        let sample = self.to_sample.swap_remove(rng.below(self.to_sample.len() as u64) as usize);
        let best = self.ranking[0];
        let is_slower = self.rates[sample].airtime > self.rates[best].airtime;
        let rate = &mut self.rates[sample];
        if is_slower && rate.idle_updates < STALE_UPDATES {
            (self.chain[1], self.sample) = (sample, Some(1));
        } else if !rate.is_settled() || rate.samples < SAMPLES_IF_SETTLED {
            rate.samples += 1;
            (self.chain[0], self.chain[1], self.sample) = (sample, best, Some(0));
        }
    }
}
