//! The variables of RFC 4728, section 9 and appendix A, and the choices that it leaves open.

use manet_core::params::ParamError;
use manet_core::parts::require_at_most;
use manet_core::{Context, Duration, IfaceId, millis, secs};

const ZERO: Duration = Duration::ZERO;
const LEAST: Duration = millis(1);
const HOUR: Duration = secs(3600);

manet_core::params! {
    /// DSR's parameters. Where ns-3's DSR has the same one, it has the same name and unit.
    pub struct DsrParams {
        preset;
        /// The TTL of a request that crosses the whole network.
        discovery_hop_limit: u8 = 255, 1..=255;
        /// The wait for a reply to a search's first request, which only neighbours hear.
        /// 0s leaves that request out.
        non_prop_request_timeout: Duration = millis(30), ZERO..=secs(60);
        /// Double the TTL of each request until it reaches 16, before one crosses the network.
        expanding_ring: bool = false;
        /// A cautious estimate of the time that one hop takes, for the wait after each ring.
        node_traversal_time: Duration = millis(40), LEAST..=secs(10);
        /// The wait for a reply from across the network. It doubles with each further request.
        request_period: Duration = millis(500), LEAST..=HOUR;
        /// The longest wait between two requests.
        max_request_period: Duration = secs(10), LEAST..=HOUR;
        /// Further requests across the whole network, before the waiting packets are dropped.
        rreq_retries: u32 = 16, 0..=1000;
        /// A relayed request and a reply wait for a random time below so many milliseconds.
        broadcast_jitter: u32 = 10, 0..=1000;
        /// Add that jitter to the wait for a reply too, so that the requests of searches which began
        /// together do not collide every time.
        jitter_retries: bool = true => false;
        /// The initiators whose requests are known as duplicates.
        request_table_size: usize = 64, 1..=10_000;
        /// The requests that are known as duplicates, for each initiator on average.
        request_id_size: usize = 16, 1..=1000;
        /// A packet of at most so many bytes after its IP header rides on the request that it
        /// causes. With 0 every packet waits for its route.
        max_piggyback_len: u16 = 0, 0..=1024;
        /// A relay answers a request from its cache only if each link of the route was known to
        /// work within this time. With 0s only targets answer.
        cached_reply_age: Duration = secs(5), ZERO..=HOUR => HOUR;
        /// A reply from the cache waits this long for each hop of its route, and is not sent if
        /// the initiator is heard to use a route as short. With 0s it waits like any other reply.
        reply_delay_per_hop: Duration = millis(3), ZERO..=secs(1) => ZERO;
        /// Listen to frames between other nodes: for the cache, route shortening, passive
        /// acknowledgments and against reply storms.
        overhearing: bool = true;
        /// Tell a source when a later node of its route overhears an earlier one.
        route_shortening: bool = true;
        /// The least time between two such replies for one source and one transmitter.
        grat_reply_holdoff: Duration = secs(1), LEAST..=HOUR;
        /// The most such replies that are remembered.
        gra_reply_table_size: usize = 64, 1..=100_000;
        /// On interfaces without link-layer feedback, assume no link to work both ways. Replies,
        /// errors and acknowledgments then find routes of their own.
        one_way_links: bool = false;
        /// How long requests are ignored from a neighbour that a reply did not reach. After that
        /// the link is tested first.
        blacklist_timeout: Duration = secs(3), ZERO..=HOUR;
        /// The longest that a link stays in the cache without being seen or used.
        route_cache_timeout: Duration = secs(300), LEAST..=HOUR;
        /// A node's stability at first. A link lives as long as its less stable end's.
        init_stability: Duration = secs(25), LEAST..=HOUR;
        /// Using a link adds the time since its last use, times this, to its ends' stability.
        stability_incr_factor: u32 = 4, 0..=1000;
        /// A link that breaks divides its ends' stability by this.
        stability_decr_factor: u32 = 2, 1..=1000;
        /// The least lifetime of a link.
        min_life_time: Duration = secs(1), LEAST..=HOUR;
        /// The least lifetime of a link after this node has routed a packet over it.
        use_extends: Duration = secs(120), ZERO..=HOUR;
        /// A link costs one hop more for each such time since it was last known to work. With 0s
        /// the shortest route is chosen.
        age_per_hop: Duration = secs(5), ZERO..=HOUR => ZERO;
        /// How long a broken link is believed broken, unless a packet is seen to have crossed it.
        broken_link_timeout: Duration = secs(3), ZERO..=HOUR => ZERO;
        /// Where links are taken to work both ways, a break removes both directions from the cache.
        remove_reverse_links: bool = true => false;
        /// A request also spreads the breaks that its initiator found itself, and a relay that answers
        /// it from the cache passes no spread error on to the target.
        spread_errors_locally: bool = true => false;
        /// Where links are taken to work both ways, a route error retraces its packet's route.
        /// Otherwise it takes a cached route, or rides on a request.
        retrace_errors: bool = true => false;
        /// Send a route error for a packet that arrives under an address which the node has given up.
        report_lost_addresses: bool = true => false;
        /// The most links in the cache, each direction apart.
        max_links: usize = 4096, 2..=1_000_000;
        /// How many times in a row the link layer may give up on a neighbour that was lately
        /// heard or reached, before the link counts as broken. Until then the packet is sent again.
        allowed_frame_loss: u8 = 1, 0..=100 => 0;
        /// For this long after a neighbour was last heard, a failed TCP segment is put down to collisions,
        /// and so is a message to a busy neighbour.
        collision_time: Duration = secs(1), Duration::ZERO..=secs(60) => Duration::ZERO;
        /// While link-layer feedback is in doubt, ask a silent next hop for an acknowledgment.
        link_checks: bool = true => false;
        /// Without link-layer feedback, how often a packet is sent again before its link counts as
        /// broken.
        maintenance_retries: u8 = 2, 0..=16;
        /// How many of a packet's transmissions wait for a passive acknowledgment, before the rest
        /// ask for an explicit one.
        try_passive_acks: u8 = 1, 0..=16;
        /// The least wait for a passive acknowledgment. It grows with the round-trip time.
        passive_ack_timeout: Duration = millis(100), LEAST..=secs(60);
        /// The least wait for an explicit acknowledgment. It grows with the round-trip time,
        /// and doubles with each further try.
        link_ack_timeout: Duration = millis(100), LEAST..=secs(60);
        /// Send one packet at a time again to a neighbour, and wait at least for the round-trip time of
        /// all neighbours together.
        pace_retransmissions: bool = true;
        /// For so long after an acknowledgment, packets to that neighbour need none.
        maint_holdoff_time: Duration = millis(250), ZERO..=secs(60);
        /// The most packets that wait for acknowledgments. Further ones are sent only once.
        max_maint_len: usize = 50, 1..=10_000;
        /// How often relays may give one packet a new route.
        max_salvage_count: u8 = 15, 0..=15;
        /// A source that has no other route for its own failed packet holds it and searches for one.
        hold_failed_packets: bool = true => false;
        /// A relay that has no route to salvage a packet with holds it and searches for one.
        local_repair: bool = false => false;
        /// How long a packet is known as a duplicate, which a lost acknowledgment makes. With 0s
        /// duplicates travel on.
        duplicate_hold_time: Duration = secs(2), ZERO..=secs(60) => ZERO;
        /// Repeat data sent to a subnet's broadcast address once at every node.
        enable_broadcast: bool = true => false;
        /// Hold a source's packets back while the next hop or the channel is congested,
        /// where the host gives receipts. Fresh packets then pass those that have waited long.
        pacing: bool = true => false;
        /// Drop copies of a packet, and under load one that comes back. Do not send a failed one again
        /// if it was overheard to go on.
        drop_repeats: bool = true => false;
        /// Take a link whose signal fades to the receiver's limit, or is about to leave it, only for want of
        /// a better one. Give a strong link two more tries, and one at the edge none.
        avoid_weak_links: bool = true => false;
        /// Salvage a packet only by a route that avoids the nodes which it has passed.
        salvage_forwards: bool = true => false;
        /// While frames take over 16 ms, give a failed datagram no second try. With SalvageForwards, salvage
        /// a packet only once then, over links confirmed in the last half second.
        shed_load: bool = true => false;
        /// The most packets that wait for routes.
        max_send_buff_len: usize = 64, 1..=100_000;
        /// The longest that a packet waits for a route.
        max_send_buff_time: Duration = secs(30), LEAST..=HOUR;
    }
}

impl DsrParams {
    pub(super) fn check(&self) -> Result<(), ParamError> {
        require_at_most(
            ("RequestPeriod", self.request_period),
            ("MaxRequestPeriod", self.max_request_period),
        )?;
        require_at_most(
            ("MinLifeTime", self.min_life_time),
            ("RouteCacheTimeout", self.route_cache_timeout),
        )?;
        // The last try asks for an explicit acknowledgment (8.3).
        require_at_most(
            ("TryPassiveAcks", self.try_passive_acks),
            ("MaintenanceRetries", self.maintenance_retries),
        )
    }

    /// Whether only links that work both ways are used on an interface (3.3.1).
    pub(super) fn is_bidirectional(&self, cx: &Context, iface: IfaceId) -> bool {
        !self.one_way_links || cx.identity.has_feedback(iface)
    }

    pub(super) fn jitter(&self) -> Duration {
        millis(self.broadcast_jitter.into())
    }
}
