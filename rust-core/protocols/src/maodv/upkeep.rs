//! What follows from a change to a group's entry: a search, a new leader or a prune (9.2, 9.7).

use manet_core::{Context, DropReason, Instant};

use super::group::{Group, main_address};
use super::wire::Kind;
use super::{Common, Timer};

impl Group {
    /// Does whatever the entry's state calls for, after any change to it. Returns false if the
    /// node has left the tree, and the entry is to be deleted.
    pub fn review(&mut self, common: &mut Common, cx: &mut Context) -> bool {
        let address = self.address;
        if cx.identity.interfaces().is_empty() {
            self.forget_tree(common, cx);
            common.waiting.discard(cx, DropReason::InterfaceDown, |p| p.destination == address);
            return self.member_since.is_some();
        }
        // Others take the originator of a request to merge for its tree's leader.
        let in_office = self.label.is_some_and(|label| label.leader == main_address(cx));
        if self.leading && (self.member_since.is_none() || !in_office) {
            self.find_leader(common, cx);
        }
        if !self.is_needed(common, cx.now) {
            if let Some(upstream) = self.upstream_hop() {
                self.tell(cx, upstream, Kind::Prune);
            }
            self.forget_tree(common, cx);
            return false;
        }
        match self.upstream {
            Some(up) if up.link.joined != self.is_joined() => self.send_graft(common, cx),
            None if !self.leading && self.search.is_none() => self.start_search(common, cx),
            _ => {}
        }
        if self.next_hops().next().is_some() && common.timers.get((address, Timer::Hello)).is_none()
        {
            self.schedule_hello(common, cx);
        }
        self.send_waiting(common, cx);
        true
    }

    /// Goes back to the state of a node that has never been on the tree, and tells nobody.
    pub fn forget_tree(&mut self, common: &mut Common, cx: &mut Context) {
        self.drop_upstream(common, cx);
        self.downstream.clear();
        (self.label, self.leading, self.search) = (None, false, None);
        for timer in Timer::ALL {
            common.timers.cancel((self.address, timer));
        }
    }

    fn is_needed(&self, common: &Common, now: Instant) -> bool {
        self.member_since.is_some()
            || !self.downstream.is_empty()
            || now < self.sending_until
            || now < self.linger_until && self.upstream.is_some()
            || common.waiting.waits_for(self.address)
    }
}
