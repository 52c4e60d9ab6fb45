use super::*;
use crate::parts::stage::{IFACE, Stage};
use crate::{FailureCause, Interface};

const UP: Addr = Addr::new(10, 1, 0, 2);
const DOWN: Addr = Addr::new(10, 1, 0, 3);
const SIDE: Addr = Addr::new(10, 1, 0, 4);
const SOURCE: Addr = Addr::new(10, 1, 0, 10);
const TARGET: Addr = Addr::new(10, 1, 0, 20);

struct Relay {
    stage: Stage,
    traffic: Traffic,
    source: Addr,
    ms: u64,
}

impl Relay {
    fn new(drops_repeats: bool) -> Self {
        let traffic = Traffic::new(Pacer::new(false, secs(1)), drops_repeats);
        Self { stage: Stage::new(true), traffic, source: SOURCE, ms: 0 }
    }

    fn packet(&self, ident: u16, ttl: u8) -> Packet {
        Packet { ident, ttl, ..Packet::new(PacketId(ident.into()), self.source, TARGET) }
    }

    /// Whether the packet goes on to DOWN.
    fn relays(&mut self, from: Addr, ident: u16, ttl: u8) -> bool {
        let (packet, arrival) = (self.packet(ident, ttl), Arrival::new(IFACE, Some(from)));
        self.stage.at(self.ms, |cx| {
            self.traffic.receive(cx, packet, Some(arrival))
                && self.traffic.admit(cx, packet, Hop::new(IFACE, DOWN), 2)
        })
    }

    fn take_receipt(&mut self, tries: u16) {
        let receipt = Receipt {
            hop: Hop::new(IFACE, DOWN),
            source: SOURCE,
            destination: TARGET,
            ident: 0,
            length: 100,
            is_control: false,
            tries,
            mbps: 2.0,
            delay: Duration::ZERO,
            queued: 0,
            signal_dbm: None,
        };
        self.stage.at(self.ms, |cx| self.traffic.take_receipt(cx, &receipt));
    }

    fn overhear(&mut self, from: Addr, ident: u16, ttl: u8) {
        let frame = Frame::Data(self.packet(ident, ttl).into());
        let overheard = Overheard { from: Arrival::new(IFACE, Some(from)), to: None, frame };
        self.stage.at(self.ms, |cx| self.traffic.overhear(cx, &overheard));
    }

    /// Whether the packet gets another try after its frame has failed.
    fn resends(&mut self, ident: u16) -> bool {
        let (packet, hop) = (self.packet(ident, 59), Hop::new(IFACE, DOWN));
        let (cause, frame) = (FailureCause::NoAnswer, Frame::Data(packet.into()));
        self.stage.at(self.ms, |cx| {
            self.traffic.fail(cx, &Failure { hop, cause, frame }, Verdict::Retry);
            self.traffic.admit(cx, packet, hop, 2)
        })
    }
}

#[test]
fn second_try_is_dropped_whichever_way_it_comes() {
    for drops_repeats in [true, false] {
        let mut relay = Relay::new(drops_repeats);
        let relayed =
            [(UP, 60), (UP, 59), (SIDE, 58)].map(|(from, ttl)| relay.relays(from, 1, ttl));
        assert_eq!(relayed, [true, !drops_repeats, !drops_repeats]);
        assert!(relay.stage.drops().iter().all(|drop| *drop == (1, DropReason::Duplicate)));
    }
}

#[test]
fn packets_of_a_source_that_does_not_number_them_all_pass() {
    let mut relay = Relay::new(true);
    assert!([60, 60, 59, 58].into_iter().all(|ttl| relay.relays(UP, 0, ttl)));
}

#[test]
fn packet_is_forgotten_after_a_while() {
    let mut relay = Relay::new(true);
    assert!(relay.relays(UP, 1, 60));
    relay.ms = 5000;
    assert!(relay.relays(UP, 1, 59));
}

#[test]
fn packet_that_may_have_come_back_goes_on_unless_airtime_is_short() {
    for (tries, goes_on) in [(1, true), (3, false)] {
        let mut relay = Relay::new(true);
        (0..10).for_each(|_| relay.take_receipt(tries));
        for (ident, from, ttl) in [(1, DOWN, 58), (2, SIDE, 57), (3, UP, 57)] {
            assert!(relay.relays(UP, ident, 60));
            assert_eq!(relay.relays(from, ident, ttl), goes_on);
        }
        assert!(relay.stage.drops().iter().all(|drop| drop.1 == DropReason::Congestion));
    }
}

#[test]
fn memory_is_bounded() {
    let mut relay = Relay::new(true);
    assert!((0..250).all(|ident| relay.relays(UP, ident, 60)));
    assert_eq!(relay.traffic.usage()[2].len, MOST_PACKETS);
}

#[test]
fn failed_packet_is_sent_again_unless_it_was_heard_further_on() {
    let mut relay = Relay::new(true);
    assert!((1..=3).all(|ident| relay.relays(UP, ident, 60)));
    relay.overhear(DOWN, 2, 58);
    relay.overhear(UP, 3, 58);
    assert_eq!([1, 2, 3].map(|ident| relay.resends(ident)), [true, false, true]);
    assert_eq!(relay.stage.drops(), []);
}

#[test]
fn source_knows_its_packet_without_having_seen_its_identification() {
    let mut relay = Relay::new(true);
    let Interface { address, .. } = relay.stage.identity.interfaces[0];
    relay.source = address;
    relay.overhear(DOWN, 2, 58);
    assert_eq!([1, 2].map(|ident| relay.resends(ident)), [true, false]);
}

/// Hosts use handles again, so these look just like the packet that has failed.
#[test]
fn unnumbered_packet_is_not_taken_for_one_that_has_gone_on() {
    let mut relay = Relay::new(true);
    assert!(relay.relays(UP, 0, 60));
    relay.overhear(DOWN, 0, 58);
    assert!(!relay.resends(0));
    assert!(relay.relays(UP, 0, 60));

    relay.source = relay.stage.identity.interfaces[0].address;
    relay.overhear(DOWN, 0, 58);
    relay.resends(0);
    let (fresh, hop) = (relay.packet(0, 64), Hop::new(IFACE, DOWN));
    assert!(relay.stage.at(0, |cx| relay.traffic.admit(cx, fresh, hop, 2)));
}
