//! What is known of one link.

use super::pace::Pace;
use super::rules::SignalRules;
use super::signal::{Channel, Quality, Trend};
use crate::parts::{FrameLosses, Handshake};
use crate::{Duration, Instant};

/// Whether routes may lead over a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkStatus {
    /// The neighbour is heard. It has shown that it hears this node, or the link layer would tell.
    Usable,
    /// The neighbour is heard, but may not hear this node.
    Unproved,
    /// Its hellos have ceased, or it has never been heard.
    Silent,
    /// The link has failed, and the neighbour has not shown since that it hears this node.
    Broken,
}

/// One link of a [`LinkMonitor`](super::LinkMonitor), with the protocol's own notes on it.
#[derive(Clone, Debug, Default)]
pub struct Link<T> {
    /// The protocol's notes. They outlast a break.
    pub notes: T,
    pub(super) heard: Instant,
    /// When it last acknowledged a frame. Its radio does that even while its protocol is silent.
    pub(super) acknowledged: Instant,
    /// It has acknowledged one at a fast rate.
    pub(super) is_fast: bool,
    pub(super) used: Option<Instant>,
    /// The silences after which it is overdue and gone, if it sends hellos.
    pub(super) hellos: Option<(Duration, Duration)>,
    /// Its use has excused its silence until then.
    pub(super) excused_until: Instant,
    pub(super) pace: Pace,
    pub(super) is_silent: bool,
    pub(super) is_broken: bool,
    pub(super) handshake: Handshake,
    pub(super) losses: FrameLosses,
    pub(super) trend: Option<Trend>,
    /// What the neighbour says of the other direction.
    pub(super) reported: Option<Quality>,
}

impl<T> Link<T> {
    /// When a frame last came from the neighbour.
    pub fn heard(&self) -> Instant {
        self.heard
    }

    /// For how long it has neither sent nor acknowledged a frame.
    pub fn silence(&self, now: Instant) -> Duration {
        now - self.heard.max(self.acknowledged)
    }

    /// Whether rate control has left the [slow rates](super::Conditions::starts_slowly) for it.
    pub fn is_fast(&self) -> bool {
        self.is_fast
    }

    /// Whether it has been [used](super::LinkMonitor::note_use) within `span`.
    pub fn is_used_within(&self, now: Instant, span: Duration) -> bool {
        self.used.is_some_and(|used| now - used < span)
    }

    /// Whether the neighbour has shown within `span` that it hears this node.
    pub fn is_proved_within(&self, now: Instant, span: Duration) -> bool {
        self.handshake.is_proved_within(now, span)
    }

    /// Whether it has ever done so, since the link last broke or fell silent.
    pub fn is_proved(&self) -> bool {
        self.handshake.is_proved()
    }

    /// Whether it has failed since the neighbour last did so.
    pub fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// Whether a hello should have come by now.
    pub fn is_overdue(&self, now: Instant) -> bool {
        self.hellos.is_some_and(|(due, _)| self.silence(now) >= due)
    }

    /// The checks in a row that have not been answered.
    pub fn unanswered_checks(&self) -> u8 {
        self.handshake.unanswered()
    }

    /// The level of its signal in dBm, if that has been measured.
    pub fn signal_dbm(&self) -> Option<f64> {
        self.trend.as_ref().map(Trend::level)
    }

    pub(super) fn measure(
        &mut self,
        channel: &mut Channel,
        rules: SignalRules,
        now: Instant,
        dbm: f32,
    ) {
        if dbm.is_finite() {
            Trend::note(&mut self.trend, channel, now, dbm.into());
        }
        if let Some(trend) = &mut self.trend {
            trend.settle(channel, now + rules.horizon, rules.margin);
        }
    }

    pub(super) fn is_lost(&self) -> bool {
        self.is_silent || self.is_broken
    }

    /// When its silence ends it.
    pub(super) fn expiry(&self) -> Option<Instant> {
        let (_, hold) = self.hellos.filter(|_| !self.is_silent)?;
        Some((self.heard + hold).max(self.excused_until))
    }
}
