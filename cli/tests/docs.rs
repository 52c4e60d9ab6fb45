//! The manual agrees with the command. `make docs` rewrites the protocols' tables of parameters.

use std::fs;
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
        let page = fs::read_to_string(&path).unwrap_or_else(|_| panic!("{name} has no page"));
        let current = page[..page.rfind(HEADING).unwrap_or(page.len())].to_owned() + &table;
        if std::env::var_os("MANET_WRITE_DOCS").is_some() {
            fs::write(&path, &current).unwrap();
        }
        assert!(fs::read_to_string(path).unwrap() == current, "run `make docs` for {name}");
    }
}

#[test]
fn every_study_that_the_manual_gives_as_a_command_is_accepted() {
    // These need the user's own files, or do not start a study.
    const OTHERS: [&str; 7] = ["./", ".toml", "NAME", "--list", "--show", "--prepare", "--report"];
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut checked = 0;
    for page in pages.chain([root.join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let commands = text.split(['`', '\n']).filter(|part| part.starts_with("manet compare "));
        for command in commands.filter(|command| !OTHERS.iter().any(|word| command.contains(word)))
        {
            let mut manet = Command::new(env!("CARGO_BIN_EXE_manet"));
            let output = manet.args(&shlex::split(command).unwrap()[1..]).arg("--show").output();
            let output = output.unwrap();
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{}: {command}: {errors}", page.display());
            checked += 1;
        }
    }
    assert!(checked > REGISTRY.len(), "only {checked} commands were found");
}
