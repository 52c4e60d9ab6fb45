//! Receiving a request for a group: answering it or passing it on (9.3, 9.4, 9.10).

use manet_core::{Context, Control, Hop};

use super::Maodv;
use super::group::main_address;
use super::reply::Offer;
use super::wire::{Aim, Message, Reply, Request};

/// The next hops of 9.3 and 9.5 that are not activated. They are kept for each request, as a reply
/// that suits one originator may close a cycle for another.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub back: Hop,
    pub aim: Aim,
    pub offer: Option<Offer>,
}

impl Maodv {
    pub(super) fn receive_request(&mut self, cx: &mut Context, control: Control, request: Request) {
        let (from, Request { group, originator, aim, .. }) = (control.from, request);
        if self.common.aodv.is_blacklisted(cx.now, from)
            || !cx.is_peer(originator)
            || !self.seen_requests.insert(cx.now, (originator, request.id))
        {
            return;
        }
        let directed = matches!(aim, Aim::Merge { .. }) && !control.broadcast;
        if self.answer(cx, from, &request, directed) || control.ttl <= 1 {
            return;
        }
        self.paths.insert(cx.now, (group, originator), Path { back: from, aim, offer: None });
        let request = Request { hops: request.hops + 1, previous: main_address(cx), ..request };
        let message = Message::Request(request).emit();
        if !directed {
            cx.broadcast(control.ttl - 1, &message, self.common.params.aodv.max_jitter);
        } else if let Some(hop) = self.towards_leader(cx, &request) {
            cx.send(hop, control.ttl - 1, &message);
        }
    }

    /// Returns whether it did. A request that is `directed` to a leader is for leaders alone.
    fn answer(&mut self, cx: &mut Context, from: Hop, request: &Request, directed: bool) -> bool {
        let Request { group, originator, aim, .. } = *request;
        let Some(entry) = self.groups.get_mut(&group) else { return false };
        let Some(mut label) = entry.serves(aim, originator) else { return false };
        if directed && !entry.leading
            || entry.upstream_hop() == Some(from)
            || !entry.has_room_for(from)
            || label.below(request.hops).hops >= self.common.params.max_tree_depth
        {
            return false;
        }
        if let Aim::Merge { seq, .. } = aim
            && entry.leading
        {
            label.seq = label.seq.newest(seq).next();
            entry.leader_changed = true;
            entry.adopt(&mut self.common, cx, label);
        }
        let (repair, lifetime) = (matches!(aim, Aim::Merge { .. }), self.common.params.mtree_build);
        let reply =
            Reply { repair, ack_required: false, hops: 0, group, originator, lifetime, label };
        self.send_reply(cx, from, reply);
        true
    }

    /// Once on the other tree, a request to merge follows its upstream links (9.10).
    fn towards_leader(&self, cx: &Context, request: &Request) -> Option<Hop> {
        let Aim::Merge { leader, .. } = request.aim else { return None };
        match self.groups.get(&request.group) {
            Some(entry) if entry.serves(request.aim, request.originator).is_some() => {
                entry.upstream_hop()
            }
            _ => self.common.leaders.get(cx.now, (request.group, leader)).map(|known| known.hop),
        }
    }
}
