//! Files as people save them give the same runs as clean ones.

use crate::desk::Desk;

const STUDY: &str = "title = 'Größe'\nprotocols = ['orp']\nruns = 1\nmovement = 'm.tcl'\n";
const MOVEMENT: &str = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 9\n\
                        $node_(1) set Y_ 0\n$ns_ at 1.0 \"$node_(1) setdest 99 0 3\"\n";

type Saving = fn(&str) -> Vec<u8>;

/// The table, and the simulator's arguments, which hold a hash of the waypoints.
fn outcome(save: Saving) -> (String, Vec<String>) {
    let desk = Desk::new();
    desk.write("in/s.toml", save(STUDY));
    desk.write("in/m.tcl", save(MOVEMENT));
    (desk.succeed("in/s.toml"), desk.calls())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.replace('\n', "\r\n").encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encoding_line_ends_blank_lines_and_comments_change_nothing() {
    let clean = outcome(|text| text.into());
    assert!(clean.0.starts_with("Größe\n") && clean.1[0].contains("--nodes=2 "));
    let savings: [Saving; 8] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\n# first\n{}", text.replace('\n', " \t# why\n\n  ")).into(),
        |text| [b"# Gr\xf6\xdfe\n", text.trim_end().as_bytes()].concat(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
    ];
    for (index, save) in savings.into_iter().enumerate() {
        assert_eq!(outcome(save), clean, "saving {index}");
    }
}

#[test]
fn title_in_a_code_page_is_not_guessed() {
    let desk = Desk::new();
    // In Shift JIS, a letter's second byte may be a backslash.
    for study in [&b"title = 'Gr\xf6\xdfe'"[..], b"title = \"\x95\\\x8e\xa6\""] {
        desk.write("s.toml", study);
        desk.refuse("s.toml", &["s.toml:1", "save the file as UTF-8"]);
    }
}

#[test]
fn kept_study_repeats_the_runs_with_the_originals_gone() {
    let desk = Desk::new();
    desk.write("in/1.tcl", MOVEMENT);
    desk.write("in/2.tcl", MOVEMENT.replace("99", "77"));
    desk.succeed("--movement in/{run}.tcl --runs 2 --set orp.HelloInterval=1s,2s --out a");
    let first = desk.calls();
    std::fs::remove_dir_all(desk.path("in")).unwrap();
    desk.succeed("a/repeat.toml --out b");
    assert!(first.len() == 10 && desk.calls() == first);
}
