//! The project's sources, which `build.rs` has put into this binary.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::cache::{self, Entry};

/// Each path in the checkout, and its content.
pub const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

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
