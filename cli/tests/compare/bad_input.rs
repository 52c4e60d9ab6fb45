//! A mistake is named with its place and its mend, before anything is run or written.

use std::fs::File;

use crate::desk::Desk;

#[test]
fn mistake_in_a_study_is_named_with_its_line_and_a_mend() {
    let desk = Desk::new();
    for (line, mend) in [
        ("nodse = 30", "did you mean nodes?"),
        ("nodes = 1", "a whole number from 2 to 10000"),
        ("nodes = 10001", "a whole number from 2 to 10000"),
        ("nodes = 2.5", "a whole number"),
        ("speed = -1", "from 0 to 1000, in m/s"),
        ("speed = nan", "from 0 to 1000"),
        ("speed = 1,5", "a fraction as 1.5"),
        ("speed = []", "give it a value"),
        ("speed = [5, 5.0]", "twice"),
        ("runs = [1, 2]", "takes one value"),
        ("channel = fading", "in quotes"),
        ("channel = “fading”", "straight quotes"),
        ("channel = 'tworay'", "did you mean two-ray?"),
        ("protocols = ['orp', 'adov']", "did you mean aodv?"),
        ("protocols = ['orp', 'ORP']", "twice"),
        ("protocols = ['oracle+aodv']", "no other protocol"),
        ("measures = ['delivry']", "did you mean delivery?"),
        ("HelloInterval = '1s'", "as in orp.HelloInterval"),
        ("orp.HeloInterval = '1s'", "did you mean HelloInterval?"),
        ("orp.HelloInterval = '-1s'", "a time from"),
        ("aodv.ActiveRouteTimeout = '1s'", "must exceed"),
        ("dsr.Overhearing = false", "add plain dsr to the protocols"),
        ("spacing = 100", "set mobility to grid"),
        ("min-speed = 30", "above speed"),
        ("traffic = 'multicast'", "ns3-aodv has no multicast groups"),
        ("mobility = 'file'", "movement must name one"),
        ("movement = 'absent.tcl'", "cannot read absent.tcl"),
        ("rate = 10000", "lower rate, flows or duration"),
        ("[scenario]\nnodes = 5", "delete [scenario]"),
        ("```toml", "delete the lines of backticks"),
        ("title = 'again'", "duplicate key"),
    ] {
        desk.write("s.toml", format!("# A comment.\ntitle = 'T'\n{line}\n"));
        desk.refuse("s.toml --out out", &["s.toml:3", mend]);
    }
    assert!(desk.calls().is_empty() && !desk.path("out").exists());
}

#[test]
fn mistake_in_a_flag_names_the_flag() {
    let desk = Desk::new();
    desk.refuse("--nodes many", &["--nodes", "a whole number"]);
    desk.refuse("--set HelloInterval=1s", &["--set", "orp.HelloInterval=1s,2s"]);
    desk.refuse("--protocols 'orp aodv'", &["--protocols", "commas between protocols"]);
    desk.refuse("pause-tim", &["did you mean pause-time?"]);
    desk.refuse("--report --out nowhere", &["holds no study"]);
}

#[test]
fn mistake_in_a_movement_file_names_its_line() {
    let desk = Desk::new();
    desk.write("m.tcl", "$node_(0) set X_ 1\r\n\r\n$node_(0) set Y_ north\r\n");
    desk.refuse("--movement m.tcl", &["m.tcl:3", "\"north\" must be a number"]);
}

#[test]
fn what_is_too_large_is_refused() {
    let desk = Desk::new();
    let values = Vec::from_iter((1..=20).map(|value| value.to_string())).join(",");
    desk.refuse(&format!("--speed {values} --pause {values}"), &["400 combinations", "200"]);
    desk.refuse(&format!("--speed {values} --runs 1000"), &["80000 runs", "20000"]);
    File::create(desk.path("huge")).unwrap().set_len(1 << 40).unwrap();
    desk.refuse("huge", &["huge is larger than 1 MB"]);
    desk.refuse("--movement huge", &["huge is larger than 256 MB"]);
}

#[test]
fn folder_of_somebody_elses_files_is_left_alone() {
    let desk = Desk::new();
    desk.write("out/runs.csv", "mine");
    desk.refuse("--out out", &["runs.csv would be overwritten"]);
    assert_eq!(desk.read("out/runs.csv"), "mine");
}

#[test]
fn protocol_in_place_of_a_study_is_taken_for_a_missing_comma() {
    Desk::new().refuse("--protocols orp ns3-aodv", &["it is a protocol", "commas"]);
}
