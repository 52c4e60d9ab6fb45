//! Whole runs, on networks whose right figures can be worked out.

use manet_core::Descriptor;
use manet_fast::{Routing, Simulation};
use manet_protocols::{REGISTRY, find};
use manet_scenario::{Scenario, Totals};

/// One flow along nodes 200 m apart.
const LINE: &str = "mobility=line flows=1 warmup=20 duration=5";
const FIELD: &str = "nodes=25 width=900 flows=8 warmup=15 duration=10";

fn protocol(name: &str) -> Descriptor {
    *find(REGISTRY, name).unwrap()
}

/// `words` are keys and, with a capital, the protocol's settings.
fn run(name: &str, words: &str) -> Totals {
    let mut routing =
        if name == "oracle" { Routing::oracle() } else { Routing::new(protocol(name)) };
    let mut scenario = Scenario::default();
    for (key, value) in words.split(' ').map(|word| word.split_once('=').unwrap()) {
        match key {
            "run" => scenario.run = value.parse().unwrap(),
            "peer" => routing = routing.with_peer(protocol(value)).unwrap(),
            _ if key.starts_with(char::is_uppercase) => routing.set(key, value).unwrap(),
            _ => scenario.set(key, value).unwrap(),
        }
    }
    Simulation::new(scenario, &routing).unwrap().finish().unwrap()
}

fn lost(totals: &Totals) -> Vec<&str> {
    totals.keys().filter_map(|name| name.strip_prefix("lost:")).collect()
}

#[test]
fn delay_on_an_idle_line_is_the_sum_of_the_standards_times() {
    let totals = run("oracle", &format!("{LINE} nodes=4"));
    let (difs, data, sifs, ack) = (50.0, 192.0 + 128.0 * 8.0 / 2.0, 10.0, 248.0);
    assert!((1000.0 * totals["p99_ms"] - (3.0 * (difs + data) + 2.0 * (sifs + ack))).abs() < 1e-6);
    let packets = totals["sent"];
    let counts =
        ["delivered", "data_frames", "frames_on_air", "control_frames"].map(|name| totals[name]);
    assert_eq!(counts, [packets, 3.0 * packets, 6.0 * packets, 0.0]);
}

#[test]
fn every_protocol_delivers_in_a_moving_field_and_repeats_exactly() {
    for name in REGISTRY.iter().map(|protocol| protocol.info.name) {
        let totals = run(name, FIELD);
        assert!(totals["delivered_reachable"] > 0.9 * totals["reachable"], "{name}: {totals:?}");
        assert_eq!(totals["count:control-malformed"], 0.0, "{name}");
        assert_eq!(totals, run(name, FIELD), "{name}");
    }
    assert_ne!(run("aodv", FIELD), run("aodv", &format!("{FIELD} run=2")));
}

#[test]
fn in_overload_every_lost_packet_has_a_known_cause() {
    for name in ["aodv", "olsr", "dsr", "oracle"] {
        let totals = run(name, &format!("{FIELD} size=1000 rate=50 duration=3"));
        let causes = lost(&totals);
        assert!(
            causes.contains(&"congestion") && !causes.contains(&"unreported"),
            "{name}: {causes:?}"
        );
    }
}

#[test]
fn packets_that_still_wait_at_the_end_are_in_transit() {
    // The flow is longer than any request may travel.
    let totals = run("dsr", &format!("{LINE} nodes=5 DiscoveryHopLimit=2"));
    assert_eq!((lost(&totals), totals["delivered"]), (vec!["in-transit"], 0.0));
}

#[test]
fn without_help_arp_asks_for_each_next_hop_and_its_messages_are_overhead() {
    let arp_frames = |totals: Totals| totals["control_frames"] - totals["count:control-sent"];
    assert_eq!(arp_frames(run("olsr", &format!("{LINE} nodes=4"))), 0.0);
    assert_eq!(arp_frames(run("olsr", &format!("{LINE} nodes=4 HostHelp=false"))), 2.0 * 3.0);
}

#[test]
fn arp_holds_three_packets_unless_its_queue_is_raised() {
    let burst = format!("{LINE} nodes=2 duration=0.2 rate=5000 size=1 bitrate=11 HostHelp=false");
    assert!(lost(&run("olsr", &burst)).contains(&"arp"));
    assert!(!lost(&run("olsr", &format!("{burst} ArpQueueLength=128"))).contains(&"arp"));
}

#[test]
fn full_queue_is_counted_where_ns3_would_have_had_room() {
    let flood = format!("{LINE} nodes=2 duration=1 rate=5000");
    assert!(run("oracle", &flood)["overflows"] > 1000.0);
    assert!(!run("oracle", &format!("{flood} channel=ns2")).contains_key("overflows"));
}

#[test]
fn multicast_reaches_the_members() {
    let totals = run("maodv", &format!("{FIELD} traffic=multicast flows=2 members=5 speed=0"));
    assert!(totals["sent"] >= 4.0 * totals["packets"]);
    assert!(totals["delivered"] > 0.9 * totals["reachable"], "{totals:?}");
}

#[test]
fn peer_takes_every_second_node_if_it_has_the_same_port() {
    let totals = run("aodv", &format!("{LINE} nodes=3 peer=maodv"));
    assert!(totals["delivered"] > 0.0 && totals.keys().count() > run("aodv", LINE).keys().count());
    let error = Routing::new(protocol("aodv")).with_peer(protocol("olsr")).unwrap_err();
    assert!(error.to_string().contains("cannot mix aodv and olsr"), "{error}");
}

#[test]
fn packets_from_a_neighbour_keep_its_arp_entry_alive() {
    let totals = run("olsr", &format!("{LINE} nodes=2 HostHelp=false duration=400"));
    assert_eq!(totals["control_frames"] - totals["count:control-sent"], 2.0);
}

#[test]
fn recorded_run_is_the_same_and_has_a_file_for_each_node() {
    let folder = tempfile::tempdir().unwrap();
    let line = format!("{LINE} nodes=3");
    assert_eq!(
        run("orp", &format!("{line} Record={}", folder.path().display())),
        run("orp", &line)
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

#[test]
fn fairness_is_one_only_while_all_flows_get_the_same_share() {
    assert_eq!(run("oracle", &format!("{FIELD} speed=0"))["fairness"], 1.0);
    let overloaded = run("oracle", &format!("{FIELD} speed=0 size=1400 rate=100"))["fairness"];
    assert!((1.0 / 8.0..0.9).contains(&overloaded), "{overloaded}");
}

#[test]
fn pacing_keeps_a_saturated_line_full_and_its_packets_fresh() {
    for nodes in [2, 3, 6] {
        let line = format!("{LINE} nodes={nodes} size=1400 rate=200");
        let [paced, plain] = ["true", "false"].map(|on| run("orp", &format!("{line} Pacing={on}")));
        assert!(paced["throughput_kbps"] > 0.95 * plain["throughput_kbps"], "{nodes} nodes");
        assert!(paced["p50_ms"] < 200.0 && plain["p50_ms"] > 400.0, "{nodes} nodes");
    }
}
