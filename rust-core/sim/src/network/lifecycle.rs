//! Nodes that start and crash, and changes to their interfaces and groups.

use manet_core::params::ParamError;
use manet_core::{Addr, Extension, Input, Setup};
use manet_record::Start;

use super::station::{Process, Settings, Station, borrowed, owned};
use super::{Network, Reports};
use crate::address::{iface_id, interface};
use crate::{EventKind, LossCause};

impl Network {
    /// Starts one more node, with an interface on each of `channels`, and returns its number.
    /// `settings` override those for every node.
    pub fn add_node(
        &mut self,
        channels: &[u8],
        settings: &[(&str, &str)],
    ) -> Result<usize, ParamError> {
        let node = self.add_station(channels, settings)?;
        self.configure(node);
        Ok(node)
    }

    /// Stops `node`, if it runs. It loses its state and the packets that it holds.
    pub fn crash(&mut self, node: usize) {
        let Some(process) = self.stations[node].process.take() else { return };
        self.stations[node].crashes += 1;
        self.routes.forget(node);
        self.record(node, EventKind::Crashed);
        self.channels(node).into_iter().for_each(|channel| self.switch_off(node, channel));
        for (_, held) in process.packets.iter() {
            self.record(node, EventKind::Lost(LossCause::Down, held.datagram.clone()));
        }
        self.announce_link_costs();
    }

    /// Starts `node` again with a fresh seed and [`Setup::restarted`], after a crash if it runs.
    /// It keeps its settings, links, position, groups and the state of its interfaces.
    pub fn restart(&mut self, node: usize) {
        self.restart_with(node, &[]).expect("these settings were accepted before");
    }

    /// [Restarts](Self::restart) `node` with changed settings. If they are refused, it stays crashed.
    pub fn restart_with(
        &mut self,
        node: usize,
        changes: &[(&str, &str)],
    ) -> Result<(), ParamError> {
        self.crash(node);
        let mut settings = self.stations[node].settings.clone();
        settings.retain(|(name, _)| changes.iter().all(|(changed, _)| changed != name));
        settings.extend(owned(changes));
        self.stations[node].process = Some(self.start(node, &settings, true)?);
        self.stations[node].settings = settings;
        self.configure(node);
        self.announce_link_costs();
        Ok(())
    }

    /// Brings up the interface of `node` on `channel`.
    pub fn interface_up(&mut self, node: usize, channel: u8) {
        if self.switch_radio(node, channel, true) {
            self.announce_interface(node, channel);
            self.announce_link_costs();
        }
    }

    /// Takes down the interface of `node` on `channel`.
    pub fn interface_down(&mut self, node: usize, channel: u8) {
        if self.switch_radio(node, channel, false) {
            if let Some(process) = &mut self.stations[node].process {
                process.costs.retain(|hop, _| hop.iface != iface_id(channel));
            }
            self.record(node, EventKind::InterfaceDown(channel));
            self.switch_off(node, channel);
            self.feed(node, Input::InterfaceDown(iface_id(channel)));
            self.announce_link_costs();
        }
    }

    /// Turns link-layer feedback on or off for the interfaces of one node.
    pub fn set_feedback(&mut self, node: usize, on: bool) {
        self.fire_due_timer(node);
        self.stations[node].feedback = on;
        self.announce_interfaces(node);
    }

    /// Makes `node` a member of `group`, which must be a multicast address.
    pub fn join(&mut self, node: usize, group: Addr) {
        assert!(group.is_multicast(), "{group} is not a multicast address");
        self.stations[node].groups.insert(group);
        self.record(node, EventKind::Joined(group));
        self.feed(node, Input::Join(group));
    }

    /// Ends the membership of `node` in `group`.
    pub fn leave(&mut self, node: usize, group: Addr) {
        self.stations[node].groups.remove(&group);
        self.record(node, EventKind::Left(group));
        self.feed(node, Input::Leave(group));
    }

    pub(super) fn add_station(
        &mut self,
        channels: &[u8],
        settings: &[(&str, &str)],
    ) -> Result<usize, ParamError> {
        let settings = [self.options.settings.clone(), owned(settings)].concat();
        let process = self.start(self.stations.len(), &settings, false)?;
        let mut station = Station::new(channels, settings, self.options.feedback);
        station.process = Some(process);
        self.stations.push(station);
        Ok(self.stations.len() - 1)
    }

    /// Tells a router that has just started about its interfaces and groups.
    pub(super) fn configure(&mut self, node: usize) {
        self.record(node, EventKind::Started);
        self.arm_timer(node, self.now);
        self.announce_interfaces(node);
        for group in self.stations[node].groups.clone() {
            self.join(node, group);
        }
    }

    fn start(
        &mut self,
        node: usize,
        settings: &Settings,
        restarted: bool,
    ) -> Result<Process, ParamError> {
        let mut setup = Setup::new(self.seeds.bits());
        setup.now = self.now;
        setup.restarted = restarted;
        let settings = borrowed(settings);
        let mut router = self.protocol.build(&settings, setup)?;
        if let Some(folder) = &self.options.recordings {
            let start = Start::new(&self.protocol, &settings, setup);
            router = folder.record(node as u64, start, router);
        }
        Ok(Process::new(router))
    }

    /// Returns whether that was a change.
    fn switch_radio(&mut self, node: usize, channel: u8, up: bool) -> bool {
        self.fire_due_timer(node);
        let radio = self.stations[node].radios.iter_mut().find(|radio| radio.channel == channel);
        let radio = radio.unwrap_or_else(|| panic!("node {node} is not on channel {channel}"));
        std::mem::replace(&mut radio.up, up) != up
    }

    fn announce_interfaces(&mut self, node: usize) {
        for channel in self.stations[node].live_channels().collect::<Vec<_>>() {
            self.announce_interface(node, channel);
        }
    }

    fn announce_interface(&mut self, node: usize, channel: u8) {
        self.record(node, EventKind::InterfaceUp(channel));
        self.switch_on(node, channel);
        let iface = interface(node, channel, self.stations[node].feedback);
        self.feed(node, Input::InterfaceUp(iface));
        if iface.feedback && self.options.reports == Reports::Proved {
            self.feed(node, Input::Extension(Extension::FeedbackProof { iface: iface.id }));
        }
    }
}
