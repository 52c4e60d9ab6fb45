//! A protocol as a host finds it by name, and the text of its parameters.

use manet_core::params::{ParamError, Value};
use manet_core::{Descriptor, Prefix, Setup};

use crate::bench::*;
use crate::probe::Probe;

const PROBE: Descriptor = Descriptor::of::<Probe>();

#[test]
fn every_listed_default_can_be_set() {
    let [relay] = &PROBE.params()[..] else { panic!("the probe has one parameter") };
    assert_eq!((relay.name.as_str(), relay.default.as_str()), ("Relay", "true"));
    assert_eq!(PROBE.check(&relay.name, &relay.default), Ok(()));
}

#[test]
fn bad_setting_is_refused_alone_as_when_a_node_is_built() {
    let error = PROBE.check("Relay", "maybe").unwrap_err();
    assert!(matches!(error, ParamError::Invalid { .. }), "{error}");
    assert_eq!(PROBE.build(&[("Relay", "maybe")], Setup::new(1)).unwrap_err(), error);
}

#[test]
fn description_starts_with_the_kind_or_says_what_is_wrong() {
    assert_eq!(PROBE.describe(&[7]), "PROBE [7]");
    assert_eq!(PROBE.describe(&[]), "malformed (the message is empty)");
}

#[test]
fn switches_and_prefixes_read_back_from_their_text() {
    for switch in [true, false] {
        assert_eq!(bool::from_text(&switch.to_text()), Some(switch));
    }
    for prefix in [None, Some(FIRST.subnet()), Some(PEER.into())] {
        assert_eq!(Option::<Prefix>::from_text(&prefix.to_text()), Some(prefix));
    }
    assert_eq!(Option::<Prefix>::from_text("nowhere"), None);
}
