//! Frames that the link layer gave up on, and links that are gone (9.11).

use manet_core::{Addr, Context, DropReason, Failure, FailureCause, Frame, Hop, Protocol};

use super::wire::{Activation, Kind, Message};
use super::{IP_PROTOCOL, Maodv};

impl Maodv {
    /// AODV hears of every failure, as its routes cross the same links. It also sends a failed reply
    /// again, or blacklists the neighbour.
    pub(super) fn recover(&mut self, cx: &mut Context, failure: Failure) {
        let hop = failure.hop;
        let unanswered = failure.cause == FailureCause::NoAnswer;
        match failure.frame {
            Frame::Data(data)
                if data.packet.protocol == IP_PROTOCOL
                    && data.packet.destination.is_multicast() =>
            {
                let (id, group) = (data.packet.id, data.packet.destination);
                if !unanswered {
                    cx.discard(id, DropReason::Congestion);
                } else if self.tolerate_failure(cx, group, hop) && self.common.params.aodv.salvage {
                    cx.forward(id, hop);
                } else {
                    cx.discard(id, DropReason::LinkBroken);
                }
                let frame = Frame::Control(&[]);
                return self.common.aodv.handle_failure(cx, Failure { frame, ..failure });
            }
            Frame::Control(message) if unanswered => {
                if let Ok(Some(Message::Activation(Activation { group, kind, .. }))) =
                    Message::parse(message)
                    && self.tolerate_failure(cx, group, hop)
                    && kind == Kind::Graft
                {
                    self.change(cx, group, |entry, common, cx| entry.send_graft(common, cx));
                }
            }
            _ => {}
        }
        self.common.aodv.handle_failure(cx, failure);
    }

    /// Takes links out of every tree.
    pub(super) fn lose_links(&mut self, cx: &mut Context, lost: impl Fn(Hop) -> bool) {
        for group in self.groups.keys().copied().collect::<Vec<_>>() {
            self.change(cx, group, |entry, common, cx| entry.lose_links(common, cx, &lost));
        }
    }

    fn tolerate_failure(&mut self, cx: &mut Context, group: Addr, hop: Hop) -> bool {
        let mut tolerated = false;
        self.change(cx, group, |entry, common, cx| {
            tolerated = entry.tolerate_failure(common, cx, hop);
        });
        tolerated
    }
}
