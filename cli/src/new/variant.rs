//! A copy of one of our protocols under another name.

use anyhow::{Context, Result};
use manet_core::{Descriptor, Info};
use manet_protocols::REGISTRY;

use super::{Files, crate_name};
use crate::support::sources;

const SUITES: &str = include_str!("../../../rust-core/protocols/tests/properties.rs");

pub fn files(name: &str, original: &Descriptor) -> Result<Files> {
    let Info { name: original, summary, .. } = original.info;
    let mut files = Files::from_iter(source(original));
    let front = files.entry(format!("src/{original}/mod.rs")).or_default();
    *front = front.replace(
        &format!("Info::new({original:?}, {summary:?}"),
        &format!("Info::new({name:?}, \"A variant of {original}\""),
    );
    let type_name =
        front.split_once("impl Protocol for ").and_then(|(_, rest)| rest.split_once(' '));
    let path = format!("{original}::{}", type_name.context("it implements Protocol")?.0);

    // One protocol may be built on another.
    let mut modules = Vec::from_iter(REGISTRY.iter().map(|protocol| protocol.info.name));
    modules.retain(|&other| {
        other == original || files.values().any(|text| text.contains(&format!("crate::{other}")))
    });
    modules.sort_unstable();
    files
        .extend(modules.iter().filter(|&&other| other != original).flat_map(|other| source(other)));
    let modules = String::from_iter(modules.iter().map(|module| format!("pub mod {module};\n")));
    let library = format!(
        "//! A variant of {original}.\n\n{modules}\n\
         // This lets `manet` and the simulators load it.\nmanet_plugin::export!({path});\n"
    );
    files.insert("src/lib.rs".into(), library);

    let suite = suite(original).context("it has a property suite")?;
    let tests = format!(
        "//! Random scenarios that every protocol must survive.\n\n\
         use manet_sim::property_suite;\nuse {}::{path};\n\n{suite}\n",
        crate_name(name)
    );
    files.insert("tests/properties.rs".into(), tests);
    Ok(files)
}

fn source(protocol: &str) -> impl Iterator<Item = (String, String)> {
    let all = sources::texts("rust-core/protocols/", ".rs");
    let own = all.filter(move |(path, _)| path.starts_with(&format!("src/{protocol}/")));
    own.map(|(path, text)| (format!("{path}.rs"), text.into()))
}

/// The statement with which a protocol joins the suite on its default parameters.
fn suite(protocol: &str) -> Option<&'static str> {
    let statements = SUITES.match_indices("property_suite!(").map(|(start, opening)| {
        let module = SUITES[start + opening.len()..].split(',').next()?.trim();
        SUITES[start..].split_inclusive(");").next().filter(|_| module == protocol)
    });
    statements.flatten().next()
}
