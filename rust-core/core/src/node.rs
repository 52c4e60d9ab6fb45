//! A protocol wrapped for a host: inputs are checked here, once for all protocols.

use std::fmt::Debug;
use std::hint::black_box;

use crate::feedback::{FeedbackWatch, Step};
use crate::outbox::Outbox;
use crate::params::{ParamError, Params};
use crate::tally::Tally;
use crate::{
    Actions, Addr, Context, Counter, Extension, Hop, Identity, IfaceId, Info, Input, InputError,
    Instant, Interface, Lookup, Protocol, Rng, Route, Setup, Table, Usage, Wants, earliest,
};

/// One node of any protocol, as a host sees it.
///
/// After each [`handle`](Self::handle) the host carries out the new actions in order, and sets its
/// timer to [`deadline`](Self::deadline).
pub trait Router: Debug + Send {
    /// Which protocol this is.
    fn info(&self) -> Info;

    /// The optional inputs that the protocol can use.
    fn wants(&self) -> Wants;

    /// Takes one input, and appends what follows from it to `actions`.
    fn handle(
        &mut self,
        now: Instant,
        input: Input,
        actions: &mut Actions,
    ) -> Result<(), InputError>;

    /// When the node next needs [`Input::Timeout`].
    fn deadline(&self) -> Option<Instant>;

    /// What would become of a packet sent from this node to `destination` at `now`.
    fn lookup(&self, now: Instant, destination: Addr) -> Lookup;

    /// The node's interfaces, addresses and groups.
    fn identity(&self) -> &Identity;

    /// The routes, as of the last input.
    fn routes(&self) -> Vec<Route>;

    /// The routes and then the protocol's other tables, for people to read.
    fn tables(&self, now: Instant) -> Vec<Table>;

    /// The counters that all protocols share, then the protocol's own, and then those of its
    /// [link checks](Protocol::LINK_CHECK).
    fn counters(&self) -> Vec<Counter>;

    /// The size and the bound of everything in the node that can grow.
    fn usage(&self) -> Vec<Usage>;

    /// Brings what a frame from this neighbour will need into the processor's cache. If a host calls it
    /// for all of a frame's receivers in a row, their waits for memory overlap.
    fn prefetch(&self, _from: Hop) {}
}

/// The [`Router`] of protocol `P`.
#[derive(Clone, Debug)]
pub struct Node<P> {
    protocol: P,
    /// The deadline of the protocol or of the feedback watch, which hosts read more often than it can
    /// change.
    due: Option<Instant>,
    latest: Instant,
    identity: Identity,
    rng: Rng,
    feedback: FeedbackWatch,
    outbox: Outbox,
    tally: Tally,
}

impl<P: Protocol> Node<P> {
    /// Starts a node with no interfaces.
    pub fn new(params: P::Params, setup: Setup) -> Result<Self, ParamError> {
        params.check_ranges()?;
        Ok(Self::around(P::new(params.with_preset(), &setup)?, setup))
    }

    /// Starts a node around a state machine that was made with `setup`, and has had no input.
    pub fn around(protocol: P, setup: Setup) -> Self {
        Self {
            due: protocol.deadline(),
            protocol,
            latest: setup.now,
            identity: Identity::default(),
            rng: Rng::new(setup.seed),
            feedback: FeedbackWatch::default(),
            outbox: Outbox::default(),
            tally: Tally::default(),
        }
    }

    /// The state machine inside.
    pub fn protocol(&self) -> &P {
        &self.protocol
    }

