//! What a link costs: about the airtime that a packet takes on it with its retries, where a sure link
//! has 10.

use manet_core::parts::{Conditions, Outlook};

use super::OrpParams;
use super::ora::Cost;

const COSTS: [Cost; 14] = [10, 11, 13, 15, 18, 22, 28, 36, 48, 65, 90, 130, 200, 300];

/// A link's cost, in the steps that a Hello can name. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grade(u8);

impl Grade {
    pub const GOOD: Self = Self(0);
    /// Also that of a link beyond the zone.
    pub const FAIR: Self = Self(2);
    pub const WEAK: Self = Self(4);
    /// It costs more than a detour of two good links.
    pub const POOR: Self = Self(6);
    const GONE: Self = Self(9);
    pub const WORST: Self = Self(13);

    /// The worst, if `step` is beyond it.
    pub fn new(step: u8) -> Self {
        Self(step).min(Self::WORST)
    }

    pub fn step(self) -> u8 {
        self.0
    }

    pub fn cost(self) -> Cost {
        COSTS[usize::from(self.0)]
    }

    /// Of a link whose signal is measured: for its retries now, or for its end if that is near.
    pub fn of(link: Outlook, conditions: Conditions, params: &OrpParams) -> Self {
        let horizon = params.signal_horizon;
        let ending = [(0, Self::GONE), (1, Self::POOR), (2, Self(3)), (4, Self(1))]
            .into_iter()
            .find(|(horizons, _)| link.margin_after(horizon * *horizons) < -0.1);
        // Of many links, those that look best have been lucky with their few samples.
        let caution = 1.5 * (link.doubt - 0.3 * link.noise);
        let margin = (link.margin_after(horizon / 2) - caution).max(0.0);
        let cost = 10.0 * (1.0 + retries(margin, link.noise, conditions, params.signal_margin));
        let steps = COSTS.iter().take_while(|step| 1.08 * f64::from(**step) < cost).count();
        Self::new(steps as u8).max(ending.map_or(Self::GOOD, |(_, grade)| grade))
    }

    /// That of a link on which rate control has yet to leave the slow rates.
    pub fn untrained(self) -> Self {
        Self::new(self.0 + 4)
    }

    /// One end measures a link, and the `other` has said what it measures. That is older, so only
    /// half of it counts, and only if it is worse.
    pub fn tempered_by(self, other: Self) -> Self {
        self.max(Self((self.0 + other.0) / 2))
    }
}

/// The further airtime of a packet at this margin, in dB, by its greatest cause.
fn retries(margin: f64, noise: f64, conditions: Conditions, edge: f64) -> f64 {
    // Rate control meets a lost frame with slower rates, which makes each loss dearer.
    let (most, slope) = if conditions.has_rate_control() { (14.0, 1.2) } else { (20.0, 1.5) };
    let fades = most * (noise / 2.0).min(1.0).powi(2) * (-slope * margin / noise).exp();
    // A long link has more hidden senders, and is too weak to survive them.
    let load = ((conditions.busy - 0.15) / 0.3).clamp(0.0, 1.0);
    let collisions = (8.0 * load * (-margin / 1.4).exp()).min(2.0);
    let near_edge = if edge > 0.0 { 0.3 * (-margin / edge).exp() } else { 0.0 };
    fades.max(collisions).max(near_edge)
}
