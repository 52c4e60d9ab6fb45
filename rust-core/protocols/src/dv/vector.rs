//! A copy of one neighbour's vector.
//!
//! Every entry that last changed at or before the copy's version is right. An update from beyond a
//! gap is used too, but leaves the version where it is, so that the gap is asked for.

use manet_core::parts::AddrTable;
use manet_core::{Addr, Identity};

use super::wire::{Body, Distance, Message, Version};

#[derive(Clone, Debug, Default)]
pub struct Vector {
    version: Version,
    /// Only the finite ones.
    distances: AddrTable<Distance>,
}

impl Vector {
    pub fn version(&self) -> Version {
        self.version
    }

    pub fn len(&self) -> usize {
        self.distances.len()
    }

    pub fn get(&self, destination: Addr) -> Option<Distance> {
        self.distances.get(destination).copied()
    }

    pub fn destinations(&self) -> impl Iterator<Item = Addr> {
        self.distances.addresses()
    }

    /// Takes in any message of the neighbour's, and returns the destinations that it may affect.
    pub fn apply(&mut self, message: &Message, identity: &Identity, bound: usize) -> Vec<Addr> {
        let mut affected = Vec::new();
        if message.version.epoch != self.version.epoch {
            self.version = Version { epoch: message.version.epoch, number: 0 };
            affected.extend(std::mem::take(&mut self.distances).addresses());
        }
        let Body::Update { since, entries } = &message.body else { return affected };
        if message.version.number <= self.version.number {
            return affected;
        }
        for entry in entries.iter().filter(|entry| !identity.is_broadcast(entry.destination)) {
            let poisoned = entry.poisoned_for.is_some_and(|next| identity.owns(next));
            let (old, new) = (self.get(entry.destination), entry.distance.filter(|_| !poisoned));
            if new == old || old.is_none() && self.len() == bound {
                continue;
            }
            match new {
                Some(distance) => self.distances.insert(entry.destination, distance),
                None => _ = self.distances.remove(entry.destination),
            }
            affected.push(entry.destination);
        }
        if *since <= self.version.number {
            self.version = message.version;
        }
        affected
    }
}
