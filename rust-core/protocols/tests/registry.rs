//! What holds for the registry as a whole.

use std::collections::BTreeSet;

use manet_protocols::REGISTRY;

/// Otherwise two of them on one channel would read each other's messages. MAODV extends AODV's.
#[test]
fn each_protocol_has_a_port_of_its_own() {
    let mut taken = BTreeSet::new();
    for info in REGISTRY.iter().map(|protocol| protocol.info).filter(|info| info.name != "maodv") {
        assert!(info.udp_port.is_none_or(|port| taken.insert(port)), "{}", info.name);
    }
}
