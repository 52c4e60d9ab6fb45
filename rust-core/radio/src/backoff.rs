//! When a station may transmit: carrier sense, the NAV, and a backoff that counts idle slots (10.3.4).
//!
//! Nothing ticks. The slots are counted whenever the medium is about to turn busy.

use manet_core::Rng;

use crate::radio::CW_MAX;
use crate::{Nanos, Radio};

#[derive(Clone, Debug, Default)]
pub struct Backoff {
    /// The end of what the PHY senses or sends.
    busy_until: Nanos,
    /// The sum of such times.
    busy_time: Nanos,
    nav_until: Nanos,
    /// An EIFS is a DIFS that starts here.
    eifs_from: Nanos,
    slots: u32,
    /// No slot before this time is left to count.
    counted_until: Nanos,
    /// How often the contention window has doubled.
    stage: u32,
}

impl Backoff {
    /// When the backoff will end, unless the medium turns busy first.
    #[inline]
    pub fn end(&self, radio: &Radio) -> Nanos {
        self.first_slot(radio) + Nanos::from(self.slots) * radio.slot
    }

    #[inline]
    fn first_slot(&self, radio: &Radio) -> Nanos {
        let idle_from = self.busy_until.max(self.nav_until).max(self.eifs_from);
        self.counted_until.max(idle_from + radio.difs())
    }

    #[inline]
    fn count_slots(&mut self, now: Nanos, radio: &Radio) {
        if self.slots == 0 {
            return;
        }
        let first = self.first_slot(radio);
        if first <= now {
            let passed = ((now - first) / radio.slot).min(self.slots.into());
            self.slots -= passed as u32;
            self.counted_until = first + passed * radio.slot;
        }
    }

    #[inline]
    pub fn sense(&mut self, now: Nanos, until: Nanos, radio: &Radio) {
        self.count_slots(now, radio);
        self.busy_time += until.saturating_sub(self.busy_until.max(now));
        self.busy_until = self.busy_until.max(until);
    }

    /// For how long the PHY has sensed or sent frames since this was last called.
    pub fn take_busy_time(&mut self, now: Nanos) -> Nanos {
        let ahead = self.busy_until.saturating_sub(now);
        std::mem::replace(&mut self.busy_time, ahead) - ahead
    }

    /// Returns whether that lengthens the NAV.
    #[inline]
    pub fn reserve(&mut self, now: Nanos, until: Nanos, radio: &Radio) -> bool {
        self.count_slots(now, radio);
        let is_longer = until > self.nav_until;
        self.nav_until = self.nav_until.max(until);
        is_longer
    }

    pub fn cancel_reservation(&mut self, now: Nanos) {
        self.nav_until = self.nav_until.min(now);
    }

    pub fn is_reserved(&self, now: Nanos) -> bool {
        self.nav_until > now
    }

    /// A frame with a wrong FCS calls for an EIFS, and a sound one ends it (10.3.2.3.7).
    #[inline]
    pub fn note_reception(&mut self, now: Nanos, is_sound: bool, radio: &Radio) {
        self.eifs_from = if is_sound { 0 } else { now + radio.eifs_extra() };
    }

    /// A frame has come to an empty queue. Only if it finds the medium busy does it need a backoff
    /// (10.3.4.2). A relay's frame therefore follows its acknowledgment after a DIFS, as in ns-3.
    pub fn begin(&mut self, now: Nanos, radio: &Radio, rng: &mut Rng) {
        self.count_slots(now, radio);
        if self.slots > 0 {
            return;
        }
        if radio.follows_ns2 || self.busy_until.max(self.nav_until) > now {
            self.draw(now, radio, rng);
        } else {
            self.counted_until = now + radio.difs();
        }
    }

    /// A backoff follows every try. The window doubles before a retry, and is otherwise reset (10.3.3).
    pub fn restart(&mut self, now: Nanos, is_retry: bool, radio: &Radio, rng: &mut Rng) {
        self.stage = if is_retry { (self.stage + 1).min(CW_MAX.ilog2()) } else { 0 };
        self.draw(now, radio, rng);
    }

    /// Draws a backoff from the window as it is.
    pub fn draw(&mut self, now: Nanos, radio: &Radio, rng: &mut Rng) {
        let choices = ((radio.cw_min + 1) << self.stage).min(CW_MAX + 1);
        (self.slots, self.counted_until) = (rng.below(choices.into()) as u32, now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::micros;

    #[test]
    fn backoff_freezes_while_the_medium_is_busy_and_keeps_only_whole_slots() {
        let radio = Radio::default();
        let mut backoff = Backoff { slots: 10, ..Backoff::default() };
        assert_eq!(backoff.end(&radio), micros(50 + 200));
        backoff.sense(micros(50 + 79), micros(1000), &radio);
        assert_eq!(backoff.end(&radio), micros(1000 + 50 + 7 * 20));
    }

    #[test]
    fn damaged_frame_is_followed_by_an_eifs_unless_a_sound_one_comes() {
        let (radio, mut backoff) = (Radio::default(), Backoff::default());
        backoff.sense(0, micros(1000), &radio);
        backoff.note_reception(micros(1000), false, &radio);
        assert_eq!(backoff.end(&radio), micros(1000 + 364));
        backoff.sense(micros(1010), micros(1258), &radio);
        backoff.note_reception(micros(1258), true, &radio);
        assert_eq!(backoff.end(&radio), micros(1258 + 50));
    }
}
