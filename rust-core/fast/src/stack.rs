//! A node's protocol and its IP layer: frames become inputs, and actions become frames.

use anyhow::{Context, Result, bail};
use manet_core::{
    Action, Addr, Arrival, DropReason, Extension, Failure, FailureCause, Frame, Hop, Input,
    Instant, PacketId, Router,
};
use manet_host::{Datagram, Effect, PacketStore};

use crate::Simulation;
use crate::address::{GROUP, RADIO, address_of, interface_of, node_at};
use crate::gauge::Gauge;
use crate::simulation::Event;
use manet_radio::{Effort, SURVEY_INTERVAL};

const ICMP: u8 = 1;
/// ICMP's header, and the start of the packet whose TTL has run out (RFC 792).
const TIME_EXCEEDED: [u8; 36] = [0; 36];

pub struct Stack {
    pub router: Box<dyn Router>,
    pub packets: PacketStore,
    /// None if the protocol is not told the strength of frames.
    gauge: Option<Gauge>,
    takes_receipts: bool,
    /// The time of its earliest timer event. A deadline that moves away gets no event until then.
    timer: Option<Instant>,
    /// The IP identification of its latest packet.
    ident: u16,
}

impl Simulation {
    /// Makes the router that of the next node.
    pub(crate) fn start_stack(&mut self, router: Box<dyn Router>) -> Result<()> {
        let (node, wants) = (self.stacks.len() as u32, router.wants());
        self.wifi.overhear(node, wants.overhearing);
        self.stacks.push(Stack {
            packets: PacketStore::new(router.info()),
            gauge: (wants.signal && self.help.signal)
                .then(|| Gauge::new(self.run.scenario(), node)),
            takes_receipts: wants.acknowledged && self.help.feedback,
            timer: None,
            ident: 0,
            router,
        });
        self.feed(node, Input::InterfaceUp(interface_of(node, self.help.feedback)), None)?;
        if self.help.feedback && wants.feedback_proof {
            self.feed(node, Input::Extension(Extension::FeedbackProof { iface: RADIO }), None)?;
        }
        if self.help.signal && wants.channel_load {
            self.schedule(self.now + SURVEY_INTERVAL, Event::Survey(node));
        }
        if self.run.members().contains(&node) {
            self.feed(node, Input::Join(GROUP), None)?;
        }
        Ok(())
    }

    pub(crate) fn originate(&mut self, node: u32, mut datagram: Datagram) -> Result<()> {
        let stack = &mut self.stacks[node as usize];
        datagram.ident = stack.next_ident();
        let input = stack.packets.originate(self.now, &datagram);
        self.feed(node, input, None)
    }

    pub(crate) fn receive(
        &mut self,
        node: u32,
        (from, to): (u32, Option<u32>),
        mw: f64,
        datagram: &Datagram,
    ) -> Result<()> {
        let bystander_of = to.filter(|to| *to != node);
        let is_message = datagram.for_port && bystander_of.is_none();
        if bystander_of.is_none() && !(is_message && self.help.learns_addresses) {
            self.arp.renew(self.now, node, node_at(datagram.source), from);
        }
        let sender = if is_message {
            self.recognise(node, from);
            Some(datagram.source)
        } else {
            self.identify(node, from)
        };
        let addressee = bystander_of.map(|to| self.identify(node, to));
        let stack = &mut self.stacks[node as usize];
        let mut arrival = Arrival::new(RADIO, sender);
        arrival.signal_dbm = stack.gauge.as_mut().map(|gauge| gauge.read(mw));
        let input = match addressee {
            Some(addressee) => stack.packets.overhear(arrival, addressee, datagram),
            None => stack.packets.receive(self.now, arrival, to.is_none(), datagram),
        };
        self.feed(node, input, Some(from))
    }

    /// A frame with no datagram is one of ARP's, which the protocol sees as an empty message.
    pub(crate) fn fail(
        &mut self,
        node: u32,
        neighbour: Addr,
        cause: FailureCause,
        datagram: Option<&Datagram>,
    ) -> Result<()> {
        let hop = Hop::new(RADIO, neighbour);
        let input = match datagram {
            Some(datagram) => {
                self.stacks[node as usize].packets.fail(self.now, hop, cause, datagram)
            }
            None => Input::Failure(Failure { hop, cause, frame: Frame::Control(&[]) }),
        };
        self.feed(node, input, None)
    }

