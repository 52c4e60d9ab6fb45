//! The steps of one route discovery, and how long each waits for its reply.

use manet_core::parts::backoff;
use manet_core::{Addr, Duration, Identity, Instant, millis};

use super::OrpParams;
use super::ora::Routes;
use super::shared::Shared;
use super::topology::HERE;
use super::wire::Spread;

/// After this many floods a relay leaves the search to the source, but for one late flood for the
/// packets that it holds. A source's later floods are standing ones.
pub const FIRST_FLOODS: u8 = 2;
/// How many hops beyond the broken route the first flood of a repair reaches.
const REPAIR_REACH: usize = 2;
/// With paths longer than this, or this share of frames retried, a full flood is too dear to come second.
const LARGE_NETWORK: usize = 10;
const LOSSY: f64 = 0.15;
/// About what the link layer takes to give up on a neighbour.
const FAILURE_TIME: Duration = millis(40);

/// How far the search for one destination has come.
#[derive(Clone, Debug)]
pub struct Search {
    destination: Addr,
    /// The paths that directed requests have tried.
    pub tried: Vec<Vec<Addr>>,
    pub floods: u8,
    /// When the late flood goes, if there is to be one. By then Hellos have crossed any link that had
    /// just come when the search began.
    pub late_flood: Option<Instant>,
    pub stage: Stage,
}

/// How far it has come for other nodes' packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Repairing,
    /// The precursors have been told, and the late flood has yet to go.
    Reported,
    LastTry,
}

/// The request that a search sends next: along a path, or flooded within a radius.
pub enum Step {
    Direct(Vec<Addr>),
    Flood(Spread, u8),
}

impl Search {
    pub fn new(now: Instant, params: &OrpParams, destination: Addr) -> Self {
        let late_flood = params.late_flood.then(|| now + params.time_to_link());
        Self { destination, tried: Vec::new(), floods: 0, late_flood, stage: Stage::Repairing }
    }

    /// The next request, and the wait for its reply.
    pub fn step(&mut self, now: Instant, identity: &Identity, shared: &Shared) -> (Step, Duration) {
        let (params, conditions) = (&shared.params, shared.zone.conditions(identity));
        let delay = conditions.delay.filter(|_| params.quick_searches);
        let there_and_back = delay.map(|delay| (5 * delay).max(millis(4)));
        if let Some(path) = self.untried_path(now, identity, shared) {
            let quick = there_and_back.map(|hop| FAILURE_TIME + hop * path.len() as u32);
            let wait = quick.unwrap_or(params.round_trip(path.len()));
            self.tried.push(path.clone());
            return (Step::Direct(path), wait);
        }
        let mut radius = params.net_diameter;
        let broken = shared.routes.get(self.destination).and_then(|entry| entry.broken_route());
        if let Some((route, _)) = broken.filter(|_| params.near_repair && self.floods == 0) {
            radius = (route.path.len() + REPAIR_REACH).min(radius.into()) as u8;
        }
        let longest = shared.topology.longest_path();
        let is_cheap = delay.is_some() && conditions.retried <= LOSSY && longest <= LARGE_NETWORK;
        let spread = match self.floods {
            FIRST_FLOODS.. if params.standing_requests => Spread::Standing,
            0 if params.prune_relays => Spread::Pruned,
            1 if params.prune_relays && !is_cheap => Spread::Pruned,
            _ => Spread::Everyone,
        };
        let wait = match there_and_back.filter(|_| self.floods < FIRST_FLOODS) {
            Some(hop) => {
                let hops = usize::from(radius).min(longest.max(3) + 1) as u32;
                (params.max_jitter + (hop + params.max_jitter / 2) * hops)
                    * (1 + u32::from(self.floods))
            }
            None => {
                // The third flood waits twice as long, and later ones four times. A small network can
                // afford to keep its standing requests up.
                let most = if params.standing_requests { (longest / 8).clamp(1, 4) } else { 4 };
                let round_trip = params.round_trip(radius.into());
                backoff(round_trip, round_trip * most as u32, self.floods.saturating_sub(1).into())
            }
        };
        self.count_flood(now);
        (Step::Flood(spread, radius), wait)
    }

    pub fn count_flood(&mut self, now: Instant) {
        self.floods += 1;
        if self.stage == Stage::Reported && self.late_flood.is_some_and(|late| late <= now) {
            self.stage = Stage::LastTry;
        }
    }

    fn untried_path(
        &self,
        now: Instant,
        identity: &Identity,
        shared: &Shared,
    ) -> Option<Vec<Addr>> {
        if self.floods > 0 || self.tried.len() >= shared.params.directed_requests.into() {
            return None;
        }
        // Any cheapest route will do first. The tables are worth their cost once that has failed.
        if self.tried.is_empty() {
            return shared.adjacency(now, identity).cheapest(HERE, self.destination, &[]);
        }
        let (graph, most) = (shared.graph(now, identity), shared.params.max_optimum_routes);
        let mut paths = Routes::between(&graph, HERE, self.destination, most).in_order();
        paths.find(|path| !self.tried.contains(path))
    }
}
