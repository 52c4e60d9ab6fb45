//! Finds or builds what `make install` installs: the ns-3 module, the C library and their headers.

use std::num::NonZero;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

use anyhow::Result;

use super::cache::{self, Entry};
use super::{sources, tool};

/// What chooses the compiler and the installation of ns-3.
const VARIABLES: [&str; 2] = ["CMAKE_PREFIX_PATH", "CXX"];

/// The prefix that this binary is installed in, or else one in the cache, which is built once.
pub fn prefix() -> Result<PathBuf> {
    if let Some(prefix) = installed() {
        return Ok(prefix);
    }
    let choices = VARIABLES.map(|name| env::var_os(name).unwrap_or_default().into_vec());
    let key = cache::key(choices.into_iter().chain([sources::key().into_bytes()]));
    let entry = Entry::lock("libraries", &key)?;
    entry.get_or_fill(|prefix| {
        let place = entry.path().display();
        eprintln!("manet: building the ns-3 module in {place}, which takes a few minutes, once");
        build(".", &entry.scratch("build")?, prefix)
    })
}

/// The prefix of `make install`, if this binary is in one.
pub fn installed() -> Option<PathBuf> {
    let program = env::current_exe().ok()?;
    let prefix = program.parent()?.parent()?;
    prefix.join("share/rust-manet/script-compile").exists().then(|| prefix.into())
}

/// Builds the CMake project in the sources' folder `project`, and installs it.
pub fn build(project: &str, folder: &Path, prefix: &Path) -> Result<()> {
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
