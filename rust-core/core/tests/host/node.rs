//! What a node checks and does for every protocol.

use manet_core::{
    Action, Actions, Addr, Arrival, Control, DropReason, Frame, Hop, Identity, IfaceId, Input,
    InputError, Instant, Interface, Lookup, Overheard, Packet, PacketId, Router, secs,
};

use crate::bench::*;
use crate::probe::{BUFFER_TIME, Call, JITTER};

/// Gives the input when timers are due, which a refused input must not run either.
#[track_caller]
fn assert_refused(bench: &mut Bench, input: Input, error: InputError) {
    bench.send(1, PEER);
    assert_refused_at(bench, bench.now + BUFFER_TIME, input, error);
}

#[track_caller]
fn assert_refused_at(bench: &mut Bench, now: Instant, input: Input, error: InputError) {
    let (before, mut actions) = (format!("{:?}", bench.node), Actions::new());
    assert_eq!(bench.node.handle(now, input, &mut actions), Err(error));
    assert!(actions.is_empty(), "{actions:?}");
    assert_eq!(format!("{:?}", bench.node), before);
}

fn repeated(iface: Interface, message: &[u8]) -> Owned {
    let (hop, source, message) = (Hop::broadcast(iface.id), iface.address, message.into());
    Action::Send { hop, source, destination: Addr::BROADCAST, ttl: 1, message }
}

#[test]
fn input_from_the_past_is_refused() {
    let mut bench = Bench::new(&[FIRST]);
    bench.wait(secs(1));
    let error = InputError::TimeRanBackwards { latest: bench.now, now: Instant::ZERO };
    assert_refused_at(&mut bench, Instant::ZERO, Input::InterfaceDown(FIRST.id), error);
}

#[test]
fn input_on_an_interface_that_is_not_up_is_refused() {
    let (hop, from) = (Hop::new(SECOND.id, PEER), Arrival::new(SECOND.id, Some(PEER)));
    for input in [
        Input::Control(Control::new(hop, 1, true, &[1])),
        Input::Data(Packet::new(PacketId(2), PEER, FIRST.address).into(), Some(from)),
        Input::Overheard(Overheard { from, to: None, frame: Frame::Control(&[1]) }),
        Input::LinkCost(hop, None),
    ] {
        assert_refused(&mut Bench::new(&[FIRST]), input, InputError::UnknownInterface(SECOND.id));
    }
}

#[test]
fn impossible_address_group_or_prefix_is_refused() {
    let change = |address, length| Input::InterfaceUp(Interface::new(FIRST.id, address, length));
    for (input, error) in [
        (change(GROUP, 16), InputError::NotUnicast(GROUP)),
        (change(ALIAS, 33), InputError::PrefixTooLong(33)),
        (Input::AddressAdded(Addr::BROADCAST), InputError::NotUnicast(Addr::BROADCAST)),
        (Input::Join(PEER), InputError::NotMulticast(PEER)),
    ] {
        assert_refused(&mut Bench::new(&[FIRST]), input, error);
    }
}

#[test]
fn one_interface_address_or_group_too_many_is_refused() {
    type Nth = fn(u32) -> Input<'static>;
    let kinds: [(_, Nth); 3] = [
        ("interfaces", |n| Input::InterfaceUp(Interface::new(IfaceId(n), Addr(ALIAS.0 + n), 32))),
        ("further addresses", |n| Input::AddressAdded(Addr(ALIAS.0 + n))),
        ("groups", |n| Input::Join(Addr(GROUP.0 + n))),
    ];
    let bound = Identity::BOUND as u32;
    for (what, nth) in kinds {
        let mut bench = Bench::new(&[]);
        for n in (0..bound).chain([0]) {
            bench.feed(nth(n));
        }
        assert_refused(&mut bench, nth(bound), InputError::TooMany(what));
    }
}

#[test]
fn new_address_takes_the_interface_down_and_then_up() {
    let change = Input::InterfaceUp(Interface::new(FIRST.id, ALIAS, 24));
    let calls = Bench::new(&[FIRST]).calls_in(|bench| drop(bench.feed(change)));
    assert_eq!(calls, [Call::Down(FIRST.address, false), Call::Up(ALIAS, true)]);
}

#[test]
fn other_change_leaves_the_interface_up() {
    let change = Input::InterfaceUp(Interface::new(FIRST.id, FIRST.address, 24));
    let calls = Bench::new(&[FIRST]).calls_in(|bench| drop(bench.feed(change)));
    assert_eq!(calls, [Call::Up(FIRST.address, true)]);
}

