//! Files that are cut, damaged or cannot be written, and nodes that go wrong.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

use manet_core::{Actions, Control, Descriptor, Input, Instant, Interface, Setup, secs};
use manet_record::{Ending, Error, Folder, Recorder, Replay, Start};
use tempfile::TempDir;

use crate::parrot::*;

/// How it ends, and after how many inputs.
fn replay(bytes: &[u8]) -> Result<(Ending, u64), Error> {
    let mut replay = Replay::new(bytes, &[PARROT])?;
    Ok((replay.run()?, replay.steps()))
}

#[test]
fn a_recording_is_whole_while_its_node_still_runs() {
    assert_eq!(replay(&recording()).unwrap(), (Ending::Whole, inputs().len() as u64));
}

#[test]
fn a_file_cut_anywhere_replays_up_to_the_cut_and_says_so() {
    let bytes = recording();
    let mut reached = Vec::new();
    for length in 0..bytes.len() {
        match replay(&bytes[..length]) {
            Ok((ending, steps)) => {
                assert_eq!(ending, Ending::CutShort(length as u64));
                reached.push(steps);
            }
            Err(Error::NoStart(read)) => assert!(read == length as u64 && reached.is_empty()),
            Err(error) => panic!("at {length}: {error}"),
        }
    }
    reached.dedup();
    assert_eq!(reached, Vec::from_iter(0..=inputs().len() as u64));
}

#[test]
fn any_flipped_bit_is_an_error_and_allocates_little() {
    let bytes = recording();
    for bit in 0..bytes.len() * 8 {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let memory = allocation_counter::measure(|| match (bit / 8, replay(&damaged)) {
            (0..8, Err(Error::NotARecording)) | (8..10, Err(Error::Newer(_))) => {}
            (at, Err(Error::Damaged { offset, .. })) => assert!(offset <= at as u64),
            (at, outcome) => panic!("byte {at}: {outcome:?}"),
        });
        assert!(memory.bytes_max < 20_000, "{memory:?}");
    }
}

#[test]
fn a_lost_or_added_stretch_is_an_error() {
    let bytes = recording();
    for start in 10..bytes.len() - 200 {
        for length in 1..150 {
            let shorter = [&bytes[..start], &bytes[start + length..]].concat();
            assert!(matches!(replay(&shorter), Err(Error::Damaged { .. })), "{start} {length}");
        }
    }
    let error = replay(&[&bytes[..], b"\n"].concat()).unwrap_err();
    assert!(error.to_string().ends_with("it goes on after its end"), "{error}");
}

#[test]
fn a_huge_length_with_a_good_check_allocates_nothing() {
    for length in [1u32 << 24, u32::MAX].map(u32::to_be_bytes) {
        let forged =
            [&recording()[..10], &length, &crc32fast::hash(&length).to_be_bytes()].concat();
        let memory = allocation_counter::measure(|| assert!(replay(&forged).is_err()));
        assert!(memory.bytes_max < 1000, "{memory:?}");
    }
}

#[test]
fn a_changed_protocol_is_caught_at_its_first_other_output() {
    let bytes = recording();
    let mut replay = Replay::new(&bytes[..], &[Descriptor::of::<Parrot<1>>()]).unwrap();
    replay.run_until(Instant::ZERO + secs(1)).unwrap();
    let Err(Error::Differs(difference)) = replay.run() else { panic!("it is not caught") };
    assert_eq!((difference.number, difference.now), (3, Instant::ZERO + secs(2)));
    assert_eq!(difference.recorded, "sends to 10.0.0.2%2: hello (TTL 9)");
    assert_eq!(difference.replayed, "sends to 10.0.0.2%2: hello (TTL 10)");
    assert_eq!(replay.run().unwrap(), Ending::Whole);
}

#[test]
fn the_input_that_made_a_node_panic_is_in_its_recording() {
    let place = TempDir::new().unwrap();
    let folder = Folder::create(place.path()).unwrap();
    let (mut router, now) = (recorded(&folder), Instant::ZERO + secs(90));
    let mut feed = |input| router.handle(now, input, &mut Actions::new());
    feed(Input::InterfaceUp(Interface::new(HOP.iface, manet_core::Addr(1), 24))).unwrap();
    let fatal = Input::Control(Control::new(HOP, 1, false, b"die"));
    assert!(catch_unwind(AssertUnwindSafe(|| feed(fatal))).is_err());

    let mut replay = Replay::open(folder.file(0), &[PARROT]).unwrap();
    replay.run_until(Instant::ZERO + secs(89)).unwrap();
    replay.step().unwrap();
    assert_eq!(replay.peek().unwrap(), Some((now, fatal)));
    assert!(catch_unwind(AssertUnwindSafe(|| replay.run())).is_err());
}

#[test]
fn a_full_disk_is_reported_once_and_the_node_goes_on() {
    let (complaints, heard) = mpsc::channel();
    let (router, start) =
        (PARROT.build(&[], Setup::new(1)), Start::new(&PARROT, &[], Setup::new(1)));
    let mut disk = [0; 200];
    let complain = move |error: std::io::Error| complaints.send(error).unwrap();
    let mut node = Recorder::new(router.unwrap(), start, Cursor::new(&mut disk[..]), complain);
    let mut actions = Actions::new();
    for &input in &inputs()[1..] {
        manet_core::Router::handle(&mut node, Instant::ZERO, input, &mut actions).unwrap();
    }
    assert!(heard.try_iter().count() == 1 && actions.len() > 30);
    assert!(matches!(replay(&disk), Ok((Ending::CutShort(200), 1..))));
}

#[test]
fn older_recordings_are_renamed_and_not_overwritten() {
    let place = TempDir::new().unwrap();
    let folder = Folder::create(place.path().join("new/folder")).unwrap();
    std::fs::write(folder.file(0), "first").unwrap();
    (0..2).for_each(|_| drop(recorded(&folder)));
    let read = |name| std::fs::read(folder.file(0).with_file_name(name)).unwrap();
    assert_eq!(read("node-0.1.rec"), b"first");
    assert!(read("node-0.2.rec") == recording() && read("node-0.rec") == recording());
    let error = Folder::create(folder.file(0)).unwrap_err();
    assert!(error.to_string().ends_with("node-0.rec: it is a file, and must be a folder"));
}
