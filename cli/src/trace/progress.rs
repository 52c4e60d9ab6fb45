//! Shows on standard error how far a long trace is: as a bar on a terminal, or else by a line now and
//! then.

use std::cell::{Cell, RefCell};
use std::io::{self, IsTerminal};
use std::time::{self, Duration};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use manet_core::{Instant, millis, secs};

/// A small network shows nothing unless it takes longer than this.
const QUICK: Duration = secs(3);
const BETWEEN_BARS: Duration = millis(100);
const BETWEEN_LINES: Duration = secs(5);
/// The clock is read once in so many steps of a network, as that takes as long as a short step.
const STEPS: u32 = 64;

pub struct Progress {
    start: time::Instant,
    pace: Cell<Pace>,
    steps: Cell<u32>,
    stage: Cell<Option<&'static str>>,
    /// The network's time at which the stage ends, as far as is known.
    end: Cell<Instant>,
    /// Dropping it takes it off the screen.
    bar: RefCell<Option<ProgressBar>>,
}

/// When the next report is due, and the gap to the one after.
#[derive(Clone, Copy)]
struct Pace {
    next: Duration,
    gap: Duration,
}

impl Pace {
    fn new(is_large: bool, is_terminal: bool) -> Self {
        let gap = if is_terminal { BETWEEN_BARS } else { BETWEEN_LINES };
        Self { next: if is_large { Duration::ZERO } else { QUICK }, gap }
    }

    /// The pace from here on, if a report is due.
    fn take(self, elapsed: Duration) -> Option<Self> {
        (self.next <= elapsed).then_some(Self { next: elapsed + self.gap, ..self })
    }
}

impl Progress {
    pub fn new(is_large: bool) -> Self {
        let pace = Cell::new(Pace::new(is_large, has_bar()));
        let (steps, stage, end, bar) = Default::default();
        Self { start: time::Instant::now(), pace, steps, stage, end, bar }
    }

    /// Starts a stage. One with no name is not shown.
    pub fn begin(&self, stage: Option<&'static str>) {
        self.stage.set(stage);
        self.bar.take();
    }

    /// The stage is now expected to end at this time of the network.
    pub fn aim(&self, end: Instant) {
        self.end.set(end);
    }

    /// The network is about to take a step.
    pub fn reach(&self, now: Instant) {
        if self.steps.replace((self.steps.get() + 1) % STEPS) == 0 {
            let seconds = |time: Instant| (time - Instant::ZERO).as_secs();
            self.report(seconds(now), seconds(self.end.get()), "simulated seconds");
        }
    }

    /// So many nodes are done.
    pub fn count(&self, done: usize, all: usize) {
        self.report(done as u64, all as u64, "nodes");
    }

    fn report(&self, done: u64, all: u64, unit: &str) {
        let Some(stage) = self.stage.get() else { return };
        let Some(pace) = self.pace.get().take(self.start.elapsed()) else { return };
        self.pace.set(pace);
        let text = format!("{stage}: {done} of {all} {unit}");
        if !has_bar() {
            return eprintln!("manet: {text}");
        }
        let mut bar = self.bar.borrow_mut();
        let bar = bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{wide_bar} {msg}").expect("it is well formed");
            ProgressBar::new(all).with_style(style).with_finish(ProgressFinish::AndClear)
        });
        bar.set_length(all);
        bar.set_position(done);
        bar.set_message(text);
    }
}

/// A dumb terminal cannot redraw one.
fn has_bar() -> bool {
    io::stderr().is_terminal() && !ProgressBar::no_length().is_hidden()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds of the first twelve in which a report comes.
    fn reports(mut pace: Pace) -> Vec<u64> {
        (0..12).filter(|&now| pace.take(secs(now)).map(|next| pace = next).is_some()).collect()
    }

    #[test]
    fn lines_are_rare_and_a_small_network_has_none_at_first() {
        assert_eq!(reports(Pace::new(true, false)), [0, 5, 10]);
        assert_eq!(reports(Pace::new(false, false)), [3, 8]);
        assert_eq!(reports(Pace::new(false, true)), Vec::from_iter(3..12));
    }
}
