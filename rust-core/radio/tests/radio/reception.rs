//! Sensing, interference and capture.

use manet_radio::Radio;

use crate::bench::Bench;

/// What station 0 gets of a frame at -70 dBm, if hidden senders at these powers begin `later` µs after it.
fn received(radio: Radio, interferers: &[f64], later: u64) -> Vec<u32> {
    let powers = (1..).zip([&[-70.0], interferers].concat());
    let links = Vec::from_iter(powers.map(|(station, dbm)| (0, station, dbm)));
    let mut bench = Bench::new(radio, &links);
    bench.send(1000, 1, None, 972, 1);
    (2..=links.len() as u32)
        .for_each(|station| bench.send(1000 + later, station, None, 500, station));
    bench.finish().received(0)
}

#[test]
fn later_frame_destroys_an_earlier_one_only_if_it_is_strong_enough_and_never_arrives_itself() {
    assert_eq!(received(Radio::default(), &[-74.0], 1000), [1]);
    assert_eq!(received(Radio::default(), &[-68.0], 1000), []);
    assert_eq!(received(Radio::default(), &[-40.0], 1000), []);
}

#[test]
fn interference_is_summed() {
    assert_eq!(received(Radio::default(), &[-74.0; 4], 1000), []);
}

#[test]
fn of_frames_that_start_together_one_arrives_if_it_is_4_db_stronger() {
    assert_eq!(received(Radio::default(), &[-73.0], 0), []);
    assert_eq!(received(Radio::default(), &[-65.0], 0), [2]);
}

#[test]
fn faster_rate_bears_less_interference() {
    assert_eq!(received(Radio::default().bitrate(11.0).unwrap(), &[-74.0], 300), []);
}

#[test]
fn by_ns2s_rules_a_frame_survives_a_later_one_that_is_10_db_weaker() {
    let radio = Radio::default().as_in_ns2(-75.0);
    assert_eq!(received(radio.clone(), &[-80.2], 1000), [1]);
    assert_eq!(received(radio, &[-79.8], 1000), []);
}

#[test]
fn stations_that_send_together_hear_nothing_of_each_other() {
    let mut bench = Bench::new(Radio::default(), &[(0, 1, -40.0)]);
    bench.send(1000, 0, None, 100, 1);
    bench.send(1003, 1, None, 972, 2);
    let bench = bench.finish();
    assert_eq!((bench.received(0), bench.received(1)), (vec![], vec![]));
}

#[test]
fn signals_that_are_too_weak_alone_are_sensed_together() {
    for (senders, defers) in [(1, false), (2, true)] {
        let mut bench = Bench::new(Radio::default(), &[(0, 1, -84.0), (0, 2, -84.0)]);
        (1..=senders).for_each(|station| bench.send(1000, station, None, 972, station));
        bench.send(2000, 0, None, 100, 0);
        assert_eq!(bench.finish().starts(0)[0] > 1050 + 4192, defers);
    }
}

#[test]
fn station_that_has_lost_a_frame_waits_an_eifs() {
    let mut bench = Bench::new(Radio::default(), &[(0, 1, -70.0), (0, 2, -60.0)]);
    bench.send(1000, 1, None, 972, 1);
    bench.send(2000, 2, None, 100, 2);
    bench.send(1050 + 4192 + 1, 0, None, 100, 0);
    assert_eq!(bench.finish().starts(0), [1050 + 4192 + 364]);
}
