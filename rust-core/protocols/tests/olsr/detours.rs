//! Ways round a weak link, and round the neighbour that a packet came from.

use crate::stage::*;

/// B's link is weak. It lists this node with `code`, and A has these neighbours.
fn faded(settings: Settings, code: u8, beyond_a: &[Addr]) -> Solo {
    let mut node = node(settings);
    fade(&mut node, A, B, |node| {
        node.greet(A, SYM, beyond_a);
        node.greet(B, code, &[A, X]);
    });
    node
}

#[test]
fn weak_link_is_bypassed_if_a_strong_one_leads_to_that_neighbour() {
    let routes = both(|settings| faded(settings, SYM, &[B]).route_to(B));
    assert_eq!(routes, [Some((A, 2)), Some((B, 1))]);
    assert_eq!(faded(&[], SYM, &[]).route_to(B), Some((B, 1)));
}

#[test]
fn weak_link_is_kept_for_a_neighbour_that_selects_this_node_but_is_not_selected_in_turn() {
    let node = faded(&[], MPR, &[B]);
    assert_eq!(node.route_to(B), Some((B, 1)));
    let mut node = node;
    node.next_hello();
    let rows = table_rows(node.router(), node.now(), "Neighbours");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &*row[2])), ["yes", "no"]);
}

#[test]
fn packet_takes_another_route_than_back_to_its_previous_hop() {
    let next_hops = both(|settings| {
        let mut node = node(settings);
        node.greet(A, SYM, &[X]);
        node.greet(B, SYM, &[X]);
        assert_eq!(node.route_to(X), Some((A, 2)));
        only(forwards(&node.receive(A, Y, X).1)).1.neighbour
    });
    assert_eq!(next_hops, [B, A]);
}
