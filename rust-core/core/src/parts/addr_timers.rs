//! A timer for each destination, for a protocol that puts them all off again and again.

use std::collections::BTreeSet;
use std::fmt;

use super::AddrTable;
use crate::{Addr, Instant};

#[derive(Clone, Copy)]
struct Timer {
    due: Instant,
    /// Its time in the queue, which is never later.
    queued: Instant,
}

/// It answers as [`Timers`](super::Timers) does. But a timer that is put off keeps its place in the
/// queue until it comes to the front.
#[derive(Clone, Default)]
pub struct AddrTimers {
    timers: AddrTable<Timer>,
    queue: BTreeSet<(Instant, Addr)>,
    /// A copy of the queue's front, whose time is always the true one.
    first: Option<(Instant, Addr)>,
}

impl AddrTimers {
    /// Starts or moves a timer.
    pub fn set(&mut self, key: Addr, due: Instant) {
        match self.timers.get_mut(key) {
            Some(timer) if timer.queued <= due => {
                timer.due = due;
                if self.first.is_some_and(|(_, first)| first != key) {
                    return;
                }
            }
            old => {
                if let Some(old) = old {
                    self.queue.remove(&(old.queued, key));
                }
                self.timers.insert(key, Timer { due, queued: due });
                self.queue.insert((due, key));
            }
        }
        self.update_first();
    }

    /// Stops a timer, if it runs.
    pub fn cancel(&mut self, key: Addr) {
        if let Some(timer) = self.timers.remove(key) {
            self.queue.remove(&(timer.queued, key));
            self.update_first();
        }
    }

    /// When the first timer fires.
    pub fn deadline(&self) -> Option<Instant> {
        self.first.map(|(due, _)| due)
    }

    /// Stops and returns the first timer that is due. Ties go to the lower key.
    pub fn pop_due(&mut self, now: Instant) -> Option<Addr> {
        let (_, key) = self.first.filter(|(due, _)| *due <= now)?;
        self.cancel(key);
        Some(key)
    }

    fn update_first(&mut self) {
        while let Some(&(_, key)) = self.queue.first()
            && let Some(timer) = self.timers.get_mut(key).filter(|timer| timer.queued < timer.due)
        {
            timer.queued = timer.due;
            self.queue.pop_first();
            self.queue.insert((timer.due, key));
        }
        self.first = self.queue.first().copied();
    }
}

/// Without the queue, so that timers which act alike look alike to the exhaustive search.
impl fmt::Debug for AddrTimers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.timers.iter().map(|(key, timer)| (key, timer.due))).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rng;
    use crate::parts::Timers;

    #[test]
    fn answers_as_plain_timers_do() {
        let (mut lazy, mut plain, mut rng) =
            (AddrTimers::default(), Timers::default(), Rng::new(1));
        for _ in 0..10_000 {
            let (key, time) = (Addr(rng.bits() as u32 % 8), Instant::from_nanos(rng.bits() % 20));
            match rng.bits() % 6 {
                0 => {
                    lazy.cancel(key);
                    plain.cancel(key);
                }
                1 => assert_eq!(lazy.pop_due(time), plain.pop_due(time)),
                _ => {
                    lazy.set(key, time);
                    plain.set(key, time);
                }
            }
            assert_eq!(lazy.deadline(), plain.deadline());
        }
    }
}
