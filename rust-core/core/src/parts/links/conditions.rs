//! How an interface's own frames fare, by the receipts and the load that its host reports.

use super::signal::Outlook;
use crate::{Duration, Receipt};

/// The rates of DSSS, which are 5 to 50 times slower than those that rate control can reach.
const SLOW_MBPS: f32 = 2.0;

/// What an interface has learnt. The shares and the delay are moving averages.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Conditions {
    /// The share of the time in which the channel is busy.
    pub busy: f64,
    /// The share of the acknowledged frames that needed several tries.
    pub retried: f64,
    /// How long the link layer keeps such a frame, once there has been one.
    pub delay: Option<Duration>,
    /// The lowest and the highest rate so far.
    rates: Option<(f32, f32)>,
}

impl Conditions {
    /// Whether frames have gone at several rates.
    pub fn has_rate_control(&self) -> bool {
        self.rates.is_some_and(|(lowest, highest)| lowest < highest)
    }

    /// Whether a link costs many times the airtime until rate control has learnt it.
    pub fn starts_slowly(&self) -> bool {
        self.rates.is_some_and(|(lowest, highest)| is_slow(lowest) && !is_slow(highest))
    }

    pub(super) fn note_load(&mut self, busy: f32) {
        self.busy += 0.4 * (f64::from(busy) - self.busy);
    }

    pub(super) fn take_receipt(&mut self, &Receipt { tries, delay, mbps, .. }: &Receipt) {
        self.retried += 0.1 * (f64::from(tries > 1) - self.retried);
        let (old, new) = (self.delay.unwrap_or_default(), delay.min(Duration::from_secs(1)));
        self.delay = Some((old * 3 + new) / 4);
        let (lowest, highest) = self.rates.unwrap_or((mbps, mbps));
        self.rates = Some((lowest.min(mbps), highest.max(mbps)));
    }

    /// How many frames in a row may fail before the link counts as broken, once there are receipts to
    /// tell. Where frames seldom need a retry, neither collisions nor fades explain seven. The limits
    /// are those of a link that is well within range, of any other, and of one at the edge.
    pub(super) fn allowed_loss(&self, outlook: Option<Outlook>, limits: [u8; 3]) -> Option<u8> {
        self.delay?;
        let explained = (12.0 * self.retried) as u8;
        Some(match outlook {
            Some(link) if link.margin > 1.0 + 2.0 * link.noise => {
                explained.max(link.is_steady().into()).min(limits[0])
            }
            Some(link) if link.margin < link.noise => explained.min(limits[2]),
            _ => explained.min(limits[1]),
        })
    }
}

pub(super) fn is_slow(mbps: f32) -> bool {
    mbps <= SLOW_MBPS
}
