//! The constants of RFC 3626, section 18, and the choices that it leaves open.

use manet_core::params::{ParamError, Value};
use manet_core::{Duration, Identity, IfaceId, Interface, Prefix, millis, secs};

use super::{List, Willingness};

const ZERO: Duration = Duration::ZERO;
const HOUR: Duration = secs(3600);
const SHORTEST: Duration = millis(50);
/// The hold times that follow from it still fit in a message's validity time.
const LONGEST: Duration = secs(600);
/// A HELLO is valid for so many intervals (18.3).
const HELLO_HOLD: u32 = 3;

manet_core::params! {
    /// OLSR's parameters. Where ns-3's OLSR has the same one, it has the same name.
    pub struct OlsrParams {
        preset;
        /// The longest time between HELLO messages.
        hello_interval: Duration = secs(2), SHORTEST..=LONGEST;
        /// The longest time between TC messages.
        tc_interval: Duration = secs(5), SHORTEST..=LONGEST;
        /// The longest time between MID messages.
        mid_interval: Duration = secs(5), SHORTEST..=LONGEST;
        /// The longest time between HNA messages.
        hna_interval: Duration = secs(5), SHORTEST..=LONGEST;
        /// How readily the node carries others' traffic.
        willingness: Willingness = Willingness::DEFAULT;
        /// The networks and hosts for which this node is a gateway.
        associated_networks: List<Prefix> = List(Vec::new());
        /// The interfaces that do not run OLSR. Packets for their subnets are sent on them directly.
        excluded_interfaces: List<IfaceId> = List(Vec::new());
        /// How long a HELLO is valid. 0s means 3 x HelloInterval.
        neighbour_hold_time: Duration = ZERO, ZERO..=HOUR;
        /// How long a TC is valid. 0s means FloodHoldIntervals x TcInterval.
        topology_hold_time: Duration = ZERO, ZERO..=HOUR;
        /// How long a MID is valid. 0s means FloodHoldIntervals x MidInterval.
        mid_hold_time: Duration = ZERO, ZERO..=HOUR;
        /// How long an HNA is valid. 0s means FloodHoldIntervals x HnaInterval.
        hna_hold_time: Duration = ZERO, ZERO..=HOUR;
        /// For how many intervals a TC, MID or HNA is valid. A flood must get past every relay with no
        /// retry, and beside data traffic three in a row often fail to.
        flood_hold_intervals: u32 = 6, 2..=6 => 3;
        /// How long a flooded message is known as a duplicate.
        duplicate_hold_time: Duration = secs(30), secs(1)..=HOUR;
        /// The most by which a periodic message comes early, and the longest that a relayed one
        /// waits for others to share its packet. 0s means half of the shortest interval, and without
        /// GatherMessages at most a quarter of HelloInterval.
        max_jitter: Duration = ZERO, ZERO..=HOUR;
        /// Gather more messages in each packet: a periodic one goes along with any packet from MaxJitter
        /// before it is due, and each waits for the later half of its jitter.
        gather_messages: bool = true => false;
        /// Start the ANSN from the clock and keep it near that, so that a restarted node is believed at
        /// once. Also remember the ANSN of an empty TC, so that a late TC does not undo it.
        guard_ansn: bool = true => false;
        /// List a neighbour on another interface as LOST_LINK if its main address is in this
        /// interface's subnet. The RFC has UNSPEC_LINK, which aborts an ns-3 OLSR that hears it there.
        avoid_unspec_link: bool = true => false;
        /// Which links a TC lists: 0 those to MPR selectors, 1 also those to MPRs, 2 all.
        tc_redundancy: u8 = 0, 0..=2;
        /// How many MPRs should reach each two-hop neighbour.
        mpr_coverage: u8 = 1, 1..=255;
        /// Drop each MPR that later choices have made needless.
        prune_mprs: bool = true => false;
        /// Of equally short routes, prefer one whose next hop has been heard within its HELLO interval.
        avoid_overdue_neighbours: bool = true => false;
        /// Use a link only while most of the neighbour's packets arrive.
        hysteresis: bool = false;
        /// The link quality above which a link comes into use.
        hysteresis_high: f64 = 0.8, 0.0..=0.999;
        /// The link quality below which a link goes out of use.
        hysteresis_low: f64 = 0.3, 0.0..=0.999;
        /// The weight of the latest packet in a link's quality.
        hysteresis_scaling: f64 = 0.5, 0.001..=1.0;
        /// Count a link as lost when the link layer gives up on the neighbour.
        link_layer_notification: bool = true => false;
        /// How many times in a row the link layer may give up on a neighbour whose HELLO is not
        /// overdue before the link counts as lost, as collisions may be the cause.
        allowed_frame_loss: u8 = 0, 0..=100 => 0;
        /// For this long after a neighbour was last heard, a failed TCP segment is put down to collisions,
        /// and so is a message to a busy neighbour. That one also gets a unicast copy of each
        /// broadcast message.
        collision_time: Duration = secs(1), Duration::ZERO..=secs(60) => Duration::ZERO;
        /// Let the neighbour's next HELLO end a loss that the link layer reported, which otherwise
        /// lasts for NeighbourHoldTime.
        restore_links: bool = true => false;
        /// Send a HELLO early when the link layer reports a loss, and when that link comes back.
        triggered_hello: bool = true => false;
        /// Send a TC early when an advertised link fails, after two thirds of TcInterval.
        triggered_tc: bool = true;
        /// With TriggeredTc, send one at once when the link layer reports such a link, when that comes
        /// back, and when there is a first one.
        immediate_tc: bool = true => false;
        /// Send a HELLO or TC early even if the lost neighbour is still two hops away.
        report_every_break: bool = false => true;
        /// Give the packet in a failed frame a new route when its link is lost, instead of dropping it.
        salvage: bool = true => false;
        /// The longest that a packet waits if its route has lately been lost, or leads back to the
        /// neighbour that it came from. With 0s no packet waits.
        max_queue_time: Duration = secs(5), ZERO..=HOUR => ZERO;
        /// The most packets that wait.
        max_queue_len: usize = 64, 1..=100_000;
        /// Hold packets back while the next hop or the channel is congested, where the host gives
        /// receipts. Fresh packets then pass those that have waited long.
        pacing: bool = true => false;
        /// Drop copies of a packet, and under load one that comes back. Do not send a failed one again
        /// if it was overheard to go on. Take a detour rather than send a packet back to
        /// its previous hop.
        drop_repeats: bool = true => false;
        /// List a link as asymmetric if its signal fades to the receiver's limit or is about to leave it,
        /// while a better one leads to that neighbour in two hops. Give a strong link two more tries.
        avoid_weak_links: bool = true => false;
        /// Compute routes after every change, so that traces show each when it happens. It costs
        /// time, and changes no route.
        trace_every_change: bool = false;
        /// The most links. A full table takes no new one.
        max_neighbours: usize = 1024, 1..=100_000;
        /// The most routes, and the most tuples in each other set. A full set takes no new tuple,
        /// and a node whose duplicate set is full relays nothing.
        max_entries: usize = 65_536, 1..=10_000_000;
    }
}

