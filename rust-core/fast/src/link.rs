//! Between IP and the radio: framing, ARP's messages, and what the meter sees of frames.

use std::hint::black_box;
use std::rc::Rc;

use anyhow::{Result, ensure};
use manet_core::{Addr, FailureCause, Hop};
use manet_host::Datagram;
use manet_radio::{Loss, Report};

use crate::Simulation;
use crate::address::{MTU, RADIO, address_of, node_at};
use crate::arp::{REQUEST_JITTER, RETRY_INTERVAL, Resolution};
use crate::simulation::{Event, number_of};

/// Up to about so many nodes, their tables stay in the processor's cache.
const CACHED_NODES: usize = 300;
const LLC_HEADER: u32 = 8;
const ARP_BYTES: u32 = LLC_HEADER + 28;

/// What a frame holds. Its receivers share it.
#[derive(Clone)]
pub enum Frame {
    Ip(Rc<Datagram>),
    /// It asks for this node.
    ArpRequest(u32),
    ArpReply,
}

/// A packet that ARP has given up.
pub struct Unresolved {
    node: u32,
    to: u32,
    cause: FailureCause,
    frame: Frame,
}

impl Frame {
    pub fn datagram(&self) -> Option<&Datagram> {
        if let Self::Ip(datagram) = self { Some(datagram) } else { None }
    }

    fn bytes(&self) -> u32 {
        self.datagram().map_or(ARP_BYTES, Datagram::frame_bytes)
    }
}

impl Simulation {
    /// Sends a datagram to a neighbour once ARP has found it, or to all.
    pub(crate) fn send(&mut self, node: u32, neighbour: Addr, datagram: Datagram) -> Result<()> {
        let length = datagram.frame_bytes() - LLC_HEADER;
        ensure!(
            length <= MTU.into(),
            "it sent a packet of {length} bytes, and the fast engine has no IP fragments for more than {MTU}"
        );
        let (frame, to) = (Frame::Ip(Rc::new(datagram)), node_at(neighbour));
        if neighbour == Addr::BROADCAST {
            self.queue(node, None, frame);
            return Ok(());
        }
        match self.arp.resolve(self.now, node, to, frame) {
            Resolution::Send(frame) => self.queue(node, Some(to), frame),
            Resolution::Wait => {}
            Resolution::Ask { starts_timer } => {
                if starts_timer {
                    self.schedule(self.now + RETRY_INTERVAL, Event::ArpTimer(node));
                }
                let time = self.now + self.rng.jitter(REQUEST_JITTER);
                self.schedule(time, Event::ArpRequest { node, neighbour: to });
            }
            Resolution::Overflow(frame) => self.give_up(node, to, FailureCause::Congestion, frame),
            Resolution::Dead(frame) => self.give_up(node, to, FailureCause::NoAnswer, frame),
        }
        Ok(())
    }

    /// Hands a frame to the MAC.
    pub(crate) fn queue(&mut self, node: u32, to: Option<u32>, frame: Frame) {
        let (packet, bytes) = (frame.datagram().and_then(number_of), frame.bytes());
        if self.wifi.send(self.now, node, to, bytes, frame) {
            self.run.meter.transmit(node, packet, bytes);
        }
    }

    pub(crate) fn ask(&mut self, node: u32, neighbour: u32) {
        self.queue(node, None, Frame::ArpRequest(neighbour));
    }

    /// A protocol that hears of a dead neighbour may try it again at once.
    pub(crate) fn retry_arp(&mut self, node: u32) {
        let (open, dead) = self.arp.retry(self.now, node, !self.help.feedback);
        if !open.is_empty() {
            self.schedule(self.now + RETRY_INTERVAL, Event::ArpTimer(node));
        }
        open.into_iter().for_each(|neighbour| self.ask(node, neighbour));
        for (neighbour, frames) in dead {
            for frame in frames {
                self.give_up(node, neighbour, FailureCause::NoAnswer, frame);
            }
        }
    }

    /// A frame has shown whose link address its sender has.
    pub(crate) fn recognise(&mut self, node: u32, neighbour: u32) {
        if self.help.learns_addresses {
            self.resolve(node, neighbour);
        } else {
            self.arp.name(node, neighbour);
        }
    }

