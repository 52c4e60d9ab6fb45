//! Frames on an 802.11 [`Radio`](crate::Radio), where they take airtime, collide and queue.

use std::sync::Arc;

use manet_core::{FailureCause, Hop, Instant, PacketId};
use manet_radio::{Effort, Listener, Loss, Report, SURVEY_INTERVAL, Wifi, milliwatts};

use super::air::Transmission;
use super::arrivals::Role;
use super::queue::Task;
use super::{Network, Reports};
use crate::address::iface_id;
use crate::{EventKind, LossCause, owner};

/// The power at the edge of the range and on an explicit link, as on a study's channel `range`.
const EDGE_DBM: f64 = -72.0;
/// A station that never answers.
const NOBODY: u32 = u32::MAX;

/// A channel's stations have the numbers of their nodes.
pub(super) type Channel = Wifi<Arc<Transmission>>;

impl Network {
    pub(super) fn queue_frame(&mut self, frame: Transmission) {
        let Transmission { node, channel, hop: Hop { neighbour, .. }, ref datagram } = frame;
        let target = owner(neighbour).filter(|(_, on)| *on == channel);
        let to = (!frame.hop.is_broadcast()).then(|| target.map_or(NOBODY, |(to, _)| to as u32));
        let bytes = datagram.frame_bytes();
        let wifi = self.channels.get_mut(&channel).expect("the interface is up");
        wifi.send(self.now, node as u32, to, bytes, Arc::new(frame));
        self.take_reports(channel);
    }

    /// When the radios next have something to do, and on which channel.
    pub(super) fn radio_deadline(&self) -> Option<(Instant, u8)> {
        self.channels.iter().filter_map(|(channel, wifi)| Some((wifi.deadline()?, *channel))).min()
    }

    pub(super) fn step_radio(&mut self, channel: u8) {
        let mut channels = std::mem::take(&mut self.channels);
        let wifi = channels.get_mut(&channel).expect("it has a deadline");
        wifi.step(&mut |_, from: u32, listeners: &mut Vec<Listener>| {
            for to in self.listeners(from as usize, channel) {
                if !self.misses_frame() {
                    let gain = self.gain_db(from as usize, to).unwrap_or(0.0).max(0.0);
                    listeners
                        .push(Listener { station: to as u32, mw: milliwatts(EDGE_DBM + gain) });
                }
            }
        });
        self.channels = channels;
        self.take_reports(channel);
    }

    pub(super) fn switch_on(&mut self, node: usize, channel: u8) {
        let Some(radio) = &self.options.radio else { return };
        let overhears = self.options.overhearing && self.wants(node).overhearing;
        let new = || {
            self.queue.push(self.now + SURVEY_INTERVAL, Task::Survey(channel));
            Wifi::new(radio.clone(), 0, self.luck.bits())
        };
        let wifi = self.channels.entry(channel).or_insert_with(new);
        wifi.grow(self.stations.len());
        wifi.overhear(node as u32, overhears);
    }

    /// The frames in the node's queue are lost.
    pub(super) fn switch_off(&mut self, node: usize, channel: u8) {
        let Some(wifi) = self.channels.get_mut(&channel) else { return };
        wifi.grow(self.stations.len());
        for frame in wifi.reset(node as u32) {
            self.record(node, EventKind::Lost(LossCause::Down, frame.datagram.clone()));
        }
    }

    /// Tells a node what it took to get a frame `to` another.
    pub(super) fn acknowledge(&mut self, frame: &Transmission, to: usize, effort: Effort) {
        let (node, wants) = (frame.node, self.wants(frame.node));
        let station = &self.stations[node];
        let reports = station.feedback && self.options.reports != Reports::Withheld;
        if wants.acknowledged && reports && station.live_channel_of(frame.hop.iface).is_some() {
            let signal_dbm =
                self.signal_dbm(to, node).filter(|_| self.options.signal && wants.signal);
            self.fire_due_timer(node);
            let packet = frame.datagram.as_packet(PacketId(0));
            self.feed(node, effort.input(frame.hop, packet, frame.datagram.for_port, signal_dbm));
        }
    }

    pub(super) fn survey(&mut self, channel: u8) {
        self.queue.push(self.now + SURVEY_INTERVAL, Task::Survey(channel));
        let iface = iface_id(channel);
        for node in 0..self.stations.len() {
            if self.wants(node).channel_load && self.stations[node].live_channel_of(iface).is_some()
            {
                let wifi = self.channels.get_mut(&channel).expect("it has stations");
                let input = wifi.survey(self.now, node as u32, iface);
                self.fire_due_timer(node);
                self.feed(node, input);
            }
        }
    }

    fn take_reports(&mut self, channel: u8) {
        while let Some(report) = self.channels.get_mut(&channel).and_then(Wifi::poll_report) {
            match report {
                Report::Radiated { .. } => {}
                Report::Received { station, to, payload: frame, .. } => {
                    let role = match to {
                        None => Role::Everyone,
                        Some(to) if to == station => Role::Addressee,
                        Some(_) => Role::Bystander(frame.hop.neighbour),
                    };
                    self.arrive(self.now, &frame, station as usize, role);
                }
                Report::Acknowledged { to, effort, payload: frame, .. } => {
                    self.queue.push(self.now, Task::Acknowledge(frame, to as usize, effort));
                }
                Report::Lost { loss, payload: frame, .. } => {
                    let cause = match loss {
                        Loss::Unanswered => FailureCause::NoAnswer,
                        _ => FailureCause::Congestion,
                    };
                    self.conclude(self.now, Arc::unwrap_or_clone(frame), false, Some(cause));
                }
            }
        }
    }
}
