//! What flooded messages teach: links (9.5), interfaces (5.4) and gateways (12.5).

use manet_core::parts::Seq16;
use manet_core::{Addr, Context, Instant, Prefix, earliest};

use super::Olsr;
use super::arcs::Arcs;
use super::tuples::Tuples;
use super::wire::{Addresses, Body, Message};

#[derive(Clone, Debug)]
pub struct Topology {
    /// From T_last_addr to T_dest_addr. The stamp is T_seq, which all of an originator's tuples
    /// share. It is kept for an empty TC as well, so that a late one does not bring the links back.
    pub arcs: Arcs<Seq16, 16>,
    /// The main address of each interface.
    pub interfaces: Tuples<Addr, Addr>,
    /// Each network with a gateway to it.
    pub associations: Tuples<(Prefix, Addr)>,
}

impl Topology {
    pub fn new(bound: usize) -> Self {
        Self {
            arcs: Arcs::new(bound),
            interfaces: Tuples::new(bound),
            associations: Tuples::new(bound),
        }
    }

    /// 5.5.
    pub fn main_address(&self, interface: Addr) -> Addr {
        self.interfaces.get(interface).unwrap_or(interface)
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.arcs.deadline(), self.interfaces.deadline(), self.associations.deadline()])
    }

    /// Returns whether a tuple expired on which routes may rest.
    pub fn expire(&mut self, now: Instant) -> bool {
        self.arcs.expire(now) | self.interfaces.expire(now) | self.associations.expire(now)
    }

    fn learn_links(&mut self, cx: &Context, tc: Message, ansn: Seq16, listed: Addresses) -> bool {
        let (last, until) = (tc.originator, cx.now + tc.validity);
        let known = self.arcs.stamp(last);
        if known.is_some_and(|known| known.is_newer_than(ansn)) {
            return false;
        }
        let ends = listed.iter().filter(|to| cx.is_peer(*to));
        // Messages with one number are parts of one list.
        if known == Some(ansn) {
            self.arcs.insert(last, ansn, ends, until)
        } else {
            self.arcs.replace(last, ansn, ends, until)
        }
    }
}

impl Olsr {
    pub(super) fn learn_topology(&mut self, cx: &Context, message: Message) {
        let (originator, until) = (message.originator, cx.now + message.validity);
        let mut changed = false;
        match message.body {
            Body::Tc(ansn, listed) => {
                changed = self.topology.learn_links(cx, message, ansn, listed)
            }
            Body::Mid(interfaces) => {
                for interface in interfaces.iter().filter(|address| cx.is_peer(*address)) {
                    changed |= self.topology.interfaces.insert(interface, originator, until);
                }
            }
            Body::Hna(networks) => {
                for network in networks.iter() {
                    changed |= self.topology.associations.insert((network, originator), (), until);
                }
            }
            Body::Hello(_) | Body::Other(_) => {}
        }
        if changed {
            self.outdate_routes();
        }
    }

    /// An originator is a main address, even if it was another of its node's until that node's
    /// main interface went down.
    pub(super) fn note_originator(&mut self, originator: Addr) {
        if self.topology.interfaces.remove(originator) {
            self.outdate_routes();
        }
    }
}
