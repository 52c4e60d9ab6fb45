//! Ends a run whose simulated time has come to a stand. It counts CPU time, so a busy machine or a
//! suspended process does not alarm it, and it interrupts a protocol that never returns.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use std::{process, thread};

use manet_scenario::Scenario;
use rustix::time::{ClockId, clock_gettime};

/// It watches while it exists.
pub struct StallAlarm(Arc<AtomicBool>);

impl StallAlarm {
    pub fn start(scenario: &Scenario) -> Self {
        let packets = f64::from(scenario.flows) * scenario.rate;
        let patience = 2.0 + f64::from(scenario.nodes) / 10.0 + packets / 1e5;
        let has_moved = Arc::new(AtomicBool::new(true));
        let watched = Arc::downgrade(&has_moved);
        thread::spawn(move || {
            let mut since = cpu_time();
            while let Some(has_moved) = watched.upgrade().map(|flag| flag.swap(false, Relaxed)) {
                if has_moved {
                    since = cpu_time();
                } else if (cpu_time() - since).as_secs_f64() > patience {
                    eprintln!(
                        "Simulated time stands still, so the run would never end. An interval may \
                         be zero or nearly so, or a protocol may be in a loop."
                    );
                    process::exit(1);
                }
                thread::sleep(Duration::from_millis(250));
            }
        });
        Self(has_moved)
    }

    pub fn note_progress(&self) {
        self.0.store(true, Relaxed);
    }
}

/// That of this process.
pub fn cpu_time() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().unwrap_or_default()
}
