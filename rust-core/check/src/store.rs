//! Each distinct state of a node is kept once, and each input is given to it once.
//!
//! A node's outputs follow from its state and its timed input alone. So millions of states of a
//! network can share far fewer states of nodes, and be a few numbers each.

#![expect(clippy::disallowed_types, reason = "the maps are looked up, and never iterated")]

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use manet_core::{Instant, Route, RouteState, Router};
use manet_sim::Invariant;

use crate::Case;
use crate::case::MAX_NODES;
use crate::host::{Frame, Host, Stimulus};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct HostId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FrameId(u32);

/// What a node becomes, and the frames that it sends.
pub type Outcome = (HostId, Arc<[FrameId]>);

/// Stands for a node's number and its usable routes, but not their expiry.
type RoutesId = u32;

struct Known {
    host: Host,
    deadline: Option<Instant>,
    routes: RoutesId,
}

pub struct Store {
    pub case: Case,
    hosts: Vec<Known>,
    host_ids: HashMap<[u64; 2], HostId>,
    frames: Vec<Frame>,
    frame_ids: HashMap<Frame, FrameId>,
    routes_ids: HashMap<String, RoutesId>,
    outcomes: HashMap<(HostId, Instant, Stimulus<FrameId>), Outcome>,
    loops: HashMap<[RoutesId; MAX_NODES], bool>,
}

impl Store {
    pub fn new(case: Case) -> Self {
        let (hosts, host_ids, frames, frame_ids, routes_ids, outcomes, loops) = Default::default();
        Self { case, hosts, host_ids, frames, frame_ids, routes_ids, outcomes, loops }
    }

    pub fn start(&mut self, node: u8) -> Outcome {
        self.keep(Host::start(&self.case, node, Instant::ZERO, false))
    }

    pub fn after(&mut self, host: HostId, now: Instant, stimulus: Stimulus<FrameId>) -> Outcome {
        if let Some(known) = self.outcomes.get(&(host, now, stimulus)) {
            return known.clone();
        }
        let what = match stimulus {
            Stimulus::Arrival(frame) => Stimulus::Arrival(self.frame(frame)),
            Stimulus::Failure(frame) => Stimulus::Failure(self.frame(frame)),
            Stimulus::Packet { to } => Stimulus::Packet { to },
            Stimulus::Timeout => Stimulus::Timeout,
            Stimulus::Restart => Stimulus::Restart,
        };
        let outcome = self.keep(self.known(host).host.after(&self.case, now, what));
        self.outcomes.insert((host, now, stimulus), outcome.clone());
        outcome
    }

    pub fn frame(&self, id: FrameId) -> &Frame {
        &self.frames[id.0 as usize]
    }

    pub fn deadline(&self, host: HostId) -> Option<Instant> {
        self.known(host).deadline
    }

    /// The active and standby routes, without their expiry.
    pub fn routes(&self, host: HostId) -> Vec<Route> {
        usable_routes(&self.known(host).host)
    }

    pub fn find_loop(&self, hosts: &[HostId]) -> Option<String> {
        Invariant::find_loop(hosts.iter().map(|id| &*self.known(*id).host.router as &dyn Router))
    }

    /// [`find_loop`](Self::find_loop), once for each combination of routes.
    pub fn has_loop(&mut self, hosts: &[HostId]) -> bool {
        let key =
            std::array::from_fn(|node| hosts.get(node).map_or(0, |id| self.known(*id).routes));
        if let Some(known) = self.loops.get(&key) {
            return *known;
        }
        let found = self.find_loop(hosts).is_some();
        self.loops.insert(key, found);
        found
    }

    fn known(&self, id: HostId) -> &Known {
        &self.hosts[id.0 as usize]
    }

    fn keep(&mut self, (host, frames): (Host, Vec<Frame>)) -> Outcome {
        (self.keep_host(host), frames.into_iter().map(|frame| self.keep_frame(frame)).collect())
    }

    /// Two nodes are the same only if all their `Debug` text is, with counters, generator and times.
    fn keep_host(&mut self, host: Host) -> HostId {
        let (text, hasher) = (format!("{host:?}"), BuildHasherDefault::<DefaultHasher>::default());
        let digest = [0, 1].map(|half| hasher.hash_one((half, &text)));
        *self.host_ids.entry(digest).or_insert_with(|| {
            let routes = format!("{} {:?}", host.number, usable_routes(&host));
            let next = self.routes_ids.len() as RoutesId;
            let routes = *self.routes_ids.entry(routes).or_insert(next);
            self.hosts.push(Known { deadline: host.deadline(), routes, host });
            HostId(self.hosts.len() as u32 - 1)
        })
    }

    fn keep_frame(&mut self, frame: Frame) -> FrameId {
        *self.frame_ids.entry(frame).or_insert_with_key(|frame| {
            self.frames.push(frame.clone());
            FrameId(self.frames.len() as u32 - 1)
        })
    }
}

fn usable_routes(host: &Host) -> Vec<Route> {
    let mut routes = host.router.routes();
    routes.retain(|route| route.state != RouteState::Invalid);
    routes.iter_mut().for_each(|route| route.expires = None);
    routes
}
