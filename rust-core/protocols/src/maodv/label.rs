//! Where a node stands in a tree.

use manet_core::Addr;
use manet_core::parts::Seq32;

/// A node's leader, the group's sequence number and its distance from that leader (3). Labels pass
/// only from a node to its downstream neighbours, so none is newer than those above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub leader: Addr,
    pub seq: Seq32,
    pub hops: u8,
}

impl Label {
    /// The label of a node that is `hops` further down.
    #[must_use]
    pub fn below(self, hops: u8) -> Self {
        Self { hops: self.hops.saturating_add(hops), ..self }
    }

    /// Whether a node with this label cannot be downstream of one with `other` (9.8). Each leader
    /// counts for itself, so the numbers of two leaders are not compared.
    pub fn is_clear_of(self, other: Self) -> bool {
        self.leader != other.leader
            || self.seq.is_newer_than(other.seq)
            || self.seq == other.seq && self.hops <= other.hops
    }
}
