//! `manet new`, as far as it needs no compiler. tests/run/tutorial.sh builds what it makes.

use std::fs;

use crate::desk::*;

#[test]
fn a_crate_has_its_name_and_no_path_outside_itself() {
    let desk = Desk::new();
    assert!(desk.succeed("new 'my work/fast-dv' --from MAODV").contains("'./my work/fast-dv'"));
    let read = |file: &str| desk.read(&format!("my work/fast-dv/{file}"));
    assert!(read("src/maodv/mod.rs").contains("Info::new(\"fast-dv\""));
    assert!(read("src/aodv/mod.rs").contains("Info::new(\"aodv\""));
    assert!(read("tests/properties.rs").contains("use fast_dv_routing::maodv::Maodv;"));
    let manifest = read("Cargo.toml");
    let paths = Vec::from_iter(manifest.split("path = \"").skip(1));
    assert!(!paths.is_empty() && paths.iter().all(|path| path.starts_with("rust-manet/")));
    assert_eq!(fs::read_dir(desk.path("my work")).unwrap().count(), 1);
}

#[test]
fn bad_names_are_refused_and_nothing_is_overwritten() {
    let desk = Desk::new();
    desk.write("file", "mine");
    desk.succeed("new mine");
    desk.write("mine/src/lib.rs", "changed");
    for (arguments, expected) in [
        ("mine", "it exists already"),
        ("file", "it exists already"),
        ("aodv", "\"aodv\" is taken"),
        ("stock", "\"stock\" is taken"),
        ("My.Protocol", "is no name for a protocol"),
        ("other --from ospf", "there is no protocol \"ospf\""),
    ] {
        desk.refuse(&format!("new {arguments}"), &[expected]);
    }
    assert_eq!(desk.read("mine/src/lib.rs"), "changed");
    assert!(!desk.path("other").exists());
}
