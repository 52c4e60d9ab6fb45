//! The multicast route table: entries come when they are needed, and go when they are not (3).

use manet_core::{Addr, Context, Prefix};

use super::group::Group;
use super::{Common, Maodv};

/// The groups that routers do not forward.
const LINK_LOCAL: Prefix = Prefix::new(Addr::new(224, 0, 0, 0), 24);

pub fn has_tree(address: Addr) -> bool {
    address.is_multicast() && !LINK_LOCAL.contains(address)
}

impl Maodv {
    /// Makes an entry for `group` if it has none and there is room. A [change](Self::change) must
    /// follow, which keeps the entry or deletes it.
    pub(super) fn open(&mut self, cx: &mut Context, group: Addr) {
        if self.groups.contains_key(&group) || !has_tree(group) {
            return;
        }
        if self.groups.len() < self.common.params.max_groups {
            self.groups.insert(group, Group::new(cx, group));
        } else {
            self.common.counts.groups_refused += 1;
        }
    }

    /// Changes the entry for `group`, if there is one, and does what follows from that.
    pub(super) fn change(
        &mut self,
        cx: &mut Context,
        group: Addr,
        change: impl FnOnce(&mut Group, &mut Common, &mut Context),
    ) {
        let Some(entry) = self.groups.get_mut(&group) else { return };
        change(entry, &mut self.common, cx);
        if entry.review(&mut self.common, cx) {
            return;
        }
        self.groups.remove(&group);
        let refused = |group: &Addr| has_tree(*group) && !self.groups.contains_key(group);
        if let Some(group) = cx.identity.groups().find(refused) {
            self.open(cx, group);
            self.review(cx, group);
        }
    }

    pub(super) fn review(&mut self, cx: &mut Context, group: Addr) {
        self.change(cx, group, |_, _, _| {});
    }
}
