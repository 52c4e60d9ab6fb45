//! The form of the fuzzer's inputs, which the targets read and the seeds are written in.
//!
//! An input is a list of chunks with a mark between them. As no chunk states its length, a mutation
//! that inserts or removes bytes changes one message and leaves the rest in place.

mod opening;
pub mod recording;
mod step;

pub use opening::{Opening, parameter};
pub use step::{Kind, Step};

const MARK: [u8; 2] = [0xf5, 0x9c];

/// The chunks of an input. There is at least one.
pub fn chunks(input: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(input);
    std::iter::from_fn(move || {
        let bytes = rest?;
        let end = bytes.windows(MARK.len()).position(|pair| pair == MARK);
        rest = end.map(|end| &bytes[end + MARK.len()..]);
        Some(&bytes[..end.unwrap_or(bytes.len())])
    })
}

/// The input that has these chunks.
pub fn join(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunks.join(&MARK[..])
}

/// An input as a node's start and the steps of its life.
pub fn script(input: &[u8]) -> (Opening, impl Iterator<Item = Step<'_>>) {
    let mut chunks = chunks(input);
    (Opening::parse(chunks.next().unwrap_or_default()), chunks.map(Step::parse))
}

/// The first `N` bytes, padded with zeros, and the rest.
fn head<const N: usize>(chunk: &[u8]) -> ([u8; N], &[u8]) {
    let (first, rest) = chunk.split_at(chunk.len().min(N));
    let mut head = [0; N];
    head[..first.len()].copy_from_slice(first);
    (head, rest)
}
