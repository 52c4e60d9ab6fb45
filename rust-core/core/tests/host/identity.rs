//! What a node knows of its interfaces, addresses and groups.

use manet_core::{Addr, Arrival, IfaceId, Input, Interface, Prefix, Router};

use crate::bench::*;

#[test]
fn addresses_and_groups_are_listed_until_they_go() {
    let mut bench = Bench::new(&[FIRST]);
    bench.feed(Input::AddressAdded(ALIAS));
    bench.feed(Input::Join(GROUP));
    let identity = bench.node.identity();
    assert_eq!(Vec::from_iter(identity.aliases()), [ALIAS]);
    assert_eq!(Vec::from_iter(identity.groups()), [GROUP]);
    assert!(identity.is_member(GROUP));

    bench.feed(Input::AddressRemoved(ALIAS));
    bench.feed(Input::Leave(GROUP));
    assert!(!bench.node.identity().owns(ALIAS) && !bench.node.identity().is_member(GROUP));
}

#[test]
fn interface_has_feedback_only_if_it_is_up_and_says_so() {
    let mut helpful = FIRST;
    helpful.feedback = true;
    let bench = Bench::new(&[helpful, SECOND]);
    let feedback =
        [FIRST.id, SECOND.id, IfaceId(9)].map(|id| bench.node.identity().has_feedback(id));
    assert_eq!(feedback, [true, false, false]);
}

#[test]
fn subnet_of_one_or_two_addresses_has_no_broadcast() {
    let last = Addr::new(10, 1, 0, 3);
    let broadcasts =
        [30, 31, 32].map(|length| Interface::new(FIRST.id, last, length).broadcasts_to(last));
    assert_eq!(broadcasts, [true, false, false]);
}

#[test]
fn prefix_stands_for_one_host_from_32_bits_up() {
    let prefixes = [31, 32, 40].map(|length| Prefix::new(PEER, length));
    assert_eq!(prefixes.map(|p| (p.length(), p.is_host())), [(31, false), (32, true), (32, true)]);
}

#[test]
fn way_back_is_known_only_if_the_transmitter_is() {
    assert_eq!(Arrival::new(FIRST.id, Some(PEER)).hop(), Some(TO_PEER));
    assert_eq!(Arrival::new(FIRST.id, None).hop(), None);
}