#[test]
fn input_that_changes_nothing_does_not_reach_the_protocol() {
    let inputs = [
        Input::InterfaceUp(FIRST),
        Input::InterfaceDown(SECOND.id),
        Input::AddressAdded(ALIAS),
        Input::AddressRemoved(ALIAS),
        Input::Join(GROUP),
        Input::Leave(GROUP),
        Input::Timeout,
    ];
    let calls = Bench::new(&[FIRST]).calls_in(|bench| {
        for input in inputs {
            bench.feed(input);
            bench.feed(input);
        }
    });
    let addresses = [true, false].map(|added| Call::Address(ALIAS, added));
    let groups = [true, false].map(|joined| Call::Membership(GROUP, joined));
    assert_eq!(calls, [addresses, groups].concat());
}

#[test]
fn timers_that_are_due_run_before_any_input() {
    let mut bench = Bench::new(&[FIRST]);
    bench.send(1, PEER);
    assert_eq!(
        bench.node.lookup(bench.now, Addr::BROADCAST),
        Lookup::Via(Hop::broadcast(FIRST.id))
    );
    bench.now += BUFFER_TIME;
    assert_eq!(bench.node.lookup(bench.now, Addr::BROADCAST), Lookup::Ask);
    assert_eq!(bench.hear(PEER, &[1]), [discard(1, DropReason::BufferTimeout)]);
}

#[test]
fn jittered_message_goes_at_its_deadline() {
    let mut bench = Bench::new(&[FIRST]);
    assert_eq!(bench.hear(PEER, &[7]), []);
    let delay = bench.node.deadline().unwrap() - bench.now;
    assert!(delay < JITTER);
    assert_eq!(bench.wait(delay / 2), []);
    assert_eq!(bench.wait(delay - delay / 2), [repeated(FIRST, &[7])]);
    assert_eq!(bench.node.deadline(), None);
}

#[test]
fn jittered_messages_each_go_at_their_own_time() {
    let mut bench = Bench::new(&[FIRST]);
    (0..20).for_each(|n| drop(bench.hear(PEER, &[n])));
    while let Some(due) = bench.node.deadline() {
        assert_eq!(bench.wait(due - bench.now).len(), 1);
    }
    assert_eq!(bench.counter("control-sent"), 20);
}

#[test]
fn jittered_message_dies_with_its_interface() {
    let mut bench = Bench::new(&[FIRST, SECOND]);
    bench.hear(PEER, &[7]);
    bench.feed(Input::InterfaceDown(FIRST.id));
    bench.feed(Input::InterfaceUp(FIRST));
    assert_eq!(bench.wait(JITTER), [repeated(SECOND, &[7])]);
}

#[test]
fn message_goes_at_once_when_too_many_wait() {
    let mut bench = Bench::new(&[FIRST]);
    let at_once = (0..300).flat_map(|_| bench.hear(PEER, &[7])).count();
    assert_eq!((at_once, bench.wait(JITTER).len()), (44, 256));
}

#[test]
fn own_broadcast_is_ignored_and_not_counted() {
    let mut bench = Bench::new(&[FIRST, SECOND]);
    bench.feed(Input::AddressAdded(ALIAS));
    for sender in [FIRST.address, SECOND.address, ALIAS] {
        assert_eq!(bench.calls_in(|bench| drop(bench.hear(sender, &[7]))), []);
    }
    assert_eq!((bench.counter("control-received"), bench.counter("control-malformed")), (0, 0));
}

#[test]
fn bad_message_or_sender_is_counted_as_malformed() {
    let mut bench = Bench::new(&[FIRST]);
    let calls = bench.calls_in(|bench| {
        bench.hear(PEER, &[]);
        bench.hear(GROUP, &[7]);
        bench.hear(FIRST.subnet().last(), &[7]);
        bench.hear(PEER, &[7]);
    });
    assert_eq!(calls, [Call::Control]);
    assert_eq!((bench.counter("control-received"), bench.counter("control-malformed")), (4, 3));
}

#[test]
fn no_timer_falls_due_at_the_very_last_instant() {
    let mut bench = Bench::new(&[FIRST]);
    bench.now = Instant::from_nanos(u64::MAX);
    assert_eq!(bench.send(1, PEER), [hold(1)]);
    assert_eq!(bench.wait(BUFFER_TIME), []);
}
