//! The constants of RFC 3561, section 10, the choices that it leaves open, and the additions to it.

use manet_core::params::{ParamError, Value};
use manet_core::parts::RingRules;
use manet_core::{Addr, Duration, Prefix, millis, secs};

const ZERO: Duration = Duration::ZERO;
const HOUR: Duration = secs(3600);

manet_core::params! {
    /// AODV's parameters. Where ns-3's AODV has the same one, it has the same name.
    pub struct AodvParams {
        preset;
        /// How long a route lasts after its last use. 0s means 3s, or
        /// (AllowedHelloLoss + 1) x HelloInterval if hellos are on and that is longer.
        active_route_timeout: Duration = ZERO, ZERO..=HOUR;
        /// Accept an ActiveRouteTimeout that does not exceed AllowedHelloLoss x HelloInterval, as
        /// ns-3's AODV does and RFC 3561 does not.
        allow_short_route_timeout: bool = false;
        /// The lifetime that a destination gives to a route to itself.
        /// 0s means 2 x max(PathDiscoveryTime, ActiveRouteTimeout).
        my_route_timeout: Duration = ZERO, ZERO..=HOUR;
        /// How long an invalid route is remembered, and the wait after a restart. 0s means
        /// 5 x max(ActiveRouteTimeout, HelloInterval), or MyRouteTimeout + NetTraversalTime if
        /// that is longer.
        delete_period: Duration = ZERO, ZERO..=HOUR;
        /// The most hops between two nodes.
        net_diameter: u8 = 35, 1..=254;
        /// A cautious estimate of the time that one hop takes.
        node_traversal_time: Duration = millis(40), millis(1)..=secs(10);
        /// The wait for a reply from across the network. 0s means
        /// 2 x NodeTraversalTime x NetDiameter.
        net_traversal_time: Duration = ZERO, ZERO..=HOUR;
        /// How long a request is known as a duplicate. 0s means 2 x NetTraversalTime.
        path_discovery_time: Duration = ZERO, ZERO..=HOUR;
        /// The TTL of a search's first request.
        ttl_start: u8 = 1, 1..=254;
        /// How much wider each ring of a search is than the last.
        ttl_increment: u8 = 2, 1..=254;
        /// The widest ring. Beyond it a request crosses the whole network.
        ttl_threshold: u8 = 7, 1..=254;
        /// Hops' worth of extra time to wait for a reply from a ring.
        timeout_buffer: u8 = 2, 0..=254;
        /// While a destination's distance is unknown, wait only a quarter of the usual time for each ring.
        quick_rings: bool = true => false;
        /// Further requests across the whole network after the first, each with twice the wait.
        rreq_retries: u8 = 2, 0..=16;
        /// The most requests that a node originates in a second.
        rreq_rate_limit: usize = 10, 1..=10_000;
        /// The most errors that a node sends in a second.
        rerr_rate_limit: usize = 10, 1..=10_000;
        /// Set the G flag: a relay that answers also gives the destination a route back.
        gratuitous_reply: bool = true;
        /// Set the D flag: only the destination may answer.
        destination_only: bool = false;
        /// Send hellos while on an active route. An interface with link-layer feedback sends them
        /// only if HelloWithFeedback is set or a neighbour on it sends them.
        enable_hello: bool = true;
        /// Send hellos, and take silence for a break, even with link-layer feedback.
        hello_with_feedback: bool = false;
        /// The time between hellos.
        hello_interval: Duration = secs(1), millis(10)..=secs(600);
        /// How many hellos or link checks in a row may be lost before a link counts as broken.
        allowed_hello_loss: u8 = 2, 1..=100;
        /// How many times in a row the link layer may give up on a neighbour before the
        /// link counts as broken. Until then data and replies are sent again, as collisions may be
        /// the cause.
        allowed_frame_loss: u8 = 1, 0..=100 => 0;
        /// For this long after a neighbour was last heard, a failed TCP segment is put down to collisions,
        /// and so is a message to a busy neighbour.
        collision_time: Duration = secs(1), Duration::ZERO..=secs(60) => Duration::ZERO;
        /// Without link-layer feedback, take overhearing a next hop relay a packet as proof that
        /// the link works. This puts the interfaces in promiscuous mode.
        passive_ack: bool = false => true;
        /// The wait for a RREP-ACK, which is asked for on interfaces without link-layer feedback.
        /// 0s means NodeTraversalTime + 10ms.
        next_hop_wait: Duration = ZERO, ZERO..=HOUR;
        /// How long requests are ignored from a neighbour that a reply did not reach.
        /// 0s means NetTraversalTime for each ring and each retry of a search.
        black_list_timeout: Duration = ZERO, ZERO..=HOUR;
        /// Let the node upstream of a break look for a new route while it holds the packets.
        local_repair: bool = true => false;
        /// The most hops to a destination whose route is repaired. 0 means 0.3 x NetDiameter.
        max_repair_ttl: u8 = 0, 0..=254;
        /// How many hops further than the old route a repair searches.
        local_add_ttl: u8 = 2, 0..=254;
        /// Let a source search again when it hears that a repair made its route longer.
        rediscover_after_repair: bool = false;
        /// Send the packet in a failed frame again by a new route, instead of dropping it.
        salvage: bool = true => false;
        /// Repeat data sent to a subnet's broadcast address once at every node.
        enable_broadcast: bool = true => false;
        /// A broadcast waits for a random time below this, so that neighbours do not collide.
        max_jitter: Duration = millis(10), ZERO..=secs(1) => ZERO;
        /// Send each hello up to a tenth of HelloInterval early, counted from the last broadcast,
        /// and not on a fixed beat.
        jitter_hellos: bool = true => false;
        /// Trust a link only if the neighbour shows that it hears this node. Without feedback, a
        /// next hop is checked although it is heard, and blacklisted if it does not answer. A
        /// missing RREP-ACK draws a check, whose answer lifts the blacklisting. A link
        /// that is blacklisted, has failed or may be one-way displaces no route.
        verify_links: bool = true => false;
        /// While the host's link-layer feedback is in doubt, ask a silent next hop for a RREP-ACK.
        link_checks: bool = true => false;
        /// Make a neighbour that sends data a precursor of its route, and one whose reply is relayed
        /// a precursor of the reverse route.
        extra_precursors: bool = true => false;
        /// Let the first request cross the whole network if the last known hop count plus
        /// TtlIncrement is beyond TtlThreshold.
        flood_beyond_threshold: bool = true => false;
        /// Do not answer a request with a route through the neighbour that it came from.
        split_horizon: bool = true => false;
        /// Relay the first reply to each request even if it did not change the route.
        relay_first_reply: bool = true => false;
        /// Take a destination's sequence number from an error, if it is newer than the route's own
        /// plus one. ns-3's AODV may send another node's number.
        copy_error_numbers: bool = false => true;
        /// Send a request to a neighbour whose sequence number has fallen, so that it catches up.
        remind_restarted: bool = true => false;
        /// The subnet for which this node answers as its router.
        subnet: Option<Prefix> = None;
        /// Hold packets back while the next hop or the channel is congested, where the host gives
        /// receipts. Fresh packets then pass those that have waited long.
        pacing: bool = true => false;
        /// Drop copies of a packet, and under load one that comes back. Do not send a failed one again
        /// if it was overheard to go on.
        drop_repeats: bool = true => false;
        /// Let a request wait, and use up more of its TTL, if it comes over a link whose signal fades to
        /// the receiver's limit or is about to leave it. Give a strong link two more tries, and one at
        /// the edge none.
        avoid_weak_links: bool = true => false;
        /// The most packets that wait for routes.
        max_queue_len: usize = 64, 1..=100_000;
        /// The longest that a packet waits for a route.
        max_queue_time: Duration = secs(30), millis(1)..=HOUR;
        /// The most routes, valid and invalid. A full table takes no new destination. It also
        /// bounds the neighbours and the remembered requests and replies.
        max_routes: usize = 4096, 1..=1_000_000;
    }
}

