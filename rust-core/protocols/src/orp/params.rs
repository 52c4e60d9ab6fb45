//! ORP's parameters. The defaults are what measures best; `Preset=spec` follows the proposal's text.

use manet_core::params::{ParamError, Params, Value};
use manet_core::{Duration, millis, secs};

const ZERO: Duration = Duration::ZERO;
const HOUR: Duration = secs(3600);
const NET_DIAMETER: u8 = 35;

/// The longest that a message is assumed to be on its way, queues included.
const MESSAGE_LIFETIME: Duration = secs(2);

manet_core::params! {
    /// ORP's parameters.
    pub struct OrpParams {
        preset;
        /// The time between Hellos while the neighbourhood changes.
        hello_interval: Duration = millis(1500), millis(10)..=secs(600) => secs(1);
        /// How many times longer that may grow while little changes, with link-layer feedback.
        hello_backoff: u8 = 3, 1..=60 => 1;
        /// How many Hellos in a row may be lost before a neighbour counts as gone.
        allowed_hello_loss: u8 = 2, 1..=100;
        /// Answer every Hello with a Hello to its sender.
        answer_hellos: bool = false => true;
        /// Send each new node a Welcome of its own, instead of broadcasting one for all.
        unicast_welcome: bool = false => true;
        /// How many hops a New Node message travels. With 0 there is none, and the Welcome's list
        /// of neighbours tells the zone. The preset's value follows NetDiameter.
        new_node_radius: u8 = 0, 0..=254 => NET_DIAMETER;
        /// Ask the closest neighbour for its network table after joining.
        request_network_table: bool = true;
        /// Prefer strong links, and leave one whose signal is fading, where the host measures it.
        use_signal: bool = true => false;
        /// How far ahead a link's signal is predicted.
        signal_horizon: Duration = secs(2), ZERO..=secs(60);
        /// Within about so many dB of the weakest usable signal, even a steady link costs more.
        signal_margin: f64 = 0.5, 0.0..=100.0;
        /// Prefer short links while the channel is busy, where the host measures that and the signal.
        use_channel_load: bool = true => false;
        /// Hold packets back while the next hop or the channel is congested, where the host gives
        /// receipts. Fresh packets then pass those that have waited long.
        pacing: bool = true => false;
        /// How many probes teach rate control a link on which a packet has taken over 6 ms.
        rate_probes: u8 = 10, 0..=100 => 0;
        /// With link-layer feedback, use a new link before it is known to be two-way.
        trust_new_links: bool = true => false;
        /// How many times in a row the link layer may give up on a neighbour before the link
        /// counts as broken. A poor link gets no second try.
        allowed_frame_loss: u8 = 2, 0..=100 => 0;
        /// The same for a link whose signal shows it to be good.
        strong_link_frame_loss: u8 = 10, 0..=100 => 0;
        /// For this long after a neighbour was last heard, a failed TCP segment is put down to collisions,
        /// and so is a message to a busy neighbour.
        collision_time: Duration = secs(1), Duration::ZERO..=secs(60) => Duration::ZERO;
        /// With link-layer feedback, keep a next hop that is in use although its Hellos are lost.
        keep_used_links: bool = true => false;
        /// Check a silent next hop with a Hello while the link layer's feedback is in doubt.
        link_checks: bool = true => false;
        /// Drop a packet that a neighbour sends again because its acknowledgment was lost.
        drop_repeats: bool = true => false;
        /// How many hops the Route Error about a broken link travels. With 0 there is none. The
        /// preset's value follows NetDiameter.
        error_radius: u8 = 1, 0..=254 => NET_DIAMETER;
        /// Report the loss of every neighbour, not only of next hops in use.
        report_every_break: bool = false => true;
        /// Check with a Hello on every neighbour that another node reports lost, not only on next
        /// hops in use that give no feedback.
        check_every_report: bool = false => true;
        /// How many known routes are tried with a unicast Route Request before one is flooded.
        directed_requests: u8 = 2, 0..=8 => 8;
        /// Have only those neighbours relay a search's first floods that reach further nodes.
        prune_relays: bool = true => false;
        /// Wait for a search's first replies only as long as frames have lately taken, where the host
        /// gives receipts.
        quick_searches: bool = true => false;
        /// Have nodes keep a search's third and later floods, and repeat them when they meet a stranger.
        standing_requests: bool = true => false;
        /// For two Hello intervals after an interface comes up, flood requests often, and do not
        /// count them as retries.
        early_floods: bool = true => false;
        /// Repair a route only when a packet needs it. Otherwise the repair of a route in use begins
        /// as its link breaks.
        lazy_repair: bool = true => false;
        /// Send the first flood of a repair only two hops further than the broken route went.
        near_repair: bool = true => false;
        /// After a failed repair, have a relay flood only once more, when Hellos have crossed any
        /// new link. Otherwise it goes on as a source does.
        late_flood: bool = true => false;
        /// Let the first node with a route in use answer a request that mends or improves a route.
        splices: bool = true => false;
        /// Send the reply to a source along the cheapest path, and not the one that its request took.
        steer_replies: bool = true => false;
        /// Let any node with a fresh enough route answer a request, not only the destination.
        relay_replies: bool = false => true;
        /// The most routes of the receiver's ORT and NORT that a reply to a source carries.
        reply_routes: usize = 4, 0..=16;
        /// Send a Route Update back to each source when its route has changed.
        route_updates: bool = true;
        /// Move a route in use to a better one without waiting for it to break.
        improve_routes: bool = true => false;
        /// The time between looks at the routes in use.
        review_interval: Duration = millis(500), millis(10)..=secs(60);
        /// How long a route lasts. One in use is renewed before then.
        route_lifetime: Duration = secs(30), secs(1)..=HOUR;
        /// How long a link beyond the zone is believed after a message has named it.
        link_lifetime: Duration = secs(10), millis(10)..=HOUR;
        /// How long a node stays in the network table after it was last heard of.
        node_lifetime: Duration = secs(300), secs(1)..=HOUR;
        /// The most routes to one destination in the ORT.
        max_optimum_routes: usize = 8, 1..=255;
        /// The most hops between two nodes.
        net_diameter: u8 = NET_DIAMETER, 1..=254;
        /// A cautious estimate of the time that one hop takes.
        node_traversal_time: Duration = millis(40), millis(1)..=secs(10);
        /// Further floods after a source's first.
        rreq_retries: u8 = 10, 0..=100 => 5;
        /// The most requests that a node originates in a second.
        rreq_rate_limit: usize = 20, 1..=10_000 => 10_000;
        /// The most errors that a node originates in a second.
        rerr_rate_limit: usize = 10, 1..=10_000 => 10_000;
        /// Repeat data sent to a subnet's broadcast address once at every node.
        enable_broadcast: bool = true => false;
        /// A broadcast waits for a random time below this, so that neighbours do not collide.
        max_jitter: Duration = millis(10), ZERO..=secs(1);
        /// The most packets that wait for routes.
        max_queue_len: usize = 64, 1..=100_000;
        /// The longest that a packet waits for a route or for its turn.
        max_queue_time: Duration = secs(30), millis(1)..=HOUR;
        /// The most neighbours. A full table takes a new one only in place of a silent one.
        max_neighbours: usize = 128, 1..=255;
        /// The most entries in each of the other tables: nodes, routes, labels, links beyond the
        /// zone, and remembered floods.
        max_entries: usize = 4096, 1..=1_000_000;
    }
}

