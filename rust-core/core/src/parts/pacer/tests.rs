use super::*;
use crate::parts::stage::{IFACE, Stage, at};
use crate::{Arrival, FailureCause};

const ME: Addr = Addr::new(10, 1, 0, 1);
const NEXT: Hop = Hop::new(IFACE, Addr::new(10, 1, 0, 2));
const FAR: Addr = Addr::new(10, 1, 0, 9);

/// A pacer that has had a receipt. Its packets have 250 bytes, which take 1 ms, and are numbered.
struct Bench {
    stage: Stage,
    pacer: Pacer,
    source: Addr,
    hops: usize,
}

impl Bench {
    fn new(source: Addr, hops: usize) -> Self {
        let (stage, pacer) = (Stage::new(true), Pacer::new(true, secs(5)));
        let mut bench = Self { stage, pacer, source, hops };
        bench.acknowledge(0, 0, 1);
        bench
    }

    fn packet(&self, number: u16) -> Packet {
        let to = if self.hops == 1 { NEXT.neighbour } else { FAR };
        Packet {
            ident: number,
            length: 250,
            ..Packet::new(PacketId(number.into()), self.source, to)
        }
    }

    fn admit(&mut self, ms: u64, number: u16) -> bool {
        let packet = self.packet(number);
        self.stage.at(ms, |cx| self.pacer.admit(cx, packet, NEXT, self.hops))
    }

    fn acknowledge(&mut self, ms: u64, number: u16, delay_ms: u64) {
        let Packet { source, destination, ident, length, .. } = self.packet(number);
        let (hop, delay) = (NEXT, millis(delay_ms));
        let receipt = Receipt {
            hop,
            source,
            destination,
            ident,
            length,
            delay,
            is_control: false,
            tries: 1,
            mbps: 2.0,
            queued: 0,
            signal_dbm: None,
        };
        self.stage.at(ms, |cx| self.pacer.take_receipt(cx, &receipt));
    }

    fn overhear(&mut self, ms: u64, number: u16) -> bool {
        let (from, frame) =
            (Arrival::new(IFACE, Some(NEXT.neighbour)), Frame::Data(self.packet(number).into()));
        self.stage.at(ms, |cx| self.pacer.overhear(cx, &Overheard { from, to: None, frame }))
    }

    /// The numbers of the packets that go now.
    fn release(&mut self, ms: u64) -> Vec<u16> {
        let mut released = Vec::new();
        while let Some(packet) = self.stage.at(ms, |cx| self.pacer.pop(cx)) {
            assert!(self.admit(ms, packet.ident));
            released.push(packet.ident);
        }
        released
    }
}

#[test]
fn tcp_a_last_ttl_and_an_interface_without_receipts_are_not_paced() {
    let mut bench = Bench::new(ME, 3);
    let segment = Packet { protocol: Packet::TCP, ..bench.packet(1) };
    let (datagram, elsewhere) = (bench.packet(2), Hop::new(IfaceId(7), NEXT.neighbour));
    let dying = Packet { ttl: 1, ..datagram };
    for (packet, hop) in [(segment, NEXT), (dying, NEXT), (datagram, elsewhere)].repeat(3) {
        assert!(bench.stage.at(1, |cx| bench.pacer.admit(cx, packet, hop, 3)));
    }
    assert_eq!([3, 4].map(|number| bench.admit(1, number)), [true, false]);
}

#[test]
fn relay_waits_until_the_next_hop_is_overheard_and_the_one_after_has_had_its_turn() {
    for (hops, turn) in [(2, 40), (3, 42)] {
        let mut bench = Bench::new(Addr(77), hops);
        assert!(bench.admit(1, 1));
        bench.acknowledge(2, 1, 1);
        assert!(bench.overhear(22, 1));
        assert_eq!([2, 3].map(|number| bench.admit(30, number)), [true, false]);
        bench.acknowledge(31, 2, 1);
        assert_eq!(bench.release(39), []);
        assert!(!bench.overhear(40, 9) && bench.overhear(40, 2));
        assert_eq!((40..50).find(|ms| bench.release(*ms) == [3]), Some(turn));
    }
}

#[test]
fn next_hop_that_is_not_overheard_holds_a_flow_up_for_a_few_of_its_usual_stays() {
    let mut bench = Bench::new(Addr(77), 2);
    assert!(bench.admit(1, 1));
    bench.acknowledge(2, 1, 1);
    bench.overhear(102, 1);
    assert_eq!([2, 3].map(|number| bench.admit(200, number)), [true, false]);
    bench.acknowledge(200, 2, 1);
    assert_eq!(bench.release(200), []);
    assert!((at(290)..at(330)).contains(&bench.pacer.deadline().unwrap()));
}

