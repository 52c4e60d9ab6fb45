//! The parameters. `docs/anthocnet.md` says which defaults have a source.

use manet_core::params::ParamError;
use manet_core::parts::require_less;
use manet_core::{Duration, millis, secs};

use super::wire::{MAX_ADVERTS, MAX_PATH};

const HOUR: Duration = secs(3600);

manet_core::params! {
    /// AntHocNet's parameters.
    pub struct AntHocNetParams {
        preset;
        /// The mean time between hellos.
        hello_interval: Duration = secs(1), millis(50)..=secs(60);
        /// A neighbour is gone when so many of its hellos in a row are missing.
        allowed_hello_loss: u8 = 2, 1..=100;
        /// The most destinations in a hello. 0 turns diffusion off, and proactive ants with it.
        hello_destinations: usize = 10, 0..=MAX_ADVERTS;
        /// How many hops virtual pheromone spreads from a path that is in use.
        diffusion_range: u8 = 4, 1..=64;
        /// Hellos name only destinations within DiffusionRange, in turn, and a proactive ant goes at most 3
        /// hops further than promised. If false, hellos draw at random from all that have pheromone.
        focus_diffusion: bool = true => false;
        /// Data picks a next hop in proportion to its pheromone to this power.
        data_exponent: u8 = 20, 0..=100;
        /// The same for forward ants.
        ant_exponent: u8 = 20, 0..=100;
        /// The weight of the past in the running average of regular pheromone.
        pheromone_memory: f64 = 0.7, 0.0..=0.99;
        /// How long regular pheromone lasts after an ant has laid it or data has followed it.
        pheromone_lifetime: Duration = secs(10), millis(100)..=HOUR => HOUR;
        /// The least time between a source's proactive ants for one destination. They leave with
        /// its hellos.
        proactive_interval: Duration = secs(2), Duration::ZERO..=HOUR;
        /// A proactive ant leaves only if virtual pheromone exceeds regular by this share or more.
        proactive_margin: f64 = 0.1, 0.0..=1000.0;
        /// What a weak link costs, where any other costs 1.
        weak_link_cost: u8 = 3, 1..=16;
        /// A link is weak if, in a usual fade, it is less than so many dB above the weakest frame
        /// that the interface has received.
        weak_link_margin: f64 = 1.0, 0.0..=100.0;
        /// Send data only to neighbours whose own cost is below this node's.
        downhill_only: bool = true => false;
        /// While there is virtual pheromone, a search or a repair begins with so many ants, one
        /// after another, that follow it and are never broadcast.
        guided_ants: u8 = 2, 0..=10 => 0;
        /// Repair whenever a destination in use is left without regular pheromone. If false, only a failed
        /// data packet starts a repair, and a relay that has no pheromone drops packets at other times.
        /// If true, a repair ant is also awaited for one hop more.
        eager_repair: bool = true => false;
        /// How often a repair ant may be broadcast along its way. 0 leaves that ant out.
        repair_broadcasts: u8 = 2, 0..=16;
        /// A guided ant or a repair ant is awaited for twice this for each unit of the path's cost,
        /// and at most for SearchWait.
        hop_time: Duration = millis(50), millis(1)..=secs(10);
        /// The wait for a search's first flood of reactive ants, and for its last. In between it
        /// doubles with each.
        search_wait: Duration = secs(1), millis(10)..=secs(60);
        /// How many floods a source tries before it drops the packets that wait.
        source_floods: u8 = 5, 1..=10;
        /// How many a relay tries for the packets that it holds, once its repair has failed.
        relay_floods: u8 = 2, 0..=10 => 0;
        /// A search's third flood and later ones follow no pheromone.
        blind_floods: bool = true => false;
        /// A broadcast ant waits longer after a weak link, and a cheaper one of its generation takes its
        /// place meanwhile. If false, the first ant goes on.
        prefer_cheap_ants: bool = true => false;
        /// Route the packet or the forward ant in a failed frame again when its link has broken.
        salvage: bool = true => false;
        /// Only a node that relays a destination's data sends notifications for it.
        only_relays_notify: bool = true => false;
        /// The most hops that a forward ant travels.
        max_hops: u8 = 35, 1..=MAX_PATH;
        /// The most forward ants that a node originates in a second.
        ant_rate_limit: usize = 10, 1..=10_000 => 10_000;
        /// The most notifications and warnings that it sends in a second.
        notice_rate_limit: usize = 10, 1..=10_000 => 10_000;
        /// How many times in close succession the link layer may give up on a neighbour before the
        /// link counts as broken. Until then the frame is sent again, as collisions may be the
        /// cause. The fourth failure of one control message always breaks the link.
        allowed_frame_loss: u8 = 1, 0..=100 => 0;
        /// For this long after a neighbour was last heard, a failed TCP segment is put down to collisions,
        /// and so is a message to a busy neighbour.
        collision_time: Duration = secs(1), Duration::ZERO..=secs(60) => Duration::ZERO;
        /// The same, if it is more, for a link whose signal is known and not weak. With feedback,
        /// such a link may also miss so many hellos.
        strong_link_loss: u8 = 8, 0..=100 => 0;
        /// With feedback, missing hellos do not end a link that is in use.
        keep_busy_links: bool = true => false;
        /// After a break, and where feedback is missing or in doubt, ask a neighbour to show that it hears
        /// this node. If false, a link is used as soon as it is heard.
        link_checks: bool = true => false;
        /// An ant is not broadcast on an interface where so many neighbours have broadcast it while
        /// it waited, except in a search's third flood and later. 0 turns this off.
        enough_copies: u8 = 3, 0..=100 => 0;
        /// What answers a broadcast waits for a random time below this, so that neighbours do not
        /// collide.
        max_jitter: Duration = millis(10), Duration::ZERO..=secs(1);
        /// Repeat data sent to a subnet's broadcast address once at every node.
        enable_broadcast: bool = true => false;
        /// Hold packets back while the next hop or the channel is congested, where the host gives
        /// receipts. Fresh packets then pass those that have waited long.
        pacing: bool = true => false;
        /// Drop copies of a packet, and under load one that comes back. Do not send a failed one again
        /// if it was overheard to go on.
        drop_repeats: bool = true => false;
        /// The most packets that wait for routes.
        max_queue_len: usize = 256, 1..=100_000;
        /// The longest that a packet waits for a route.
        max_queue_time: Duration = secs(30), millis(1)..=HOUR;
        /// The most destinations, neighbours included. A full table takes no new one.
        max_destinations: usize = 2048, 1..=1_000_000;
        /// The most neighbours. A full table takes another only in place of one that it has given
        /// up.
        max_neighbours: usize = 512, 1..=100_000;
    }
}

