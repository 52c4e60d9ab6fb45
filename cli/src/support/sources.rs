//! The project's sources, which `build.rs` has put into this binary.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::cache::{self, Entry};

/// Each path in the checkout, and its content.
pub const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

/// The name and the text of each file that lies in `folder` and has this ending.
pub fn texts(
    folder: &'static str,
    ending: &'static str,
) -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().filter_map(move |(path, content)| {
        Some((path.strip_prefix(folder)?.strip_suffix(ending)?, str::from_utf8(content).ok()?))
    })
}

/// Changes whenever a source does.
pub fn key() -> String {
    cache::key(FILES.iter().flat_map(|&(name, content)| [name.as_bytes(), content]))
}

/// A folder laid out like the checkout, without its tests, manual and this command.
/// It is shared, so build elsewhere.
pub fn unpack() -> Result<PathBuf> {
    Entry::lock("sources", &key())?.get_or_fill(|folder| {
        for (name, content) in FILES {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder))
                .and_then(|()| fs::write(&path, content))
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(())
    })
}
