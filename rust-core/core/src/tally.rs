//! The counters that every protocol has.

use crate::{Action, Counter, DropReason};

#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub control_received: u64,
    pub control_malformed: u64,
    pub frames_failed: u64,
    control_sent: u64,
    control_bytes: u64,
    forwarded: u64,
    delivered: u64,
    dropped: [u64; DropReason::ALL.len()],
}

impl Tally {
    #[inline]
    pub fn count(&mut self, action: &Action<&[u8]>) {
        match *action {
            Action::Send { message, .. } => {
                self.control_sent += 1;
                self.control_bytes += message.len() as u64;
            }
            Action::Heard { message, .. } => {
                self.control_received += u64::from(!message.is_empty());
            }
            Action::Forward { .. } => self.forwarded += 1,
            Action::Deliver { .. } => self.delivered += 1,
            Action::Drop { reason, .. } => self.dropped[reason as usize] += 1,
            Action::Hold { .. } | Action::Release { .. } | Action::RouteChanged { .. } => {}
        }
    }

    pub fn counters(&self) -> Vec<Counter> {
        let mut counters = vec![
            Counter::new("control-sent", self.control_sent),
            Counter::new("control-sent-bytes", self.control_bytes),
            Counter::new("control-received", self.control_received),
            Counter::new("control-malformed", self.control_malformed),
            Counter::new("frames-failed", self.frames_failed),
            Counter::new("data-forwarded", self.forwarded),
            Counter::new("data-delivered", self.delivered),
        ];
        counters.extend(DropReason::ALL.iter().map(|&reason| {
            Counter::new(format!("dropped-{reason}"), self.dropped[reason as usize])
        }));
        counters
    }
}
