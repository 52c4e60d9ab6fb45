//! The shared parts that need no node.

use std::collections::BTreeSet;

use manet_core::parts::{AddrMap, Handshake, Neighbours, Timers};
use manet_core::{Addr, Hop, Instant, Rng, earliest, secs};

use crate::bench::*;

fn at(second: u64) -> Instant {
    Instant::ZERO + secs(second)
}

#[test]
fn timer_that_is_set_no_later_only_moves_earlier() {
    let mut timers = Timers::default();
    assert!(timers.is_empty());
    for (asked, due) in [(5, 5), (9, 5), (2, 2)] {
        timers.set_no_later('a', at(asked));
        assert_eq!(timers.get('a'), Some(at(due)));
    }
    assert_eq!((timers.len(), timers.is_empty(), timers.get('b')), (1, false, None));
}

#[test]
fn notes_on_a_neighbour_last_as_long_as_its_interface() {
    let (mut neighbours, elsewhere) = (Neighbours::<u8>::new(9), Hop::new(SECOND.id, PEER));
    neighbours.hear(at(1), TO_PEER);
    neighbours.hear(at(1), elsewhere);
    neighbours.get_mut(TO_PEER).unwrap().state = 7;
    neighbours.hear(at(2), TO_PEER);
    neighbours.forget_interface(SECOND.id);
    let left = neighbours.iter().map(|(hop, neighbour)| (hop, neighbour.heard, neighbour.state));
    assert_eq!(Vec::from_iter(left), [(TO_PEER, at(2), 7)]);
}

#[test]
fn proof_of_a_link_holds_until_it_is_revoked() {
    let mut link = Handshake::default();
    link.prove(at(1));
    assert!(link.is_proved());
    link.revoke();
    assert!(!link.is_proved() && !link.is_proved_within(at(1), secs(9)));
}

#[test]
fn draws_depend_on_the_seed_alone() {
    assert_eq!(Rng::new(7).bits(), Rng::new(7).bits());
    assert_eq!(BTreeSet::from_iter((0..100).map(|seed| Rng::new(seed).bits())).len(), 100);
}

#[test]
fn chance_comes_true_as_often_as_its_probability() {
    let mut rng = Rng::new(1);
    for (probability, expected) in [(0.0, 0..=0), (0.2, 150..=250), (1.0, 1000..=1000)] {
        let hits = (0..1000).filter(|_| rng.chance(probability)).count();
        assert!(expected.contains(&hits), "{hits} hits at {probability}");
    }
}

#[test]
fn each_address_finds_its_own_value_whichever_byte_differs() {
    let addresses =
        || (0..4).flat_map(|byte| (1..=255).map(move |value| Addr(value << (8 * byte))));
    let mut map = AddrMap::default();
    for address in addresses() {
        map.get_or_insert_with(address, || address);
    }
    assert!(addresses().all(|address| map.get(address) == Some(&address)));
    assert_eq!(map.get(PEER), None);
}

#[test]
fn earliest_tells_the_last_instant_from_no_deadline() {
    let [first, second, last] = [1, 2, u64::MAX].map(|nanos| Some(Instant::from_nanos(nanos)));
    assert_eq!(earliest([second, None, first, last]), first);
    assert_eq!(earliest([None, last]), last);
    assert_eq!(earliest([None, None]), None);
}
