//! Which ns-3 a program is built with.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::launch::{self, Task};

/// The libraries of ns-3 and of our module that the loader gives a program.
pub fn libraries(program: &Path) -> Result<Vec<PathBuf>> {
    let mut ldd = Command::new("ldd");
    ldd.arg(program);
    let listing = launch::guarded(Task::Tool, ldd)?.output()?.stdout;
    let listing = String::from_utf8_lossy(&listing);
    let ns3 = listing.lines().filter(|line| line.trim_start().starts_with("libns3"));
    let path = |line: &str| Some(line.split_once(" => ")?.1.rsplit_once(" (")?.0.into());
    Ok(ns3.filter_map(path).collect())
}

/// From `libns3.44-core.so`, `libns3-dev-core.so` or Debian's `libns3-core.so.37`.
pub fn version(library: &Path) -> Option<String> {
    let (before, after) =
        library.file_name()?.to_str()?.strip_prefix("libns")?.split_once("-core")?;
    Some(after.rsplit_once(".so.").map_or(before.into(), |(_, minor)| format!("3.{minor}")))
}
