//! Embeds the sources that the libraries are built from, as `cargo install` keeps only the binary.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Of this crate, cargo needs only the manifest to load the workspace.
const ROOTS: &[&str] = &[
    "CMakeLists.txt",
    "Cargo.lock",
    "Cargo.toml",
    "LICENSE-GPL-2.0",
    "LICENSE-MIT",
    "LICENSE.md",
    "bindings",
    "cli/Cargo.toml",
    "cmake",
    "examples",
    "ffi",
    "ns3-module",
    "rust-core",
    "scripts/debian-source",
    "studies",
    "wireshark",
    "wscript-glue",
];

/// An edit in these folders changes no library, so it should not rebuild this crate.
const UNUSED: &[&str] = &["__pycache__", "build", "doc", "target", "test", "tests"];

fn main() -> io::Result<()> {
    let folder = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    let workspace = folder("CARGO_MANIFEST_DIR").join("..");
    let mut files = Vec::new();
    for root in ROOTS {
        collect(&workspace, root, &mut files)?;
    }
    files.sort();
    let mut code = String::from("&[\n");
    for file in files {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/../\", {file:?})");
        writeln!(code, "({file:?}, include_bytes!({path})),").expect("a string takes any text");
    }
    fs::write(folder("OUT_DIR").join("sources.rs"), code + "]\n")
}

/// Adds the files at `name`, and returns whether nothing below it is left out.
fn collect(workspace: &Path, name: &str, files: &mut Vec<String>) -> io::Result<bool> {
    let path = workspace.join(name);
    let mut whole = true;
    if path.is_dir() {
        for entry in fs::read_dir(&path)? {
            let entry = entry?.file_name().to_string_lossy().into_owned();
            let used = !entry.starts_with('.') && !UNUSED.contains(&entry.as_str());
            whole &= used && collect(workspace, &format!("{name}/{entry}"), files)?;
        }
    } else if path.exists() {
        files.push(name.into());
    }
    // Cargo watches everything below a folder, which is also how it learns of a new file.
    if whole {
        println!("cargo::rerun-if-changed=../{name}");
    }
    Ok(whole)
}
