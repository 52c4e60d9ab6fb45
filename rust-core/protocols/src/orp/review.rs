//! Looking after the routes in use before they break: renewing them, and moving to better ones.
//! Packets stay on the old route until the new one has answered.

use manet_core::{Addr, Context, Duration, Instant, millis};

use super::discovery::Discovery;
use super::labels::Label;
use super::ora::{Adjacency, Cost};
use super::routes::Route;
use super::shared::Shared;
use super::topology::HERE;
use super::{OrpParams, request};

/// What a route must save if it needs no message, and if it does.
const WORTH_A_CHANGE: Cost = 3;
const WORTH_A_REQUEST: Cost = 7;
/// The least time between requests for a route that is sound, only not the best.
const CALM: Duration = millis(2500);

/// The reviews run while any route is in use.
#[derive(Clone, Debug, Default)]
pub struct Review {
    next: Option<Instant>,
}

/// What the review of one route calls for.
enum Change {
    Take(Route),
    /// A directed request along this path.
    Request(Vec<Addr>, Aim),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    Improve,
    /// It goes all the way, so that each node's route starts its life anew.
    Renew {
        is_source: bool,
    },
}

impl Review {
    /// A route has come into use.
    pub fn start(&mut self, now: Instant, params: &OrpParams) {
        self.next.get_or_insert(now + params.review_interval);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.next
    }

    /// The requests count against the rate limit of `discovery`.
    pub fn handle_timeout(
        &mut self,
        cx: &mut Context,
        shared: &mut Shared,
        discovery: &mut Discovery,
    ) {
        if self.next.take_if(|due| *due <= cx.now).is_none() {
            return;
        }
        let in_use = Vec::from_iter(shared.routes.in_use(cx.now).map(|(to, _)| to));
        if in_use.is_empty() {
            return;
        }
        let interval = shared.params.review_interval;
        self.next = Some(cx.now + (interval - cx.rng.jitter(interval / 4)));
        let graph = shared.surroundings(cx.now, cx.identity, (&[], cx.now));
        for destination in in_use {
            match judge(cx.now, shared, &graph, destination) {
                Some(Change::Take(route)) => _ = shared.routes.install(cx, destination, route),
                Some(Change::Request(path, aim)) if discovery.take_request(cx.now) => {
                    ask(cx, shared, destination, &path, aim);
                }
                _ => {}
            }
        }
    }
}

fn judge(now: Instant, shared: &Shared, graph: &Adjacency, destination: Addr) -> Option<Change> {
    let Shared { params, zone, routes, .. } = shared;
    let entry = routes.get(destination)?;
    let (route, best) = (entry.route()?, graph.cheapest(HERE, destination, &[])?);
    let present = graph.route_cost(HERE, &route.path).unwrap_or(Cost::MAX);
    let least = graph.route_cost(HERE, &best).unwrap_or(present);

    // The source goes first, as its request renews the whole route.
    let sourced = entry.is_sourced(now);
    let renew = route.until - now < params.route_lifetime / if sourced { 3 } else { 4 };
    if let Some((cost, ready)) = routes.best_ready(now, zone, destination)
        && cost < least + WORTH_A_REQUEST
        && (renew || params.improve_routes && cost + WORTH_A_CHANGE <= present)
    {
        return Some(Change::Take(ready));
    }

    // A dear link's price is uncertain, so the saving must also be half of it.
    let first_link = graph.route_cost(HERE, &route.path[..1]);
    let sound = first_link.filter(|_| !zone.is_failing(now, route.hop));
    // What lies beyond the next hop is that node's business.
    let improve = params.improve_routes
        && best[0] != route.hop.neighbour
        && present - least >= WORTH_A_REQUEST.max(sound.unwrap_or(0) / 2);
    let rest = if sound.is_none() || present == Cost::MAX { Duration::ZERO } else { CALM };
    let may_ask = entry.next_request() + rest <= now;
    let aim = if renew { Aim::Renew { is_source: sourced } } else { Aim::Improve };
    ((renew || improve) && may_ask).then_some(Change::Request(best, aim))
}

fn ask(cx: &mut Context, shared: &mut Shared, destination: Addr, path: &[Addr], aim: Aim) {
    let alternates = aim == Aim::Renew { is_source: true };
    let mut request = request::originate(cx, shared, destination, alternates);
    let Some(entry) = shared.routes.get_mut(destination) else { return };
    // The answer must not have an older number than the route in use. With rank 0 it has a newer one.
    let rank = if aim == Aim::Improve && shared.params.splices { u16::MAX } else { 0 };
    request::require(&mut request, entry.route().map(|route| Label { rank, ..route.label }));
    entry.note_request(cx.now, shared.params.review_interval);
    shared.counts.improvements += 1;
    request::direct(cx, shared, request, path);
}
