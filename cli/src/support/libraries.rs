//! Finds or builds what `make install` and `make install-ns2` install.

use std::num::NonZero;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

use anyhow::Result;

use super::cache::{self, Entry};
use super::{sources, tool};

/// One of the CMake projects in the sources.
pub struct Project {
    /// What users are told is being built.
    pub name: &'static str,
    /// Its folder in the sources.
    pub folder: &'static str,
    /// Its kind of entry in the cache.
    pub kind: &'static str,
    /// A file that it installs, below the prefix.
    pub landmark: &'static str,
    /// What chooses the compiler and the simulator's installation.
    pub variables: &'static [&'static str],
    /// Asked before the build, so that nobody waits for it in vain.
    pub check: fn() -> Result<()>,
}

/// The ns-3 module, the C library and their headers.
pub const NS3: Project = Project {
    name: "the ns-3 module",
    folder: ".",
    kind: "libraries",
    landmark: "share/rust-manet/script-compile",
    variables: &["CMAKE_PREFIX_PATH", "CXX"],
    check: || Ok(()),
};

impl Project {
    /// The prefix that it and this binary are installed in, or else one in the cache, which is built
    /// once.
    pub fn prefix(&self) -> Result<PathBuf> {
        if let Some(prefix) = self.installed() {
            return Ok(prefix);
        }
        let choices =
            self.variables.iter().map(|name| env::var_os(name).unwrap_or_default().into_vec());
        let key = cache::key(choices.chain([sources::key().into_bytes()]));
        let entry = Entry::lock(self.kind, &key)?;
        entry.get_or_fill(|prefix| {
            (self.check)()?;
            let (name, place) = (self.name, entry.path().display());
            eprintln!("manet: building {name} in {place}, which takes a few minutes, once");
            build(self.folder, &entry.scratch("build")?, prefix)
        })
    }

    fn installed(&self) -> Option<PathBuf> {
        let program = env::current_exe().ok()?;
        let prefix = program.parent()?.parent()?;
        prefix.join(self.landmark).exists().then(|| prefix.into())
    }
}

/// Builds the CMake project in the sources' folder `project`, and installs it.
fn build(project: &str, folder: &Path, prefix: &Path) -> Result<()> {
    let jobs = thread::available_parallelism().map_or(1, NonZero::get).to_string();
    let sources = sources::unpack()?.join(project);
    let cmake = || {
        let mut command = Command::new("cmake");
        // These would send a part of the build elsewhere.
        command.current_dir(folder).env_remove("CARGO_TARGET_DIR").env_remove("DESTDIR");
        command
    };
    tool::run_quietly(cmake().args(["-DMANET_LIBRARIES_ONLY=ON", "-B", ".", "-S"]).arg(sources))?;
    tool::run_quietly(cmake().args(["--build", ".", "--parallel", &jobs]))?;
    tool::run_quietly(cmake().args(["--install", ".", "--prefix"]).arg(prefix))?;
    Ok(fs::remove_dir_all(folder)?)
}
