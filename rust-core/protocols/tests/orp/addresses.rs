//! Addresses that one node gains and loses.

use crate::script::*;

#[test]
fn gained_address_loses_its_route_and_is_the_only_one_listed_as_own() {
    let mut node = relay(&[]);
    node.feed(Input::AddressAdded(address(FAR)));
    assert_eq!(next_hop(&node, FAR), None);
    let hello = sent(&wait(&mut node, USUAL), "HELLO").remove(0);
    assert_eq!(
        Vec::from_iter(hello.text.split(' ').filter(|word| word.contains("own"))),
        ["9:own:0"]
    );
}

/// A restart's silence is 11 s.
#[test]
fn lost_address_takes_no_route_for_a_restarts_silence_and_then_only_a_newer_one() {
    for (later, seq, next) in [(15, 1, None), (16, 0, None), (16, 1, Some(1))] {
        let mut node = node(&[]);
        node.feed(Input::AddressAdded(address(FAR)));
        node.feed(Input::AddressRemoved(address(FAR)));
        node.advance(secs(later));
        hear(&mut node, 1, &reply(seq, &[7], &[]));
        assert_eq!(next_hop(&node, FAR), next, "number {seq} after {later} s");
    }
}
