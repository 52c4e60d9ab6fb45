//! Every protocol lives through a day of churn: its heap stays flat, its sequence numbers wrap, and
//! it delivers as well afterwards as before. `--nocapture` shows the figures.

#[path = "endurance/day.rs"]
mod day;
#[path = "endurance/plans.rs"]
mod plans;
#[path = "endurance/watch.rs"]
mod watch;

use std::env;

use manet_protocols::{REGISTRY, find};

use day::{Day, Hour};

/// By how much the heap of the last hours may exceed that of the first, and that of the middle ones.
const HEAP_GROWTH: (f64, f64) = (1.05, 1.03);
/// By how much the share of packets that arrive may fall: in the last hours, and in any one hour.
const DELIVERY_LOSS: (f64, f64) = (0.01, 0.05);

fn mean(hours: &[Hour], measure: fn(&Hour) -> f64) -> f64 {
    hours.iter().map(measure).sum::<f64>() / hours.len() as f64
}

fn assert_endures(name: &str) {
    let mut day = Day::new(*find(REGISTRY, name).unwrap(), plans::of(name));
    let days = env::var("MANET_ENDURANCE_DAYS").map_or(1, |days| days.parse().unwrap());
    let hours: Vec<Hour> = (0..24 * days).map(|hour| day.run_hour(hour)).collect();
    // Tables and buffers fill in the first hour.
    let [early, middle, late] = [1, hours.len() / 2, hours.len() - 4].map(|at| &hours[at..][..4]);
    let heap = [early, middle, late].map(|hours| mean(hours, |hour| hour.heap));
    let delivery = [early, late].map(|hours| mean(hours, Hour::delivery));
    let worst = hours.iter().map(Hour::delivery).fold(1.0, f64::min);
    let wraps: Vec<_> = day.wraps().collect();
    println!("{name}: heap {heap:.0?}, delivery {delivery:.4?}, worst {worst:.4}, wraps {wraps:?}");

    assert!(wraps.iter().all(|(_, count)| *count > 0), "a number did not wrap: {wraps:?}");
    assert!(heap[2] <= heap[0] * HEAP_GROWTH.0, "the heap grew: {hours:.0?}");
    assert!(heap[2] <= heap[1] * HEAP_GROWTH.1, "the heap still grows: {hours:.0?}");
    assert!(delivery[0] > 0.9, "too few packets arrive to compare: {hours:.0?}");
    assert!(delivery[1] >= delivery[0] - DELIVERY_LOSS.0, "delivery fell: {hours:.0?}");
    assert!(worst >= delivery[0] - DELIVERY_LOSS.1, "an hour was bad: {hours:.0?}");
}

macro_rules! days {
    ($($name:ident),+) => {
        $(
            #[test]
            #[ignore = "it simulates a day; make test-full runs it"]
            fn $name() {
                assert_endures(stringify!($name));
            }
        )+

        #[test]
        fn every_protocol_has_a_day() {
            let names: Vec<_> = REGISTRY.iter().map(|protocol| protocol.info.name).collect();
            assert_eq!(names, [$(stringify!($name)),+]);
        }
    };
}

days!(orp, aodv, olsr, dsdv, dsr, zrp, anthocnet, maodv, dv, beacon, flood);
