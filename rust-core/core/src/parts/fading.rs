//! Telling which links fade out now and then.
//!
//! A long link that is heard only by luck has the fewest hops and brings new numbers first, so it
//! would carry most routes. No threshold is configured: the weakest frame so far stands for the
//! receiver's limit, and the change from one frame to the next for the depth of fades. Where
//! signals are steady or unknown, no link is weak.

use std::collections::BTreeMap;

use crate::{Identity, IfaceId, Usage};

/// A link is weak if a fade of this many usual changes would take it below the limit.
const MARGIN: f32 = 1.5;
/// So much of a fade is ignored, or the longest link would be weak however steady it is.
const STEADY_DB: f32 = 0.5;
/// The weight of a new frame in its link's mean, and in the usual change over all links.
const LINK_GAIN: f32 = 1.0 / 4.0;
const RADIO_GAIN: f32 = 1.0 / 32.0;

/// One neighbour's received power, in dBm.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    last: f32,
    mean: f32,
}

/// What one interface has seen of all its neighbours.
#[derive(Clone, Debug, Default)]
pub struct Radio {
    weakest: Option<f32>,
    usual_change: f32,
}

impl Radio {
    /// Takes the power of a frame on `link` into account.
    pub fn measure(&mut self, link: &mut Option<Signal>, dbm: f32) {
        self.weakest = Some(self.weakest.map_or(dbm, |weakest| weakest.min(dbm)));
        if let Some(signal) = link {
            self.usual_change += RADIO_GAIN * ((dbm - signal.last).abs() - self.usual_change);
        }
        let mean = link.map_or(dbm, |signal| signal.mean + LINK_GAIN * (dbm - signal.mean));
        *link = Some(Signal { last: dbm, mean });
    }

    /// Whether a usual fade would take `link` below the receiver's limit.
    pub fn is_weak(&self, link: Signal) -> bool {
        let fade = self.fade();
        fade > 0.0 && self.weakest.is_some_and(|weakest| link.mean - fade < weakest)
    }

    /// How many dB `link` has to spare, in a usual fade or in its last frame if that was weaker.
    pub fn headroom(&self, link: Signal) -> f32 {
        link.last.min(link.mean - self.fade().max(0.0)) - self.weakest.unwrap_or(link.last)
    }

    fn fade(&self) -> f32 {
        MARGIN * self.usual_change - STEADY_DB
    }
}

/// A [`Radio`] for each of a node's interfaces. The protocol keeps a [`Signal`] for each link, which
/// is none until a frame has been measured.
#[derive(Clone, Debug, Default)]
pub struct Radios {
    by_iface: BTreeMap<IfaceId, Radio>,
}

impl Radios {
    /// Takes the power of a frame on `link` into account, if the host gave a finite one.
    pub fn measure(&mut self, iface: IfaceId, link: &mut Option<Signal>, dbm: Option<f32>) {
        if let Some(dbm) = dbm.filter(|dbm| dbm.is_finite()) {
            self.by_iface.entry(iface).or_default().measure(link, dbm);
        }
    }

    /// Whether `link` has been measured and [is weak](Radio::is_weak).
    pub fn is_weak(&self, iface: IfaceId, link: Option<Signal>) -> bool {
        self.by_iface.get(&iface).zip(link).is_some_and(|(radio, link)| radio.is_weak(link))
    }

    /// The [headroom](Radio::headroom) of `link`, if it has been measured.
    pub fn headroom(&self, iface: IfaceId, link: Option<Signal>) -> Option<f32> {
        Some(self.by_iface.get(&iface)?.headroom(link?))
    }

    /// Forgets what an interface has seen. Call it when one goes down, to keep the bound.
    pub fn forget_interface(&mut self, iface: IfaceId) {
        self.by_iface.remove(&iface);
    }

    /// Its size and bound.
    pub fn usage(&self) -> Usage {
        Usage::new("radios", self.by_iface.len(), Identity::BOUND)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_interface_learns_its_own_limit_from_finite_powers() {
        let (mut radios, mut near, mut far) = (Radios::default(), None, None);
        let (first, second) = (IfaceId(0), IfaceId(1));
        radios.measure(first, &mut near, Some(f32::NAN));
        radios.measure(first, &mut near, None);
        assert_eq!((radios.headroom(first, near), radios.usage().len), (None, 0));

        radios.measure(first, &mut near, Some(-60.0));
        radios.measure(second, &mut None, Some(-90.0));
        for dbm in [-80.0, -70.0].repeat(20) {
            radios.measure(second, &mut far, Some(dbm));
        }
        assert_eq!(radios.headroom(first, near), Some(0.0));
        assert!(!radios.is_weak(second, far));
        for dbm in [-90.0, -80.0].repeat(5) {
            radios.measure(second, &mut far, Some(dbm));
        }
        assert!(radios.is_weak(second, far));

        radios.forget_interface(second);
        assert!(!radios.is_weak(second, far));
    }
}
