//! What fuzzing and the day of churn have found, each tried on every protocol that could have the same fault.

use std::sync::mpsc;
use std::thread;

use manet_core::{Actions, Input, Instant, Interface, Setup, secs};
use manet_protocols::REGISTRY;
use manet_sim::Solo;

/// There a timer that is set again is due at once, as times saturate.
#[test]
fn input_at_the_last_instant_returns() {
    for protocol in REGISTRY {
        let (done, wait) = mpsc::channel();
        thread::spawn(move || {
            let (mut node, mut actions) =
                (protocol.build(&[], Setup::new(1)).unwrap(), Actions::new());
            let up = Input::InterfaceUp(Interface::new(Solo::IFACE, Solo::ADDRESS, 16));
            node.handle(Instant::ZERO, up, &mut actions).unwrap();
            done.send(node.handle(Instant::from_nanos(u64::MAX), Input::Timeout, &mut actions))
        });
        assert_eq!(wait.recv_timeout(secs(10)), Ok(Ok(())), "{}", protocol.info.name);
    }
}
