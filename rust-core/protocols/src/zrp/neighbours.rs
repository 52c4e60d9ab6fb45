//! Neighbour discovery, which the drafts leave open (ZRP 2.1): which links work in both directions.

use manet_core::parts::{AddrTable, LinkMonitor, LinkRules, Quality};
use manet_core::{Addr, Context, Duration, Hop, IfaceId, Instant, Table, row};

use super::ZrpParams;
use super::link_states::LinkStates;
use super::wire::Hello;

/// What a neighbour's last Hello said.
#[derive(Clone, Debug, Default)]
pub struct Neighbour {
    /// Its name. None once the link is lost, so that only a Hello restores that.
    node: Option<Addr>,
    /// The nodes whose signal it finds weak.
    finds_weak: Vec<Addr>,
}

/// A node that the link state lists, and the link that leads to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Adjacent {
    pub node: Addr,
    pub hop: Hop,
}

#[derive(Clone, Debug)]
pub struct Neighbours {
    /// It is to be shown every frame.
    pub links: LinkMonitor<Neighbour>,
    /// The silences after which a neighbour is overdue, and gone.
    due: Duration,
    hold: Duration,
    avoids_weak_links: bool,
}

impl Neighbours {
    pub fn new(params: &ZrpParams) -> Self {
        let rules = LinkRules::default()
            .max_neighbours(params.max_neighbours)
            .allowed_frame_loss(params.allowed_frame_loss)
            .frame_loss_by_signal(params.allowed_frame_loss, 0)
            .collision_time(params.collision_time)
            .signal(params.avoid_weak_links, Duration::ZERO, 0.0)
            .always_prove();
        Self {
            links: LinkMonitor::new(rules),
            due: params.silence(1),
            hold: params.silence(params.allowed_hello_loss + 1),
            avoids_weak_links: params.avoid_weak_links,
        }
    }

    /// A link is two-way while the neighbour's Hellos say that it hears `me`. Returns whether this one
    /// makes the link new or two-way.
    pub fn receive_hello(&mut self, now: Instant, me: Addr, from: Hop, hello: &Hello) -> bool {
        let Some(link) = self.links.get(from) else { return false };
        let (node, is_two_way) = (Some(hello.own.source), hello.hears(me));
        let is_new = link.notes.node != node || is_two_way && !link.is_proved();
        if let Some(notes) = self.links.notes_mut(from) {
            *notes = Neighbour { node, finds_weak: hello.weak.clone() };
        }
        self.links.expect_hellos(from, self.due, self.hold);
        if is_two_way {
            self.links.prove(now, from);
        } else {
            self.links.revoke(from);
        }
        is_new
    }

    /// Gives a link up until the next Hello crosses it. Returns whether its neighbour had been heard.
    pub fn break_link(&mut self, hop: Hop) -> bool {
        self.links.break_link(hop);
        self.links.notes_mut(hop).and_then(|notes| notes.node.take()).is_some()
    }

    /// Gives up the links that have been silent too long. A missed Hello counts against the signal of
    /// any other.
    pub fn expire(&mut self, cx: &Context) {
        while let Some(hop) = self.links.pop_silent(cx) {
            self.break_link(hop);
        }
        let overdue = self.links.iter().filter(|(_, link)| link.is_overdue(cx.now));
        let overdue = overdue.filter_map(|(hop, link)| link.notes.node.and(Some(hop)));
        for hop in Vec::from_iter(overdue) {
            self.links.note_lost_hello(cx.now, hop);
        }
    }

    /// The nodes that are heard on `iface`, and those of them whose signal is weak.
    pub fn heard_on(&self, now: Instant, iface: IfaceId) -> (Vec<Addr>, Vec<Addr>) {
        let (mut heard, mut weak) = (Vec::new(), Vec::new());
        for (hop, link) in self.links.iter().filter(|(hop, _)| hop.iface == iface) {
            heard.extend(link.notes.node);
            weak.extend(link.notes.node.filter(|_| self.is_weak(now, hop)));
        }
        (heard, weak)
    }

    /// One two-way link to each neighbour, the most dependable first. A weak one is left out if two
    /// sound ones replace it; both its ends see the same lists, and so come to agree on that.
    pub fn adjacent(&self, now: Instant, me: Addr, states: &LinkStates) -> Vec<Adjacent> {
        let mut ranked = Vec::with_capacity(self.links.iter().len());
        for (hop, link) in self.links.iter().filter(|(_, link)| link.is_proved()) {
            let Neighbour { node: Some(node), ref finds_weak } = link.notes else { continue };
            let weak = self.is_weak(now, hop) || self.avoids_weak_links && finds_weak.contains(&me);
            ranked.push((weak, link.is_overdue(now), Adjacent { node, hop }, finds_weak));
        }
        ranked.sort_by_key(|&(weak, overdue, ..)| (weak, overdue));
        let is_replaced = |far: Addr, far_finds_weak: &[Addr]| {
            ranked.iter().take_while(|(weak, ..)| !weak).any(|(_, _, between, finds_weak)| {
                states.get(between.node).is_some_and(|state| state.neighbours.contains(&far))
                    && !finds_weak.contains(&far)
                    && !far_finds_weak.contains(&between.node)
            })
        };
        let (mut adjacent, mut listed) = (Vec::with_capacity(ranked.len()), AddrTable::default());
        for &(weak, _, next, finds_weak) in &ranked {
            if !(listed.get(next.node).is_some() || weak && is_replaced(next.node, finds_weak)) {
                listed.insert(next.node, ());
                adjacent.push(next);
            }
        }
        adjacent
    }

    /// Only a signal that fades can be poor, as the monitor is not asked to look ahead.
    fn is_weak(&self, now: Instant, hop: Hop) -> bool {
        self.links.measured(now, hop) == Some(Quality::Poor)
    }

    pub fn table(&self, now: Instant) -> Table {
        let rows = self.links.iter().filter_map(|(hop, link)| {
            let state = if link.is_proved() { "two-way" } else { "heard" };
            let weak = if self.is_weak(now, hop) { "yes" } else { "no" };
            let silent = Table::time_left(Some(now), link.heard());
            Some(row![hop.neighbour, hop.iface.0, link.notes.node?, state, weak, silent])
        });
        Table::new("Neighbours", ["Address", "Interface", "Node", "Link", "Weak", "Silent"], rows)
    }
}
