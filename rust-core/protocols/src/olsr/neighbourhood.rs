//! Neighbours, two-hop neighbours, MPRs and MPR selectors (8).

use std::collections::BTreeSet;
use std::sync::Arc;

use manet_core::params::Value;
use manet_core::{Addr, Context, Hop, IfaceId, Instant, Table, Usage, earliest};
use smallvec::SmallVec;

use super::arcs::Arcs;
use super::links::SymmetricLink;
use super::mpr::{self, Candidate, Paths};
use super::topology::Topology;
use super::tuples::Tuples;
use super::wire::{Hello, Message, NeighbourType};
use super::{OlsrParams, Willingness};

#[derive(Clone, Debug)]
pub struct Neighbourhood {
    params: Arc<OlsrParams>,
    /// The symmetric links, by the neighbour's main address. A neighbour is symmetric if it has one.
    links: Vec<(Hop, SymmetricLink)>,
    two_hop: Arcs<(), 26>,
    selectors: Tuples<Addr>,
    /// As last selected.
    mprs: BTreeSet<Addr>,
    mprs_current: bool,
    mpr_selections: u64,
    /// How often it has changed in something on which routes may rest.
    changes: u64,
}

impl Neighbourhood {
    pub fn new(params: &Arc<OlsrParams>) -> Self {
        Self {
            params: params.clone(),
            links: Vec::new(),
            two_hop: Arcs::new(params.max_entries),
            selectors: Tuples::new(params.max_neighbours),
            mprs: BTreeSet::new(),
            mprs_current: true,
            mpr_selections: 0,
            changes: 0,
        }
    }

    /// Takes the links that are symmetric now, and returns the neighbours that are lost. Their two-hop
    /// and selector tuples go too (8.5). A data packet may bring this about, so only a loss allocates.
    pub fn review(&mut self, links: impl Iterator<Item = (Hop, SymmetricLink)>) -> Vec<Addr> {
        let mut links = SmallVec::<[_; 64]>::from_iter(links);
        links.sort_unstable_by_key(|(hop, link)| (link.main, *hop));
        if links[..] == self.links {
            return Vec::new();
        }
        let for_mprs =
            |(hop, link): &(Hop, SymmetricLink)| (*hop, link.main, link.willingness, link.is_spare);
        self.mprs_current &= links.iter().map(for_mprs).eq(self.links.iter().map(for_mprs));
        self.changes += 1;
        let old = self.links.iter().map(|(_, link)| link.main);
        let lost = Vec::from_iter(old.filter(|&main| !leads_to(&links, main)));
        links[..].clone_into(&mut self.links);
        for &main in &lost {
            self.two_hop.remove(main, |_| true);
            self.selectors.remove(main);
        }
        lost
    }

    /// Takes in the neighbours that a symmetric neighbour's HELLO lists (8.2.1). Returns whether it has
    /// newly selected this node as an MPR (8.4.1).
    pub fn learn(
        &mut self,
        cx: &Context,
        topology: &Topology,
        message: Message,
        hello: Hello,
    ) -> bool {
        let (neighbour, until) = (message.originator, cx.now + message.validity);
        if !self.is_symmetric(neighbour) {
            return false;
        }
        let listed_as = |wanted: fn(NeighbourType) -> bool| {
            let blocks = hello.blocks().filter(move |(code, _)| wanted(code.neighbour));
            blocks.flat_map(|(_, addresses)| addresses.iter())
        };
        let is_other = |address: &Addr| !cx.identity.owns(*address);
        let mut changed = false;
        for address in listed_as(|kind| kind == NeighbourType::Not).filter(is_other) {
            // The tuple may be older than the MID that gave the main address.
            let main = topology.main_address(address);
            changed |= self.two_hop.remove(neighbour, |old| old == address || old == main);
        }
        let symmetric = listed_as(|kind| kind != NeighbourType::Not).filter(is_other);
        let nodes = symmetric.map(|address| topology.main_address(address));
        let nodes = nodes.filter(|main| cx.is_peer(*main) && *main != neighbour);
        if self.two_hop.insert(neighbour, (), nodes, until) || changed {
            self.outdate();
        }
        let selected = !listed_as(|kind| kind == NeighbourType::Mpr).all(|each| is_other(&each));
        let is_new = selected && self.selectors.insert(neighbour, (), until);
        self.changes += u64::from(is_new);
        is_new
    }

    /// The MPRs and the routes have to be found anew.
    pub fn outdate(&mut self) {
        self.mprs_current = false;
        self.changes += 1;
    }

    pub fn expire(&mut self, now: Instant) {
        if self.two_hop.expire(now) {
            self.outdate();
        }
        self.changes += u64::from(self.selectors.expire(now));
    }

    /// Selects the MPRs anew if the neighbourhood has changed. Only messages need them.
    pub fn update_mprs(&mut self, cx: &Context) {
        if !std::mem::replace(&mut self.mprs_current, true) {
            self.mpr_selections += 1;
            let interfaces = self.params.interfaces(cx.identity);
            self.mprs = interfaces.flat_map(|iface| self.select_mprs(iface.id)).collect();
        }
    }