    fn split<'a>(&'a mut self, actions: &'a mut Actions) -> (&'a mut P, Context<'a>) {
        let context = Context {
            now: self.latest,
            identity: &self.identity,
            rng: &mut self.rng,
            feedback: &self.feedback,
            outbox: &mut self.outbox,
            tally: &mut self.tally,
            actions,
        };
        (&mut self.protocol, context)
    }

    fn run_timers(&mut self, actions: &mut Actions) {
        let due = self.due;
        let (protocol, mut cx) = self.split(actions);
        while let Some(waiting) = cx.outbox.pop_due(cx.now) {
            cx.send(waiting.hop, waiting.ttl, &waiting.message);
        }
        let now = cx.now;
        let is_due = |due: Option<Instant>| due.is_some_and(|due| due <= now);
        if !is_due(due) {
            return;
        }
        let watch_is_due = is_due(cx.feedback.deadline());
        if !watch_is_due || is_due(protocol.deadline()) {
            protocol.handle_timeout(&mut cx);
        }
        if watch_is_due {
            self.check_next_hops(actions);
        }
    }

    fn check_next_hops(&mut self, actions: &mut Actions) {
        while let Some(step) = self.feedback.pop_due(self.latest) {
            match step {
                Step::Check(hop) => {
                    let (protocol, mut cx) = self.split(actions);
                    if P::LINK_CHECK.is_some_and(|check| check(protocol, &mut cx, hop)) {
                        self.feedback.count_check();
                    } else {
                        self.feedback.trust(hop);
                    }
                }
                Step::GiveUp(hop) => {
                    self.identity.set_feedback(hop.iface, false);
                    let (protocol, mut cx) = self.split(actions);
                    protocol.handle_link_cost(&mut cx, hop, None);
                    // What the break has set for this instant must not be left overdue.
                    if protocol.deadline().is_some_and(|due| due <= cx.now) {
                        protocol.handle_timeout(&mut cx);
                    }
                }
            }
        }
    }

    /// Shows the feedback watch who sent a well-formed `input`, and the actions from index `first` on.
    fn watch_next_hops(&mut self, input: Option<&Input>, actions: &Actions, first: usize) {
        let (sender, addressed) = match input {
            Some(Input::Control(control)) => (Some(control.from), !control.broadcast),
            Some(Input::Data(data, Some(arrival))) => {
                let to = data.packet.destination;
                (arrival.hop(), to.is_unicast() && !self.identity.is_broadcast(to))
            }
            Some(Input::Overheard(overheard)) => (overheard.from.hop(), false),
            _ => (None, false),
        };
        if let Some(sender) = sender {
            self.feedback.hear(self.latest, sender, addressed);
        }
        for action in (first..actions.len()).filter_map(|index| actions.get(index)) {
            self.feedback.observe(self.latest, action, addressed, &mut self.rng);
        }
    }

    /// Returns whether that changes the interface. To repeat a broken promise does not restore it.
    fn add_interface(&mut self, mut new: Interface, actions: &mut Actions) -> bool {
        if self.identity.interface(new.id).is_some_and(|old| old.address != new.address) {
            self.remove_interface(new.id, actions);
        }
        let old = self.identity.interface(new.id).copied();
        if !new.feedback {
            self.feedback.forget(new.id);
        } else if self.feedback.is_broken(new.id) {
            new.feedback = false;
        } else if P::LINK_CHECK.is_some() && !self.identity.has_feedback(new.id) {
            self.feedback.doubt(new.id);
        }
        let interfaces = &mut self.identity.interfaces;
        match interfaces.iter_mut().find(|iface| iface.id == new.id) {
            Some(iface) => *iface = new,
            None => interfaces.push(new),
        }
        old != Some(new)
    }

    fn remove_interface(&mut self, id: IfaceId, actions: &mut Actions) {
        if let Some(&old) = self.identity.interface(id) {
            self.identity.interfaces.retain(|iface| iface.id != id);
            self.outbox.forget(id);
            self.feedback.forget(id);
            let (protocol, mut cx) = self.split(actions);
            protocol.handle_interface_down(&mut cx, old);
        }
    }

    fn prove_feedback(&mut self, iface: IfaceId) {
        if self.feedback.is_broken(iface) {
            self.identity.set_feedback(iface, true);
        }
        self.feedback.forget(iface);
    }

    /// Brings the identity up to date. Returns false if the protocol need not see the input.
    fn update_identity(&mut self, input: &Input, actions: &mut Actions) -> bool {
        match *input {
            Input::InterfaceUp(new) => self.add_interface(new, actions),
            Input::Failure(failure) if failure.is_unanswered() => {
                self.prove_feedback(failure.hop.iface);
                true
            }
            Input::Extension(extension) => self.wants().has(extension.name()),
            Input::AddressAdded(address) => self.identity.aliases.insert(address),
            Input::AddressRemoved(address) => self.identity.aliases.remove(&address),
            Input::Join(group) => self.identity.groups.insert(group),
            Input::Leave(group) => self.identity.groups.remove(&group),
            _ => true,
        }
    }

    fn dispatch(&mut self, input: Input, actions: &mut Actions) {
        let (protocol, mut cx) = self.split(actions);
        let cx = &mut cx;
        match input {
            // Some media hand a node its own broadcasts.
            Input::Control(control) if cx.identity.owns(control.from.neighbour) => {}
            Input::Control(control) => {
                cx.tally.control_received += 1;
                let sound = cx.is_peer(control.from.neighbour)
                    && protocol.handle_control(cx, control).is_ok();
                cx.tally.control_malformed += u64::from(!sound);
            }
            Input::Data(data, arrival) => protocol.handle_data(cx, data, arrival),
            Input::Failure(failure) => {
                cx.tally.frames_failed += 1;
                protocol.handle_failure(cx, failure);
            }
            Input::Overheard(overheard) => protocol.handle_overheard(cx, overheard),
            Input::InterfaceUp(iface) => {
                let feedback = cx.identity.has_feedback(iface.id);
                protocol.handle_interface_up(cx, Interface { feedback, ..iface });
            }
            Input::InterfaceDown(id) => self.remove_interface(id, actions),
            Input::AddressAdded(address) => protocol.handle_address(cx, address, true),
            Input::AddressRemoved(address) => protocol.handle_address(cx, address, false),
            Input::LinkCost(hop, cost) => protocol.handle_link_cost(cx, hop, cost),
            Input::Join(group) => protocol.handle_membership(cx, group, true),
            Input::Leave(group) => protocol.handle_membership(cx, group, false),
            Input::Timeout => {}
            Input::Extension(Extension::FeedbackProof { iface }) => self.prove_feedback(iface),
            Input::Extension(Extension::ChannelLoad { iface, busy }) => {
                protocol.handle_channel_load(cx, iface, busy.clamp(0.0, 1.0))
            }
            Input::Extension(extension @ Extension::Acknowledged { .. }) => {
                extension.receipt().into_iter().for_each(|one| protocol.handle_receipt(cx, one));
            }
        }
    }
}