impl AodvParams {
    /// Replaces each zero that stands for a derived value, and checks that the result is sound.
    pub(super) fn resolved(mut self) -> Result<Self, ParamError> {
        fn derive(value: &mut Duration, derived: Duration) -> Duration {
            if value.is_zero() {
                *value = derived;
            }
            *value
        }
        let hello = if self.enable_hello { self.hello_interval } else { ZERO };
        let hellos = hello * (u32::from(self.allowed_hello_loss) + 1);
        let active = derive(&mut self.active_route_timeout, hellos.max(secs(3)));
        let round_trip = 2 * self.node_traversal_time * self.net_diameter.into();
        let net = derive(&mut self.net_traversal_time, round_trip);
        let discovery = derive(&mut self.path_discovery_time, 2 * net);
        let mine = derive(&mut self.my_route_timeout, 2 * discovery.max(active));
        derive(&mut self.delete_period, (5 * active.max(hello)).max(mine + net));
        derive(&mut self.next_hop_wait, self.node_traversal_time + millis(10));
        let rings = self.ttl_threshold.saturating_sub(self.ttl_start) / self.ttl_increment + 1;
        derive(
            &mut self.black_list_timeout,
            net * (u32::from(rings) + u32::from(self.rreq_retries)),
        );
        if self.max_repair_ttl == 0 {
            self.max_repair_ttl = (u16::from(self.net_diameter) * 3 / 10) as u8;
        }
        self.check()?;
        Ok(self)
    }

