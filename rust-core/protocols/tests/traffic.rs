//! What `Pacing` and `DropRepeats` do for the protocols that share them.

use manet_core::{Setup, millis, secs};
use manet_protocols::{REGISTRY, find};
use manet_sim::{Air, Builder, Fate, Network, Radio};

const PROTOCOLS: [&str; 7] = ["aodv", "olsr", "dsdv", "dsr", "zrp", "anthocnet", "maodv"];

/// A chain of six nodes with a route from end to end.
fn chain(name: &str, setting: (&str, &str), build: fn(Builder) -> Builder) -> Network {
    let builder = Network::builder(*find(REGISTRY, name).unwrap(), 6).chain().settings(&[setting]);
    let mut net = build(builder).build().unwrap();
    net.run_for(secs(30));
    net.flow(0, 5, millis(200), 10);
    net.run_for(secs(2));
    net
}

#[test]
fn overloaded_path_delivers_more_packets_in_time_with_pacing() {
    for name in PROTOCOLS {
        let [with, without] = ["true", "false"].map(|value| {
            let radio = |builder: Builder| builder.radio(Radio::default()).packet_size(1000);
            let mut net = chain(name, ("Pacing", value), radio);
            let packets = net.flow(0, 5, millis(10), 500);
            net.run_for(secs(6));
            let is_in_time =
                |fate: &&Fate| fate.deliveries.iter().any(|one| one.at - fate.sent < millis(250));
            packets.iter().map(|packet| net.fate(*packet)).filter(is_in_time).count()
        });
        assert!(with > 2 * without, "{name}: {with} against {without}");
    }
}

#[test]
fn lost_acknowledgments_cost_fewer_transmissions_if_repeats_are_dropped() {
    for name in PROTOCOLS {
        let [with, without] = ["true", "false"].map(|value| {
            let mut net = chain(name, ("DropRepeats", value), |builder| builder.overhearing(true));
            net.set_air(Air::default().loss(0.45));
            let packets = net.flow(0, 5, millis(20), 200);
            net.run_for(secs(10));
            let fates = || packets.iter().map(|packet| net.fate(*packet));
            let arrived = fates().filter(|fate| fate.reached(5)).count();
            fates().map(|fate| fate.transmissions).sum::<usize>() as f64 / arrived as f64
        });
        assert!(with < without, "{name}: {with} against {without}");
    }
}

#[test]
fn preset_asks_for_no_receipts() {
    for name in PROTOCOLS {
        let wants = ["default", "spec"].map(|preset| {
            let protocol = find(REGISTRY, name).unwrap();
            protocol.build(&[("Preset", preset)], Setup::new(1)).unwrap().wants().acknowledged
        });
        assert_eq!(wants, [true, false], "{name}");
    }
}
