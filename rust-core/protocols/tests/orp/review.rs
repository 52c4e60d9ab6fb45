//! Routes in use are renewed, shortened and moved off fading links before they break.

use crate::stage::*;

#[test]
fn route_in_use_is_renewed_without_a_search_and_an_idle_one_ends() {
    let mut net = settled(chain(6));
    let packets = flow(&mut net, 0, 5, 100);
    net.run_for(secs(101));
    assert_eq!((lost(&net, &packets), net.counter(0, "searches")), (0, 1));
    net.run_for(secs(33));
    assert_eq!(net.next_hop(0, 5), None);
}

#[test]
fn far_node_that_comes_adjacent_is_sent_to_directly() {
    let mut net = settled(chain(6));
    let packets = flow(&mut net, 0, 5, 10);
    net.run_for(secs(2));
    net.link(0, 5);
    net.run_for(secs(9));
    assert_eq!((lost(&net, &packets), last_path(&net, &packets)), (0, vec![0, 5]));
}

#[test]
fn shortcut_is_taken_only_if_routes_may_improve() {
    for (improve, hops) in [("true", 5), ("false", 7)] {
        let mut net = settled(chain(8).settings(&[("ImproveRoutes", improve)]));
        let packets = flow(&mut net, 0, 7, 12);
        net.run_for(secs(2));
        net.link(1, 4);
        net.run_for(secs(11));
        assert_eq!((lost(&net, &packets), last_path(&net, &packets).len() - 1), (0, hops));
    }
}

/// Node 1 drives out of the range of node 0 at 10 m/s, past node 2. Without feedback, every packet
/// on the broken link is lost. Node 3 shows node 0 where its range ends, and the first minute shows
/// all nodes that the channel is steady.
fn losses_while_driving_away(signal: bool) -> usize {
    let mut net: Network = network(4).feedback(false).signal(signal).build().unwrap();
    for (node, x) in [0.0, 100.0, 180.0, -249.0].into_iter().enumerate() {
        net.place(node, x, if node == 2 { 50.0 } else { 0.0 });
    }
    net.run_for(secs(60));
    let packets = flow(&mut net, 0, 1, 22);
    for step in 0..230 {
        net.place(1, 100.0 + f64::from(step), 0.0);
        net.run_for(millis(100));
    }
    assert_eq!(net.fate(packets[0]).path(), Some(&[0, 1][..]));
    assert_eq!(last_path(&net, &packets), [0, 2, 1]);
    lost(&net, &packets)
}

#[test]
fn fading_link_is_left_before_it_breaks() {
    assert_eq!(losses_while_driving_away(true), 0);
    assert_ne!(losses_while_driving_away(false), 0);
}
