//! `manet new`: a crate for a protocol of the user's own.

mod variant;
mod vendor;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Error, Result, ensure};
use manet_protocols::REGISTRY;

use crate::support::{sources, text};

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to make, whose name is the protocol's
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// Start from a copy of this protocol's source, and not from a small one
    #[arg(long, value_name = "PROTOCOL")]
    from: Option<String>,
}

/// Each file's text, by its path in the crate.
type Files = BTreeMap<String, String>;

const STARTER_TESTS: [(&str, &str); 2] = [
    ("tests/properties.rs", include_str!("../../../examples/starter/tests/properties.rs")),
    ("tests/stories.rs", include_str!("../../../examples/starter/tests/stories.rs")),
];

pub fn run(Arguments { folder, from }: &Arguments) -> Result<ExitCode> {
    let name = folder.file_name().and_then(OsStr::to_str).context("NAME must end in a name")?;
    manet_plugin::check_name(name, REGISTRY).map_err(Error::msg)?;
    let mut files = match from {
        Some(original) => variant::files(name, manet_protocols::find(REGISTRY, original)?)?,
        None => starter(name),
    };
    let path = Path::new(".").join(folder).to_string_lossy().replace("././", "./");
    for (file, template) in [
        ("Cargo.toml", include_str!("Cargo.toml.in")),
        ("README.md", include_str!("README.md.in")),
        ("rustfmt.toml", include_str!("../../../rustfmt.toml")),
        (".gitignore", "/target\n/manet-results\n"),
    ] {
        files.insert(file.into(), template.replace("{name}", name));
    }
    files.extend(vendor::files()?);
    write(folder, &files).with_context(|| format!("cannot make {}", folder.display()))?;
    let path = shlex::try_quote(&path)?;
    text::print(&format!(
        "Made {path}. Its README says what is where. Try:\n\n  \
         (cd {path} && cargo test)\n  manet play --protocol {path}\n  \
         manet compare --protocols {path},aodv,orp\n"
    ))
}

/// The name by which the crate's tests know it.
fn crate_name(name: &str) -> String {
    format!("{}_routing", name.replace('-', "_"))
}

fn starter(name: &str) -> Files {
    let own = sources::texts("examples/starter/src/", "");
    let own = own.map(|(file, text)| (format!("src/{file}"), text));
    let rename = |text: &str| {
        text.replace("starter_routing", &crate_name(name))
            .replace("\"starter\"", &format!("{name:?}"))
    };
    let all = own.chain(STARTER_TESTS.map(|(file, text)| (file.into(), text)));
    all.map(|(file, text)| (file, rename(text))).collect()
}

/// The folder appears whole or not at all, and takes the place of nothing but an empty one.
fn write(folder: &Path, files: &Files) -> Result<()> {
    let is_free = fs::read_dir(folder).map_or(!folder.exists(), |mut found| found.next().is_none());
    ensure!(is_free, "it exists already: choose another name");
    let parent = Path::new(".").join(folder.parent().unwrap_or(folder));
    fs::create_dir_all(&parent)?;
    let scratch = tempfile::tempdir_in(parent)?;
    let draft = scratch.path().join("crate");
    for (file, text) in files {
        let path = draft.join(file);
        fs::create_dir_all(path.parent().unwrap_or(&draft))?;
        fs::write(path, text)?;
    }
    Ok(fs::rename(draft, folder)?)
}
