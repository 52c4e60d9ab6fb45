//! IEEE 802.11 in ad hoc mode: the distributed coordination function over the PHYs a, b, g and p.
//!
//! A [`Wifi`] is all the stations on one frequency. It knows nothing of places or of protocols: a
//! [`Propagation`] says at what power each frame arrives where, and frames carry any payload.
//!
//! ```
//! use manet_core::Instant;
//! use manet_radio::{Listener, Radio, Report, Wifi, milliwatts};
//!
//! let mut wifi = Wifi::new(Radio::default(), 2, 1);
//! let mut pair = |_: Instant, from: u32, listeners: &mut Vec<Listener>| {
//!     listeners.push(Listener { station: 1 - from, mw: milliwatts(-70.0) });
//! };
//! wifi.send(Instant::ZERO, 0, Some(1), 100, "hello");
//! while wifi.deadline().is_some() {
//!     wifi.step(&mut pair);
//! }
//! let mut reports = std::iter::from_fn(|| wifi.poll_report());
//! assert!(reports.any(|r| matches!(r, Report::Received { station: 1, payload: "hello", .. })));
//! ```
//!
//! Clause numbers are those of IEEE 802.11-2016.

mod backoff;
mod bit_errors;
mod exchange;
mod medium;
mod minstrel;
mod queue;
mod radio;
mod receiver;
mod standard;
mod wifi;

pub use medium::{Listener, Propagation, dbm, milliwatts};
pub use radio::{NoSuchRate, Radio};
pub use standard::Standard;
pub use wifi::{Effort, Loss, Report, SURVEY_INTERVAL, Wifi};

/// A time or a span. Plain numbers keep the work for each listener short.
type Nanos = u64;

const fn micros(count: u64) -> Nanos {
    count * 1000
}
