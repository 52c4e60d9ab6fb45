//! `manet trace` on the examples, whose right answers are known.

use manet_protocols::REGISTRY;
use serde_json::{Value, json};

use crate::desk::*;

fn route<'a>(state: &'a Value, from: &str, to: &str) -> Option<&'a Value> {
    let mut found =
        items(&state["routes"]).iter().filter(|r| r["node"] == from && r["destination"] == to);
    found.next().inspect(|_| assert_eq!(found.next(), None))
}

fn costs(state: &Value) -> [[u64; 4]; 4] {
    let names = ["0", "1", "2", "3"];
    names.map(|from| {
        names.map(|to| route(state, from, to).map_or(0, |r| r["cost"].as_u64().unwrap()))
    })
}

/// The last cell of each of a table's rows for one destination.
fn cells<'a>(state: &'a Value, node: &str, table: &str, to: &str) -> Vec<&'a str> {
    let named = |list: &'a Value, name| items(list).iter().find(|one| one["name"] == name).unwrap();
    let rows = items(&named(&named(&state["nodes"], node)["tables"], table)["rows"]);
    rows.iter().filter(|row| row[0] == to).map(|row| text(items(row).last().unwrap())).collect()
}

#[test]
fn distance_vector_converges_before_and_after_the_change() {
    let desk = Desk::new();
    let before = desk.json("trace distance-vector --protocol dv --until 100");
    assert_eq!(costs(&before), [[0, 1, 2, 4], [1, 0, 1, 3], [2, 1, 0, 2], [4, 3, 2, 0]]);
    let table = &before["nodes"][0]["tables"][1];
    assert_eq!(table["columns"], json!(["Destination", "via 1", "via 2", "via 3"]));
    assert_eq!(
        table["rows"],
        json!([["1", "1", "4", "10"], ["2", "2", "3", "9"], ["3", "4", "5", "7"]])
    );

    let after = desk.json("trace distance-vector --protocol dv --seed 7");
    assert_eq!(costs(&after), [[0, 4, 3, 5], [4, 0, 1, 3], [3, 1, 0, 2], [5, 3, 2, 0]]);
    let expected = json!({"node": "0", "destination": "1", "next_hop": "2", "cost": 4});
    assert_eq!((route(&after, "0", "1"), &after["settled"]), (Some(&expected), &json!(true)));
}

#[test]
fn orp_finds_the_proposals_routes() {
    let desk = Desk::new();
    let a = desk.json("trace orp-a --protocol orp --send 1,9");
    assert_eq!(cells(&a, "1", "ORT", "9"), ["3 8 9", "4 7 8 9"]);
    let mut equals = cells(&a, "1", "NORT", "9");
    equals.sort_unstable();
    assert_eq!(equals, ["3 7 8 9", "4 3 8 9"]);

    let b = desk.json("trace orp-b --protocol orp");
    for (to, via, hops) in
        [("1", "3", 2), ("2", "4", 2), ("3", "3", 1), ("4", "4", 1), ("5", "4", 2)]
    {
        let route = route(&b, "6", to).unwrap();
        assert_eq!((text(&route["next_hop"]), &route["cost"]), (via, &json!(hops)));
    }

    let c = desk.json("trace orp-c --protocol orp --send 5,8,10,48 --send 2,8,10,32 --send 2,8,23");
    let paths = Vec::from_iter(items(&c["packets"]).iter().map(|p| &p["deliveries"][0]["path"]));
    assert_eq!(*paths[20], json!(["5", "4", "3", "10", "8"]));
    assert_eq!(*paths[80], json!(["2", "4", "3", "7", "8"]));
    assert!(!paths.contains(&&Value::Null));
}

#[test]
fn every_protocol_settles_and_ends_with_the_route_that_its_packet_took() {
    let desk = Desk::new();
    desk.write("net", "a b\nb c\nc d\na d\nd e\na d remove 20\n");
    for name in REGISTRY.iter().map(|protocol| protocol.info.name) {
        let state = desk.json(&format!("trace net --protocol {name} --send a,e"));
        assert_eq!(state["settled"], true, "{name}");
        let path = &state["packets"][0]["deliveries"][0]["path"];
        assert_eq!(*path, json!(["a", "b", "c", "d", "e"]), "{name}");
        let next_hop = route(&state, "a", "e").map(|route| text(&route["next_hop"]));
        assert_eq!(next_hop, (name != "flood").then_some("b"), "{name}");
    }
}

#[test]
fn periodic_protocols_settle_on_shortest_routes_among_equals() {
    for (name, seed) in
        ["dsdv", "beacon", "olsr"].into_iter().flat_map(|name| [1, 2, 3].map(|s| (name, s)))
    {
        let state = Desk::new().json(&format!("trace orp-b --protocol {name} --seed {seed}"));
        let hops: u64 = items(&state["routes"]).iter().map(|r| r["cost"].as_u64().unwrap()).sum();
        assert_eq!((&state["settled"], hops), (&json!(true), 48), "{name}, seed {seed}");
    }
}

#[test]
fn routes_that_never_rest_are_shown_at_their_shortest() {
    let desk = Desk::new();
    desk.write(
        "ring",
        String::from_iter((0..15).map(|node| format!("{node} {}\n", (node + 1) % 15))),
    );
    let state = desk.json("trace ring --protocol dsdv");
    let hops: u64 = items(&state["routes"]).iter().map(|r| r["cost"].as_u64().unwrap()).sum();
    assert_eq!((&state["settled"], hops), (&json!(false), 15 * 56));
}

