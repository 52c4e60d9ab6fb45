//! `format-1` holds results from ns-3 as that format stores them. It must never be rewritten.

use crate::desk::Desk;

fn with_sample() -> Desk {
    let desk = Desk::new();
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compare/format-1");
    assert!(desk.program("cp").args(["-r", sample, "out"]).status().unwrap().success());
    desk
}

#[test]
fn results_of_format_1_open_whole() {
    let desk = with_sample();
    let stored = desk.rows("out/runs.csv");
    std::fs::remove_file(desk.path("out/runs.csv")).unwrap();
    desk.succeed("--report --out out");
    let made = desk.rows("out/runs.csv");
    assert!(stored.len() == 4 && made.len() == 4);
    for (stored, made) in stored.iter().zip(&made) {
        assert!(stored.iter().all(|(name, value)| made[name] == *value), "{made:?}");
    }
}

#[test]
fn study_of_format_1_still_runs() {
    let desk = with_sample();
    desk.succeed("out/repeat.toml --out again");
    assert_eq!(desk.calls().len(), 4);
}

#[test]
fn later_format_is_refused() {
    let desk = with_sample();
    desk.write("out/plan.json", desk.read("out/plan.json").replace("\"format\":1", "\"format\":2"));
    desk.refuse("--report --out out", &["format 2, which needs a newer manet"]);
}
