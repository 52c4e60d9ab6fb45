//! The link set: link sensing (7), link-layer notification (13) and hysteresis (14).

use manet_core::parts::{FrameLosses, HopMap, Seq16};
use manet_core::{Addr, Duration, Hop, IfaceId, Instant, earliest};

use super::wire::{Hello, LinkType, Message};
use super::{OlsrParams, Willingness};

/// A link tuple (4.2.1, 14.1). Each of its times has expired once it is reached.
#[derive(Clone, Debug)]
pub struct Link {
    /// The neighbour's main address, from its last HELLO.
    pub main: Addr,
    pub willingness: Willingness,
    /// L_time.
    pub until: Instant,
    /// Kept only with hysteresis.
    pub quality: f64,
    symmetric_until: Instant,
    asymmetric_until: Instant,
    lost_until: Instant,
    pending: bool,
    /// Either end has given it up, and it has not been symmetric since.
    given_up: bool,
    /// The neighbour's last packet, and when that came.
    packet: Seq16,
    heard: Instant,
    /// Its HELLO interval, and how many of those have passed since.
    interval: Duration,
    silences: u32,
    frame_losses: FrameLosses,
}

/// All that the neighbour set and the routes know of a symmetric link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standing {
    pub main: Addr,
    pub willingness: Willingness,
    /// A HELLO should have come by now.
    pub overdue: bool,
}

impl Link {
    /// How a HELLO lists it, if at all (6.2, 14.2).
    pub fn link_type(&self, now: Instant) -> Option<LinkType> {
        match () {
            () if now < self.lost_until => Some(LinkType::Lost),
            () if self.pending => None,
            () if now < self.symmetric_until => Some(LinkType::Symmetric),
            () if now < self.asymmetric_until => Some(LinkType::Asymmetric),
            () => Some(LinkType::Lost),
        }
    }

    /// None unless the link is symmetric.
    pub fn standing(&self, now: Instant) -> Option<Standing> {
        (self.link_type(now) == Some(LinkType::Symmetric)).then_some(Standing {
            main: self.main,
            willingness: self.willingness,
            overdue: self.silences > 0,
        })
    }

    /// Notes a frame that got no answer, and returns whether the link may still be trusted.
    pub fn survives_failure(&mut self, now: Instant, allowed: u8) -> bool {
        self.frame_losses.count(now, self.heard) <= allowed && self.silences == 0
    }

    /// 13.
    pub fn lose(&mut self, now: Instant, params: &OlsrParams) {
        self.lost_until = now + params.neighbour_hold_time;
        self.until = self.lost_until;
        self.symmetric_until = now;
        self.given_up = true;
        self.frame_losses = FrameLosses::default();
    }

    /// Any packet from the neighbour shows how many went missing before it (14.3).
    pub fn hear_packet(&mut self, now: Instant, seq: Seq16, params: &OlsrParams) {
        if params.hysteresis && seq != self.packet {
            let skipped = seq.0.wrapping_sub(self.packet.0) - 1;
            let missing = if seq.is_newer_than(self.packet) { skipped.into() } else { 0u32 };
            self.miss_packets(now, missing.saturating_sub(self.silences), params);
            self.gain_quality(params);
        }
        (self.packet, self.heard, self.silences) = (seq, now, 0);
    }

    /// 7.1.1. `listed` is what the HELLO says of the interface that received it. Returns whether
    /// the neighbour is waiting for this node's HELLO to mend a link that one of them gave up.
    pub fn hear_hello(
        &mut self,
        now: Instant,
        (message, hello): (Message, Hello),
        listed: Option<LinkType>,
        params: &OlsrParams,
    ) -> bool {
        let before = self.link_type(now);
        (self.main, self.willingness) = (message.originator, hello.willingness);
        self.interval = hello.interval;
        self.asymmetric_until = now + message.validity;
        match listed {
            Some(LinkType::Lost) => {
                self.given_up |= now < self.symmetric_until;
                self.symmetric_until = now;
            }
            Some(LinkType::Symmetric | LinkType::Asymmetric) => {
                self.symmetric_until = now + message.validity;
                self.until = self.symmetric_until + params.neighbour_hold_time;
            }
            Some(LinkType::Unspecified) | None => {}
        }
        self.until = self.until.max(self.asymmetric_until);
        if params.restore_links && !self.pending {
            self.lost_until = Instant::ZERO;
        }
        let mending = self.given_up && self.link_type(now) != before;
        self.given_up &= self.standing(now).is_none();
        mending
    }