    /// The neighbours that a TC lists, in order: the selectors, and more with redundancy (9.2, 15.1).
    pub fn advertised_set(&mut self, cx: &Context) -> Vec<Addr> {
        let redundancy = self.params.tc_redundancy;
        if redundancy == 1 {
            self.update_mprs(cx);
        }
        let is_listed = |main: &Addr| {
            self.is_selector(*main)
                || redundancy == 2
                || (redundancy == 1 && self.mprs.contains(main))
        };
        self.neighbours().map(|link| link.main).filter(is_listed).collect()
    }

    /// Whether others should hear at once that a link to `neighbour` is gone. If it is still two hops
    /// away, no route grows by more than one hop, so no packet is handed to a node that sends it back.
    pub fn is_urgent_loss(&self, neighbour: Addr) -> bool {
        self.params.report_every_break || self.relays_to(neighbour).next().is_none()
    }

    /// The links over which `neighbour` is two hops away.
    pub fn relays_to(&self, neighbour: Addr) -> impl Iterator<Item = Hop> {
        let leads_there = move |(_, link): &&(Hop, SymmetricLink)| {
            link.willingness != Willingness::NEVER
                && !link.overdue
                && self.two_hop.leaving(link.main).any(|node| node == neighbour)
        };
        self.links.iter().filter(leads_there).map(|(hop, _)| *hop)
    }

    /// How a HELLO lists a node (6.2). The MPRs must be up to date.
    pub fn neighbour_type(&self, main: Addr) -> NeighbourType {
        match self.is_symmetric(main) {
            true if self.mprs.contains(&main) => NeighbourType::Mpr,
            true => NeighbourType::Symmetric,
            false => NeighbourType::Not,
        }
    }

    pub fn is_symmetric(&self, main: Addr) -> bool {
        leads_to(&self.links, main)
    }

    pub fn is_selector(&self, main: Addr) -> bool {
        self.selectors.contains(main)
    }

    pub fn links(&self) -> &[(Hop, SymmetricLink)] {
        &self.links
    }

    pub fn two_hop(&self) -> &Arcs<(), 26> {
        &self.two_hop
    }

    pub fn changes(&self) -> u64 {
        self.changes
    }

    pub fn mpr_selections(&self) -> u64 {
        self.mpr_selections
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.two_hop.deadline(), self.selectors.deadline()])
    }

    pub fn tables(&self, now: Instant) -> [Table; 2] {
        [self.neighbour_table(), self.two_hop.table("Two-hop neighbours", "Through", now)]
    }

    pub fn neighbour_table(&self) -> Table {
        let yes = |holds: bool| if holds { "yes" } else { "no" }.to_string();
        let rows = self.neighbours().map(|SymmetricLink { main, willingness, .. }| {
            let (mpr, selector) = (self.mprs.contains(&main), self.is_selector(main));
            [main.to_string(), willingness.to_text(), yes(mpr), yes(selector)]
        });
        Table::new("Neighbours", ["Node", "Willingness", "MPR", "Selector"], rows)
    }

    pub fn usage(&self) -> impl Iterator<Item = Usage> {
        let lists = [("symmetric links", self.links.len()), ("MPRs", self.mprs.len())];
        let lists = lists.map(|(name, len)| Usage::new(name, len, self.params.max_neighbours));
        let two_hop = self.two_hop.usage("two-hop tuples", "neighbours' lists");
        lists.into_iter().chain(two_hop).chain([self.selectors.usage("MPR selectors")])
    }

    /// The first link to each symmetric neighbour.
    fn neighbours(&self) -> impl Iterator<Item = SymmetricLink> {
        self.links.chunk_by(|a, b| a.1.main == b.1.main).map(|links| links[0].1)
    }

    /// Gathers N and N2 of 8.3.1, and selects among them.
    fn select_mprs(&self, iface: IfaceId) -> Vec<Addr> {
        let (mut candidates, mut paths) = (Vec::with_capacity(self.links.len()), Paths::new());
        self.two_hop.fetch(self.links.iter().map(|(_, link)| link.main));
        // Or two ends of a weak link would keep it for each other.
        let needed = self.links.iter().filter(|(_, link)| !link.is_spare);
        let here = needed.clone().filter(|(hop, _)| hop.iface == iface);
        // Short lists of plain numbers are searched without a branch.
        let anywhere = Vec::from_iter(needed.map(|(_, link)| link.main.0));
        let members = Vec::from_iter(here.clone().map(|(_, link)| link.main.0));
        let has =
            |list: &[u32], node: Addr| list.iter().fold(false, |has, each| has | (*each == node.0));
        for (_, link) in here.filter(|(_, link)| link.willingness != Willingness::NEVER) {
            if candidates.last().is_some_and(|last: &Candidate| last.address == link.main) {
                continue;
            }
            let mut degree = 0;
            self.two_hop.leaving(link.main).for_each(|node| {
                if !has(&anywhere, node) {
                    paths.push((node, candidates.len() as u32));
                }
                degree += usize::from(!has(&members, node));
            });
            candidates.push(Candidate {
                address: link.main,
                willingness: link.willingness,
                degree,
            });
        }
        mpr::select(&candidates, &mut paths, &self.params)
    }
}

/// Whether one of `links`, which are in the order of main addresses, is to the node `main`.
fn leads_to(links: &[(Hop, SymmetricLink)], main: Addr) -> bool {
    links.binary_search_by_key(&main, |(_, link)| link.main).is_ok()
}
