//! A station's interface queue: first in, first out, with a length and a lifetime.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::Nanos;

/// A frame that a station has been given to send.
#[derive(Debug)]
pub struct Queued<P> {
    /// None for a broadcast.
    pub to: Option<u32>,
    /// From its MAC header to its FCS.
    pub bytes: u32,
    pub queued: Nanos,
    pub expiry: Nanos,
    /// How often it has been on the air.
    pub tries: u32,
    /// The stations that have passed it on, and so take a retry for a duplicate (10.3.2.11).
    pub received_by: SmallVec<[u32; 16]>,
    pub payload: P,
}

#[derive(Debug)]
pub struct Queue<P>(pub VecDeque<Queued<P>>);

impl<P> Queue<P> {
    pub fn pop_expired(&mut self, now: Nanos) -> Option<Queued<P>> {
        self.0.front().filter(|frame| frame.expiry <= now)?;
        self.0.pop_front()
    }

    /// Takes out the frames for one station, in their order.
    pub fn take_for(&mut self, station: u32) -> VecDeque<Queued<P>> {
        let (taken, kept) = self.0.drain(..).partition(|frame| frame.to == Some(station));
        self.0 = kept;
        taken
    }
}