    fn gain_quality(&mut self, params: &OlsrParams) {
        self.quality += params.hysteresis_scaling * (1.0 - self.quality);
        if self.pending && self.quality > params.hysteresis_high {
            (self.pending, self.lost_until) = (false, Instant::ZERO);
        }
    }

    fn miss_packets(&mut self, now: Instant, count: u32, params: &OlsrParams) {
        // Not `powi`, whose rounding differs between platforms.
        (0..count).for_each(|_| self.quality *= 1.0 - params.hysteresis_scaling);
        if self.quality < params.hysteresis_low && !self.pending {
            self.pending = true;
            self.lost_until = self.until.min(now + params.neighbour_hold_time);
        }
    }

    /// When the next interval of silence ends. Without hysteresis only the first matters.
    fn silence_end(&self, params: &OlsrParams) -> Option<Instant> {
        (params.hysteresis || self.silences == 0)
            .then(|| self.heard + self.interval * (self.silences + 1))
    }

    /// When its standing may next change by itself.
    fn next_change(&self, now: Instant, params: &OlsrParams) -> Option<Instant> {
        let ahead = |time: Instant| (now < time).then_some(time);
        let (symmetric, lost) = (ahead(self.symmetric_until), ahead(self.lost_until));
        earliest([Some(self.until), symmetric, lost, self.silence_end(params)])
    }
}

/// The links by local interface and neighbour's interface.
#[derive(Clone, Debug, Default)]
pub struct Links {
    links: HopMap<Link>,
    sweep: Option<Instant>,
}

impl Links {
    /// Makes a tuple for an interface that is heard for the first time, if there is room.
    pub fn admit(&mut self, now: Instant, hop: Hop, packet: Seq16, params: &OlsrParams) {
        self.links.admit(hop, params.max_neighbours, || {
            let mut link = Link {
                main: hop.neighbour,
                willingness: Willingness::DEFAULT,
                until: now,
                quality: 0.0,
                symmetric_until: now,
                asymmetric_until: now,
                lost_until: now,
                pending: params.hysteresis,
                given_up: false,
                packet,
                heard: now,
                interval: params.hello_interval,
                silences: 0,
                frame_losses: FrameLosses::default(),
            };
            link.gain_quality(params);
            link
        });
    }

    /// Changes a link, if there is one. Also returns whether its standing changed.
    pub fn update<T>(
        &mut self,
        now: Instant,
        hop: Hop,
        params: &OlsrParams,
        change: impl FnOnce(&mut Link) -> T,
    ) -> Option<(T, bool)> {
        let link = self.links.get_mut(hop)?;
        let before = link.standing(now);
        let result = change(link);
        self.sweep = earliest([self.sweep, link.next_change(now, params)]);
        Some((result, link.standing(now) != before))
    }

    pub fn standing(&self, now: Instant, hop: Hop) -> Option<Standing> {
        self.links.get(hop)?.standing(now)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Hop, &Link)> {
        self.links.iter()
    }

    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.links.retain(|hop, _| hop.iface != iface);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.sweep
    }

    /// Lets time pass. Returns whether the standing of a link may have changed.
    pub fn expire(&mut self, now: Instant, params: &OlsrParams) -> bool {
        if self.sweep.is_none_or(|sweep| now < sweep) {
            return false;
        }
        self.links.retain(|_, link| now < link.until);
        for link in self.links.values_mut() {
            while link.silence_end(params).is_some_and(|end| end <= now) {
                link.silences += 1;
                if params.hysteresis {
                    link.miss_packets(now, 1, params);
                }
            }
        }
        self.sweep = self.links.iter().filter_map(|(_, link)| link.next_change(now, params)).min();
        true
    }
}
