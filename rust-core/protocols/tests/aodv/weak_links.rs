//! Requests that come over a link at the edge of the range.

use crate::stage::*;

/// UP is weak, and SIDE strong.
fn faded(settings: Settings) -> Solo {
    let mut node = node(settings);
    for (id, neighbour) in [(1, UP), (2, SIDE)] {
        node.broadcast(neighbour, 1, &Rreq { id, ..SIDE_REQUEST }.bytes());
    }
    fade(&mut node, SIDE, UP, |_| {});
    node
}

#[test]
fn later_copy_over_a_strong_link_makes_the_reverse_route() {
    let next_hops = both(|settings| {
        let mut node = faded(settings);
        node.broadcast(UP, 5, &REQUEST.bytes());
        wait(&mut node, millis(10));
        node.broadcast(SIDE, 4, &Rreq { hops: 2, ..REQUEST }.bytes());
        wait(&mut node, millis(100));
        next_hop(&node, SOURCE)
    });
    assert_eq!(next_hops, [Some(SIDE), Some(UP)]);
}

#[test]
fn weak_link_serves_if_there_is_no_other_but_uses_up_more_of_the_ttl() {
    let mut node = faded(&[]);
    assert_eq!(sends(&node.broadcast(UP, 5, &REQUEST.bytes())), []);
    let (_, ttl, _) = only(sends(&wait(&mut node, millis(30))));
    assert_eq!((ttl, next_hop(&node, SOURCE)), (2, Some(UP)));
}
