//! `format-1` holds results from ns-3 as that format stores them. It must never be rewritten.

use crate::desk::Desk;

pub fn with_sample() -> Desk {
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
fn figures_by_an_old_definition_are_marked_everywhere() {
    let desk = with_sample();
    let table = desk.succeed("--report --out out");
    assert!(table.contains(" 96.99 ± 6.28 | ") && table.contains(" 100.00 ± 0.00* |"), "{table}");
    let page = desk.read("out/report.html");
    assert!(page.contains("100.00<small> ± 0.00</small>*</td>"), "{page}");
    for text in [table, page] {
        assert!(text.contains("* By an old definition") && text.contains("Their throughput_kbps"));
    }
    assert!(desk.read("out/plots/delivery_reachable.svg").contains("(%, old definition)"));
    for run in desk.rows("out/runs.csv") {
        assert_eq!(run["note"], "old definition of delivery_reachable and throughput_kbps");
        assert_eq!(run["in_time"], "");
    }
    for mean in desk.rows("out/summary.csv") {
        let is_old = ["delivery_reachable", "throughput_kbps"].contains(&mean["measure"].as_str());
        assert_eq!(mean["note"].starts_with("old definition"), is_old, "{mean:?}");
    }
}

#[test]
fn warnings_of_a_plan_stand_under_the_table_and_in_the_report() {
    let desk = with_sample();
    let warnings = r#""warnings":["<m>.tcl ends\u001b early."],"axes""#;
    desk.write("out/plan.json", desk.read("out/plan.json").replace("\"axes\"", warnings));
    assert!(
        desk.succeed("--report --out out").contains("From ns-3.37.\n<m>.tcl ends\\u{1b} early.\n")
    );
    assert!(desk.read("out/report.html").contains("<p>&lt;m&gt;.tcl ends"));
}

#[test]
fn columns_of_format_1_keep_their_places() {
    let desk = with_sample();
    let stored = desk.read("out/runs.csv");
    desk.succeed("--report --out out");
    assert!(desk.read("out/runs.csv").starts_with(stored.lines().next().unwrap()));
}

#[test]
fn study_of_format_1_still_runs() {
    let desk = with_sample();
    desk.succeed("out/repeat.toml --out again");
    assert_eq!(desk.calls().len(), 4);
    for stored in std::fs::read_dir(desk.path("out/runs")).unwrap() {
        assert!(desk.path("again/runs").join(stored.unwrap().file_name()).exists());
    }
}

#[test]
fn later_format_is_refused() {
    let desk = with_sample();
    desk.write("out/plan.json", desk.read("out/plan.json").replace("\"format\":1", "\"format\":2"));
    desk.refuse("--report --out out", &["format 2, which needs a newer manet"]);
}