    /// The IP address of a frame's sender or receiver, if the node knows it.
    pub(crate) fn identify(&self, node: u32, neighbour: u32) -> Option<Addr> {
        self.arp.can_name(node, neighbour).then(|| address_of(neighbour))
    }

    pub(crate) fn take_reports(&mut self) -> Result<()> {
        if self.stacks.len() > CACHED_NODES {
            self.prefetch();
        }
        loop {
            if let Some(report) = self.wifi.poll_report() {
                self.take_report(report)?;
            } else if let Some(Unresolved { node, to, cause, frame }) = self.unresolved.pop_front()
            {
                self.fail(node, address_of(to), cause, frame.datagram())?;
            } else {
                return Ok(());
            }
        }
    }

    /// Lets the receivers of a frame wait for memory together, and not one after another.
    fn prefetch(&self) {
        let pairs = || {
            self.wifi.reports().filter_map(|report| match *report {
                Report::Received { station, from, .. } => Some((station, from)),
                _ => None,
            })
        };
        for (station, from) in pairs() {
            black_box((
                self.stacks[station as usize].router.deadline(),
                self.identify(station, from),
            ));
        }
        for (station, from) in pairs() {
            self.stacks[station as usize].router.prefetch(Hop::new(RADIO, address_of(from)));
        }
    }

    fn take_report(&mut self, report: Report<Frame>) -> Result<()> {
        match report {
            Report::Radiated { is_broadcast, payload, .. } => {
                let datagram = payload.as_ref().and_then(Frame::datagram);
                self.run.meter.radiate(datagram.and_then(number_of), is_broadcast);
            }
            Report::Received { station, from, to, mw, payload } => match payload {
                Frame::Ip(datagram) if self.oracle.is_some() => {
                    self.receive_by_oracle(station, &datagram);
                }
                Frame::Ip(datagram) => self.receive(station, (from, to), mw, &datagram)?,
                Frame::ArpRequest(wanted) if wanted == station => {
                    self.queue(station, Some(from), Frame::ArpReply);
                }
                Frame::ArpReply if to == Some(station) && self.arp.is_asking_for(station, from) => {
                    self.resolve(station, from);
                }
                Frame::ArpRequest(_) | Frame::ArpReply => {}
            },
            Report::Acknowledged { station, to, effort, payload } => {
                if let Some(datagram) = payload.datagram().filter(|_| self.oracle.is_none()) {
                    self.acknowledge(station, to, effort, datagram)?;
                }
            }
            Report::Lost { station, to, loss, payload } => {
                self.lost(station, to, loss, &payload)?
            }
        }
        Ok(())
    }

    fn resolve(&mut self, node: u32, neighbour: u32) {
        for frame in self.arp.learn(self.now, node, neighbour) {
            self.queue(node, Some(neighbour), frame);
        }
    }

    /// ARP gives up a packet. The protocol hears of it once its present actions are carried out.
    fn give_up(&mut self, node: u32, to: u32, cause: FailureCause, frame: Frame) {
        frame.datagram().inspect(|datagram| self.lose(datagram, "arp"));
        if self.help.feedback {
            self.unresolved.push_back(Unresolved { node, to, cause, frame });
        }
    }

    fn lost(&mut self, node: u32, to: Option<u32>, loss: Loss, frame: &Frame) -> Result<()> {
        let (datagram, is_unanswered) = (frame.datagram(), loss == Loss::Unanswered);
        datagram.inspect(|one| {
            self.lose(one, if is_unanswered { "link-broken" } else { "congestion" })
        });
        self.overflows += u64::from(loss == Loss::Overflow);
        if self.oracle.is_some() {
            datagram.filter(|_| is_unanswered).inspect(|one| self.receive_by_oracle(node, one));
            return Ok(());
        }
        let is_reported =
            if loss == Loss::Overflow { self.help.feedback } else { self.help.mac_reports };
        if !is_reported {
            return Ok(());
        }
        match to.and_then(|to| self.identify(node, to)) {
            Some(to) if is_unanswered => self.fail(node, to, FailureCause::NoAnswer, datagram),
            to => {
                self.fail(node, to.unwrap_or(Addr::BROADCAST), FailureCause::Congestion, datagram)
            }
        }
    }
}