#[test]
fn source_leaves_a_gap_for_the_time_lost_at_each_hop() {
    let gap = |source, hops, delay_ms| {
        let mut bench = Bench::new(source, hops);
        assert_eq!([1, 2].map(|number| bench.admit(0, number)), [true, false]);
        bench.acknowledge(0, 1, delay_ms);
        (0..500).find(|ms| bench.release(*ms) == [2]).unwrap()
    };
    assert_eq!([gap(ME, 2, 10), gap(ME, 2, 110), gap(ME, 4, 110)], [0, 51, 102]);
    assert_eq!(gap(Addr(77), 4, 110), 0);
}

#[test]
fn fresh_packets_keep_their_order_and_pass_stale_ones() {
    let mut bench = Bench::new(Addr(77), 1);
    let admitted = [(0, 1), (0, 2), (1, 3), (200, 4), (201, 5)].map(|(ms, n)| bench.admit(ms, n));
    assert_eq!(admitted, [true, false, false, false, false]);
    let order = (0..4).flat_map(|_| {
        bench.acknowledge(210, 0, 100);
        bench.release(210)
    });
    assert_eq!(Vec::from_iter(order), [4, 5, 2, 3]);
}

#[test]
fn window_opens_on_a_quick_link_and_shuts_on_a_slow_one() {
    let mut bench = Bench::new(Addr(77), 1);
    (0..200).for_each(|number| _ = bench.admit(0, number));
    let mut released = |delay_ms| {
        bench.acknowledge(1, 0, delay_ms);
        bench.release(1).len()
    };
    assert_eq!([1; 8].map(&mut released), [2; 8]);
    assert_eq!([100; 9].map(released), [0, 0, 0, 0, 0, 0, 0, 0, 1]);
}

#[test]
fn collided_packet_rests_and_keeps_its_age_but_one_from_a_broken_link_goes_on() {
    let overflow = (Verdict::Congestion, Hop::broadcast(IFACE), true);
    for (verdict, hop, rests) in
        [(Verdict::Retry, NEXT, true), overflow, (Verdict::Broken, NEXT, false)]
    {
        let mut bench = Bench::new(ME, 1);
        assert!(bench.admit(1, 1));
        let frame = Frame::Data(bench.packet(1).into());
        let failure = Failure { hop, cause: FailureCause::NoAnswer, frame };
        assert!(bench.stage.at(3, |cx| bench.pacer.fail(cx, &failure, verdict)));
        assert_eq!(bench.pacer.since(at(3), PacketId(1)), at(1));
        assert!(!bench.admit(3, 1));
        assert_eq!(bench.release(3).is_empty(), rests);
        assert_eq!(bench.release(103).is_empty(), !rests);
    }
}

#[test]
fn link_layer_gets_one_window_of_all_flows_and_a_silent_one_is_given_up() {
    let mut bench = Bench::new(Addr(77), 2);
    assert!(bench.admit(0, 1));
    bench.source = Addr(78);
    assert!(!bench.admit(0, 2));
    assert_eq!(bench.pacer.qualify(at(0), FAR, Lookup::Via(NEXT)), Lookup::Ask);
    assert_eq!((bench.release(249), bench.release(250)), (vec![], vec![2]));
}

#[test]
fn nothing_is_paced_while_the_link_layer_is_mute() {
    let mut bench = Bench::new(ME, 3);
    assert_eq!([1, 2, 3].map(|number| bench.admit(0, number)), [true, false, false]);
    assert_eq!((bench.release(999), bench.release(1000)), (vec![], vec![2, 3]));
    assert!(bench.admit(1000, 4) && bench.admit(1000, 5));
    bench.acknowledge(1001, 5, 100);
    assert_eq!([6, 7].map(|number| bench.admit(3000, number)), [true, false]);
}

#[test]
fn oldest_packets_are_dropped_for_room_and_for_age_and_all_with_the_last_interface() {
    let mut bench = Bench::new(Addr(77), 1);
    (0..=MOST_PACKETS as u16 + 1).for_each(|number| _ = bench.admit(0, number));
    assert_eq!(bench.stage.drops(), [(1, DropReason::Congestion)]);
    assert!(!bench.admit(1, 900) && !bench.admit(1, 901));
    bench.acknowledge(4000, 0, 100);
    assert_eq!((bench.release(5000), bench.stage.drops().len()), (vec![900], MOST_PACKETS + 1));
    bench.stage.identity.interfaces.clear();
    bench.stage.at(5000, |cx| bench.pacer.handle_interface_down(cx));
    assert_eq!(bench.stage.drops().pop(), Some((901, DropReason::InterfaceDown)));
    assert_eq!(bench.pacer.usage().map(|usage| usage.len), [0, 0]);
}
