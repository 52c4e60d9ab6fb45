//! Builds an ns-3 script with the header that substitutes its routing helpers, and runs it.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::program::{Outcome, Program};
use super::{Arguments, Routing, hand_over};
use crate::support::libraries;

pub const EXTENSIONS: [&str; 3] = ["cc", "cpp", "cxx"];

/// As in ns-3's default profile. Without the first, `NS_LOG_UNCOND` prints nothing.
const DEFINITIONS: [&str; 2] = ["-DNS3_LOG_ENABLE", "-DNS3_ASSERT_ENABLE"];

pub fn run(arguments: &Arguments, routing: &Routing) -> Result<ExitCode> {
    let sources = sources(&arguments.script)?;
    let binary = match describe(sources, &libraries::NS3.prefix()?)?.build()? {
        Outcome::Built(binary) => binary,
        Outcome::Refused(code) => return Ok(code),
    };
    let stop = arguments.stop.map(|time| format!("{}ns", time.as_nanos()));
    hand_over(
        arguments,
        routing,
        Command::new(binary)
            .env("MANET_ROUTING", routing.name)
            .env("MANET_STOP", stop.unwrap_or_default())
            .env("MANET_STATS", if arguments.stats { "1" } else { "" }),
    )
}

fn sources(script: &Path) -> Result<Vec<PathBuf>> {
    let script = std::path::absolute(script)?;
    if !script.is_dir() {
        return Ok(vec![script]);
    }
    let mut files = fs::read_dir(&script)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>())
        .with_context(|| format!("cannot read {}", script.display()))?;
    files.retain(|file| EXTENSIONS.iter().any(|known| file.extension() == Some(known.as_ref())));
    files.sort();
    ensure!(!files.is_empty(), "{} holds no .cc file", script.display());
    Ok(files)
}

fn describe(sources: Vec<PathBuf>, prefix: &Path) -> Result<Program> {
    let (include, lib) = (prefix.join("include"), prefix.join("lib"));
    let library = lib.join("libns3-rust-manet.so");

    let mut compile = recipe(prefix, "script-compile")?;
    ensure!(!compile.is_empty(), "the installation in {} names no compiler", prefix.display());
    let compiler = compile.remove(0);
    compile.push("-O1".into());
    compile.extend(DEFINITIONS.map(OsString::from));
    let header = include.join("ns3/rust-manet-substitute.h");
    compile.extend(["-I".into(), include.into(), "-include".into(), header.into()]);
    compile.extend(flags("CXXFLAGS"));

    let mut link = recipe(prefix, "script-link")?;
    link.extend(["-Xlinker", "-rpath", "-Xlinker"].map(OsString::from));
    link.extend([lib.into(), library.clone().into()]);
    link.extend(flags("CXXFLAGS").into_iter().chain(flags("LDFLAGS")));
    Ok(Program { compiler, sources, compile, link, library })
}

/// The arguments that CMake wrote for the ns-3 which it found.
fn recipe(prefix: &Path, name: &str) -> Result<Vec<OsString>> {
    let path = prefix.join("share/rust-manet").join(name);
    let text = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(split(&text, |&byte| byte == b'\n'))
}

fn flags(variable: &str) -> Vec<OsString> {
    split(env::var_os(variable).unwrap_or_default().as_bytes(), u8::is_ascii_whitespace)
}

fn split(text: &[u8], separator: fn(&u8) -> bool) -> Vec<OsString> {
    let words = text.split(separator).filter(|word| !word.is_empty());
    words.map(|word| OsStr::from_bytes(word).into()).collect()
}
