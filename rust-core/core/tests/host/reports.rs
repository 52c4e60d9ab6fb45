//! What a host can ask a node about its state.

use manet_core::{Input, Instant, Route, RouteState, Router, Table, millis, secs};

use crate::bench::*;

#[test]
fn node_passes_on_its_protocols_wants_and_routes() {
    let mut bench = Bench::new(&[FIRST]);
    bench.hear(PEER, &[7]);
    let routes = [Route::new(PEER.into(), TO_PEER, 1)];
    assert!(bench.node.wants().signal && !bench.node.wants().overhearing);
    assert_eq!(bench.node.routes(), routes);
    assert_eq!(bench.node.tables(bench.now), [Table::of_routes(&routes, bench.now)]);
}

#[test]
fn usage_covers_the_node_as_well_as_its_protocol() {
    let mut bench = Bench::new(&[FIRST]);
    bench.hear(PEER, &[7]);
    bench.send(1, PEER);
    bench.feed(Input::AddressAdded(ALIAS));
    bench.feed(Input::Join(GROUP));
    let used = bench.node.usage().into_iter().filter(|usage| usage.len == 1);
    assert_eq!(
        Vec::from_iter(used.map(|usage| usage.name)),
        ["held packets", "jittered messages", "interfaces", "addresses", "groups"]
    );
}

#[test]
fn table_shows_a_broken_route_as_infinite_with_the_time_that_it_has_left() {
    let now = Instant::ZERO + secs(10);
    let mut broken = Route::new(ALIAS.into(), TO_PEER, Route::INFINITE);
    (broken.state, broken.sequence) = (RouteState::Invalid, Some(7));
    broken.expires = Some(now + millis(1500));
    let table = Table::of_routes(&[Route::new(PEER.into(), TO_PEER, 1), broken], now);
    assert_eq!(table.rows[0], ["10.1.0.2", "10.1.0.2", "0", "1", "active", "-", "-"]);
    assert_eq!(table.rows[1], ["192.168.0.1", "10.1.0.2", "0", "inf", "invalid", "7", "1.500s"]);
}
