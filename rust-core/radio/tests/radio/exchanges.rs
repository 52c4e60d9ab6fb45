//! Timing, retries, RTS and the queue. At 2 Mbit/s, a frame of 972 bytes takes 4,192 µs.

use manet_core::{Duration, millis};
use manet_core::{Extension, IfaceId, Input};
use manet_radio::{Loss, Radio, Report, dbm};

use crate::bench::{Bench, at};

const PAIR: &[(u32, u32, f64)] = &[(0, 1, -70.0)];
const CHAIN: &[(u32, u32, f64)] = &[(0, 1, -70.0), (1, 2, -70.0)];
const NOBODY: Option<u32> = Some(9);

#[test]
fn frame_on_an_idle_medium_waits_a_difs_and_its_acknowledgment_a_sifs() {
    let mut bench = Bench::new(Radio::default(), PAIR);
    bench.send(1000, 0, Some(1), 972, 7);
    let bench = bench.finish();
    assert_eq!((bench.starts(0), bench.starts(1)), (vec![1050], vec![1050 + 4192 + 10]));
    assert_eq!((bench.received(1), bench.losses()), (vec![7], vec![]));
}

#[test]
fn rts_cts_data_and_acknowledgment_are_a_sifs_apart() {
    let mut bench = Bench::new(Radio::default().rts(true), PAIR);
    bench.send(1000, 0, Some(1), 972, 7);
    let bench = bench.finish();
    let (cts, data) = (1050 + 272 + 10, 1050 + 272 + 10 + 248 + 10);
    assert_eq!((bench.starts(0), bench.starts(1)), (vec![1050, data], vec![cts, data + 4202]));
}

#[test]
fn broadcast_has_no_rts_no_answer_and_no_retry() {
    let mut bench = Bench::new(Radio::default().rts(true), CHAIN);
    bench.send(1000, 1, None, 972, 7);
    let bench = bench.finish();
    assert_eq!([0, 1, 2].map(|station| bench.starts(station).len()), [0, 1, 0]);
    assert_eq!([0, 2].map(|station| bench.received(station)), [[7], [7]]);
}

#[test]
fn unanswered_frame_gets_seven_tries_with_a_window_that_doubles_up_to_1023() {
    let mut bench = Bench::new(Radio::default(), PAIR);
    (0..300).for_each(|frame| bench.send(200_000 * frame + 1000, 0, NOBODY, 972, 7));
    let starts = bench.finish().starts(0);
    assert_eq!((starts.len(), bench.losses()), (7 * 300, vec![(7, Loss::Unanswered); 300]));
    for (retry, window) in [63, 127, 255, 511, 1023, 1023].into_iter().enumerate() {
        let slots = |tries: &[u64]| (tries[retry + 1] - tries[retry] - 4192 - 222 - 50) / 20;
        let most = starts.chunks(7).map(slots).max().unwrap();
        assert!((window * 9 / 10..=window).contains(&most), "retry {retry}: {most}");
    }
}

#[test]
fn retry_after_a_lost_acknowledgment_is_not_passed_on_again() {
    let mut bench = Bench::new(Radio::default(), &[(0, 1, -80.0), (0, 2, -40.0)]);
    bench.send(1000, 0, Some(1), 972, 7);
    // Station 2 starts in the same instant, and is still sending when the acknowledgment comes.
    bench.send(1000, 2, None, 1500, 8);
    let bench = bench.finish();
    assert_eq!((bench.starts(0).len(), bench.starts(1).len()), (2, 2));
    assert_eq!((bench.received(1), bench.losses()), (vec![7], vec![]));
}

#[test]
fn frames_behind_an_unanswered_one_are_taken_back_untried_if_that_is_asked_for() {
    for (reclaims, tries) in [(true, 7 + 1), (false, 7 + 1 + 7)] {
        let mut bench = Bench::new(Radio::default().reclaims(reclaims), PAIR);
        (1..).zip([NOBODY, Some(1), NOBODY]).for_each(|(n, to)| bench.send(1000, 0, to, 100, n));
        let bench = bench.finish();
        assert_eq!(bench.losses(), [(1, Loss::Unanswered), (3, Loss::Unanswered)]);
        assert_eq!((bench.starts(0).len(), bench.received(1)), (tries, vec![2]));
    }
}

