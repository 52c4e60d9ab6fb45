//! Text as people save it and mistype it.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Error, Result, ensure};
use manet_core::Instant;
use manet_core::params::Value;
use unicode_normalization::UnicodeNormalization;

/// Reads a file of at most so many megabytes, in UTF-8, UTF-16 or UTF-32, and ends its lines with
/// `\n`. Bytes of another encoding become U+FFFD, which is harmless in a comment.
pub fn read(path: &Path, megabytes: u64) -> Result<String> {
    let (name, limit) = (path.display(), megabytes << 20);
    let mut bytes = Vec::new();
    let size = File::open(path)
        .and_then(|file| match file.metadata()?.len() {
            size if size > limit => Ok(size),
            _ => file.take(limit + 1).read_to_end(&mut bytes).map(|size| size as u64),
        })
        .with_context(|| format!("cannot read {name}"))?;
    ensure!(size <= limit, "{name} is larger than {megabytes} MB, the limit for such a file");
    let text = decode(&bytes).replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "");
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    ensure!(!text.contains('\0'), "{name} is not a text file");
    Ok(text.into())
}

/// Without a byte-order mark, the zeros of a first ASCII character tell the encodings apart.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |read: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(read)))
    };
    let utf32 = |read: fn([u8; 4]) -> u32| {
        let codes = bytes.as_chunks().0.iter().copied().map(read);
        codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into(),
    }
}

/// The likely mend for a word that is none of `known`: the closest, or else the whole list.
pub fn suggest(word: &str, known: &[impl AsRef<str>]) -> String {
    let known = Vec::from_iter(known.iter().map(AsRef::as_ref));
    let likeness = |name: &str| strsim::jaro_winkler(&word.to_lowercase(), &name.to_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(closest) if likeness(closest) > 0.8 => format!("did you mean {closest}?"),
        _ => format!("choose from {}", known.join(", ")),
    }
}

/// One spelling for all that Unicode holds to be the same text, such as `é` and `e` with an accent.
pub fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// Reads the value of a flag.
pub fn time(text: &str) -> Result<Duration, &'static str> {
    Duration::from_text(text.trim()).ok_or("it must be a time with a unit, such as 30s or 500ms")
}

/// A time as people and JSON take it.
pub fn seconds(at: Instant) -> f64 {
    at.as_nanos() as f64 / 1e9
}

/// Whether a character could move a terminal's cursor, start a sequence or reorder a line.
pub fn is_command(character: char) -> bool {
    let layout = matches!(
        character,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
    );
    layout || character.is_control()
}

/// Somebody else's text as one line that a terminal only shows.
pub fn printable(text: &str) -> String {
    let show = |c: char| if is_command(c) { c.escape_default().to_string() } else { c.into() };
    text.chars().map(show).collect()
}

/// Prints a command's result. A reader that has had enough is no error.
pub fn print(text: &str) -> Result<ExitCode> {
    match io::stdout().write_all(text.as_bytes()).map_err(Error::from) {
        Err(error) if !reader_has_left(&error) => Err(error),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// Whether this is what comes of printing to a pipe that has been closed, as `head` does.
pub fn reader_has_left(error: &Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
