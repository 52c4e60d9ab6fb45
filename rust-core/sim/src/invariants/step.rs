//! The invariants that one input and its actions are enough to judge.

use std::collections::BTreeSet;

use manet_core::{Action, Actions, Input, Instant, Lookup, Packet, PacketId, Router};

use super::Invariant;

type Verdict = Result<(), String>;

/// An input that a node has handled, and whose actions have not been carried out yet.
pub(crate) struct Step<'a> {
    pub now: Instant,
    pub router: &'a dyn Router,
    pub input: Input<'a>,
    /// What the router said beforehand about the packet in the input.
    pub promise: Lookup,
    pub actions: &'a Actions,
    /// Whether a handle awaited its final action before the actions. The input's own does.
    pub is_open: &'a dyn Fn(PacketId) -> bool,
}

impl Step<'_> {
    /// The first of `invariants` that the step breaks, and how.
    pub fn breach(&self, invariants: &[Invariant]) -> Option<(Invariant, String)> {
        invariants.iter().find_map(|&invariant| {
            let detail = self.check(invariant).err()?;
            Some((invariant, format!("{detail}; the input was {:?}", self.input)))
        })
    }

    fn check(&self, invariant: Invariant) -> Verdict {
        match invariant {
            Invariant::AnsweredOnce => self.handles_are_open().and_then(|()| self.is_answered()),
            Invariant::Bounded => self.is_bounded(),
            Invariant::DeadlineAdvances => self.deadline_advances(),
            Invariant::ActionsPossible => self.interfaces_are_up(),
            Invariant::LookupKept => self.keeps_promise(),
            Invariant::LocalDelivery => self.delivers_own_packet(),
            Invariant::MalformedIgnored | Invariant::LoopFree | Invariant::NoStorm => Ok(()),
        }
    }

    fn handles_are_open(&self) -> Verdict {
        let mut finished = BTreeSet::new();
        for action in self.actions.iter() {
            if subject(&action).is_some_and(|id| !(self.is_open)(id) || finished.contains(&id)) {
                return Err(format!("{action:?} names a handle that is unknown or finished"));
            }
            finished.extend(action.finishes());
        }
        Ok(())
    }

    fn is_answered(&self) -> Verdict {
        let Some(Packet { id, .. }) = self.input.packet() else { return Ok(()) };
        if self.actions.answers(id, 0) {
            return Ok(());
        }
        Err(format!("{id:?} got neither a final action nor Hold"))
    }

    fn is_bounded(&self) -> Verdict {
        match self.router.usage().iter().find(|usage| usage.len > usage.bound) {
            Some(over) => {
                Err(format!("it has {} {}, of at most {}", over.len, over.name, over.bound))
            }
            None => Ok(()),
        }
    }

    fn deadline_advances(&self) -> Verdict {
        match (self.input, self.router.deadline()) {
            (Input::Timeout, Some(due)) if due <= self.now => {
                Err(format!("its deadline is still {due}"))
            }
            _ => Ok(()),
        }
    }

    fn interfaces_are_up(&self) -> Verdict {
        for action in self.actions.iter() {
            if let Action::Send { hop, .. }
            | Action::Forward { hop, .. }
            | Action::Heard { from: hop, .. }
            | Action::RouteChanged { hop: Some(hop), .. } = action
                && self.router.identity().interface(hop.iface).is_none()
            {
                return Err(format!("{action:?} names an interface that is not up"));
            }
        }
        Ok(())
    }

    fn keeps_promise(&self) -> Verdict {
        if self.promise == Lookup::Ask {
            return Ok(());
        }
        match (self.promise, &*self.answers()) {
            (Lookup::Via(_), [Action::Forward { rewrite: None, keep: false, .. }])
            | (Lookup::Unreachable, [Action::Drop { .. }]) => Ok(()),
            (promise, answers) => Err(format!("lookup said {promise:?}, but it did {answers:?}")),
        }
    }

    fn delivers_own_packet(&self) -> Verdict {
        let Input::Data(data, _) = self.input else { return Ok(()) };
        let has_header = self.router.info().ip_protocol == Some(data.packet.protocol);
        if has_header || !self.router.identity().owns(data.packet.destination) {
            return Ok(());
        }
        match &*self.answers() {
            [Action::Deliver { rewrite: None, keep: false, .. }] => Ok(()),
            answers => Err(format!("it answered a packet for itself with {answers:?}")),
        }
    }

    /// The actions on the packet in the input.
    fn answers(&self) -> Vec<Action<&[u8]>> {
        let id = self.input.packet().map(|packet| packet.id);
        self.actions.iter().filter(|action| subject(action) == id).collect()
    }
}

/// What `router` says will become of the packet in `input`, which it has not been given yet.
pub(crate) fn promise_for(router: &dyn Router, now: Instant, input: &Input) -> Lookup {
    match input {
        Input::Data(data, None) => router.lookup(now, data.packet.destination),
        _ => Lookup::Ask,
    }
}

fn subject(action: &Action<&[u8]>) -> Option<PacketId> {
    match *action {
        Action::Forward { packet, .. } | Action::Deliver { packet, .. } => Some(packet),
        Action::Hold { packet } => Some(packet),
        _ => action.finishes(),
    }
}
