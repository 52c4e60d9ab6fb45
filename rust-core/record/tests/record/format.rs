//! The files in `format-1` were written by release 0.1.0, and must never be written again.

use manet_core::{Input, Instant, secs};
use manet_protocols::REGISTRY;
use manet_record::{Ending, Replay};

use crate::parrot::*;

const SAMPLE: &[u8] = include_bytes!("format-1/parrot.rec");

#[test]
fn every_kind_of_input_and_action_reads_as_it_was_written() {
    let mut replay = Replay::new(SAMPLE, &[PARROT]).unwrap();
    assert_eq!(replay.start().settings, [("Ttl".into(), "9".into())]);
    for (second, input) in (0..).zip(inputs()) {
        let step = replay.step().unwrap().unwrap();
        assert_eq!((step.now, step.input), (Instant::ZERO + secs(second), input));
        assert_eq!(step.recorded.as_ref(), Some(&step.replayed));
    }
    assert_eq!(replay.run().unwrap(), Ending::Whole);
}

/// ORP may have changed since, so its outputs are not compared.
#[test]
fn a_recording_from_ns_3_opens_whole() {
    let mut replay = Replay::new(&include_bytes!("format-1/orp.rec")[..], REGISTRY).unwrap();
    let mut arrivals = 0;
    while let Some(step) = replay.step().unwrap() {
        assert!(!step.recorded.unwrap().refused && !step.replayed.refused);
        arrivals += u32::from(matches!(step.input, Input::Control(_) | Input::Data(..)));
    }
    assert_eq!(replay.ending(), Some(Ending::Whole));
    assert!(arrivals > 20, "{arrivals}");
}

#[test]
fn a_newer_format_is_refused_by_its_number() {
    let newer = [&SAMPLE[..8], &[0x7f, 0], &SAMPLE[10..]].concat();
    let error = Replay::new(&newer[..], &[PARROT]).err().unwrap();
    assert!(error.to_string().starts_with("it has format 32512,"), "{error}");
}
