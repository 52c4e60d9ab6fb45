//! Any bytes as a recording: once as they are, and once with a sound frame around each chunk, which
//! gets them past the checksums to the decoder and to the protocol.

#![no_main]

use std::hint::black_box;

use manet_fuzz::{chunks, recording};
use manet_protocols::REGISTRY;
use manet_record::{Error, Replay};

const MAX_HEAP: u64 = 64 << 20;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for file in [input, &recording::frame(chunks(input))] {
        let heap = allocation_counter::measure(|| {
            black_box(replay(file).map_err(|error| error.to_string())).ok();
        });
        assert!(heap.bytes_max <= MAX_HEAP, "the replay took {} bytes", heap.bytes_max);
    }
});

/// As `manet replay --keep-going --at end` does.
fn replay(file: &[u8]) -> Result<(), Error> {
    let (mut replay, mut difference) = (Replay::new(file, REGISTRY)?, None);
    while let Some(step) = replay.step()? {
        difference = difference.or_else(|| step.check().err());
    }
    black_box((replay.router().tables(replay.now()), replay.router().counters()));
    difference.map_or(Ok(()), |difference| Err(difference.into()))
}
