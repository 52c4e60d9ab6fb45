//! The three networks of the proposal, with its node numbers. Node 0 stands apart.

use crate::stage::*;

#[rustfmt::skip]
const A: Edges = &[
    (1, 2), (1, 3), (1, 4), (2, 4), (2, 5), (4, 5), (3, 4), (3, 7), (4, 7), (3, 8), (7, 8), (8, 9),
];
const B: Edges = &[(1, 2), (1, 3), (2, 4), (3, 4), (4, 5)];
const C: Edges =
    &[(5, 4), (2, 4), (4, 3), (1, 3), (3, 6), (3, 7), (3, 10), (6, 10), (10, 8), (7, 8)];

fn sorted(mut routes: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    routes.sort();
    routes
}

/// The next hop and the hops of the first row for a destination.
fn first(net: &Network, node: usize, table: &str, to: usize) -> Option<(usize, usize)> {
    routes(net, node, table, to).first().map(|route| (route[1], route.len() - 1))
}

#[test]
fn network_a_from_1_to_9() {
    for mut net in variants(A) {
        assert_eq!(path(&mut net, 1, 9), [1, 3, 8, 9]);
        assert_eq!(routes(&net, 1, "ORT", 9), [&[1, 3, 8, 9][..], &[1, 4, 7, 8, 9]]);
        assert_eq!(sorted(routes(&net, 1, "NORT", 9)), [[1, 3, 7, 8, 9], [1, 4, 3, 8, 9]]);
    }
}

#[test]
fn network_a_from_5_to_9_is_not_greedy() {
    for mut net in variants(A) {
        assert_eq!(path(&mut net, 5, 9).len(), 5);
        assert_eq!(routes(&net, 5, "ORT", 9), [&[5, 4, 7, 8, 9][..], &[5, 2, 1, 3, 8, 9]]);
        let spare = routes(&net, 5, "NORT", 9);
        assert_eq!((spare.len(), &spare[0][..], spare[1].len()), (2, &[5, 4, 3, 8, 9][..], 6));
    }
}

fn b_with_node_6() -> impl Iterator<Item = Network> {
    variants(B).map(|mut net| {
        assert_eq!(net.add_node(&[0], &[]), Ok(6));
        net.link(6, 4);
        net.link(6, 5);
        net.run_for(secs(6));
        net
    })
}

#[test]
fn network_b_when_6_joins() {
    for mut net in b_with_node_6() {
        assert_eq!(mode(&net, 6, 1).as_deref(), Some("reactive"));
        assert_eq!(first(&net, 6, "ORT", 1), None);
        let listed =
            [(2, (4, 2), (5, 3)), (3, (4, 2), (5, 3)), (4, (4, 1), (5, 2)), (5, (5, 1), (4, 2))];
        for (node, optimum, spare) in listed {
            assert_eq!(mode(&net, 6, node).as_deref(), Some("proactive"));
            assert_eq!(routes(&net, 6, "ORT", node).len(), 1);
            assert_eq!(first(&net, 6, "ORT", node), Some(optimum));
            assert_eq!(first(&net, 6, "NORT", node), Some(spare));
        }
        assert_eq!(path(&mut net, 6, 1).len(), 4);
        assert_eq!(first(&net, 6, "ORT", 1), Some((4, 3)));
    }
}

#[test]
fn network_b_when_6_moves() {
    for mut net in b_with_node_6() {
        net.cut(6, 5);
        net.link(6, 3);
        net.run_for(secs(12));
        for (node, best) in [(1, (3, 2)), (2, (4, 2)), (3, (3, 1)), (4, (4, 1)), (5, (4, 2))] {
            assert_eq!(mode(&net, 6, node).as_deref(), Some("proactive"));
            assert_eq!(first(&net, 6, "ORT", node), Some(best));
            let taken = path(&mut net, 6, node);
            assert_eq!((taken[1], taken.len() - 1), best);
            let all = [routes(&net, 6, "ORT", node), routes(&net, 6, "NORT", node)].concat();
            assert!(all.iter().all(|route| !route[..route.len() - 1].contains(&5)), "{all:?}");
        }
    }
}

#[test]
fn network_c_when_10_leaves() {
    // The path by 7 is as short as that by 10, so it opens only once the traffic runs.
    for mut net in variants(&C[..C.len() - 1]) {
        let from_5 = flow(&mut net, 5, 8, 16);
        let from_2 = flow(&mut net, 2, 8, 12);
        net.run_for(secs(2));
        net.link(7, 8);
        net.run_for(millis(10_100));
        assert_eq!(net.fate(from_5[47]).path(), Some(&[5, 4, 3, 10, 8][..]));
        assert_eq!(last_path(&net, &from_2), [2, 4, 3, 10, 8]);

        net.take_log();
        net.crash(10);
        net.run_for(secs(5));
        assert_eq!((lost(&net, &from_5), last_path(&net, &from_5)), (0, vec![5, 4, 3, 7, 8]));
        let report = format!("reporter={} lost={}", net.address(3), net.address(10));
        assert!(net.messages("RERR").iter().any(|m| m.node == 3 && m.text.contains(&report)));
        assert_eq!(hops(&net, "RUPD"), [(3, Some(4)), (4, Some(5))]);
        assert_eq!(floods(&net), 0);

        net.take_log();
        assert_eq!(path(&mut net, 2, 8), [2, 4, 3, 7, 8]);
        // Node 4 knows the route from the update for 5, so it does not wait for the one from 3.
        assert_eq!(hops(&net, "RUPD"), [(4, Some(2)), (3, Some(4))]);
        assert_eq!(routes(&net, 2, "ORT", 8), [[2, 4, 3, 7, 8]]);
        assert_eq!(path(&mut net, 6, 8), [6, 3, 7, 8]);
    }
}

#[test]
fn network_c_update_starts_at_3_with_the_next_packet_from_2() {
    for mut net in variants(&C[..C.len() - 1]) {
        let early = [2, 6].map(|source| flow(&mut net, source, 8, 12));
        net.run_for(secs(2));
        net.link(7, 8);
        net.run_for(millis(10_100));
        assert_eq!(last_path(&net, &early[0]), [2, 4, 3, 10, 8]);
        assert_eq!(last_path(&net, &early[1]), [6, 10, 8]);

        // Node 3 finds the break with a packet of its own, so no update has passed 4.
        net.take_log();
        net.crash(10);
        assert_eq!(path(&mut net, 3, 8), [3, 7, 8]);
        assert_eq!(path(&mut net, 6, 8), [6, 3, 7, 8]);
        assert_eq!(hops(&net, "RUPD"), []);
        assert_eq!(path(&mut net, 2, 8), [2, 4, 3, 7, 8]);
        assert_eq!(hops(&net, "RUPD"), [(3, Some(4)), (4, Some(2))]);
        assert_eq!(routes(&net, 2, "ORT", 8), [[2, 4, 3, 7, 8]]);
    }
}
