//! Each protocol's page ends with the table that its parameters give. `make docs` rewrites those.

use std::path::Path;
use std::process::Command;

use manet_protocols::REGISTRY;

const HEADING: &str = "| Parameter | Default | Valid | Meaning |";

#[test]
fn manual_has_a_page_for_every_protocol_with_its_present_parameters() {
    for protocol in REGISTRY {
        let name = protocol.info.name;
        let mut manet = Command::new(env!("CARGO_BIN_EXE_manet"));
        let output = manet.args(["protocols", name, "--markdown"]).output().unwrap();
        let table = String::from_utf8(output.stdout).unwrap();
        assert!(table.starts_with(HEADING));

        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../docs/{name}.md"));
        let page = std::fs::read_to_string(&path).unwrap_or_else(|_| panic!("{name} has no page"));
        let current = page[..page.rfind(HEADING).unwrap_or(page.len())].to_owned() + &table;
        if std::env::var_os("MANET_WRITE_DOCS").is_some() {
            std::fs::write(&path, &current).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == current, "run `make docs` for {name}");
    }
}
