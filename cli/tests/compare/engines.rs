//! Studies in the fast engine, which needs no stand-in, and in both.

use std::fs;

use crate::desk::Desk;

const SMALL: &str = "--nodes 12 --width 600 --flows 3 --warmup 8 --duration 3 --runs 2";

/// A desk on which any use of ns-3 fails.
fn without_ns3() -> Desk {
    Desk::running("compare")
}

#[test]
fn study_needs_no_ns3_and_every_output_names_the_engine() {
    let desk = without_ns3();
    let table = desk.succeed(&format!("--engine fast {SMALL} --out out"));
    assert!(table.contains("From the fast engine.") && !table.contains("ns3-aodv"), "{table}");
    assert!(desk.read("out/report.html").contains("on the fast engine, in the build"));
    assert!(desk.read("out/plots/delivery.svg").contains("fast engine"));
    let runs = desk.rows("out/runs.csv");
    assert_eq!(runs.len(), 3 * 2);
    assert!(runs.iter().all(|run| run["delivered"].parse::<u32>().unwrap() > 20));
    assert!(runs.iter().chain(&desk.rows("out/summary.csv")).all(|row| row["engine"] == "fast"));
}

#[test]
fn study_repeats_from_its_own_file_and_after_its_plan_is_lost() {
    let desk = without_ns3();
    let table =
        desk.succeed(&format!("--engine fast {SMALL} --measures delivery,delay_mean_ms --out out"));
    assert_eq!(desk.succeed("out/repeat.toml --out again"), table);
    fs::remove_file(desk.path("out/plan.json")).unwrap();
    assert!(desk.succeed("--report --out out").starts_with(&table));
}

#[test]
fn folder_of_either_engine_grows_to_both_and_keeps_its_runs() {
    for (first, calls) in [("fast", 2), ("ns3", 0)] {
        let (desk, study) = (Desk::new(), format!("--protocols aodv {SMALL} --out out --engine"));
        desk.succeed(&format!("{study} {first}"));
        desk.calls();
        let output = desk.run(&format!("{study} ns3,fast"));
        assert!(String::from_utf8_lossy(&output.stderr).contains("2 runs to make"));
        assert!(String::from_utf8_lossy(&output.stdout).contains("From ns-3 and the fast engine."));
        assert_eq!(desk.calls().len(), calls);
        let engines =
            Vec::from_iter(desk.rows("out/runs.csv").iter().map(|run| run["engine"].clone()));
        assert_eq!(engines, ["ns3", "ns3", "fast", "fast"]);
        assert_eq!(desk.read("out/runs.csv").matches("engine").count(), 1);
        desk.refuse(&format!("{study} {first}"), &["has results of other settings"]);
    }
}

#[test]
fn jobs_for_a_cluster_give_the_same_table() {
    let (desk, study) = (without_ns3(), format!("--engine fast {SMALL} --measures delay_mean_ms"));
    desk.succeed(&format!("{study} --out out --prepare"));
    assert!(desk.program("sh").args(["-e", "out/jobs.txt"]).status().unwrap().success());
    assert_eq!(desk.succeed("--report --out out"), desk.succeed(&study));
}

#[test]
fn what_an_engine_cannot_do_is_refused_by_name() {
    let desk = without_ns3();
    desk.refuse("busy --engine fast", &["cannot run ns3-aodv", "--protocols orp,aodv,olsr,"]);
    desk.refuse("--engine ns3,fast --protocols olsr+ns3-olsr", &["cannot run olsr+ns3-olsr"]);
    desk.refuse("--engine fast --traffic tcp", &["--traffic", "no TCP"]);
    desk.refuse(
        "--engine fast --radio a --bitrate 11",
        &["--bitrate", "802.11a has no rate of 11"],
    );
    desk.refuse(
        "--engine fast --protocols 'aodv HostHelp=maybe'",
        &["HostHelp cannot be \"maybe\""],
    );
    desk.refuse("--engine fast --protocols aodv+olsr", &["cannot mix aodv and olsr"]);
    desk.refuse("--channel ns2 --radio a", &["--radio", "802.11b"]);
    desk.refuse("--nodes 2001", &["ns-3 takes at most 2000 nodes"]);
    desk.refuse("--radio g --rts true", &["--rts", "fix the bitrate"]);
    assert!(!desk.path("manet-results").exists());
}

#[test]
fn each_radio_has_its_own_default_bitrate() {
    let desk = Desk::new();
    desk.succeed("--protocols aodv --runs 1 --radio b,g --out out");
    let calls = desk.calls();
    assert!(calls[0].contains("--bitrate=2 ") && !calls[0].contains("--radio"), "{calls:?}");
    assert!(calls[1].contains("--bitrate=auto ") && calls[1].contains("--radio=g"), "{calls:?}");
    assert!(desk.read("out/report.html").contains("2 Mbit/s or auto"));
}

#[test]
fn long_range_gets_a_warning() {
    let warns = |flags| {
        let errors = without_ns3().run(&format!("--show {flags}")).stderr;
        String::from_utf8_lossy(&errors).contains("signals take no time")
    };
    assert!(
        warns("--engine fast --range 5000") && !warns("--engine fast") && !warns("--range 5000")
    );
}

#[test]
fn full_queue_gets_a_warning() {
    let study =
        "--protocols oracle --mobility line --nodes 2 --flows 1 --warmup 0 --duration 1 --runs 1";
    let warns = |rate| {
        without_ns3().succeed(&format!("--engine fast {study} --rate {rate}")).contains("FQ-CoDel")
    };
    assert!(warns(5000) && !warns(900));
}

#[test]
fn single_run_prints_its_totals_and_refuses_what_it_cannot_do() {
    let desk = Desk::running("simulate");
    let totals = desk.succeed("--protocol oracle --mobility line --nodes 2 --flows 1 --duration 1");
    assert!(totals.contains(" delivered=4 ") && totals.contains(" frames_on_air=8 "), "{totals}");
    desk.refuse("--protocol ns3-aodv", &["cannot run ns3-aodv"]);
    desk.refuse("--traffic tcp", &["no tcp"]);
    desk.refuse("--range 1e300", &["range cannot be", "10000"]);
    desk.refuse("--mobility file", &["--waypoints"]);
    desk.succeed("--radio a --duration 1");
    desk.refuse("--set Helo=1", &["Helo"]);
}