    pub(crate) fn acknowledge(
        &mut self,
        node: u32,
        to: u32,
        effort: Effort,
        datagram: &Datagram,
    ) -> Result<()> {
        let stack = &mut self.stacks[node as usize];
        if !stack.takes_receipts {
            return Ok(());
        }
        let signal_dbm = stack.gauge.as_mut().map(|gauge| gauge.read(effort.mw));
        let (hop, packet) = (Hop::new(RADIO, address_of(to)), datagram.as_packet(PacketId(0)));
        self.feed(node, effort.input(hop, packet, datagram.for_port, signal_dbm), None)
    }

    pub(crate) fn survey(&mut self, node: u32) -> Result<()> {
        self.schedule(self.now + SURVEY_INTERVAL, Event::Survey(node));
        let input = self.wifi.survey(self.now, node, RADIO);
        self.feed(node, input, None)
    }

    pub(crate) fn fire_timer(&mut self, node: u32) -> Result<()> {
        let stack = &mut self.stacks[node as usize];
        if stack.timer.take_if(|timer| *timer == self.now).is_none() {
            return Ok(());
        }
        if stack.router.deadline().is_some_and(|deadline| deadline <= self.now) {
            return self.feed(node, Input::Timeout, None);
        }
        self.arm_timer(node);
        Ok(())
    }

    fn arm_timer(&mut self, node: u32) {
        let stack = &mut self.stacks[node as usize];
        let Some(deadline) = stack.router.deadline().map(|deadline| deadline.max(self.now)) else {
            return;
        };
        if stack.timer.is_none_or(|timer| deadline < timer) {
            stack.timer = Some(deadline);
            self.schedule(deadline, Event::Timer(node));
        }
    }

    /// `sender` is the node whose frame the input is.
    fn feed(&mut self, node: u32, input: Input, sender: Option<u32>) -> Result<()> {
        let mut actions = std::mem::take(&mut self.actions);
        let mut step = || {
            self.stacks[node as usize].router.handle(self.now, input, &mut actions)?;
            if input.packet().is_some_and(|packet| !actions.answers(packet.id, 0)) {
                bail!("it left a data packet unanswered");
            }
            actions.iter().try_for_each(|action| self.carry_out(node, action, sender))
        };
        step().with_context(|| {
            let name = self.stacks[node as usize].router.info().name;
            format!("{name} failed on node {node} at {}", self.now)
        })?;
        actions.clear();
        self.actions = actions;
        self.arm_timer(node);
        Ok(())
    }

    fn carry_out(&mut self, node: u32, action: Action<&[u8]>, sender: Option<u32>) -> Result<()> {
        if let (Action::Heard { from, .. }, Some(sender)) = (&action, sender)
            && from.neighbour == address_of(sender)
        {
            self.recognise(node, sender);
        }
        let is_last_unicast =
            matches!(action, Action::Forward { hop, keep: false, .. } if !hop.is_broadcast());
        let stack = &mut self.stacks[node as usize];
        match stack.packets.carry_out(action)? {
            Some(Effect::Send(hop, datagram) | Effect::Forward(hop, datagram))
                if hop.iface != RADIO =>
            {
                self.lose(&datagram, DropReason::InterfaceDown.name());
            }
            Some(Effect::Send(hop, mut datagram)) => {
                datagram.ident = stack.next_ident();
                self.send(node, hop.neighbour, datagram)?;
            }
            Some(Effect::Forward(hop, datagram)) => self.send(node, hop.neighbour, datagram)?,
            Some(Effect::Deliver(datagram)) => self.deliver(node, &datagram),
            Some(Effect::Drop(reason, datagram)) => {
                self.lose(&datagram, reason.name());
                let may_tell = datagram.protocol != ICMP && datagram.destination.is_unicast();
                if is_last_unicast && may_tell && sender.is_some() {
                    let own = address_of(node);
                    self.originate(
                        node,
                        Datagram::new(own, datagram.source, ICMP, &TIME_EXCEEDED),
                    )?;
                }
            }
            Some(Effect::Hold(_)) | None => {}
        }
        Ok(())
    }
}

impl Stack {
    fn next_ident(&mut self) -> u16 {
        self.ident = self.ident.wrapping_add(1);
        self.ident
    }
}