#[test]
fn routes_to_a_node_that_is_cut_off_are_gone_at_the_end() {
    let desk = Desk::new();
    desk.write("net", "a b\nb c\nc d\nc d remove 40\n");
    for name in ["dv", "olsr", "dsdv", "beacon"] {
        let state = desk.json(&format!("trace net --protocol {name}"));
        assert!(route(&state, "a", "c").is_some() && route(&state, "a", "d").is_none(), "{name}");
    }
}

#[test]
fn each_level_adds_to_the_one_before_and_a_seed_repeats() {
    let desk = Desk::new();
    desk.write("net", "ana bo 2\nbo cy 3\nbo cy 5 100\n");
    let trace = |flags| desk.succeed(&format!("trace net --protocol dv --send ana,cy {flags}"));
    let levels = ["--level 0", "--level 1", "", "--level 3"].map(trace);
    for (level, part) in [
        (0, "delivered in 0.002s by ana > bo > cy"),
        (1, "100.000  the link between bo and cy costs 5"),
        (1, "ana routes cy via bo, metric 7"),
        (2, "ana has a new table: Distances"),
        (2, "bo sends to all: "),
        (3, "cy receives from bo: "),
    ] {
        assert_eq!(levels.iter().position(|text| text.contains(part)), Some(level), "{part}");
    }
    assert!(levels[2].contains("messages change no table") && levels[2].lines().count() < 200);
    assert!(trace("--seed 1") == levels[2] && trace("--seed 2") != levels[2]);
}

#[test]
fn settings_and_groups_reach_the_nodes_that_they_name() {
    let desk = Desk::new();
    let flags = "--set 9:destination=true --set Destination=false";
    let state = desk.json(&format!("trace orp-a --protocol beacon {flags}"));
    assert_eq!(
        Vec::from_iter(items(&state["routes"]).iter().map(|r| text(&r["destination"]))),
        ["9"; 7]
    );

    let state = desk.json("trace orp-a --protocol maodv --join 5 --join 9 --send 1,group,30");
    let deliveries = items(&state["packets"][0]["deliveries"]).iter();
    let ends = Vec::from_iter(deliveries.map(|one| text(items(&one["path"]).last().unwrap())));
    assert!(ends == ["5", "9"] || ends == ["9", "5"], "{ends:?}");
}

/// Each node is linked to the `width` after it.
fn band(nodes: usize, width: usize) -> String {
    let links = (0..nodes).flat_map(|a| (a + 1..nodes).take(width).map(move |b| (a, b)));
    links.map(|(a, b)| format!("{a} {b}\n")).collect()
}

#[test]
fn large_network_prints_its_final_state_alone_unless_a_level_is_given() {
    let desk = Desk::new();
    for (nodes, width, is_large) in
        [(100, 1, false), (101, 1, true), (20, 19, false), (21, 20, true)]
    {
        desk.write("net", band(nodes, width));
        let output = desk.run("trace net --protocol flood");
        let notes = String::from_utf8(output.stderr).unwrap();
        assert_eq!(notes.contains("only its final state is printed"), is_large, "{notes}");
        assert_eq!(output.stdout.starts_with(b"The network has settled"), is_large);
        assert!(desk.succeed("trace net --protocol flood --level 2").contains("0.000  7 starts"));
    }
}

#[test]
fn progress_of_a_large_network_goes_to_standard_error_in_plain_lines() {
    let desk = Desk::new();
    desk.write("net", band(101, 1));
    let output = desk.run("trace net --protocol aodv --send 0,9 --json");
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(notes.starts_with("manet: settling before the packets: 0 of 61 simulated seconds\n"));
    assert!(notes.lines().all(|line| line.starts_with("manet: ")) && !notes.contains('\x1b'));
    let state: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(route(&state, "0", "9").unwrap()["cost"], 9);
}

#[test]
fn large_network_ends_with_its_real_tables_and_knows_whether_it_has_settled() {
    let desk = Desk::new();
    desk.write("net", band(30, 8));
    for name in ["olsr", "orp", "zrp", "dv"] {
        let state = desk.json(&format!("trace net --protocol {name}"));
        assert_eq!(state["nodes"][0]["tables"][0]["name"], "Routes", "{name}");
        let end = state["time"].as_f64().unwrap();
        let is_settled =
            |at| desk.json(&format!("trace net --protocol {name} --until {at}"))["settled"] == true;
        assert_eq!([end - 0.5, end].map(is_settled), [false, true], "{name}");
    }
}

#[test]
fn bad_flags_are_named() {
    for (flags, expected) in [
        ("orp-d --protocol orp", "neither a file nor an example"),
        ("orp-a --protocol ospf", "there is no protocol \"ospf\""),
        ("orp-a --protocol dv --send 1,6", "--send 1,6: there is no node \"6\""),
        ("orp-a --protocol dv --send 1", "write FROM,TO"),
        ("orp-a --protocol dv --send 1,2,soon", "the time is from 0"),
        ("orp-b --protocol dv --send 6,1,3", "\"6\" starts later, at 10s"),
        ("orp-a --protocol dv --set Infinty=9", "did you mean Infinity?"),
        ("orp-a --protocol dv --set 1:Infinity", "\"1:Infinity\" is no setting"),
        ("orp-a --protocol dv --set HelloInterval=1:30", "1:30"),
        ("orp-a --protocol dv --set 1:HelloInterval=20ms", "must be less than HelloInterval"),
    ] {
        Desk::new().refuse(&format!("trace {flags}"), &[expected]);
    }
}
