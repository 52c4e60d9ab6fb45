use manet_core::{Malformed, millis, secs};

use super::*;

const A: Addr = Addr::new(10, 0, 0, 1);
const B: Addr = Addr::new(10, 0, 0, 2);
const C: Addr = Addr::new(10, 0, 0, 3);

#[rustfmt::skip]
const PACKET: [u8; 96] = [
    0, 96, 0, 1,
    1, 0x86, 0, 36,  10, 0, 0, 1,  1, 0, 0xff, 0xff,
    0, 0, 0x05, 3,
    1, 0, 0, 8,  10, 0, 0, 2,
    10, 0, 0, 12,  10, 0, 0, 3,  10, 0, 0, 4,
    2, 0xe7, 0, 20,  10, 0, 0, 1,  255, 0, 0, 0,
    1, 2, 0, 0,  10, 0, 0, 3,
    3, 0xe7, 0, 16,  10, 0, 0, 1,  255, 0, 0, 1,
    10, 0, 0, 2,
    4, 0xe8, 0, 20,  10, 0, 0, 1,  255, 0, 0, 2,
    172, 16, 0, 0,  255, 240, 0, 0,
];

fn packets(room: usize, write: impl FnOnce(&mut Origin)) -> Vec<Vec<u8>> {
    let (mut out, mut packets) = (Vec::new(), Vec::new());
    write(&mut Origin { address: A, seq: &mut Seq16(0xfffe), room, out: &mut out });
    pack(&[&out], room, &mut Seq16(0), |packet| packets.push(packet.to_vec()));
    packets
}

fn changed(index: usize, byte: u8) -> Result<String, Malformed> {
    let mut bytes = PACKET;
    bytes[index] = byte;
    Packet::parse(&bytes).map(|packet| packet.to_string())
}

#[test]
fn all_four_messages_are_written_as_the_rfc_draws_them() {
    let heard = LinkCode { neighbour: NeighbourType::Not, link: LinkType::Asymmetric };
    let relay = LinkCode { neighbour: NeighbourType::Mpr, link: LinkType::Symmetric };
    let written = packets(96, |origin| {
        let entries = [(heard, B), (relay, C), (relay, Addr::new(10, 0, 0, 4))];
        origin.hello(secs(6), secs(2), Willingness::DEFAULT, &entries);
        origin.tc(secs(15), Seq16(0x102), &[C]);
        origin.mid(secs(15), &[B]);
        origin.hna(secs(30), &["172.16.0.0/12".parse().unwrap()]);
    });
    assert_eq!(written, [PACKET]);
}

#[test]
fn all_four_messages_are_read() {
    assert_eq!(
        Packet::parse(&PACKET).unwrap().to_string(),
        "HELLO from=10.0.0.1 seq=65535 ttl=1 hops=0 valid=6s interval=2s willingness=3 \
         asym/not=10.0.0.2 sym/mpr=10.0.0.3,10.0.0.4; \
         TC from=10.0.0.1 seq=0 ttl=255 hops=0 valid=15s ansn=258 neighbours=10.0.0.3; \
         MID from=10.0.0.1 seq=1 ttl=255 hops=0 valid=15s interfaces=10.0.0.2; \
         HNA from=10.0.0.1 seq=2 ttl=255 hops=0 valid=30s networks=172.16.0.0/12"
    );
}

#[test]
fn times_are_rounded_up_to_the_nearest_that_a_byte_can_hold() {
    assert_eq!([2, 6, 15, 30].map(|time| encode_time(secs(time))), [0x05, 0x86, 0xe7, 0xe8]);
    assert_eq!(decode_time(encode_time(millis(2001))), millis(2125));
    assert_eq!(decode_time(encode_time(millis(3999))), secs(4));
    assert_eq!(decode_time(encode_time(millis(1))), Duration::from_micros(62_500));
    assert_eq!(decode_time(encode_time(secs(9999))), secs(3968));
    assert!((0..=u8::MAX).all(|byte| encode_time(decode_time(byte)) == byte));
}

#[test]
fn long_list_becomes_several_messages_that_each_fit() {
    let neighbours: Vec<Addr> = (1..=25).map(|n| Addr::new(10, 1, 0, n)).collect();
    let written = packets(60, |origin| origin.tc(secs(15), Seq16(7), &neighbours));
    assert_eq!(written.iter().map(Vec::len).collect::<Vec<_>>(), [60, 60, 40]);
    let messages = written.iter().flat_map(|bytes| Packet::parse(bytes).unwrap().messages());
    let listed = messages.flat_map(|message| match message.body {
        Body::Tc(Seq16(7), part) => part.iter(),
        other => panic!("{other:?}"),
    });
    assert_eq!(listed.collect::<Vec<_>>(), neighbours);
}

#[test]
fn invalid_link_codes_and_masks_with_holes_are_skipped() {
    for code in [2, 12, 15, 16, 0x86] {
        let text = changed(20, code).unwrap();
        assert!(text.contains("willingness=3 sym/mpr=10.0.0.3,10.0.0.4;"), "{text}");
    }
    assert!(changed(95, 1).unwrap().ends_with("networks="));
}

#[test]
fn wrong_sizes_and_impossible_fields_are_malformed() {
    let sizes = [(1, 95), (7, 0), (7, 11), (7, 35), (23, 0), (23, 7), (31, 16), (79, 16), (79, 24)];
    for (index, byte) in sizes.into_iter().chain([(8, 224), (19, 8)]) {
        assert!(changed(index, byte).is_err(), "byte {index} as {byte}");
    }
    for length in 4..PACKET.len() {
        let mut cut = PACKET[..length].to_vec();
        cut[1] = length as u8;
        assert_eq!(Packet::parse(&cut).is_ok(), [40, 60, 76].contains(&length), "{length}");
    }
}
