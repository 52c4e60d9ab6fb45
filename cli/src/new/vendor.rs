//! The copy of our crates that a new crate carries, so that it needs no registry release and no
//! checkout, and keeps building when `manet` is renewed.

use anyhow::{Context, Result};
use toml::{Table, Value};

use super::Files;
use crate::support::sources;

const CRATES: [&str; 6] = [
    "rust-core/core",
    "rust-core/host",
    "rust-core/radio",
    "rust-core/record",
    "rust-core/sim",
    "ffi/plugin",
];

pub fn files() -> Result<Files> {
    let all =
        Files::from_iter(sources::texts("", "").map(|(path, text)| (path.into(), text.into())));
    let is_wanted = |path: &str| {
        path == "LICENSE-MIT" || CRATES.iter().any(|name| path.starts_with(&format!("{name}/")))
    };
    let mut files = Files::new();
    for (path, text) in all.iter().filter(|(path, _)| is_wanted(path)) {
        let text = if path.ends_with("Cargo.toml") { without_tests(text)? } else { text.clone() };
        files.insert(format!("rust-manet/{path}"), text);
    }
    files.insert("rust-manet/Cargo.toml".into(), workspace(&all["Cargo.toml"])?);
    // Cargo drops what the crate does not use, and keeps the versions that we have tested.
    files.insert("Cargo.lock".into(), all["Cargo.lock"].clone());
    Ok(files)
}

/// Their tests are not copied, and need crates that are not either.
fn without_tests(manifest: &str) -> Result<String> {
    let mut manifest: Table = manifest.parse()?;
    manifest.remove("dev-dependencies");
    Ok(manifest.to_string())
}

fn workspace(manifest: &str) -> Result<String> {
    let mut manifest: Table = manifest.parse()?;
    manifest.remove("profile");
    let workspace = manifest.get_mut("workspace").and_then(Value::as_table_mut);
    workspace.context("we have a workspace")?.insert("members".into(), CRATES.to_vec().into());
    Ok(manifest.to_string())
}
