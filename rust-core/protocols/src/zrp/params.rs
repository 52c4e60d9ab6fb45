//! The drafts give no values, so the defaults are this project's.

use manet_core::params::ParamError;
use manet_core::parts::require_at_most;
use manet_core::{Duration, millis, secs};

const ZERO: Duration = Duration::ZERO;
const HOUR: Duration = secs(3600);

manet_core::params! {
    /// ZRP's parameters.
    pub struct ZrpParams {
        preset;
        /// How many hops a node's routing zone reaches. All nodes must have the same.
        zone_radius: u8 = 2, 1..=255;
        /// The longest time between Hellos, which also carry the link states. Each comes up to a
        /// quarter sooner.
        hello_interval: Duration = secs(1), millis(10)..=HOUR;
        /// How many Hellos in a row may be missed before a silent neighbour is given up.
        allowed_hello_loss: u32 = 2, 0..=1000;
        /// How often a link state that has not changed is spread through the zone again. 0s means
        /// LinkStateHellos times HelloInterval.
        link_state_interval: Duration = ZERO, ZERO..=HOUR;
        /// The same, counted in Hellos.
        link_state_hellos: u32 = 5, 1..=100 => 1;
        /// How long a link state is kept unless it is renewed. 0s means AllowedHelloLoss + 1 times
        /// LinkStateInterval, plus 2 times HelloInterval.
        link_state_lifetime: Duration = ZERO, ZERO..=HOUR;
        /// Relay a link state only for a neighbour that has no other relay nearer to its source, or
        /// as near with a lower address. Link states are relayed from a ZoneRadius of 3 up.
        prune_relays: bool = true => false;
        /// Relay link states with the next periodic Hello. If false, they go at once, in a further Hello.
        bundle_link_states: bool = true => false;
        /// Send the next Hello early when the link layer reports a break, when the node's addresses
        /// change, and when a node without neighbours finds one. Hellos stay a quarter of
        /// HelloInterval apart.
        triggered_hellos: bool = true => false;
        /// How many times in a row the link layer may give up on a neighbour that has missed no
        /// Hello before the link counts as broken. Until then the frame is sent again.
        allowed_frame_loss: u8 = 1, 0..=100 => 0;
        /// For this long after a neighbour was last heard, a failed TCP segment is put down to collisions,
        /// and so is a message to a busy neighbour.
        collision_time: Duration = secs(1), Duration::ZERO..=secs(60) => Duration::ZERO;
        /// Route the packet or the reply in a failed frame again when its link has broken.
        salvage: bool = true => false;
        /// Leave a link whose signal fades to the receiver's limit out of the zone, if two sound
        /// links can replace it.
        avoid_weak_links: bool = true => false;
        /// A query is processed after a random time below this, in which the node learns what others
        /// have covered. It is also the jitter of early Hellos and of broadcast data.
        max_jitter: Duration = millis(10), ZERO..=secs(1);
        /// Steer a query away from the zones of the nodes that are known to have sent it.
        query_control: bool = true;
        /// Relay a query that names this node even if a copy for others has been heard, and take
        /// that copy's route if it is shorter. If false, that copy covers the node's whole zone.
        relay_after_overhearing: bool = true => false;
        /// Make use of the route in each copy of a query: all its nodes count as having sent the query,
        /// not only the last, and a shorter route replaces that of a copy which still waits.
        use_query_routes: bool = true => false;
        /// The wait for a reply to a search's first query. It doubles with each further one.
        query_wait: Duration = millis(250), millis(1)..=HOUR;
        /// The longest wait between two queries of a search.
        max_query_wait: Duration = secs(4), millis(1)..=HOUR;
        /// One in this many of a search's queries is flooded, in case a lost frame or a stale zone
        /// stopped those before it. 1 means all, and 0 none.
        flood_every: u32 = 3, 0..=1000 => 0;
        /// The most queries, and the most Route Updates and Errors, that a node originates in a
        /// second.
        rate_limit: usize = 10, 1..=10_000 => 10_000;
        /// How long a query is remembered.
        max_query_lifetime: Duration = secs(5), millis(100)..=HOUR;
        /// How long a route beyond the zone lasts after it was learnt, or last took a packet of the
        /// node's own.
        route_lifetime: Duration = secs(10), millis(100)..=HOUR;
        /// For how long after it was learnt such a route also answers queries and repairs the routes
        /// of other nodes' packets.
        fresh_route_age: Duration = secs(1), ZERO..=HOUR;
        /// Apply FreshRouteAge. If false, a route answers queries and takes other nodes' packets for as long
        /// as it lasts.
        fresh_routes_only: bool = true => false;
        /// Repair and shorten the route by which a reply returns, as that of a data packet.
        repair_replies: bool = true => false;
        /// Replace a route by a shorter one in a data packet that the node relays.
        learn_from_data: bool = true => false;
        /// Tell a packet's source when its route has been repaired or shortened, or cannot be.
        route_updates: bool = true => false;
        /// Hold a packet whose next hop is the node that it came from, so that their zones can come
        /// to agree.
        hold_returning_packets: bool = true => false;
        /// Send the leading bytes that the addresses of a list share only once.
        compress_addresses: bool = true => false;
        /// Repeat data sent to a subnet's broadcast address once at every node.
        enable_broadcast: bool = true => false;
        /// Hold packets without a source route back while the next hop or the channel is congested,
        /// where the host gives receipts. Fresh packets then pass those that have waited long.
        pacing: bool = true => false;
        /// Drop copies of a packet, and under load one that comes back. Do not send a failed one again
        /// if it was overheard to go on.
        drop_repeats: bool = true => false;
        /// The most packets that wait for routes.
        max_queue_len: usize = 256, 1..=100_000;
        /// The longest that a packet waits for a route at one node.
        max_queue_time: Duration = secs(30), millis(1)..=HOUR;
        /// The most neighbours. A link state has room for 255. A full table takes another only in
        /// place of one that it has given up.
        max_neighbours: usize = 255, 1..=255;
        /// The most entries in each of: the zone, the link states, the source routes and the
        /// queries.
        max_entries: usize = 2048, 1..=1_000_000;
    }
}

