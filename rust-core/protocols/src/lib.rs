//! MANET routing protocols as pure state machines, and the registry of their names.

pub mod anthocnet;
pub mod aodv;
pub mod beacon;
mod checksummed;
pub mod dsdv;
pub mod dsr;
pub mod dv;
pub mod flood;
pub mod maodv;
pub mod olsr;
pub mod orp;
pub mod zrp;

use manet_core::Descriptor;

pub use checksummed::CHECKSUMMED;

/// Every protocol, in the order in which they are listed to users.
pub const REGISTRY: &[Descriptor] = &[
    Descriptor::of::<orp::Orp>(),
    Descriptor::of::<aodv::Aodv>(),
    Descriptor::of::<olsr::Olsr>(),
    Descriptor::of::<dsdv::Dsdv>(),
    Descriptor::of::<dsr::Dsr>(),
    Descriptor::of::<zrp::Zrp>(),
    Descriptor::of::<anthocnet::AntHocNet>(),
    Descriptor::of::<maodv::Maodv>(),
    Descriptor::of::<dv::Dv>(),
    Descriptor::of::<beacon::Beacon>(),
    Descriptor::of::<flood::Flood>(),
];

/// No protocol has the name that was asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no protocol {name:?}; the protocols are: {}", .known.join(", "))]
pub struct UnknownProtocol {
    name: String,
    known: Vec<&'static str>,
}

/// The protocol called `name`, in any letter case, among `protocols`: usually [`REGISTRY`].
pub fn find<'a>(
    protocols: &'a [Descriptor],
    name: &str,
) -> Result<&'a Descriptor, UnknownProtocol> {
    let named = |protocol: &&Descriptor| protocol.info.name.eq_ignore_ascii_case(name);
    protocols.iter().find(named).ok_or_else(|| UnknownProtocol {
        name: name.into(),
        known: protocols.iter().map(|protocol| protocol.info.name).collect(),
    })
}
