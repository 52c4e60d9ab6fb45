//! The messages that a node floods: TC (9.3, 15), MID (5.2) and HNA (12.3).

use manet_core::parts::Seq16;
use manet_core::{Addr, Context, Duration, Instant, Prefix};

use super::{Olsr, OlsrParams};

/// How far the ANSN may fall behind [`first_ansn`]. From twice as far, that would seem the older.
const MAX_LAG: u16 = 1 << 14;

/// What the last TC said.
#[derive(Clone, Debug)]
pub struct Advertised {
    ansn: Seq16,
    /// In order.
    pub neighbours: Vec<Addr>,
    /// Those that the TC before it listed, and it did not.
    pub withdrawn: Vec<Addr>,
    /// When the last TC that listed any expires.
    valid_until: Instant,
}

/// The ANSN rises at most once in each `tc_gap`. Counting those from the start of time puts a
/// restarted node ahead of the number that others remember.
fn first_ansn(params: &OlsrParams, now: Instant) -> Seq16 {
    Seq16((u128::from(now.as_nanos()) / params.tc_gap().as_nanos()) as u16)
}

impl Advertised {
    pub fn new(params: &OlsrParams, now: Instant) -> Self {
        Self {
            ansn: first_ansn(params, now),
            neighbours: Vec::new(),
            withdrawn: Vec::new(),
            valid_until: Instant::ZERO,
        }
    }

    pub fn contains(&self, neighbour: Addr) -> bool {
        self.neighbours.binary_search(&neighbour).is_ok()
    }

    /// Whether this new selector should not wait for the periodic TC: it is the first, or it has
    /// just been reported as gone.
    pub fn awaits(&self, selector: Addr) -> bool {
        self.neighbours.is_empty() || self.withdrawn.contains(&selector)
    }
}

impl Olsr {
    /// Brings the next TC forward to a random time `within` so long from now.
    pub(super) fn trigger_tc(&mut self, cx: &mut Context, within: Duration) {
        if self.params.triggered_tc {
            self.output.tc.hasten(cx, self.params.tc_gap(), within);
        }
    }

    /// An advertised link is gone (9.3). Unless the link layer says so, no packet is known to use it.
    pub(super) fn shorten_tc_interval(&mut self, cx: &mut Context) {
        if self.params.triggered_tc {
            self.output.tc.hasten(cx, self.params.tc_interval * 2 / 3, self.params.max_jitter);
        }
    }

    /// Queues a TC if there is anything to say or to take back. Returns whether it did.
    pub(super) fn queue_tc(&mut self, cx: &Context, main: Addr) -> bool {
        let neighbours = self.advertised_set(cx);
        let (last, validity) = (&mut self.advertised, self.params.topology_hold_time);
        if neighbours != last.neighbours {
            last.ansn = last.ansn.next();
        }
        let first = first_ansn(&self.params, cx.now);
        if first.is_newer_than(Seq16(last.ansn.0.wrapping_add(MAX_LAG))) {
            last.ansn = first;
        }
        last.withdrawn = std::mem::replace(&mut last.neighbours, neighbours);
        last.withdrawn.retain(|old| last.neighbours.binary_search(old).is_err());
        if !last.neighbours.is_empty() {
            last.valid_until = cx.now + validity;
        } else if last.valid_until <= cx.now {
            return false;
        }
        self.counts.tcs += 1;
        self.output.origin(cx, main).tc(validity, last.ansn, &last.neighbours);
        true
    }

    /// Queues a MID if the node has several OLSR interfaces. Returns whether it did.
    pub(super) fn queue_mid(&mut self, cx: &Context, main: Addr) -> bool {
        let addresses = self.params.interfaces(cx.identity).map(|iface| iface.address);
        let others: Vec<Addr> = addresses.filter(|address| *address != main).collect();
        if !others.is_empty() {
            self.output.origin(cx, main).mid(self.params.mid_hold_time, &others);
        }
        !others.is_empty()
    }

    /// Queues an HNA if the node is a gateway. Returns whether it did. The node's further addresses
    /// belong to no OLSR interface, so they are associated hosts.
    pub(super) fn queue_hna(&mut self, cx: &Context, main: Addr) -> bool {
        let mut networks = self.params.associated_networks.0.clone();
        networks.extend(cx.identity.aliases().map(Prefix::host));
        if !networks.is_empty() {
            self.output.origin(cx, main).hna(self.params.hna_hold_time, &networks);
        }
        !networks.is_empty()
    }

    fn advertised_set(&mut self, cx: &Context) -> Vec<Addr> {
        let redundancy = self.params.tc_redundancy;
        if redundancy == 1 {
            self.update_mprs(cx);
        }
        let mut neighbours: Vec<Addr> = self.near.links.iter().map(|(_, link)| link.main).collect();
        neighbours.dedup();
        neighbours.retain(|main| match redundancy {
            0 => self.near.selectors.contains(*main),
            1 => self.near.selectors.contains(*main) || self.near.mprs.contains(main),
            _ => true,
        });
        neighbours
    }
}
