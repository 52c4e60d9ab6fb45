//! The duplicate set (3.4).

use std::collections::VecDeque;

use manet_core::parts::AddrMap;
use manet_core::{Addr, Duration, IfaceId, Instant, Usage};

use super::OlsrParams;
use super::tuples::Tuples;

/// An originator and its number for a message.
pub type MessageId = (Addr, u16);

/// What a message is to this node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Novelty {
    New,
    /// It has been processed, but came by another interface.
    NewHere,
    Old,
}

#[derive(Clone, Debug)]
struct Entry {
    /// How many came before it.
    serial: u64,
    seq: u16,
    iface: IfaceId,
}

#[derive(Clone, Debug)]
pub struct Duplicates {
    /// D_iface_list, oldest first. Every copy of every flood looks here, so each originator's
    /// entries lie side by side. Those that have been forgotten stay until their row is next used.
    received: AddrMap<Vec<Entry>>,
    /// The end of each entry that has not been forgotten, in the order of arrival.
    expiries: VecDeque<Instant>,
    /// How many entries have been forgotten, in all and when the rows were last swept.
    forgotten: u64,
    swept: u64,
    /// D_retransmitted. When it is full nothing more is relayed: to forget a message early would
    /// let its copies multiply until their TTL ran out.
    pub relayed: Tuples<MessageId>,
    hold_time: Duration,
    bound: usize,
}

impl Duplicates {
    pub fn new(params: &OlsrParams) -> Self {
        let (hold_time, bound) = (params.duplicate_hold_time, params.max_entries);
        let (received, expiries) = Default::default();
        Self {
            received,
            expiries,
            forgotten: 0,
            swept: 0,
            relayed: Tuples::new(bound),
            hold_time,
            bound,
        }
    }

    pub fn usage(&self) -> [Usage; 2] {
        let received = Usage::new("received messages", self.expiries.len(), self.bound);
        [received, self.relayed.usage("relayed messages")]
    }

    /// A full set forgets its oldest entry.
    pub fn note_arrival(
        &mut self,
        now: Instant,
        (originator, seq): MessageId,
        on: IfaceId,
    ) -> Novelty {
        while self.expiries.front().is_some_and(|end| *end <= now) {
            self.forget_oldest();
        }
        let (entries, forgotten) =
            (self.received.get_or_insert_with(originator, Vec::new), self.forgotten);
        let mut novelty = Novelty::New;
        let remembered = entries.iter().rev().take_while(|entry| entry.serial >= forgotten);
        for entry in remembered.filter(|entry| entry.seq == seq) {
            if entry.iface == on {
                return Novelty::Old;
            }
            novelty = Novelty::NewHere;
        }
        entries.retain(|entry| entry.serial >= forgotten);
        entries.push(Entry { serial: forgotten + self.expiries.len() as u64, seq, iface: on });
        self.expiries.push_back(now + self.hold_time);
        if self.expiries.len() > self.bound {
            self.forget_oldest();
        }
        novelty
    }

    /// Returns whether the message may be relayed. Those of one second expire in one sweep.
    pub fn note_relay(&mut self, now: Instant, id: MessageId) -> bool {
        let second = (now + self.hold_time).as_nanos().checked_next_multiple_of(1_000_000_000);
        self.relayed.insert(id, (), Instant::from_nanos(second.unwrap_or(u64::MAX)))
    }

    /// The rows of originators that have fallen silent go before they outnumber the others.
    fn forget_oldest(&mut self) {
        self.expiries.pop_front();
        self.forgotten += 1;
        if self.forgotten - self.swept > self.expiries.len() as u64 {
            self.swept = self.forgotten;
            self.received.retain(|row| row.last().is_some_and(|entry| entry.serial >= self.swept));
        }
    }
}
