//! Today's two sides with each other, and each with a peer of the first release and of a later one.
//! Those peers are their bytes.

use std::cell::RefCell;
use std::ffi::c_void;

use manet_core::{
    Actions, Addr, Control, Descriptor, Extension, Hop, IfaceId, Input, Instant, Interface, Packet,
    PacketId, Router, Setup, Wants, catch_panic, millis,
};
use manet_protocols::aodv::Aodv;

use crate::guest::{Bytes, Entry};
use crate::library::Plugin;
use crate::remote;

const NOW: Instant = Instant::from_nanos(7);
const IFACE: Interface = Interface::new(IfaceId(1), Addr(2), 0);
const PROOF: Input = Input::Extension(Extension::FeedbackProof { iface: IFACE.id });

const BUILD: &[u8] = b"\x03\0\x09\0\0";
const START: &[u8] = b"\x0a\0\x01\x04seed\x09";
const INTERFACE_UP: &[u8] = b"\x04\x07\x04\x01\x02\0\xfb\x05\xdc\x01\0";
const TIMEOUT: &[u8] = b"\x04\x07\x0b";
const FEEDBACK_PROOF: &[u8] = b"\x0b\x07\x0efeedback_proof\x01\x3f\xf0\0\0\0\0\0\0";
/// No action, no deadline, and an identity with `IFACE`.
const HANDLED: &[u8] = b"\0\0\0\x01\x01\x01\x02\0\xfb\x05\xdc\x01\0\0\0";
const UNKNOWN: &[u8] = b"\x02";

type Script = Vec<(&'static [u8], &'static [u8])>;

thread_local! {
    /// The requests that a scripted plugin still expects, and its replies.
    static SCRIPT: RefCell<Script> = const { RefCell::new(Vec::new()) };
}

extern "C" fn open() -> *mut c_void {
    std::ptr::null_mut()
}

extern "C" fn close(_: *mut c_void) {}

unsafe extern "C" fn call(_: *mut c_void, request: Bytes) -> Bytes {
    // SAFETY: the host keeps the request.
    let request = unsafe { request.get() };
    Bytes::of(SCRIPT.with_borrow_mut(|script| match script.first() {
        Some(&(expected, _)) if expected == request => script.remove(0).1,
        _ => b"\x01\x1dpanicked at a strange request",
    }))
}

/// A node of a plugin that follows `script`.
fn scripted(version: u8, script: Script) -> Box<dyn Router> {
    SCRIPT.set([vec![(&b"\0"[..], &b"\0\x01n\0\0\0\0\0"[..])], script].concat());
    let plugin = Plugin { entry: Entry { open, call, close }, version };
    remote::descriptor(plugin).build(&[], Setup::new(9)).unwrap()
}

/// Gives a node of a scripted plugin an interface and the proof, and returns its wants.
fn play(version: u8, start: Script, proof: &'static [u8]) -> Wants {
    let inputs = vec![(INTERFACE_UP, HANDLED), (proof, HANDLED)];
    let mut node = scripted(version, [start, inputs].concat());
    for input in [Input::InterfaceUp(IFACE), PROOF] {
        node.handle(NOW, input, &mut Actions::new()).unwrap();
    }
    assert_eq!(SCRIPT.take(), []);
    node.wants()
}

/// What today's plugin of AODV replies to each of a host's requests.
fn replies<const N: usize>(requests: [&[u8]; N]) -> [Vec<u8>; N] {
    let entry = Entry::of::<Aodv>();
    let session = (entry.open)();
    // SAFETY: the session is open until it is closed, and each reply is copied before the next call.
    unsafe {
        let replies =
            requests.map(|request| (entry.call)(session, Bytes::of(request)).get().into());
        (entry.close)(session);
        replies
    }
}

#[test]
fn first_plugin_gets_only_the_first_requests() {
    let wants = play(1, vec![(BUILD, b"\0\0\0\x01\0")], TIMEOUT);
    assert_eq!(wants, Wants::default().with_signal(true));
}

