//! Loads plugins, and keeps their names apart from each other and from the hosts' own.

use std::env;
use std::path::{self, Path, PathBuf};

use manet_core::Descriptor;

use crate::{library, remote};

/// The environment variable that lists the libraries of plugins, with colons between them.
pub const VARIABLE: &str = "MANET_PLUGINS";

const LONGEST_NAME: usize = 24;
/// Words that commands take in the place of a protocol's name.
const RESERVED: [&str; 2] = ["stock", "oracle"];

/// Why a library cannot serve as a protocol.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot load a protocol from {}: {cause}", .path.display())]
pub struct LoadError {
    path: PathBuf,
    cause: String,
}

/// Says what is wrong with `name` for a protocol beside `others`.
pub fn check_name(name: &str, others: &[Descriptor]) -> Result<(), String> {
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-' || c == '_';
    if !name.starts_with(|c: char| c.is_ascii_lowercase())
        || !name.chars().all(is_plain)
        || name.len() > LONGEST_NAME
    {
        return Err(format!(
            "{name:?} is no name for a protocol: start with a lower-case letter, and use at \
             most {LONGEST_NAME} of a-z, 0-9, - and _"
        ));
    }
    let is_taken = others.iter().any(|other| other.info.name == name);
    if is_taken || RESERVED.contains(&name) || name.starts_with("ns3-") {
        return Err(format!("the name {name:?} is taken: choose another"));
    }
    Ok(())
}

/// The protocol in the library at `path`, whose name must differ from those of `others`. This runs
/// the library's code, and it is never unloaded.
pub fn load(path: &Path, others: &[Descriptor]) -> Result<Descriptor, LoadError> {
    // The system would look for a bare name among its own libraries.
    let absolute = path::absolute(path).map_err(|error| error.to_string());
    let protocol = absolute.and_then(|path| library::open(&path)).map(remote::descriptor);
    let checked = protocol.and_then(|protocol| match check_name(protocol.info.name, others) {
        Ok(()) => Ok(protocol),
        Err(cause) => Err(format!("{cause} (the crate's `Info::new` sets the name)")),
    });
    checked.map_err(|cause| LoadError { path: path.into(), cause })
}

/// `built_in`, followed by the protocols in the libraries that [`VARIABLE`] lists.
pub fn load_from_environment(built_in: &[Descriptor]) -> Result<Vec<Descriptor>, LoadError> {
    let (mut all, paths) = (built_in.to_vec(), env::var_os(VARIABLE).unwrap_or_default());
    for path in env::split_paths(&paths).filter(|path| !path.as_os_str().is_empty()) {
        all.push(load(&path, &all)?);
    }
    Ok(all)
}