impl<P: Protocol> Router for Node<P> {
    fn info(&self) -> Info {
        P::INFO
    }

    fn wants(&self) -> Wants {
        self.protocol.wants().with_feedback_proof(P::LINK_CHECK.is_some())
    }

    fn handle(
        &mut self,
        now: Instant,
        input: Input,
        actions: &mut Actions,
    ) -> Result<(), InputError> {
        self.identity.admit(self.latest, now, &input)?;
        // Times saturate, so at the very last instant a periodic timer would be due for ever.
        self.latest = now.min(Instant::from_nanos(u64::MAX - 1));
        let (first, malformed) = (actions.len(), self.tally.control_malformed);
        self.run_timers(actions);
        if self.update_identity(&input, actions) {
            self.dispatch(input, actions);
        }
        self.due = self.protocol.deadline();
        if P::LINK_CHECK.is_some() && !self.feedback.is_idle() {
            let is_sound = self.tally.control_malformed == malformed;
            self.watch_next_hops(is_sound.then_some(&input), actions, first);
            self.due = earliest([self.due, self.feedback.deadline()]);
        }
        Ok(())
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([self.outbox.deadline(), self.due])
    }

    fn lookup(&self, now: Instant, destination: Addr) -> Lookup {
        // A timer that is due would run before the packet, and might change the answer.
        let stale = self.due.is_some_and(|due| due <= now);
        if stale || self.identity.owns(destination) {
            return Lookup::Ask;
        }
        self.protocol.lookup_at(now, &self.identity, destination)
    }

    fn prefetch(&self, from: Hop) {
        black_box((
            self.identity.interfaces.first().map(|iface| iface.id),
            self.tally.control_received,
        ));
        black_box((self.deadline(), self.protocol.deadline()));
        self.protocol.prefetch(from);
    }

    fn identity(&self) -> &Identity {
        &self.identity
    }

    fn routes(&self) -> Vec<Route> {
        self.protocol.routes(self.latest, &self.identity)
    }

    fn tables(&self, now: Instant) -> Vec<Table> {
        let mut tables = vec![Table::of_routes(&self.routes(), now)];
        tables.extend(self.protocol.tables(now, &self.identity));
        tables
    }

    fn counters(&self) -> Vec<Counter> {
        let mut counters = self.tally.counters();
        counters.extend(self.protocol.counters());
        counters.extend(P::LINK_CHECK.map(|_| self.feedback.counters()).into_iter().flatten());
        counters
    }

    fn usage(&self) -> Vec<Usage> {
        let mut usage = self.protocol.usage();
        usage.push(self.outbox.usage());
        usage.extend(self.identity.usage());
        usage.extend(P::LINK_CHECK.map(|_| self.feedback.usage()));
        usage
    }
}
