//! Copies three protocols from `manet-protocols`, each with one rule against loops taken out.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const PROTOCOLS: &str = "../protocols/src";

/// Text that stands exactly once in a file of a protocol, and what takes its place.
struct Removal {
    protocol: &'static str,
    file: &'static str,
    rule: &'static str,
    instead: &'static str,
}

const REMOVALS: [Removal; 3] = [
    Removal {
        protocol: "aodv",
        file: "table.rs",
        rule: "entry.seq = entry.seq.map(Seq32::next);",
        instead: "",
    },
    Removal {
        protocol: "dsdv",
        file: "table.rs",
        rule: "shorter || label.seq.is_newer_than(old.seq)",
        instead: "shorter || label.seq.is_newer_than(old.seq) || !entry.is_valid()",
    },
    Removal {
        protocol: "orp",
        file: "labels.rs",
        rule: "best.barred_until <= now && label.is_better_than(best.label)",
        instead: "best.barred_until <= now",
    },
];

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    let mut modules = String::new();
    for Removal { protocol, file, rule, instead } in REMOVALS {
        let (original, copy) = (Path::new(PROTOCOLS).join(protocol), out.join(protocol));
        println!("cargo::rerun-if-changed={}", original.display());
        copy_without_tests(&original, &copy)?;
        let source = fs::read_to_string(original.join(file)).unwrap_or_default();
        let count = source.matches(rule).count();
        assert!(
            count == 1,
            "{protocol}/{file} has `{rule}` {count} times, not once: bring REMOVALS up to date"
        );
        fs::write(copy.join(file), without_tests(&source.replace(rule, instead)))?;
        modules += &format!("#[path = {:?}]\npub mod {protocol};\n", copy.join("mod.rs"));
    }
    fs::write(out.join("weakened.rs"), modules)
}

fn copy_without_tests(from: &Path, to: &Path) -> io::Result<()> {
    if from.is_file() {
        return fs::write(to, without_tests(&fs::read_to_string(from)?));
    }
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let path = entry?.path();
        if let Some(name) = path.file_name()
            && (path.is_dir() || path.extension().is_some_and(|extension| extension == "rs"))
        {
            copy_without_tests(&path, &to.join(name))?;
        }
    }
    Ok(())
}

/// A protocol's unit tests belong to the original, and some need the rule.
fn without_tests(source: &str) -> String {
    source.replace("#[cfg(test)]", "#[cfg(any())]")
}
