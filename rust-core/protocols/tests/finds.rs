//! What fuzzing and the long runs have found, each tried on every protocol that could have the fault.

use std::collections::BTreeSet;
use std::sync::mpsc;
use std::thread;

use allocation_counter::measure;
use manet_core::{Actions, Addr, Descriptor, Input, Instant, Interface, Setup, millis, secs};
use manet_protocols::dsdv::Dsdv;
use manet_protocols::{REGISTRY, find};
use manet_sim::{Network, Solo, address};

/// There a timer that is set again is due at once, as times saturate.
#[test]
fn input_at_the_last_instant_returns() {
    for protocol in REGISTRY {
        let (done, wait) = mpsc::channel();
        thread::spawn(move || {
            let (mut node, mut actions) =
                (protocol.build(&[], Setup::new(1)).unwrap(), Actions::new());
            let up = Input::InterfaceUp(Interface::new(Solo::IFACE, Solo::ADDRESS, 16));
            node.handle(Instant::ZERO, up, &mut actions).unwrap();
            done.send(node.handle(Instant::from_nanos(u64::MAX), Input::Timeout, &mut actions))
        });
        assert_eq!(wait.recv_timeout(secs(10)), Ok(Ok(())), "{}", protocol.info.name);
    }
}

/// A node with no entry for its neighbour checks the link with the number before 0, which is ahead of
/// every number in the upper half of the circle.
#[test]
fn dsdv_keeps_a_high_number_when_a_restarted_neighbour_checks_the_link() {
    let builder = Network::builder(Descriptor::of::<Dsdv>(), 2);
    let mut net = builder.chain().feedback(false).build().unwrap();
    for odd in [0x5000_0001, 0xa000_0001] {
        let broken = [address(0).0, u32::MAX, odd].map(u32::to_be_bytes);
        net.inject(0, address(1), broken.as_flattened());
        net.run_for(secs(60));
    }
    net.restart(1);
    net.run_for(secs(60));
    let number = net.route(1, 0).unwrap().sequence.unwrap();
    assert!((0xa000_0002..0xa000_0100).contains(&number), "{number:#x}");
}

/// A queue that kept the room of its busiest moment would make the heap rise with each new record.
#[test]
fn burst_of_packets_leaves_no_heap_behind() {
    let (group, subnet) = (Addr::new(239, 0, 0, 1), Addr::new(10, 1, 255, 255));
    let growth = REGISTRY.iter().map(|&protocol| {
        let mut node = Solo::bare(protocol, &[], Setup::new(1)).unwrap();
        node.interface_up(0, true);
        node.feed(Input::Join(group));
        let mut round = |packets| {
            for _ in 0..packets {
                node.send(address(9));
                node.send(group);
                node.receive(address(1), address(1), subnet);
            }
            node.advance(secs(60));
        };
        // The rings that always fill do so here.
        (0..20).for_each(|_| round(8));
        let change = measure(|| [500, 8].into_iter().for_each(&mut round));
        (protocol.info.name, change.bytes_current)
    });
    assert_eq!(Vec::from_iter(growth.filter(|(_, bytes)| *bytes > 0)), []);
}

/// If each message displaced the neighbour that is about to speak next, routes would never rest.
#[test]
fn full_table_of_neighbours_keeps_its_members_until_one_leaves() {
    let star = [1, 2, 3, 4, 5].map(|leaf| (0, leaf));
    let faults = ["orp", "olsr", "zrp", "anthocnet", "dv"].into_iter().filter_map(|name| {
        let builder = Network::builder(*find(REGISTRY, name).unwrap(), 6).edges(&star);
        let mut net = builder.node_settings(0, &[("MaxNeighbours", "2")]).build().unwrap();
        let steady_members = |net: &mut Network| {
            net.run_for(secs(60));
            let mut seen = BTreeSet::new();
            for _ in 0..200 {
                net.run_for(millis(100));
                seen.insert(Vec::from_iter((1..6).filter(|&leaf| net.route(0, leaf).is_some())));
            }
            seen.pop_first().filter(|members| members.len() == 2 && seen.is_empty())
        };
        let Some(before) = steady_members(&mut net) else { return Some((name, "restless")) };
        net.cut(0, before[0]);
        let after = steady_members(&mut net).unwrap_or_default();
        (!after.contains(&before[1]) || after.contains(&before[0])).then_some((name, "no newcomer"))
    });
    assert_eq!(Vec::from_iter(faults), []);
}
