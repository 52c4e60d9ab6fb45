//! Replies on their way back to the node that asked (9.5).

use manet_core::{Context, Hop};

use super::group::Group;
use super::label::Label;
use super::wire::{Message, REPLY_ACK, Reply};
use super::{Common, Maodv};

/// A way to a tree.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub hop: Hop,
    /// To the node that answered.
    pub hops: u8,
    /// That node's label.
    pub label: Label,
}

impl Offer {
    /// The greatest sequence number, and then the fewest hops to the tree (9.6).
    pub fn is_better_than(&self, other: &Self) -> bool {
        if self.label.leader == other.label.leader && self.label.seq != other.label.seq {
            return self.label.seq.is_newer_than(other.label.seq);
        }
        (self.hops, self.label.hops) < (other.hops, other.label.hops)
    }

    fn is_usable(&self, common: &Common, cx: &Context) -> bool {
        cx.identity.interface(self.hop.iface).is_some()
            && self.label.below(self.hops).hops <= common.params.max_tree_depth
    }
}

impl Group {
    /// A node that takes an offer takes all below it along, so it must come from none of them.
    pub fn may_take(&self, common: &Common, cx: &Context, offer: &Offer) -> bool {
        offer.is_usable(common, cx) && self.floor().is_none_or(|own| offer.label.is_clear_of(own))
    }
}

impl Maodv {
    pub(super) fn receive_reply(&mut self, cx: &mut Context, from: Hop, reply: Reply) {
        if reply.ack_required {
            cx.send(from, 1, &REPLY_ACK);
        }
        let offer = Offer { hop: from, hops: reply.hops + 1, label: reply.label };
        let entry = self.groups.get_mut(&reply.group);
        let usable = entry.as_ref().map_or(offer.is_usable(&self.common, cx), |entry| {
            entry.may_take(&self.common, cx, &offer)
        });
        if !usable {
            return;
        }
        if cx.identity.owns(reply.originator) {
            return entry.map_or((), |entry| entry.weigh(&mut self.common, cx, offer));
        }
        let Some(path) = self.paths.get_mut(cx.now, (reply.group, reply.originator)) else {
            return;
        };
        let back = path.back;
        if back != from
            && entry.is_none_or(|entry| entry.has_room_for(back))
            && path.offer.is_none_or(|best| offer.is_better_than(&best))
        {
            path.offer = Some(offer);
            self.send_reply(cx, back, Reply { hops: offer.hops, ..reply });
        }
    }

    /// AODV finds out whether it arrives, and blacklists the neighbour if the link is one-way.
    pub(super) fn send_reply(&mut self, cx: &mut Context, hop: Hop, mut reply: Reply) {
        reply.ack_required = !cx.identity.has_feedback(hop.iface);
        if reply.ack_required {
            self.common.aodv.await_ack(cx.now, hop);
        }
        cx.send(hop, 1, &Message::Reply(reply).emit());
    }
}
