use manet_core::{Rng, secs};
use manet_sim::assert_round_trips;

use super::*;

const BASE: Addr = node(1);

const fn node(number: u32) -> Addr {
    Addr(0x0a01_0000 + number)
}

fn hello_body() -> HelloBody {
    let listings = vec![
        Listing { address: node(2), status: Status::Heard, offer: None },
        Listing { address: node(200), status: Status::Linked(Grade::FAIR), offer: Some(Seq16(20)) },
        Listing { address: node(203), status: Status::Linked(Grade::WORST), offer: Some(Seq16(0)) },
    ];
    HelloBody { seq: Seq16(7), interval: secs(1), listings }
}

fn advert() -> Advert {
    Advert {
        destination: node(9),
        label: Label { seq: Seq16(300), rank: 32 },
        between: vec![node(8)],
    }
}

/// Each kind of message, with its type, its flags and the bytes after the base address.
fn samples() -> Vec<(Message, Vec<u8>)> {
    let request = Request {
        spread: Spread::Pruned,
        alternates: true,
        id: 5,
        radius: 34,
        destination: node(9),
        bound: Some(Label::origin(Seq16(u16::MAX))),
        path: vec![node(5)],
        ahead: vec![node(3), node(4)],
    };
    let reply = Reply {
        alternates: false,
        advert: advert(),
        step: Label::STEP,
        back: vec![node(5)],
        routes: vec![vec![node(7)]],
    };
    let error = LinkError { id: 1, radius: 1, reporter: BASE, lost: Addr::new(192, 168, 0, 1) };
    let bound = Some(Label { seq: Seq16(4), rank: 48 });
    let ranked = Request { spread: Spread::Standing, bound, ahead: vec![], ..request.clone() };
    let squeezed = Reply { step: 5, routes: vec![], ..reply.clone() };
    let body = [7, 0x87, 0x68, 3, 0x60, 3, 0x74, 0x81, 0x49, 21, 0x4f];
    let samples: [(Message, [u8; 2], &[u8]); 14] = [
        (Message::Hello(Purpose::Joining, hello_body()), [1, 9], &body),
        (Message::Welcome(hello_body()), [2, 8], &body),
        (Message::RelayedWelcome { joiner: node(6), welcomer: BASE }, [2, 1], &[7, 0]),
        (Message::NewNode(NewNode { radius: 3, path: vec![node(6)] }), [3, 0], &[3, 1, 7]),
        (Message::NtRequest, [4, 0], &[]),
        (Message::NtReply(vec![node(2), node(3)]), [5, 0], &[2, 3, 2]),
        (Message::Request(request), [6, 5], &[5, 34, 8, 1, 1, 4, 2, 2, 5]),
        (Message::Reply(reply), [7, 0], &[8, 0x82, 0x2c, 32, 1, 9, 1, 4, 1, 1, 6]),
        (Message::Request(ranked), [6, 15], &[5, 34, 8, 6, 1, 4, 0, 48]),
        (Message::Reply(squeezed), [7, 8], &[8, 0x82, 0x2c, 32, 1, 9, 1, 4, 0, 5]),
        (Message::Probe, [10, 0], &[]),
        (Message::LinkError(error), [8, 0], &[1, 1, 0, 0x8c, 0xd5, 0xa4, 0x80, 0]),
        (Message::Unreachable(node(9)), [8, 1], &[8]),
        (
            Message::Update(Update { source: node(2), advert: advert() }),
            [9, 0],
            &[3, 8, 0x82, 0x2c, 32, 1, 9],
        ),
    ];
    samples
        .map(|(message, start, rest)| (message, [&start[..], &[10, 1, 0, 1], rest].concat()))
        .into()
}

#[test]
fn every_message_has_its_specified_bytes() {
    for (message, bytes) in samples() {
        assert_eq!(message.emit(BASE), bytes, "{message}");
        assert_eq!(Message::parse(&bytes), Ok(message));
    }
}

#[test]
fn hello_of_the_first_release_is_understood() {
    let bytes = [1, 1, 10, 1, 0, 1, 7, 0x87, 0x68, 2, 3, 0, 0x81, 0x49, 0x81, 0x2b];
    let mut body = hello_body();
    body.listings.pop();
    assert_eq!(Message::parse(&bytes), Ok(Message::Hello(Purpose::Joining, body)));
}

#[test]
fn cut_or_padded_message_is_refused() {
    for (message, bytes) in samples() {
        assert!((0..bytes.len()).all(|end| Message::parse(&bytes[..end]).is_err()), "{message}");
        assert!(Message::parse(&[&bytes[..], &[0]].concat()).is_err(), "{message}");
    }
}

#[test]
fn impossible_fields_are_named() {
    let error = |start: [u8; 2], rest: &[u8]| {
        Message::parse(&[&start[..], &[10, 1, 0, 1], rest].concat()).unwrap_err().0
    };
    assert_eq!(error([11, 0], &[]), "the message's type or flags are unknown");
    assert_eq!(error([1, 0], &[0x84, 0x80, 0, 1, 0]), "a number is too large for its field");
    assert_eq!(error([8, 1], &[0x90, 0x80, 0x80, 0x80, 0]), "a number is too large for its field");
    assert_eq!(error([8, 1], &[0xd0, 0x84, 0x80, 1]), "an address is not a node's");
    assert_eq!(error([1, 0], &[0, 0, 0]), "the Hello interval is zero");
    assert_eq!(error([1, 0], &[0, 1, 1, 2, 5]), "a link's status is unknown");
    assert_eq!(error([1, 0], &[0, 1, 2, 2, 0, 3, 0]), "the neighbours are not in ascending order");
    assert_eq!(error([1, 8], &[0, 1, 1, 0x02]), "a listing has no address");
    assert_eq!(error([1, 8], &[0, 1, 2, 0x62, 2, 0x81, 0x02]), "a listing has no address");
    assert_eq!(error([6, 8], &[1, 1, 2, 0, 0, 0, 5]), "a rank has no sequence number");
    assert_eq!(error([3, 0], &[1, 2, 7, 7]), "a route passes a node twice");
    assert_eq!(error([3, 0], &[1, 0]), "no new node is named");
}

#[test]
fn whatever_parses_survives_a_round_trip_with_any_base() {
    let samples = Vec::from_iter(samples().into_iter().map(|(_, bytes)| bytes));
    let mut rng = Rng::new(1);
    assert_round_trips(&samples, Message::parse, |message| message.emit(Addr(rng.bits() as u32)));
}
