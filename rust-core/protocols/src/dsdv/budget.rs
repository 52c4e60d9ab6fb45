//! How many requests a node may send.
//!
//! On a full channel, collisions look like broken links, and the requests that follow cause more of
//! them. So a node may send a few in a row, as one repair needs, but not go on at that rate.

use manet_core::{Duration, Instant, secs};

use super::DsdvParams;

/// A token bucket.
#[derive(Clone, Debug)]
pub struct Budget {
    /// The time that earns one request.
    price: Duration,
    /// That which earns all but one of a burst.
    credit: Duration,
    /// When all requests so far will have been earned.
    settled: Instant,
}

impl Budget {
    pub fn new(params: &DsdvParams) -> Self {
        let price = secs(1) / params.request_rate_limit;
        Self { price, credit: price * (params.request_burst - 1), settled: Instant::ZERO }
    }

    /// Counts a request if it is allowed, and otherwise says when it will be.
    pub fn take(&mut self, now: Instant) -> Result<(), Instant> {
        let debt = self.settled - now;
        if debt > self.credit {
            return Err(now + (debt - self.credit));
        }
        self.settled = now + debt + self.price;
        Ok(())
    }
}
