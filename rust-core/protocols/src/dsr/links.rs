//! The links to neighbours. The monitor judges their failed frames.

use manet_core::parts::{LinkMonitor, LinkRules};
use manet_core::{Duration, Hop, Instant, millis, secs};

use super::DsrParams;
use super::acks::Confirmation;
use super::blacklist::BlacklistEntry;

const MAX_NEIGHBOURS: usize = 1024;
/// A neighbour that was heard or sent to within this time was there a moment ago.
const STEADY_GAP: Duration = secs(1);
/// A link layer has reported a failure by then, so an older frame is taken to have arrived.
const FEEDBACK_TIME: Duration = millis(200);

pub type Links = LinkMonitor<Notes>;

#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// The start of a steady series of packets to the neighbour.
    busy_since: Instant,
    pub confirmation: Confirmation,
    pub blacklist: Option<BlacklistEntry>,
}

pub fn new(params: &DsrParams) -> Links {
    let rules = LinkRules::default().max_neighbours(MAX_NEIGHBOURS);
    let rules = rules.telling_weak_links(params.avoid_weak_links, params.allowed_frame_loss);
    Links::new(rules.collision_time(params.collision_time))
}

/// A frame has come from `hop`. If the link was broken, it is restored once it `is_back`.
pub fn hear(links: &mut Links, now: Instant, hop: Hop, is_back: impl FnOnce() -> bool) {
    links.admit(now, hop);
    links.hear_frame(now, hop, None);
    if links.get(hop).is_some_and(|link| link.is_broken()) && is_back() {
        links.prove(now, hop);
    }
}

/// A packet goes to `hop`. Collisions also make the link layer give up, but only on a neighbour that is
/// still there. So unless earlier packets are arriving, a silent neighbour is overdue.
pub fn note_use(links: &mut Links, now: Instant, hop: Hop) {
    let is_busy = links.get(hop).is_some_and(|link| link.is_used_within(now, STEADY_GAP));
    let Some(notes) = links.notes_mut(hop) else { return };
    if !is_busy {
        notes.busy_since = now;
    }
    if now - notes.busy_since > FEEDBACK_TIME {
        links.expect_no_hellos(hop);
    } else {
        links.expect_hellos(hop, STEADY_GAP, STEADY_GAP);
    }
    links.note_use(now, hop);
}
