//! The paper names few values, so the names and most defaults are ns-3's.

use manet_core::params::ParamError;
use manet_core::parts::require_less;
use manet_core::{Duration, millis, secs};

const ZERO: Duration = Duration::ZERO;
const HOUR: Duration = secs(3600);
/// The longest that a message is taken to spend in jitter, queues and the air.
const MESSAGE_LIFETIME: Duration = secs(5);

manet_core::params! {
    /// DSDV's parameters. Each attribute of ns-3's DSDV is here under the same name.
    pub struct DsdvParams {
        preset;
        /// The mean time between full updates, each of which raises the node's own number.
        periodic_update_interval: Duration = secs(15), millis(100)..=HOUR;
        /// For how many times PeriodicUpdateInterval a route lasts unless its next hop repeats it.
        holdtimes: u32 = 3, 2..=1000;
        /// The least time from any update to the next incremental one, but see ThinUpdates.
        /// 0s means PeriodicUpdateInterval / 15.
        min_update_interval: Duration = ZERO, ZERO..=HOUR;
        /// How long a route that has become longer waits to be advertised. With EnableWST this is
        /// only the first value.
        settling_time: Duration = secs(5), ZERO..=HOUR;
        /// Wait twice the weighted mean of the time from a number's first route to its best.
        enable_w_s_t: bool = true;
        /// The weight of the past in that mean.
        weighted_factor: f64 = 0.875, 0.0..=1.0;
        /// Let every change wait RouteAggregationTime for others to join it, even if
        /// MinUpdateInterval has passed.
        enable_route_aggregation: bool = false => false;
        /// That wait.
        route_aggregation_time: Duration = secs(1), ZERO..=HOUR;
        /// Give up a route on hearing a newer odd number from any neighbour, and not only from its
        /// next hop.
        spread_breaks: bool = false => true;
        /// A new number calls for an incremental update even if the route is as long as before.
        /// Otherwise it goes with the next update.
        advertise_new_numbers: bool = true => false;
        /// An incremental update tells each change once, and a broken link waits for it like any
        /// other. Otherwise it repeats all changes since the last full update, and a broken link is
        /// told at once.
        thin_updates: bool = true => false;
        /// With link-layer feedback, use a neighbour before it has shown that it hears this node.
        trust_feedback: bool = true => false;
        /// Ask for that proof with a request, and check silent next hops while feedback is in doubt.
        /// Otherwise an unproved neighbour only gets an update by unicast.
        link_checks: bool = true => false;
        /// Hold packets that have no route, at their source and at relays.
        enable_buffering: bool = true => false;
        /// Hold packets back while the next hop or the channel is congested, where the host gives
        /// receipts. Fresh packets then pass those that have waited long.
        pacing: bool = true => false;
        /// Drop copies of a packet, and under load one that comes back. Do not send a failed one again
        /// if it was overheard to go on.
        drop_repeats: bool = true => false;
        /// The most packets that wait for routes.
        max_queue_len: usize = 500, 1..=100_000;
        /// The most packets that wait for one destination.
        max_queued_packets_per_dst: usize = 64, 1..=100_000;
        /// The longest that a packet waits for a route.
        max_queue_time: Duration = secs(30), millis(1)..=HOUR;
        /// While packets wait on a broken route, ask its destination for a new number.
        request_numbers: bool = true => false;
        /// The wait for an answer to the first request. It doubles with each further one, up to
        /// PeriodicUpdateInterval.
        request_wait: Duration = millis(100), millis(1)..=secs(60);
        /// The most requests that a node originates or passes on in a second, in the long run.
        request_rate_limit: u32 = 1, 1..=10_000;
        /// The most that it may save up.
        request_burst: u32 = 5, 1..=10_000;
        /// How many times in a row the link layer may give up on a neighbour before the link counts
        /// as broken. Until then the frame is sent again, as collisions may be the cause.
        allowed_frame_loss: u8 = 1, 0..=100 => 0;
        /// For this long after a neighbour was last heard, a failed TCP segment is put down to collisions,
        /// and so is a message to a busy neighbour. That one also gets a unicast copy of each
        /// broadcast message.
        collision_time: Duration = secs(1), Duration::ZERO..=secs(60) => Duration::ZERO;
        /// Take a link whose signal fades to the receiver's limit only for want of a better one, and
        /// count it as three hops.
        avoid_weak_links: bool = true => false;
        /// Send the packet in a failed frame again, or hold it, instead of dropping it.
        salvage: bool = true => false;
        /// Repeat data sent to a subnet's broadcast address once at every node.
        enable_broadcast: bool = true => false;
        /// What answers a broadcast waits for a random time below this, so that neighbours do not
        /// collide.
        max_jitter: Duration = millis(10), ZERO..=secs(1);
        /// The most routes, valid and broken. A full table takes no new destination. It also bounds
        /// the neighbours.
        max_routes: usize = 4096, 1..=1_000_000;
    }
}

impl DsdvParams {
    /// Fills in the values that follow from others, and checks that all fit together.
    pub(super) fn resolved(mut self) -> Result<Self, ParamError> {
        let period = self.periodic_update_interval;
        if self.min_update_interval.is_zero() {
            self.min_update_interval = period / 15;
        }
        let period = ("PeriodicUpdateInterval", period);
        require_less(("MinUpdateInterval", self.min_update_interval), period)?;
        require_less(("MaxJitter", self.max_jitter), period)?;
        Ok(self)
    }

    /// How long a route lasts after its next hop last advertised it.
    pub(super) fn hold_time(&self) -> Duration {
        self.periodic_update_interval * self.holdtimes
    }

    /// How long after this node last advertised a route a neighbour may still be using it.
    pub(super) fn memory(&self) -> Duration {
        self.hold_time() + MESSAGE_LIFETIME
    }
}
