//! Between IP and the radio: framing, ARP's messages, and what the meter sees of frames.

use std::rc::Rc;

use anyhow::Result;
use manet_core::{Addr, FailureCause};
use manet_host::Datagram;
use manet_radio::{Loss, Report};

use crate::Simulation;
use crate::address::{address_of, node_at};
use crate::arp::{REQUEST_JITTER, RETRY_INTERVAL, Resolution};
use crate::simulation::{Event, number_of};

/// With the LLC header.
const ARP_BYTES: u32 = 8 + 28;

/// What a frame holds. Its receivers share it.
#[derive(Clone)]
pub enum Frame {
    Ip(Rc<Datagram>),
    /// It asks for this node.
    ArpRequest(u32),
    ArpReply,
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
        let (frame, to) = (Frame::Ip(Rc::new(datagram)), node_at(neighbour));
        if neighbour == Addr::BROADCAST {
            self.queue(node, None, frame);
            return Ok(());
        }
        let arp = &mut self.arps[node as usize];
        match arp.resolve(self.now, to, frame) {
            Resolution::Send(frame) => self.queue(node, Some(to), frame),
            Resolution::Wait => {}
            Resolution::Ask => {
                if !std::mem::replace(&mut arp.has_timer, true) {
                    self.schedule(self.now + RETRY_INTERVAL, Event::ArpTimer(node));
                }
                let time = self.now + self.rng.jitter(REQUEST_JITTER);
                self.schedule(time, Event::ArpRequest { node, neighbour: to });
            }
            Resolution::Overflow(frame) => {
                self.unresolved(node, to, FailureCause::Congestion, &frame)?
            }
            Resolution::Dead(frame) => self.unresolved(node, to, FailureCause::NoAnswer, &frame)?,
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
    pub(crate) fn retry_arp(&mut self, node: u32) -> Result<()> {
        let arp = &mut self.arps[node as usize];
        let (open, dead) = arp.retry(self.now, !self.help.feedback);
        arp.has_timer = !open.is_empty();
        if arp.has_timer {
            self.schedule(self.now + RETRY_INTERVAL, Event::ArpTimer(node));
        }
        open.into_iter().for_each(|neighbour| self.ask(node, neighbour));
        for (neighbour, frames) in dead {
            for frame in frames {
                self.unresolved(node, neighbour, FailureCause::NoAnswer, &frame)?;
            }
        }
        Ok(())
    }

    /// A frame has shown whose link address its sender has.
    pub(crate) fn recognise(&mut self, node: u32, neighbour: u32) {
        if self.help.learns_addresses {
            self.resolve(node, neighbour);
        } else {
            self.arps[node as usize].name(neighbour);
        }
    }

    /// The IP address of a frame's sender or receiver, if the node knows it.
    pub(crate) fn identify(&self, node: u32, neighbour: u32) -> Option<Addr> {
        self.arps[node as usize].can_name(neighbour).then(|| address_of(neighbour))
    }

    pub(crate) fn take_reports(&mut self) -> Result<()> {
        while let Some(report) = self.wifi.poll_report() {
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
                    Frame::ArpReply
                        if to == Some(station)
                            && self.arps[station as usize].is_asking_for(from) =>
                    {
                        self.resolve(station, from);
                    }
                    Frame::ArpRequest(_) | Frame::ArpReply => {}
                },
                Report::Lost { station, to, loss, payload } => {
                    self.lost(station, to, loss, &payload)?
                }
            }
        }
        Ok(())
    }

    fn resolve(&mut self, node: u32, neighbour: u32) {
        for frame in self.arps[node as usize].learn(self.now, neighbour) {
            self.queue(node, Some(neighbour), frame);
        }
    }

    fn unresolved(&mut self, node: u32, to: u32, cause: FailureCause, frame: &Frame) -> Result<()> {
        frame.datagram().inspect(|datagram| self.lose(datagram, "arp"));
        if self.help.feedback {
            self.fail(node, address_of(to), cause, frame.datagram())?;
        }
        Ok(())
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
        if !if loss == Loss::Overflow { self.help.feedback } else { self.help.mac_reports } {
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
