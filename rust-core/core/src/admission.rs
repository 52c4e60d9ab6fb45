//! The inputs that no node takes, whatever its protocol.

use std::collections::BTreeSet;

use crate::{Addr, Extension, Identity, IfaceId, Input, Instant};

/// A mistake of the host's. The node is as it was, and a packet in the input is still the host's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// An input was older than the one before it.
    #[error("time ran backwards, from {latest} to {now}")]
    TimeRanBackwards {
        /// The time of the previous input.
        latest: Instant,
        /// The time of this one.
        now: Instant,
    },
    /// An input named an interface that is not up.
    #[error("interface {} is not up", .0.0)]
    UnknownInterface(IfaceId),
    /// A node was given an address that no node can have.
    #[error("{0} is not a unicast address")]
    NotUnicast(Addr),
    /// A group was not a multicast address.
    #[error("{0} is not a multicast address, from 224.0.0.0 to 239.255.255.255")]
    NotMulticast(Addr),
    /// A prefix was longer than an address.
    #[error("a prefix length is from 0 to 32, not {0}")]
    PrefixTooLong(u8),
    /// The node has [`Identity::BOUND`] of these already.
    #[error("a node has at most {bound} {0}", bound = Identity::BOUND)]
    TooMany(&'static str),
}

impl Identity {
    /// Whether a node that has this identity, and had its last input at `latest`, takes `input` at `now`.
    #[inline]
    pub fn admit(&self, latest: Instant, now: Instant, input: &Input) -> Result<(), InputError> {
        let require = |holds: bool, error| if holds { Ok(()) } else { Err(error) };
        let is_up = |id| require(self.interface(id).is_some(), InputError::UnknownInterface(id));
        let has_room = |set: &BTreeSet<Addr>, address, what| {
            let fits = set.len() < Self::BOUND || set.contains(&address);
            require(fits, InputError::TooMany(what))
        };
        require(latest <= now, InputError::TimeRanBackwards { latest, now })?;
        match *input {
            Input::Control(control) => is_up(control.from.iface),
            Input::Data(_, Some(arrival)) => is_up(arrival.iface),
            Input::Overheard(overheard) => is_up(overheard.from.iface),
            Input::LinkCost(hop, _) => is_up(hop.iface),
            Input::Extension(
                Extension::FeedbackProof { iface }
                | Extension::Acknowledged { iface, .. }
                | Extension::ChannelLoad { iface, .. },
            ) => is_up(iface),
            Input::InterfaceUp(iface) => {
                require(iface.address.is_unicast(), InputError::NotUnicast(iface.address))?;
                require(iface.prefix_len <= 32, InputError::PrefixTooLong(iface.prefix_len))?;
                let fits = self.interfaces.len() < Self::BOUND || is_up(iface.id).is_ok();
                require(fits, InputError::TooMany("interfaces"))
            }
            Input::AddressAdded(address) => {
                require(address.is_unicast(), InputError::NotUnicast(address))?;
                has_room(&self.aliases, address, "further addresses")
            }
            Input::Join(group) => {
                require(group.is_multicast(), InputError::NotMulticast(group))?;
                has_room(&self.groups, group, "groups")
            }
            _ => Ok(()),
        }
    }
}
