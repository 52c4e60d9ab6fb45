//! What the procedures borrow: the parameters, the tables, and the means to send.

use std::borrow::Cow;

use manet_core::{Context, Control};

use super::OrpParams;
use super::routes::RouteTable;
use super::sender::Sender;
use super::standing::Standing;
use super::topology::Topology;
use super::zone::Zone;

manet_core::counters!(pub Counts: searches, floods, improvements, dead_ends);

#[derive(Clone, Debug)]
pub struct Shared {
    pub params: OrpParams,
    pub zone: Zone,
    pub topology: Topology,
    pub routes: RouteTable,
    pub standing: Standing,
    pub sender: Sender,
    pub counts: Counts,
}

impl Shared {
    pub fn new(params: OrpParams) -> Self {
        Self {
            zone: Zone::new(&params),
            topology: Topology::new(&params),
            routes: RouteTable::new(&params),
            standing: Standing::default(),
            sender: Sender::new(&params),
            counts: Counts::default(),
            params,
        }
    }

    /// Notes the sender of a control message. Returns false if the zone has no room for it.
    pub fn hear(&mut self, cx: &mut Context, control: &Control) -> bool {
        if let Some(evicted) = self.zone.hear(cx, control) {
            self.routes.break_hops(cx, |hop| hop == evicted);
        }
        let is_known = self.zone.get(control.from).is_some();
        if is_known {
            self.topology.note_node(cx.now, control.from.neighbour);
        }
        is_known
    }

    /// Itself, or a copy whose topology is not behind.
    pub fn caught_up(&self) -> Cow<'_, Self> {
        let mut shared = Cow::Borrowed(self);
        if self.topology.is_behind() {
            shared.to_mut().topology.catch_up();
        }
        shared
    }

    /// Expires what needs no timer of its own. Call it once in each Hello interval.
    pub fn tidy(&mut self, cx: &mut Context) {
        self.zone.hops().for_each(|hop| self.topology.note_node(cx.now, hop.neighbour));
        self.topology.expire(cx.now);
        self.routes.labels.expire(cx.now);
        self.routes.expire(cx);
        self.standing.expire(cx.now);
    }
}