impl ZrpParams {
    /// Fills in the values that follow from others, and checks that all fit together.
    pub(super) fn resolved(mut self) -> Result<Self, ParamError> {
        let hello = self.hello_interval;
        if self.link_state_interval.is_zero() {
            self.link_state_interval = hello * self.link_state_hellos;
        }
        if self.link_state_lifetime.is_zero() {
            self.link_state_lifetime =
                self.link_state_interval * (self.allowed_hello_loss + 1) + hello * 2;
        }
        let (interval, lifetime) = (self.link_state_interval, self.link_state_lifetime);
        require_at_most(("MaxJitter", self.max_jitter), ("HelloInterval", hello))?;
        require_at_most(
            ("MaxJitter", self.max_jitter),
            ("MaxQueryLifetime", self.max_query_lifetime),
        )?;
        require_at_most(("HelloInterval", hello), ("LinkStateInterval", interval))?;
        require_at_most(
            ("LinkStateInterval + HelloInterval", interval + hello),
            ("LinkStateLifetime", lifetime),
        )?;
        require_at_most(("QueryWait", self.query_wait), ("MaxQueryWait", self.max_query_wait))?;
        require_at_most(
            ("FreshRouteAge", self.fresh_route_age),
            ("RouteLifetime", self.route_lifetime),
        )?;
        require_at_most(("MaxNeighbours", self.max_neighbours), ("MaxEntries", self.max_entries))?;
        Ok(self)
    }

    /// A neighbour that is silent for this long has missed `hellos` of its Hellos.
    pub(super) fn silence(&self, hellos: u32) -> Duration {
        self.hello_interval * hellos + self.hello_interval / 8
    }
}
