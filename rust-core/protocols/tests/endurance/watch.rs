//! Follows one of the veteran's numbers through the messages that it transmits.

use manet_core::Addr;
use manet_sim::address;

use crate::day::VETERAN;

/// How far below the wrap the last push leaves a number, so that the protocol itself takes it across.
const RUN_UP: u32 = 100;

#[derive(Clone, Copy)]
pub enum Place {
    /// In the description of a message that holds the first text, after the second.
    Text(&'static str, &'static str),
    /// In the two bytes at this offset.
    Bytes(usize),
}

#[derive(Clone, Copy)]
pub struct Number {
    pub name: &'static str,
    pub place: Place,
    pub highest: u32,
    /// The longest step that counts as a wrap, and not as a fresh start.
    pub stride: u32,
    /// A message that makes the veteran take this number, if a day is too short to count so far.
    pub raise: Option<fn(u32) -> Vec<u8>>,
}

pub struct Watch {
    pub number: Number,
    pub wraps: u32,
    latest: u32,
}

impl Watch {
    pub fn new(number: Number) -> Self {
        Self { number, wraps: 0, latest: 0 }
    }

    /// The message to inject now. Three pushes, hours apart and each less than half the circle,
    /// bring the number close to the wrap.
    pub fn push(&self, hour: u32, round: u32) -> Option<Vec<u8>> {
        let highest = self.number.highest;
        let goal = match (hour, round) {
            (6, 0) => highest / 3,
            (9, 0) => highest / 3 * 2,
            (12, 0) => highest - RUN_UP,
            _ => return None,
        };
        Some(self.number.raise?(goal))
    }

    pub fn read(&mut self, source: Addr, bytes: &[u8], text: &str) {
        let Some(value) = self.find(bytes, text).filter(|_| source == address(VETERAN)) else {
            return;
        };
        let step = value.wrapping_sub(self.latest) & self.number.highest;
        // Jitter reorders messages, and one that is late must not count as a second wrap.
        if step > self.number.highest - self.number.stride {
            return;
        }
        self.wraps += u32::from(value < self.latest && step <= self.number.stride);
        self.latest = value;
    }

    fn find(&self, bytes: &[u8], text: &str) -> Option<u32> {
        match self.number.place {
            Place::Text(sign, label) => {
                let message = text.split("; ").find(|m| m.contains(sign) && m.contains(label))?;
                let (_, rest) = message.split_once(label)?;
                rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
            }
            Place::Bytes(at) => Some(u16::from_be_bytes([bytes[at], bytes[at + 1]]).into()),
        }
    }
}
