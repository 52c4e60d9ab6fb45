//! Links that are worth a detour, by their signal.

use std::collections::VecDeque;

use super::{LinkMonitor, LinkRules, Trim};
use crate::{Duration, Hop, Instant, Usage, millis, secs};

/// A link is judged by the signal that it is expected to have so much later.
const HORIZON: Duration = secs(2);
/// What a link that is not weak has to spare: on a fading channel in standard deviations, and on a steady
/// one in dB. There the weakest link so far is itself the measure, so that must pass.
const FADING_MARGIN: f64 = 1.3;
const STEADY_MARGIN: f64 = -0.1;
/// Without receipts, a link that has so many dB to spare in a usual fade is a strong one.
const STRONG_MARGIN: f64 = 1.6;
const STRONG_LINK_TRIES: u8 = 2;

const REQUEST_WAIT: Duration = millis(30);
const MOST_REQUESTS: usize = 64;

impl LinkRules {
    /// Sets the [`allowed`](Self::allowed_frame_loss) loss, and measures signals if the protocol `wants` to
    /// know which links [are weak](LinkMonitor::is_weak). A link at the edge of the range then gets no
    /// second try. One well within it gets two more, as only collisions can be the cause.
    pub fn telling_weak_links(self, wants: bool, allowed: u8) -> Self {
        let rules = self.allowed_frame_loss(allowed).signal(wants, Duration::ZERO, STRONG_MARGIN);
        let strong = allowed.saturating_add(STRONG_LINK_TRIES);
        if wants { rules.frame_loss_by_signal(strong, 0) } else { rules }
    }
}

impl<T> LinkMonitor<T> {
    /// Whether a link is about to leave the range, or is so near its edge that fades take many frames.
    pub fn is_weak(&self, now: Instant, hop: Hop) -> bool {
        self.outlook(now, hop).is_some_and(|link| {
            let needed = if link.is_steady() { STEADY_MARGIN } else { FADING_MARGIN * link.noise };
            link.margin_after(HORIZON) < needed
        })
    }
}

/// Route requests that have come over weak links. A flood's first copy makes the route, and has usually
/// taken the longest links. So these wait for a copy that has come a better way.
#[derive(Clone, Debug)]
pub struct WeakRequests<R>(VecDeque<(Instant, R)>);

impl<R> Default for WeakRequests<R> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<R> WeakRequests<R> {
    /// Keeps a request, if there is room.
    pub fn postpone(&mut self, now: Instant, request: R) {
        if self.0.len() < MOST_REQUESTS {
            self.0.push_back((now + REQUEST_WAIT, request));
        }
    }

    /// Returns a request that has waited long enough. Call it at the deadline, until it returns none.
    pub fn pop_due(&mut self, now: Instant) -> Option<R> {
        self.deadline().filter(|due| *due <= now)?;
        let (_, request) = self.0.pop_front()?;
        self.0.trim();
        Some(request)
    }

    /// When to call [`pop_due`](Self::pop_due).
    pub fn deadline(&self) -> Option<Instant> {
        self.0.front().map(|(due, _)| *due)
    }

    /// Forgets the requests that `keep` rejects.
    pub fn retain(&mut self, keep: impl Fn(&R) -> bool) {
        self.0.retain(|(_, request)| keep(request));
    }

    /// Its size and bound.
    pub fn usage(&self) -> Usage {
        Usage::new("postponed requests", self.0.len(), MOST_REQUESTS)
    }
}
