//! The neighbours, and through their Hellos the nodes two hops away.

use std::collections::BTreeMap;

use manet_core::parts::{FrameLosses, HopMap, Seq16};
use manet_core::{Addr, Duration, Hop, Identity, IfaceId, Instant, Usage, secs};

use super::OrpParams;
use super::signal::{Channel, Quality, Track};
use super::wire::{Greeting, Listing, Status};

/// How long a link counts as poor after it broke, if there is no signal to judge it by.
const DISTRUST: Duration = secs(5);

#[derive(Clone, Debug, Default)]
pub struct Neighbour {
    /// When any frame last came from it.
    pub heard: Instant,
    /// Whether the link is known to work both ways.
    pub linked: bool,
    /// Its latest Hello or Welcome, and when that came.
    pub greeting: Option<(Instant, Greeting)>,
    /// The latest number heard from it, unless it has yet to say.
    pub seq: Option<Seq16>,
    pub losses: FrameLosses,
    /// An answer to a check is due by then.
    pub check_until: Option<Instant>,
    pub track: Option<Track>,
    poor_until: Instant,
}

impl Neighbour {
    pub fn listings(&self) -> &[Listing] {
        self.greeting.as_ref().map_or(&[], |(_, greeting)| &greeting.listings)
    }

    pub fn listing(&self, address: Addr) -> Option<&Listing> {
        let listings = self.listings();
        listings.get(listings.binary_search_by_key(&address, |listing| listing.address).ok()?)
    }

    /// The nodes that it has two-way links to, and its own further addresses.
    pub fn reaches(&self) -> impl Iterator<Item = (Addr, Quality)> {
        self.listings().iter().filter_map(|listing| Some((listing.address, listing.quality()?)))
    }

    /// It has said since its Hello that it cannot reach `address`.
    pub fn withdraw(&mut self, address: Addr) {
        if let Some((_, greeting)) = &mut self.greeting {
            greeting.listings.retain(|listing| listing.address != address);
        }
    }

    pub fn mark_broken(&mut self, now: Instant) {
        self.linked = false;
        self.check_until = None;
        self.poor_until = now + DISTRUST;
    }

    fn interval(&self, params: &OrpParams) -> Duration {
        self.greeting.as_ref().map_or(params.hello_interval, |(_, greeting)| greeting.interval)
    }

    /// When it will have missed too many Hellos.
    pub fn overdue_at(&self, params: &OrpParams) -> Instant {
        self.heard + params.patience(self.interval(params))
    }

    pub fn forgotten_at(&self, params: &OrpParams) -> Instant {
        self.heard + params.neighbour_hold(self.interval(params))
    }
}

impl Listing {
    /// The quality of the link to the address, if there is one.
    pub fn quality(&self) -> Option<Quality> {
        match self.status {
            Status::Heard => None,
            Status::Own => Some(Quality::Good),
            Status::Linked(quality) => Some(quality),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Zone {
    neighbours: HopMap<Neighbour>,
    channels: BTreeMap<IfaceId, Channel>,
    params: OrpParams,
}

impl Zone {
    pub fn new(params: &OrpParams) -> Self {
        Self { neighbours: HopMap::default(), channels: BTreeMap::new(), params: params.clone() }
    }

    pub fn get(&self, hop: Hop) -> Option<&Neighbour> {
        self.neighbours.get(hop)
    }

    pub fn get_mut(&mut self, hop: Hop) -> Option<&mut Neighbour> {
        self.neighbours.get_mut(hop)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Hop, &Neighbour)> {
        self.neighbours.iter()
    }

    /// The neighbours that new routes may start with.
    pub fn usable(&self, now: Instant) -> impl Iterator<Item = (Hop, &Neighbour)> {
        self.iter().filter(move |(_, n)| n.linked && now < n.overdue_at(&self.params))
    }

    /// A usable link to `address`.
    pub fn hop_to(&self, now: Instant, address: Addr) -> Option<Hop> {
        self.usable(now).map(|(hop, _)| hop).find(|hop| hop.neighbour == address)
    }

    /// The link on which `address` was last heard, usable or not.
    pub fn last_heard(&self, address: Addr) -> Option<Hop> {
        let links = self.iter().filter(|(hop, _)| hop.neighbour == address);
        links.max_by_key(|(_, neighbour)| neighbour.heard).map(|(hop, _)| hop)
    }

    /// Makes an entry for a neighbour if there is room. Returns whether it made one.
    pub fn admit(&mut self, hop: Hop) -> bool {
        self.neighbours.admit(hop, self.params.max_neighbours, Neighbour::default)
    }

    /// Notes a frame. Returns false if its sender has no entry.
    pub fn hear(&mut self, now: Instant, hop: Hop, signal_dbm: Option<f32>) -> bool {
        let Some(neighbour) = self.neighbours.get_mut(hop) else { return false };
        neighbour.heard = now;
        if let Some(dbm) = signal_dbm.filter(|dbm| self.params.use_signal && dbm.is_finite()) {
            let channel = self.channels.entry(hop.iface).or_default();
            Track::note(&mut neighbour.track, channel, now, dbm.into());
            if let Some(track) = &mut neighbour.track {
                track.settle(channel, now + self.params.signal_horizon, self.params.signal_margin);
            }
        }
        true
    }

    /// Takes a Hello or a Welcome, which says whether the neighbour hears this node.
    pub fn greet(&mut self, now: Instant, identity: &Identity, hop: Hop, greeting: Greeting) {
        let Some(neighbour) = self.neighbours.get_mut(hop) else { return };
        if let (Some((then, last)), Some(track), Some(channel)) =
            (&neighbour.greeting, &mut neighbour.track, self.channels.get(&hop.iface))
        {
            let missed =
                ((now - *then).saturating_sub(last.interval / 2)).div_duration_f64(last.interval);
            (0..(missed as u32).min(4)).for_each(|_| track.note_loss(channel, now));
        }
        neighbour.seq = Some(greeting.seq);
        neighbour.greeting = Some((now, greeting));
        let me = identity.interface(hop.iface).and_then(|iface| neighbour.listing(iface.address));
        neighbour.linked = me.is_some();
        neighbour.losses = FrameLosses::default();
    }

    /// The quality of a link as this node measures it.
    pub fn measured(&self, now: Instant, hop: Hop, neighbour: &Neighbour) -> Quality {
        match (&neighbour.track, self.channels.get(&hop.iface)) {
            (Some(track), Some(channel)) => {
                track.quality(channel, now + self.params.signal_horizon, self.params.signal_margin)
            }
            _ if now < neighbour.poor_until && self.params.improve_routes => Quality::Poor,
            _ => Quality::Good,
        }
    }

    /// The worse of what the two ends measure.
    pub fn quality(
        &self,
        now: Instant,
        identity: &Identity,
        hop: Hop,
        neighbour: &Neighbour,
    ) -> Quality {
        let me = identity.interface(hop.iface).and_then(|iface| neighbour.listing(iface.address));
        self.measured(now, hop, neighbour)
            .max(me.and_then(Listing::quality).unwrap_or(Quality::Good))
    }

    pub fn remove(&mut self, hop: Hop) {
        self.neighbours.retain(|other, _| other != hop);
    }

    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.neighbours.retain(|hop, _| hop.iface != iface);
        self.channels.remove(&iface);
    }

    pub fn usage(&self) -> Usage {
        Usage::new("neighbours", self.neighbours.len(), self.params.max_neighbours)
    }
}