impl OrpParams {
    /// Applies the preset, and checks that the result is sound.
    pub(super) fn resolved(mut self) -> Result<Self, ParamError> {
        self = self.with_preset();
        if self.preset.is_spec() {
            // The proposal's floods reach every node, however wide the network is.
            if self.new_node_radius == NET_DIAMETER && !self.is_given("NewNodeRadius") {
                self.new_node_radius = self.net_diameter;
            }
            if self.error_radius == NET_DIAMETER && !self.is_given("ErrorRadius") {
                self.error_radius = self.net_diameter;
            }
        }
        if self.route_lifetime < 4 * self.review_interval {
            let (lifetime, review) =
                (self.route_lifetime.to_text(), self.review_interval.to_text());
            return Err(ParamError::Contradiction(format!(
                "RouteLifetime ({lifetime}) must be at least 4 x ReviewInterval ({review})"
            )));
        }
        Ok(self)
    }

    /// The silence after which a neighbour with this Hello interval is overdue.
    pub(super) fn patience(&self, interval: Duration) -> Duration {
        interval * self.allowed_hello_loss.into() + interval / 2
    }

    /// The silence after which a neighbour is forgotten, with all that it has offered.
    pub(super) fn neighbour_hold(&self, interval: Duration) -> Duration {
        let longest = self.hello_interval * self.hello_backoff.into();
        interval.max(longest) * (u32::from(self.allowed_hello_loss) + 1)
    }

    /// After this silence no neighbour routes through a restarted node any more.
    pub(super) fn restart_wait(&self) -> Duration {
        self.neighbour_hold(ZERO) + MESSAGE_LIFETIME
    }

    /// How long a label is remembered: past the end of any route that rests on it. A route may be
    /// taken from a Hello for as long as the Hello is held.
    pub(super) fn label_memory(&self) -> Duration {
        self.route_lifetime.max(self.neighbour_hold(ZERO)) + MESSAGE_LIFETIME
    }

    /// The wait for a reply from `hops` away.
    pub(super) fn round_trip(&self, hops: usize) -> Duration {
        2 * self.node_traversal_time * (hops as u32 + 1)
    }

    /// How long a standing request is kept: until a little after the next is due, in a small network.
    pub(super) fn standing_time(&self) -> Duration {
        self.round_trip(self.net_diameter.into()) * 5 / 4
    }

    /// The longest until one end of a new link has sent a Hello, and each has had a look after that.
    pub(super) fn time_to_link(&self) -> Duration {
        self.hello_interval * (u32::from(self.hello_backoff) + 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolve(settings: &[(&str, &str)]) -> Result<OrpParams, ParamError> {
        OrpParams::from_settings(settings)?.resolved()
    }

    #[test]
    fn preset_yields_to_a_setting_in_any_order() {
        let params = resolve(&[("ErrorRadius", "3"), ("Preset", "literal")]).unwrap();
        assert_eq!((params.error_radius, params.new_node_radius), (3, 35));
        assert!(params.answer_hellos && !resolve(&[]).unwrap().answer_hellos);
    }

    #[test]
    fn errors_name_the_choices() {
        let error = |name, value| resolve(&[(name, value)]).unwrap_err().to_string();
        assert!(error("Preset", "fast").ends_with("default or spec"));
        assert!(error("RouteLifetime", "1s").contains("4 x ReviewInterval (500ms)"));
    }
}