impl OlsrParams {
    /// Replaces each zero that stands for a derived value, and checks that the result is sound.
    pub(super) fn resolved(mut self) -> Result<Self, ParamError> {
        let refuse = |problem| Err(ParamError::Contradiction(problem));
        let mut shortest = (LONGEST, "");
        for (hold, hold_name, interval, name) in [
            (&mut self.neighbour_hold_time, "Neighbour", self.hello_interval, "Hello"),
            (&mut self.topology_hold_time, "Topology", self.tc_interval, "Tc"),
            (&mut self.mid_hold_time, "Mid", self.mid_interval, "Mid"),
            (&mut self.hna_hold_time, "Hna", self.hna_interval, "Hna"),
        ] {
            if hold.is_zero() {
                *hold =
                    interval * if name == "Hello" { HELLO_HOLD } else { self.flood_hold_intervals };
            } else if *hold <= interval {
                let (hold, interval) = (hold.to_text(), interval.to_text());
                return refuse(format!(
                    "{hold_name}HoldTime ({hold}) must exceed {name}Interval ({interval})"
                ));
            }
            if interval <= shortest.0 {
                shortest = (interval, name);
            }
        }
        if self.max_jitter.is_zero() {
            // The RFC proposes a quarter of the HELLO interval (18.9).
            let most = self.hello_interval / if self.gather_messages { 2 } else { 4 };
            self.max_jitter = most.min(shortest.0 / 2);
        }
        let jitter = self.max_jitter.to_text();
        if self.max_jitter > shortest.0 / 2 {
            let (interval, name) = (shortest.0.to_text(), shortest.1);
            refuse(format!(
                "MaxJitter ({jitter}) must be at most half of {name}Interval ({interval})"
            ))
        } else if self.duplicate_hold_time <= 2 * self.max_jitter {
            let hold = self.duplicate_hold_time.to_text();
            refuse(format!("DuplicateHoldTime ({hold}) must exceed twice MaxJitter ({jitter})"))
        } else if self.duplicate_hold_time >= self.message_number_cycle() {
            let (hold, cycle) = (self.duplicate_hold_time.to_text(), self.message_number_cycle());
            refuse(format!(
                "DuplicateHoldTime ({hold}) must be shorter than the {}s in which message numbers \
                 come round at these intervals",
                cycle.as_secs()
            ))
        } else if self.hysteresis_low > self.hysteresis_high {
            let (low, high) = (self.hysteresis_low, self.hysteresis_high);
            refuse(format!("HysteresisLow ({low}) must be at most HysteresisHigh ({high})"))
        } else if self.willingness == Willingness::NEVER && self.tc_redundancy > 0 {
            let redundancy = self.tc_redundancy;
            refuse(format!("TcRedundancy ({redundancy}) must be 0 if Willingness is never"))
        } else {
            Ok(self)
        }
    }

    /// The least time in which the periodic messages of one interface use up all 65,536 numbers.
    fn message_number_cycle(&self) -> Duration {
        let intervals =
            [self.hello_interval, self.tc_interval, self.mid_interval, self.hna_interval];
        let rates = intervals.map(|interval| 1.0 / (interval - self.max_jitter).as_secs_f64());
        Duration::from_secs_f64(65_536.0 / rates.iter().sum::<f64>())
    }

    pub(super) fn runs_on(&self, iface: IfaceId) -> bool {
        !self.excluded_interfaces.0.contains(&iface)
    }

    /// The interfaces that are up and run OLSR.
    pub(super) fn interfaces<'a>(
        &'a self,
        identity: &'a Identity,
    ) -> impl Iterator<Item = &'a Interface> {
        identity.interfaces().iter().filter(|iface| self.runs_on(iface.id))
    }

    /// The least time from one HELLO to a triggered one.
    pub(super) fn hello_gap(&self) -> Duration {
        self.hello_interval / 20
    }

    /// The least time from one TC to a triggered one.
    pub(super) fn tc_gap(&self) -> Duration {
        self.tc_interval / 5
    }
}