impl AntHocNetParams {
    /// Checks that the values fit together.
    pub(super) fn check(&self) -> Result<(), ParamError> {
        let jitter = ("MaxJitter", self.max_jitter);
        require_less(jitter, ("HelloInterval", self.hello_interval))?;
        require_less(jitter, ("SearchWait", self.search_wait))?;
        let silence = self.silence(self.allowed_hello_loss);
        require_less(
            ("the silence that HelloInterval and AllowedHelloLoss allow", silence),
            ("PheromoneLifetime", self.pheromone_lifetime),
        )
    }

    /// Whether weak and strong links are treated differently.
    pub(super) fn needs_signal(&self) -> bool {
        self.weak_link_cost > 1
            || self.strong_link_loss > self.allowed_frame_loss.min(self.allowed_hello_loss)
    }

    /// A neighbour that is silent for this long has missed so many hellos, however late they were.
    pub(super) fn silence(&self, hellos: u8) -> Duration {
        self.hello_interval * u32::from(hellos) * 11 / 10 + self.hello_interval / 4
    }

    /// Long enough for a destination to come round again in a neighbour's hellos.
    pub(super) fn virtual_lifetime(&self) -> Duration {
        self.hello_interval * 8
    }

    /// A destination is in use for this long after a data packet.
    pub(super) fn session_time(&self) -> Duration {
        self.pheromone_lifetime.min(secs(10)) / 3
    }
}
