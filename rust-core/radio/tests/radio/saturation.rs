//! Senders that always have a frame.

use manet_core::Duration;
use manet_radio::{Radio, Standard};

use crate::bench::{Bench, at};

/// The Mbit/s of payload, in frames of 1,500 bytes, that station 0 gets from all others.
fn throughput(radio: Radio, links: &[(u32, u32, f64)], seconds: u64) -> f64 {
    let mut bench = Bench::new(radio.queue(2, Duration::MAX), links);
    bench.refill = Some(8 + 1500);
    for (_, sender, _) in links.iter().filter(|link| link.0 == 0) {
        bench.send(0, *sender, Some(0), 8 + 1500, 0);
    }
    bench.run_until(at(seconds * 1_000_000));
    bench.received(0).len() as f64 * 1500.0 * 8.0 / seconds as f64 / 1e6
}

/// Bianchi's model for 802.11b at 2 Mbit/s and no retry limit, as ns-3's wifi-bianchi example has it.
#[test]
fn throughput_is_within_2_percent_of_bianchis_model() {
    let model = [(5, 1.6228), (10, 1.5168), (20, 1.3972), (30, 1.3253), (40, 1.2687), (50, 1.2279)];
    for (senders, expected) in model {
        let pairs = (0..=senders).flat_map(|a| (a + 1..=senders).map(move |b| (a, b, -50.0)));
        let radio = Radio::default().retry_limits(u32::MAX, u32::MAX);
        let measured = throughput(radio, &Vec::from_iter(pairs), 300);
        println!("{senders} stations: {measured:.4} Mbit/s, and {expected} in the model");
        assert!((measured / expected - 1.0).abs() < 0.02, "{senders} stations: {measured}");
    }
}

#[test]
fn rts_saves_hidden_senders_from_each_other() {
    let hidden = [(0, 1, -70.0), (0, 2, -70.0)];
    let [plain, with_rts] =
        [false, true].map(|rts| throughput(Radio::default().rts(rts), &hidden, 20));
    assert!(with_rts > 1.5 && plain < 0.6 * with_rts, "{plain} and {with_rts}");
}

#[test]
fn minstrel_comes_near_the_best_fixed_rate_at_any_power() {
    for dbm in [-50.0, -75.0, -80.0] {
        let (radio, link) = (Radio::new(Standard::A), [(0, 1, dbm)]);
        let fixed =
            Standard::A.bitrates().into_iter().map(|rate| radio.clone().bitrate(rate).unwrap());
        let best = fixed.map(|radio| throughput(radio, &link, 1)).fold(0.0, f64::max);
        let chosen = throughput(radio, &link, 5);
        assert!(chosen > 0.8 * best, "at {dbm} dBm: {chosen} of {best}");
    }
}
