//! The nodes' addresses, which are those that they have in ns-3.

use manet_core::{Addr, IfaceId, Interface};

/// Interface 0 is the loopback there.
pub const RADIO: IfaceId = IfaceId(1);
pub const GROUP: Addr = Addr::new(239, 0, 0, 1);

const FIRST: Addr = Addr::new(10, 0, 0, 1);
/// The longest MSDU, without its LLC header.
pub const MTU: u16 = 2304 - 8;

pub fn address_of(node: u32) -> Addr {
    Addr(FIRST.0.wrapping_add(node))
}

/// The node need not exist.
pub fn node_at(address: Addr) -> u32 {
    address.0.wrapping_sub(FIRST.0)
}

pub fn interface_of(node: u32, feedback: bool) -> Interface {
    let mut interface = Interface::new(RADIO, address_of(node), 16);
    (interface.mtu, interface.feedback) = (MTU, feedback);
    interface
}
