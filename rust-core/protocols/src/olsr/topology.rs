//! What flooded messages teach: links (9.5), interfaces (5.4) and gateways (12.5).

use manet_core::parts::{Checksum, Seq16};
use manet_core::{Addr, Context, Instant, Prefix, Table, Usage, earliest, row};

use super::OlsrParams;
use super::arcs::Arcs;
use super::tuples::Tuples;
use super::wire::{Body, Message};

#[derive(Clone, Debug)]
pub struct Topology {
    /// From T_last_addr to T_dest_addr. The stamp is T_seq, which all of an originator's tuples
    /// share.
    arcs: Arcs<Seq16, 16>,
    /// Whether the stamp of an empty TC counts too, so that a late one does not bring the links back.
    guard_ansn: bool,
    /// The main address of each interface.
    interfaces: Tuples<Addr, Addr>,
    /// Each network with a gateway to it.
    associations: Tuples<(Prefix, Addr)>,
    /// How often it has changed in more than a time.
    changes: u64,
}

impl Topology {
    pub fn new(params: &OlsrParams) -> Self {
        Self {
            arcs: Arcs::new(params.max_entries),
            guard_ansn: params.guard_ansn,
            interfaces: Tuples::new(params.max_entries),
            associations: Tuples::new(params.max_entries),
            changes: 0,
        }
    }

    pub fn learn(&mut self, cx: &Context, message: Message) {
        let (originator, until) = (message.originator, cx.now + message.validity);
        self.note_originator(originator);
        let mut changed = false;
        match message.body {
            Body::Tc(ansn, listed) => {
                let ends = listed.iter().filter(|to| cx.is_peer(*to));
                let counts = self.guard_ansn || self.arcs.leaving(originator).next().is_some();
                changed = match self.arcs.stamp(originator).filter(|_| counts) {
                    Some(known) if known.is_newer_than(ansn) => false,
                    // Messages with one number are parts of one list.
                    Some(known) if known == ansn => self.arcs.insert(originator, ansn, ends, until),
                    _ => self.arcs.replace(originator, ansn, ends, until),
                };
            }
            Body::Mid(interfaces) => {
                for interface in interfaces.iter().filter(|address| cx.is_peer(*address)) {
                    changed |= self.interfaces.insert(interface, originator, until);
                }
            }
            Body::Hna(networks) => {
                for network in networks.iter() {
                    changed |= self.associations.insert((network, originator), (), until);
                }
            }
            Body::Hello(_) | Body::Other(_) => {}
        }
        self.changes += u64::from(changed);
    }

    /// An originator is a main address, even if it was another of its node's until that node's
    /// main interface went down.
    pub fn note_originator(&mut self, originator: Addr) {
        self.changes += u64::from(self.interfaces.remove(originator));
    }

    pub fn expire(&mut self, now: Instant) {
        let any =
            self.arcs.expire(now) | self.interfaces.expire(now) | self.associations.expire(now);
        self.changes += u64::from(any);
    }

    /// An address that no MID has listed is its own main address (5.5).
    pub fn main_address(&self, interface: Addr) -> Addr {
        self.interfaces.get(interface).unwrap_or(interface)
    }

    pub fn arcs(&self) -> &Arcs<Seq16, 16> {
        &self.arcs
    }

    /// Each further interface with its node.
    pub fn interfaces(&self) -> impl Iterator<Item = (Prefix, Addr)> {
        self.interfaces.iter().map(|(own, main, _)| (own.into(), main))
    }

    /// Each network with a gateway.
    pub fn associations(&self) -> impl Iterator<Item = (Prefix, Addr)> {
        self.associations.iter().map(|(association, ..)| association)
    }

    pub fn changes(&self) -> u64 {
        self.changes
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.arcs.deadline(), self.interfaces.deadline(), self.associations.deadline()])
    }

    pub fn tables(&self, now: Instant) -> [Table; 3] {
        let row = |to: Prefix, by: Addr, end| row![to, by, Table::time_left(Some(end), now)];
        let interfaces = self.interfaces.iter().map(|(own, main, end)| row(own.into(), main, end));
        let networks = self.associations.iter().map(|((to, by), (), end)| row(to, by, end));
        [
            self.arcs.table("Topology", "Last hop", now),
            Table::new("Interfaces", ["Address", "Node", "Expires"], interfaces),
            Table::new("Associations", ["Network", "Gateway", "Expires"], networks),
        ]
    }

    /// Of the tables, without their times.
    pub fn checksum(&self) -> Checksum {
        let (interfaces, networks) = (self.interfaces(), self.associations());
        Checksum::of([self.arcs.checksum(), Checksum::of(interfaces), Checksum::of(networks)])
    }

    pub fn usage(&self) -> impl Iterator<Item = Usage> {
        let tuples = [
            self.interfaces.usage("interface tuples"),
            self.associations.usage("association tuples"),
        ];
        self.arcs.usage("topology tuples", "ANSNs").into_iter().chain(tuples)
    }
}