    fn check(&self) -> Result<(), ParamError> {
        let active = self.active_route_timeout.to_text();
        let short = self.enable_hello && self.active_route_timeout <= self.hello_hold();
        let problem = if short && !self.allow_short_route_timeout {
            let hold = self.hello_hold().to_text();
            format!(
                "ActiveRouteTimeout ({active}) must exceed AllowedHelloLoss x HelloInterval ({hold})"
            )
        } else if self.delete_period < self.active_route_timeout {
            let delete = self.delete_period.to_text();
            format!("DeletePeriod ({delete}) must be at least ActiveRouteTimeout ({active})")
        } else if self.subnet.is_some_and(|subnet| !(1..32).contains(&subnet.length())) {
            format!("Subnet ({}) must have a length from 1 to 31", self.subnet.to_text())
        } else {
            return Ok(());
        };
        Err(ParamError::Contradiction(problem))
    }

    /// Whether `address` is in the subnet for which the node is the router (7).
    pub(super) fn serves(&self, address: Addr) -> bool {
        self.subnet.is_some_and(|subnet| subnet.contains(address))
    }

    /// How long a hello vouches for its sender.
    pub fn hello_hold(&self) -> Duration {
        self.hello_interval * self.allowed_hello_loss.into()
    }

    /// RING_TRAVERSAL_TIME.
    pub fn ring_traversal_time(&self, ttl: u8) -> Duration {
        self.ring_rules().ring_wait(ttl)
    }

    /// How the rings of a route discovery grow (6.3, 6.4).
    pub fn ring_rules(&self) -> RingRules {
        let mut rules = RingRules::default();
        rules.ttl_start = self.ttl_start;
        rules.ttl_increment = self.ttl_increment;
        rules.ttl_threshold = self.ttl_threshold;
        rules.net_diameter = self.net_diameter;
        rules.retries = self.rreq_retries;
        rules.node_traversal_time = self.node_traversal_time;
        rules.timeout_buffer = self.timeout_buffer;
        rules.flood_wait = self.net_traversal_time;
        rules
    }

    /// The longest lifetime taken from a message. A route must not outlast its next hop's memory
    /// of it, or that node could be offered its own old route back.
    pub(super) fn longest_lifetime(&self) -> Duration {
        self.delete_period.saturating_sub(self.net_traversal_time).max(self.active_route_timeout)
    }
}

#[cfg(test)]
mod tests {
    use manet_core::params::Params;

    use super::*;

    fn resolve(settings: &[(&str, &str)]) -> Result<AodvParams, String> {
        AodvParams::from_settings(settings).unwrap().resolved().map_err(|error| error.to_string())
    }

    #[test]
    fn defaults_are_those_of_the_rfc() {
        let params = resolve(&[]).unwrap();
        assert_eq!(params.active_route_timeout, secs(3));
        assert_eq!(params.net_traversal_time, millis(2800));
        assert_eq!(params.path_discovery_time, millis(5600));
        assert_eq!(params.my_route_timeout, millis(11_200));
        assert_eq!(params.delete_period, secs(15));
        assert_eq!(params.next_hop_wait, millis(50));
        assert_eq!(params.black_list_timeout, millis(16_800));
        assert_eq!(params.max_repair_ttl, 10);
        assert_eq!(params.ring_traversal_time(3), millis(400));
    }

    #[test]
    fn hold_times_follow_the_hello_interval() {
        let params = resolve(&[("HelloInterval", "2s")]).unwrap();
        assert_eq!(params.active_route_timeout, secs(6));
        assert_eq!(params.delete_period, secs(30));
    }

    #[test]
    fn short_route_timeout_is_kept_when_it_is_allowed() {
        let settings = [("ActiveRouteTimeout", "1s"), ("AllowShortRouteTimeout", "true")];
        assert_eq!(resolve(&settings).unwrap().active_route_timeout, secs(1));
    }

    #[test]
    fn contradictions_name_both_sides() {
        let error = resolve(&[("HelloInterval", "2s"), ("ActiveRouteTimeout", "3s")]).unwrap_err();
        assert_eq!(
            error,
            "ActiveRouteTimeout (3s) must exceed AllowedHelloLoss x HelloInterval (4s)"
        );
        assert!(
            resolve(&[("DeletePeriod", "1s")]).unwrap_err().contains("ActiveRouteTimeout (3s)")
        );
        assert!(resolve(&[("Subnet", "0.0.0.0/0")]).unwrap_err().contains("from 1 to 31"));
    }
}
