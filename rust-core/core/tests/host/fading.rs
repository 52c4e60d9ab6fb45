//! Telling which links fade out now and then.

use manet_core::parts::{Radio, Signal};

/// The weakest frame that the radio has received, in dBm.
const LIMIT: f32 = -90.0;

fn radio() -> Radio {
    let mut radio = Radio::default();
    radio.measure(&mut None, LIMIT);
    radio
}

/// A link whose frames lie by turns `swing` dB below and above `level`.
fn link(radio: &mut Radio, level: f32, swing: f32) -> Signal {
    let mut link = None;
    for dbm in [level - swing, level + swing].repeat(100) {
        radio.measure(&mut link, dbm);
    }
    link.unwrap()
}

#[test]
fn steady_link_is_not_weak_even_at_the_limit() {
    for swing in [0.0, 0.1] {
        let mut radio = radio();
        let longest = link(&mut radio, LIMIT, swing);
        assert!(!radio.is_weak(longest), "swing {swing}");
    }
}

#[test]
fn link_is_weak_only_if_the_channels_fades_reach_the_limit() {
    for (margin, swing, weak) in [(5.0, 0.5, false), (5.0, 3.0, true), (20.0, 3.0, false)] {
        let mut radio = radio();
        let link = link(&mut radio, LIMIT + margin, swing);
        assert_eq!(radio.is_weak(link), weak, "margin {margin}, swing {swing}");
        assert_eq!(radio.headroom(link) < 0.0, weak, "margin {margin}, swing {swing}");
    }
}

#[test]
fn steady_link_has_all_of_its_margin_to_spare() {
    let mut radio = radio();
    let link = link(&mut radio, LIMIT + 12.0, 0.0);
    assert_eq!(radio.headroom(link), 12.0);
}

#[test]
fn one_weak_frame_takes_the_headroom_and_does_not_make_the_link_weak() {
    let mut radio = radio();
    let mut link = Some(link(&mut radio, LIMIT + 20.0, 0.0));
    radio.measure(&mut link, LIMIT + 1.0);
    assert_eq!((radio.headroom(link.unwrap()), radio.is_weak(link.unwrap())), (1.0, false));
}

#[test]
fn link_that_sinks_towards_the_limit_turns_weak() {
    let mut radio = radio();
    let mut link = Some(link(&mut radio, LIMIT + 20.0, 3.0));
    for dbm in [LIMIT, LIMIT + 6.0].repeat(10) {
        radio.measure(&mut link, dbm);
    }
    assert!(radio.is_weak(link.unwrap()));
}