#[test]
fn later_plugin_gets_the_inputs_that_it_wants_and_the_host_knows() {
    let wants = play(2, vec![(START, b"\0\0\x02\x07weather\x0efeedback_proof\0")], FEEDBACK_PROOF);
    assert_eq!(wants, Wants::default().with_feedback_proof(true));
    assert_eq!(play(2, vec![(START, b"\0\0\x01\x07weather\0")], TIMEOUT), Wants::default());
}

#[test]
fn host_does_without_a_later_request_that_is_unknown_but_not_without_a_first_one() {
    let (build, routes) = ((BUILD, &b"\0\0\0\0\0"[..]), (&b"\x06"[..], UNKNOWN));
    let node = scripted(2, vec![(START, UNKNOWN), build, routes]);
    let error = catch_panic(|| node.routes()).unwrap_err().to_string();
    assert_eq!(error, "the protocol n does not know a request that it must answer");
}

#[test]
fn first_host_gets_the_first_replies() {
    let build = b"\x03\x01\x0aPassiveAck\x04true\x09\0\0";
    let [built, up] = replies([build, INTERFACE_UP]);
    assert_eq!(built, b"\0\0\x01\x01\0");
    assert!(up.starts_with(b"\0") && up.ends_with(&HANDLED[3..]), "{up:?}");
}

#[test]
fn later_host_is_told_what_is_unknown_and_the_node_goes_on() {
    let start = b"\x0a\0\x02\x07weather\x01\x03now\x07";
    let (request, input) = (b"\x63\x01\x02", b"\x04\x07\x63");
    let (extension, too_early) = (b"\x0b\x07\x07weather\0", b"\x04\x06\x0b");
    let [started, unknown @ .., early, _, proved] =
        replies([start, request, input, extension, too_early, INTERFACE_UP, FEEDBACK_PROOF]);
    assert_eq!(started, b"\0\0\x04\x0boverhearing\x06signal\x0efeedback_proof\x0cacknowledged\0");
    assert_eq!(unknown, [UNKNOWN; 3]);
    assert!(String::from_utf8_lossy(&early).contains("TimeRanBackwards"), "it has missed `now`");
    assert!(proved.starts_with(b"\0"), "{proved:?}");
}

/// How often AODV has checked a silent next hop that it has used for five seconds.
fn checks(protocol: Descriptor, inputs: &[Input]) -> u64 {
    let (mut node, mut iface) = (protocol.build(&[], Setup::new(1)).unwrap(), IFACE);
    iface.feedback = true;
    let mut feed = |ms, input: Input| {
        node.handle(Instant::ZERO + millis(ms), input, &mut Actions::new()).unwrap();
    };
    feed(0, Input::InterfaceUp(iface));
    inputs.iter().for_each(|&input| feed(0, input));
    // A RREP from node 3 for itself, with a lifetime of a minute.
    let reply = b"\x02\0\0\0\0\0\0\x03\0\0\0\x01\0\0\0\x02\0\0\xea\x60";
    feed(0, Input::Control(Control::new(Hop::new(iface.id, Addr(3)), 1, false, reply)));
    for ms in (0..5000).step_by(100) {
        feed(ms, Input::Data(Packet::new(PacketId(ms), iface.address, Addr(3)).into(), None));
    }
    node.counters().iter().find(|counter| counter.name == "feedback-checks").unwrap().value
}

#[test]
fn todays_plugin_takes_the_proof_as_a_built_in_node_does() {
    let plugin = remote::descriptor(Plugin { entry: Entry::of::<Aodv>(), version: 2 });
    for protocol in [plugin, Descriptor::of::<Aodv>()] {
        assert!(checks(protocol, &[]) > 0);
        assert_eq!(checks(protocol, &[PROOF]), 0);
    }
}