#[test]
fn queue_refuses_frames_when_full_and_drops_those_that_wait_too_long() {
    let mut bench = Bench::new(Radio::default().queue(4, millis(7)), PAIR);
    (1..=5).for_each(|label| bench.send(1000, 0, Some(1), 972, label));
    assert_eq!(bench.finish().received(1), [1, 2]);
    assert_eq!(bench.losses(), [(5, Loss::Overflow), (3, Loss::Expired), (4, Loss::Expired)]);
}

#[test]
fn dead_link_shows_although_no_frame_lives_for_all_its_tries() {
    let mut bench = Bench::new(Radio::default().queue(500, millis(10)), PAIR);
    (0..100).for_each(|frame| bench.send(1000 + 5000 * frame, 0, NOBODY, 972, 7));
    assert!(bench.finish().losses().contains(&(7, Loss::Unanswered)));
}

#[test]
fn cts_keeps_a_hidden_station_silent_until_the_acknowledgment_is_over() {
    let mut bench = Bench::new(Radio::default().rts(true), CHAIN);
    bench.send(1000, 0, Some(1), 972, 7);
    bench.send(2000, 2, None, 100, 8);
    let bench = bench.finish();
    assert!(bench.starts(2)[0] >= bench.starts(1)[1] + 248 + 50);
    assert_eq!(bench.received(1), [7, 8]);
}

#[test]
fn station_under_a_nav_sends_no_cts() {
    let links = [CHAIN, &[(2, 3, -70.0)]].concat();
    let mut bench = Bench::new(Radio::default().rts(true), &links);
    bench.send(1000, 0, Some(1), 972, 7);
    bench.send(2000, 3, Some(2), 100, 8);
    let bench = bench.finish();
    assert!(bench.starts(3)[0] == 2050 && bench.starts(2)[0] > bench.starts(1)[1]);
}

#[test]
fn nav_of_an_rts_that_nothing_follows_is_taken_back_but_not_in_ns2() {
    let radio = Radio::default().rts(true).retry_limits(1, 1).queue(50, Duration::MAX);
    for (radio, is_taken_back) in [(radio.clone(), true), (radio.as_in_ns2(-80.0), false)] {
        let mut bench = Bench::new(radio, PAIR);
        bench.send(1000, 0, NOBODY, 972, 7);
        bench.send(2100, 1, None, 100, 8);
        assert_eq!(bench.finish().starts(1)[0] < 4000, is_taken_back);
    }
}

#[test]
fn only_a_station_that_overhears_reports_the_frames_of_others() {
    let mut bench = Bench::new(Radio::default(), &[(0, 1, -70.0), (0, 2, -70.0), (0, 3, -70.0)]);
    bench.wifi.overhear(2, true);
    bench.send(1000, 0, Some(1), 100, 7);
    let bench = bench.finish();
    assert_eq!([2, 3].map(|station| bench.received(station).len()), [1, 0]);
}

#[test]
fn reset_returns_the_queue_and_cuts_the_frame_on_the_air() {
    let mut bench = Bench::new(Radio::default(), PAIR);
    (1..=2).for_each(|label| bench.send(1000, 0, Some(1), 972, label));
    bench.run_until(at(2000));
    assert_eq!(bench.wifi.reset(0), [1, 2]);
    bench.send(9000, 0, Some(1), 972, 3);
    assert_eq!(bench.finish().received(1), [3]);
}

#[test]
fn sender_is_told_the_effort_of_a_frame_and_each_station_how_busy_it_was() {
    let mut bench = Bench::new(Radio::default(), &[(0, 1, -70.0), (1, 2, -70.0)]);
    (0..2).for_each(|label| bench.send(1000, 0, Some(1), 972, label));
    let effort = bench.finish().log.iter().find_map(|(_, report)| match report {
        Report::Acknowledged { station: 0, to: 1, payload: 0, effort } => Some(*effort),
        _ => None,
    });
    let effort = effort.unwrap();
    assert_eq!((effort.tries, effort.mbps, effort.queued), (1, 2.0, 1));
    assert_eq!((effort.delay.as_micros(), dbm(effort.mw).round()), (50 + 4192 + 10 + 248, -70.0));
    let mut busy = |station| match bench.wifi.survey(at(500_000), station, IfaceId(0)) {
        Input::Extension(Extension::ChannelLoad { busy, .. }) => (busy * 500.0).round(),
        other => panic!("{other:?}"),
    };
    assert_eq!([0, 1, 2, 0].map(&mut busy), [9.0, 9.0, 0.0, 0.0]);
}
