//! Route discovery: Route Requests and Route Replies.

use crate::stage::*;

/// Two rows of six, in which each node hears all of its own and the adjacent columns.
fn ladder() -> Vec<(usize, usize)> {
    let pairs = (0..12).flat_map(|a| (a + 1..12).map(move |b| (a, b)));
    pairs.filter(|(a, b)| b / 2 - a / 2 <= 1).collect()
}

#[test]
fn zone_needs_no_request() {
    let mut net = settled(chain(3));
    assert_eq!(path(&mut net, 0, 2), [0, 1, 2]);
    assert_eq!(hops(&net, "RREQ"), []);
}

#[test]
fn flood_turns_into_a_unicast_two_hops_from_the_destination() {
    let mut net = settled(chain(5));
    assert_eq!(path(&mut net, 0, 4), [0, 1, 2, 3, 4]);
    assert_eq!(hops(&net, "RREQ"), [(0, None), (1, None), (2, Some(3)), (3, Some(4))]);
    assert_eq!(hops(&net, "RREP"), [4, 3, 2, 1].map(|node| (node, Some(node - 1))));
}

#[test]
fn pruning_finds_a_shortest_route_with_fewer_broadcasts() {
    let [pruned, full] = ["true", "false"].map(|prune| {
        let mut net = settled(graph(&ladder()).settings(&[("PruneRelays", prune)]));
        assert_eq!(path(&mut net, 0, 11).len(), 6);
        floods(&net)
    });
    assert_eq!((pruned, full), (3, 11));
}

#[test]
fn waiting_packets_share_one_search() {
    let mut net = settled(chain(6));
    let packets: Vec<_> = (0..20).map(|_| net.send(0, 5)).collect();
    net.run_for(secs(1));
    assert_eq!((lost(&net, &packets), net.counter(0, "floods")), (0, 1));
}

#[test]
fn requests_of_two_sources_with_one_id_are_both_answered() {
    let mut net = settled(graph(&[(0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6)]));
    let packets = [net.send(0, 6), net.send(1, 6)];
    net.run_for(secs(1));
    assert_eq!(lost(&net, &packets), 0);
    assert!(net.messages("RREQ").iter().all(|request| request.text.contains(" id=1 ")));
}

#[test]
fn relay_answers_only_if_relays_may() {
    for (allowed, answerer) in [("true", 1), ("false", 5)] {
        let mut net = settled(chain(6).settings(&[("RelayReplies", allowed)]));
        path(&mut net, 1, 5);
        net.take_log();
        assert_eq!(path(&mut net, 0, 5), [0, 1, 2, 3, 4, 5]);
        assert_eq!(hops(&net, "RREP")[0].0, answerer);
    }
}

#[test]
fn route_that_passed_through_is_used_without_a_flood() {
    let mut net = settled(chain(7));
    assert!(routes(&net, 5, "ORT", 0).is_empty());
    path(&mut net, 0, 6);
    assert_eq!(routes(&net, 5, "ORT", 0), [[5, 4, 3, 2, 1, 0]]);
    assert_eq!(rows(&net, 5, "ORT", 0)[0][5], "unconfirmed");
    net.take_log();
    assert_eq!(path(&mut net, 5, 0), [5, 4, 3, 2, 1, 0]);
    assert_eq!((floods(&net), rows(&net, 5, "ORT", 0)[0][5].as_str()), (0, "in use"));
}

#[test]
fn nort_keeps_two_routes_however_many_there_are() {
    let mut net = settled(graph(&ladder()));
    path(&mut net, 0, 11);
    assert_eq!([1, 4, 11].map(|to| routes(&net, 0, "NORT", to).len()), [2; 3]);
}

#[test]
fn packet_sent_as_the_network_starts_waits_only_for_the_links() {
    for (seed, nodes) in (1..=8).flat_map(|seed| [(seed, 2), (seed, 3), (seed, 8)]) {
        let mut net = chain(nodes).seed(seed).build().unwrap();
        let packet = net.send(0, nodes - 1);
        net.run_for(secs(2));
        assert_eq!(lost(&net, &[packet]), 0, "seed {seed}:\n{}", net.transcript(40));
    }
}

#[test]
fn early_floods_use_up_no_retries() {
    let mut net = chain(4).settings(&[("RreqRetries", "1")]).build().unwrap();
    let packet = net.send_to(0, address(40));
    net.run_for(millis(2900));
    net.take_log();
    net.run_for(secs(10));
    assert_eq!(net.fate(packet).dropped(), Some((0, DropReason::SearchFailed)));
    assert_eq!(hops(&net, "RREQ pruned").iter().filter(|(node, _)| *node == 0).count(), 2);
}

#[test]
fn search_for_nobody_backs_off_and_ends() {
    let mut net = settled(chain(4).settings(&[("StandingRequests", "false")]));
    let packet = net.send_to(0, address(40));
    net.run_for(secs(25));
    let requests = net.messages("RREQ").into_iter().filter(|request| request.node == 0);
    let times: Vec<_> = requests.map(|request| request.at).collect();
    let gaps: Vec<_> = times.windows(2).map(|pair| (pair[1] - pair[0]).as_secs()).collect();
    assert_eq!(gaps, [2, 2, 5, 11]);
    assert_eq!(senders(&net, "RREQ everyone").len(), 4);
    net.run_for(secs(60));
    assert_eq!(net.fate(packet).dropped(), Some((0, DropReason::BufferTimeout)));
    assert_eq!(net.counter(0, "floods"), 5);
}

#[test]
fn search_fails_after_its_retries() {
    let mut net = settled(chain(4).settings(&[("RreqRetries", "1")]));
    let packet = net.send_to(0, address(40));
    net.run_for(secs(10));
    assert_eq!(net.fate(packet).dropped(), Some((0, DropReason::SearchFailed)));
    assert_eq!(net.counter(0, "floods"), 2);
}

#[test]
fn requests_keep_to_their_rate_limit() {
    let mut net = settled(chain(4).settings(&[("RreqRateLimit", "3")]));
    (40..50).for_each(|nobody| _ = net.send_to(0, address(nobody)));
    net.run_for(secs(1) / 2);
    assert_eq!(net.counter(0, "floods"), 3);
}
