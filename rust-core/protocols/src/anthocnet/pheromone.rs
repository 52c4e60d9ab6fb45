//! The pheromone for one destination: the inverse of a path's cost, for each next hop.
//!
//! A trail is regular pheromone, on a path that an ant has walked. A hint is virtual pheromone,
//! which is only a neighbour's word, so data never follows it.

use arrayvec::ArrayVec;
use manet_core::{Hop, Instant, Rng};

use super::wire::{Cost, Guide, NO_PATH, add};

/// The most trails, and the most hints. The costliest makes room for a cheaper one.
const NEXT_HOPS: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Trail {
    pub hop: Hop,
    /// The cost of the link to the next hop, and that from there on.
    pub link: Cost,
    pub rest: Cost,
    /// `rest` when an ant last walked the path.
    sampled: Cost,
    pub pheromone: f64,
    pub expires: Instant,
}

impl Trail {
    pub fn cost(&self) -> Cost {
        add(self.link, self.rest)
    }

    /// Whether the next hop is nearer than a node whose own least cost is `least`.
    pub fn leads_downhill(&self, least: Cost) -> bool {
        self.rest < least || self.cost() == least
    }

    /// Takes the new costs, and moves the pheromone towards them by a running average.
    fn average(&mut self, link: Cost, rest: Cost, memory: f64) {
        (self.link, self.rest) = (link, rest);
        self.pheromone = memory * self.pheromone + (1.0 - memory) * goodness(self.cost());
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Hint {
    pub hop: Hop,
    pub cost: Cost,
    pub expires: Instant,
}

#[derive(Clone, Debug, Default)]
pub struct Pheromone {
    pub trails: ArrayVec<Trail, NEXT_HOPS>,
    pub hints: ArrayVec<Hint, NEXT_HOPS>,
}

impl Pheromone {
    /// The cheapest trail, and of equal ones the oldest.
    pub fn best(&self) -> Option<&Trail> {
        self.trails.iter().min_by_key(|trail| trail.cost())
    }

    pub fn regular_cost(&self) -> Cost {
        self.best().map_or(NO_PATH, Trail::cost)
    }

    pub fn virtual_cost(&self) -> Cost {
        self.hints.iter().map(|hint| hint.cost).min().unwrap_or(NO_PATH)
    }

    /// Lays or reinforces the trail through `hop`.
    pub fn deposit(&mut self, hop: Hop, link: Cost, rest: Cost, memory: f64, expires: Instant) {
        if let Some(trail) = self.trails.iter_mut().find(|trail| trail.hop == hop) {
            (trail.sampled, trail.expires) = (rest, expires);
            trail.average(link, rest, memory);
        } else {
            let pheromone = goodness(add(link, rest));
            let trail = Trail { hop, link, rest, sampled: rest, pheromone, expires };
            admit(&mut self.trails, trail, Trail::cost);
        }
    }

    /// Takes the word of `hop` for its own regular cost, if a trail leads through it.
    ///
    /// Trails that form a ring would raise each other's costs for ever, so one that has grown far
    /// beyond what an ant found is given up.
    pub fn revise(&mut self, hop: Hop, link: Cost, rest: Cost, memory: f64) {
        self.trails.retain(|trail| {
            if trail.hop == hop {
                trail.average(link, rest, memory);
            }
            trail.rest <= add(add(trail.sampled, trail.sampled), 4)
        });
    }

    /// Replaces the hint through `hop`.
    pub fn suggest(&mut self, hop: Hop, link: Cost, rest: Cost, expires: Instant) {
        self.hints.retain(|hint| hint.hop != hop);
        if rest != NO_PATH {
            admit(&mut self.hints, Hint { hop, cost: add(link, rest), expires }, |hint| hint.cost);
        }
    }

    /// The trails that data may follow.
    pub fn open_trails(&self, downhill_only: bool) -> impl Iterator<Item = &Trail> + Clone {
        let least = self.regular_cost();
        self.trails.iter().filter(move |trail| !downhill_only || trail.leads_downhill(least))
    }

    /// The next hops for a forward ant, each with the greater of the values that it may follow.
    pub fn scents(&self, guide: Guide) -> Vec<(Hop, f64)> {
        let trails = self.trails.iter().filter(|_| guide != Guide::Nothing);
        let mut scents: Vec<_> = trails.map(|trail| (trail.hop, trail.pheromone)).collect();
        for hint in self.hints.iter().filter(|_| guide == Guide::Both) {
            match scents.iter_mut().find(|(hop, _)| *hop == hint.hop) {
                Some((_, value)) => *value = value.max(goodness(hint.cost)),
                None => scents.push((hint.hop, goodness(hint.cost))),
            }
        }
        scents
    }
}

pub fn goodness(cost: Cost) -> f64 {
    1.0 / f64::from(cost)
}

/// Picks a next hop in proportion to its pheromone to the power `exponent` (PPSN 3.2).
pub fn draw(
    rng: &mut Rng,
    choices: impl Iterator<Item = (Hop, f64)> + Clone,
    exponent: u8,
) -> Option<Hop> {
    let most = choices.clone().map(|(_, value)| value).reduce(f64::max)?;
    // `powi` may round differently from one platform to the next.
    let weight = |value: f64| (0..exponent).fold(1.0, |power, _| power * (value / most));
    let mut left = rng.fraction() * choices.clone().map(|(_, value)| weight(value)).sum::<f64>();
    let mut chosen = None;
    for (hop, value) in choices {
        chosen = Some(hop);
        left -= weight(value);
        if left < 0.0 {
            break;
        }
    }
    chosen
}

fn admit<T>(list: &mut ArrayVec<T, NEXT_HOPS>, new: T, cost: impl Fn(&T) -> Cost) {
    if !list.is_full() {
        list.push(new);
    } else if let Some(worst) = list.iter_mut().max_by_key(|old| cost(old))
        && cost(&new) < cost(worst)
    {
        *worst = new;
    }
}
