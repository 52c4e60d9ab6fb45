//! The rule against loops. Every network here also checks for a loop after each step.

use crate::stage::*;

fn usable_next_hops(net: &Network, from: usize, to: usize) -> usize {
    let routes = net.router(from).routes().into_iter();
    routes
        .filter(|r| r.state != RouteState::Invalid && r.destination.contains(net.address(to)))
        .count()
}

#[test]
fn two_neighbours_of_a_lost_node_do_not_fall_back_on_each_other() {
    let mut net = settled(graph(&[(0, 1), (0, 2), (1, 2)]));
    assert_eq!(routes(&net, 0, "NORT", 2), [[0, 1, 2]]);
    assert_eq!(routes(&net, 1, "NORT", 2), [[1, 0, 2]]);
    assert_eq!(rows(&net, 0, "NORT", 2)[0][5], "unconfirmed");
    net.crash(2);
    net.send(0, 2);
    net.send(1, 2);
    net.run_for(secs(1));
    assert_eq!([0, 1].map(|node| (net.held(node), usable_next_hops(&net, node, 2))), [(1, 0); 2]);
}

#[test]
fn alternates_that_are_nearer_the_destination_are_ready() {
    let net = settled(graph(&[(0, 1), (0, 2), (0, 3), (1, 4), (2, 4), (3, 4)]));
    assert_eq!(usable_next_hops(&net, 0, 4), 3);
    assert!(rows(&net, 0, "ORT", 4).iter().all(|row| row[5] == "ready"));
}

#[test]
fn upstream_route_is_not_offered_back_to_the_node_that_lost_it() {
    let mut net = settled(chain(6).settings(SPEC));
    path(&mut net, 0, 5);
    net.cut(3, 4);
    net.take_log();
    net.send(3, 5);
    net.run_for(secs(5));
    assert!(senders(&net, "RREQ").contains(&1));
    assert_eq!((hops(&net, "RREP"), net.next_hop(3, 5)), (vec![], None));
}

#[test]
fn restarted_relay_is_silent_until_nobody_routes_through_it() {
    let mut net = settled(chain(5));
    path(&mut net, 0, 4);
    net.restart(2);
    net.take_log();
    net.run_for(secs(15));
    assert!(!senders(&net, "").contains(&2));
    assert_eq!(net.next_hop(1, 4), None);
    net.run_for(secs(5));
    assert_eq!(path(&mut net, 0, 4), [0, 1, 2, 3, 4]);
}

#[test]
fn own_packet_waits_out_the_silence_after_a_restart_and_starts_no_search() {
    let mut net = settled(chain(5));
    net.restart(2);
    net.take_log();
    let packet = net.send(2, 4);
    net.run_for(secs(15));
    assert!(!senders(&net, "").contains(&2));
    assert_eq!(net.held(2), 1);
    net.run_for(secs(8));
    assert_eq!(net.fate(packet).path(), Some(&[2, 3, 4][..]));
}

#[test]
fn next_hop_of_a_broadcast_is_promised_but_not_in_the_silence_after_a_restart() {
    let mut net = settled(chain(2));
    net.restart(1);
    let lookup = |node| net.router(node).lookup(net.now(), "10.1.255.255".parse().unwrap());
    assert!(matches!([0, 1].map(lookup), [Lookup::Via(_), Lookup::Ask]));
}

#[test]
fn broadcast_data_does_not_break_the_silence_after_a_restart() {
    let mut net = settled(chain(5));
    path(&mut net, 0, 4);
    net.restart(2);
    let subnet = "10.1.255.255".parse().unwrap();
    let [passing, _] = [1, 2].map(|node| net.flow_to(node, subnet, secs(1), 20));
    net.run_for(secs(15));
    assert_eq!(net.next_hop(1, 4), None);
    net.run_for(secs(6));
    assert_eq!(net.fate(passing[0]).receivers(), [0, 2]);
    assert_eq!(net.fate(passing[19]).receivers(), [0, 2, 3, 4]);
}

#[test]
fn restarted_destination_takes_up_the_number_that_others_remember() {
    let mut net = settled(chain(5));
    flow(&mut net, 0, 4, 70);
    net.run_for(secs(70));
    let before = net.route(0, 4).unwrap().sequence.unwrap();
    assert!(before >= 3);
    net.restart(4);
    net.run_for(secs(14));
    let packets = flow(&mut net, 0, 4, 5);
    net.run_for(secs(6));
    assert_eq!(lost(&net, &packets), 0);
    assert!(net.route(0, 4).unwrap().sequence.unwrap() > before);
}
