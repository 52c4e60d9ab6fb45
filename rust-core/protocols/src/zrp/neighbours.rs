//! Neighbour discovery, which the drafts leave open (ZRP 2.1): which links work in both directions.

use manet_core::parts::{FrameLosses, Neighbours, Radios, Signal};
use manet_core::{Addr, Control, Hop, IfaceId, Instant, Table, Usage};

use super::ZrpParams;
use super::link_states::LinkStates;
use super::wire::Hello;

#[derive(Clone, Debug, Default)]
struct Link {
    /// The name of the node at the other end. None once the link is given up.
    node: Option<Addr>,
    /// Whether that node's last Hello said that it hears this one.
    two_way: bool,
    /// The nodes whose signal it finds weak.
    finds_weak: Vec<Addr>,
    signal: Option<Signal>,
    losses: FrameLosses,
}

/// A node that the link state lists, and the link that leads to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Adjacent {
    pub node: Addr,
    pub hop: Hop,
}

#[derive(Clone, Debug)]
pub struct Links {
    links: Neighbours<Link>,
    radios: Radios,
}

impl Links {
    pub fn new(params: &ZrpParams) -> Self {
        Self { links: Neighbours::new(params.max_neighbours), radios: Radios::default() }
    }

    /// Notes a Hello, and returns whether its link is new, or has just come to work both ways.
    pub fn hear(&mut self, now: Instant, me: Addr, control: Control, hello: &Hello) -> bool {
        self.links.hear_if_room(now, control.from, |old| old.state.node.is_none());
        let Some(link) = self.links.get_mut(control.from) else { return false };
        let link = &mut link.state;
        self.radios.measure(control.from.iface, &mut link.signal, control.signal_dbm);
        let (node, two_way) = (Some(hello.own.source), hello.hears(me));
        let progress = link.node != node || two_way && !link.two_way;
        (link.node, link.two_way) = (node, two_way);
        link.finds_weak.clone_from(&hello.weak);
        progress
    }

    /// A data packet shows that a neighbour is still there, as a Hello would.
    pub fn refresh(&mut self, now: Instant, hop: Hop) {
        if let Some(link) = self.links.get_mut(hop) {
            link.heard = now;
        }
    }

    /// Counts a frame that got no answer, and returns whether the link deserves another try.
    pub fn tolerate_failure(&mut self, now: Instant, hop: Hop, params: &ZrpParams) -> bool {
        self.links.get_mut(hop).is_some_and(|link| {
            link.state.losses.count(now, link.heard) <= params.allowed_frame_loss
                && now - link.heard < params.silence(1)
        })
    }

    /// Gives a link up until the next Hello crosses it. Returns whether it had worked both ways.
    pub fn give_up(&mut self, hop: Hop) -> bool {
        self.links.get_mut(hop).is_some_and(|link| {
            link.state.node = None;
            std::mem::take(&mut link.state.two_way)
        })
    }

    /// Gives up the links that have been silent too long, and counts those that had worked.
    pub fn expire(&mut self, now: Instant, params: &ZrpParams) -> usize {
        let hold = params.silence(params.allowed_hello_loss + 1);
        let silent = self.links.iter().filter(|(_, link)| now - link.heard >= hold);
        let silent: Vec<_> = silent.map(|(hop, _)| hop).collect();
        silent.into_iter().filter(|&hop| self.give_up(hop)).count()
    }

    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.links.forget_interface(iface);
        self.radios.forget_interface(iface);
    }

    /// The nodes that are heard on `iface`, and those of them whose signal is weak.
    pub fn heard_on(&self, iface: IfaceId) -> (Vec<Addr>, Vec<Addr>) {
        let (mut heard, mut weak) = (Vec::new(), Vec::new());
        for (hop, link) in self.links.iter().filter(|(hop, _)| hop.iface == iface) {
            heard.extend(link.state.node);
            weak.extend(link.state.node.filter(|_| self.is_weak(hop, &link.state)));
        }
        (heard, weak)
    }

    /// One two-way link to each neighbour, the most dependable first. A weak one is left out if two
    /// sound ones replace it; both its ends see the same lists, and so come to agree on that.
    pub fn adjacent(
        &self,
        now: Instant,
        me: Addr,
        states: &LinkStates,
        params: &ZrpParams,
    ) -> Vec<Adjacent> {
        let mut ranked = Vec::new();
        for (hop, link) in self.links.iter() {
            let (overdue, link) = (now - link.heard >= params.silence(1), &link.state);
            let weak = self.is_weak(hop, link) || link.finds_weak.contains(&me);
            if let Some(node) = link.node.filter(|_| link.two_way) {
                ranked.push((
                    weak && params.avoid_weak_links,
                    overdue,
                    Adjacent { node, hop },
                    link,
                ));
            }
        }
        ranked.sort_by_key(|&(weak, overdue, ..)| (weak, overdue));
        let is_replaced = |far: Addr, far_link: &Link| {
            ranked.iter().take_while(|(weak, ..)| !weak).any(|(_, _, between, link)| {
                states.get(between.node).is_some_and(|state| state.neighbours.contains(&far))
                    && !link.finds_weak.contains(&far)
                    && !far_link.finds_weak.contains(&between.node)
            })
        };
        let mut adjacent: Vec<Adjacent> = Vec::new();
        for &(weak, _, next, link) in &ranked {
            let is_listed = adjacent.iter().any(|other| other.node == next.node);
            if !(is_listed || weak && is_replaced(next.node, link)) {
                adjacent.push(next);
            }
        }
        adjacent
    }

    fn is_weak(&self, hop: Hop, link: &Link) -> bool {
        self.radios.is_weak(hop.iface, link.signal)
    }

    pub fn table(&self, now: Instant) -> Table {
        let rows = self.links.iter().filter_map(|(hop, link)| {
            Some([
                hop.neighbour.to_string(),
                hop.iface.0.to_string(),
                link.state.node?.to_string(),
                if link.state.two_way { "two-way" } else { "heard" }.into(),
                if self.is_weak(hop, &link.state) { "yes" } else { "no" }.into(),
                Table::time_left(Some(now), link.heard),
            ])
        });
        Table::new("Neighbours", ["Address", "Interface", "Node", "Link", "Weak", "Silent"], rows)
    }

    pub fn usage(&self) -> [Usage; 2] {
        [self.links.usage(), self.radios.usage()]
    }
}
