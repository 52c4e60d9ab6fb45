//! The application: notes, their receipts, and the names of those who have sent any.
//!
//! A note to all needs no route: as in the original chat, every node repeats it once.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, ensure};
use manet_core::parts::{DuplicateCache, Timers};
use manet_core::{Addr, DropReason, Instant, earliest, millis, secs};

use super::name::Name;
use super::wire::{Content, Note};
use crate::support::names::Names;
use crate::support::text::printable;

const RETRY_GAP: Duration = secs(3);
const ATTEMPTS: u8 = 10;
const HERE_GAP: Duration = secs(30);
/// How long an introduction waits, so that one serves several newcomers.
const GREETING_DELAY: Duration = millis(300);
const MOST_KNOWN: usize = 1024;
const MOST_GROUPS: usize = 64;

/// What the application wants done.
pub enum Wish {
    /// Send a note, with the nodes that it has passed, to an address.
    Send(Addr, Note, Vec<Addr>),
    Print(String),
}

struct Unconfirmed {
    note: Note,
    attempts: u8,
    /// Why this node has dropped it, if it has.
    dropped: Option<DropReason>,
}

#[derive(Default)]
pub struct Counts {
    pub sent: u64,
    pub received: u64,
    pub confirmed: u64,
    pub given_up: u64,
}

pub struct Talk {
    name: Name,
    life: u64,
    number: u32,
    groups: Vec<Name>,
    /// Each node that has been heard of, and when last.
    pub known: BTreeMap<Addr, (Name, Instant)>,
    unconfirmed: BTreeMap<u32, Unconfirmed>,
    retries: Timers<u32>,
    seen: DuplicateCache<(u64, u32)>,
    next_here: Instant,
    pub counts: Counts,
    /// For the caller to take.
    pub wishes: Vec<Wish>,
}

impl Talk {
    pub fn new(name: Name, life: u64) -> Self {
        Self {
            name,
            life,
            number: 0,
            groups: Vec::new(),
            known: BTreeMap::new(),
            unconfirmed: BTreeMap::new(),
            retries: Timers::default(),
            seen: DuplicateCache::new(secs(120), 1 << 16),
            next_here: Instant::ZERO + GREETING_DELAY,
            counts: Counts::default(),
            wishes: Vec::new(),
        }
    }

    pub fn names(&self) -> Names {
        let mut names = Names::default();
        for name in self.known.values().map(|(name, _)| name).chain([&self.name]) {
            names.insert(name.address(), name.as_str());
        }
        self.groups.iter().for_each(|group| names.insert(group.group(), format!("#{group}")));
        names
    }

    pub fn set_membership(&mut self, group: &Name, is_member: bool) -> Result<()> {
        self.groups.retain(|own| own != group);
        ensure!(self.groups.len() < MOST_GROUPS, "a node is in at most {MOST_GROUPS} groups");
        self.groups.extend(is_member.then(|| group.clone()));
        Ok(())
    }

    pub fn say(&mut self, now: Instant, content: Content) {
        self.counts.sent += 1;
        let note = self.note(content);
        if let Content::ToNode(..) = note.content {
            self.retries.set(note.id.1, now + RETRY_GAP);
            let waiting = Unconfirmed { note: note.clone(), attempts: 1, dropped: None };
            self.unconfirmed.insert(note.id.1, waiting);
        }
        self.send(note);
    }

    /// Notes a name, and introduces this node if the other may not know it.
    pub fn meet(&mut self, now: Instant, name: Name, is_newcomer: bool) {
        if self.known.len() == MOST_KNOWN {
            let oldest = self.known.iter().min_by_key(|(_, (_, heard))| heard).map(|(at, _)| *at);
            self.known.retain(|address, _| Some(*address) != oldest);
        }
        if self.known.insert(name.address(), (name, now)).is_none() || is_newcomer {
            self.next_here = self.next_here.min(now + GREETING_DELAY);
        }
    }

    /// `path` is the nodes that have received it, of which this is the last.
    pub fn receive(&mut self, now: Instant, note: Note, path: Vec<Addr>) {
        let is_for_all = matches!(note.content, Content::Here | Content::ToAll(_));
        let is_own = note.id.0 == self.life;
        if let Content::ToNode(to, _) = &note.content {
            if *to != self.name {
                return;
            }
            // It is confirmed each time, as the receipt may be what was lost.
            let receipt = self.note(Content::Receipt(note.id));
            self.wishes.push(Wish::Send(note.from.address(), receipt, Vec::new()));
        }
        if is_own && is_for_all || !self.seen.insert(now, note.id) {
            return;
        }
        if !is_own {
            self.meet(now, note.from.clone(), note.id.1 == 1);
        }
        match &note.content {
            Content::ToAll(text) => self.show(&note.from, "all", &path, text),
            Content::ToNode(_, text) => self.show(&note.from, "you", &path, text),
            Content::ToGroup(group, text) if self.groups.contains(group) && !is_own => {
                self.show(&note.from, &format!("#{group}"), &path, text);
            }
            &Content::Receipt((life, number)) if life == self.life => self.confirm(number),
            _ => {}
        }
        if is_for_all {
            self.wishes.push(Wish::Send(Addr::BROADCAST, note, path));
        }
    }

    /// The protocol on this node has given up on a note.
    pub fn mourn(&mut self, note: &Note, reason: DropReason) {
        match (&note.content, self.unconfirmed.get_mut(&note.id.1)) {
            _ if note.id.0 != self.life || reason == DropReason::Duplicate => {}
            (Content::ToGroup(group, _), _) => {
                self.wishes.push(Wish::Print(format!("* not delivered to #{group} ({reason})")));
            }
            (_, Some(waiting)) => waiting.dropped = Some(reason),
            _ => {}
        }
    }

    pub fn is_waiting(&self) -> bool {
        !self.unconfirmed.is_empty()
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([Some(self.next_here), self.retries.deadline()])
    }

    pub fn handle_timeout(&mut self, now: Instant) {
        if self.next_here <= now {
            self.next_here = now + HERE_GAP;
            let note = self.note(Content::Here);
            self.send(note);
        }
        while let Some(number) = self.retries.pop_due(now) {
            let Some(mut waiting) = self.unconfirmed.remove(&number) else { continue };
            if waiting.attempts == ATTEMPTS {
                self.counts.given_up += 1;
                let reason = waiting.dropped.map_or("no receipt", DropReason::name);
                self.report(&waiting.note, "not delivered", &format!(" ({reason})"));
                continue;
            }
            waiting.attempts += 1;
            self.send(waiting.note.clone());
            self.unconfirmed.insert(number, waiting);
            self.retries.set(number, now + RETRY_GAP);
        }
    }

    fn confirm(&mut self, number: u32) {
        self.retries.cancel(number);
        if let Some(waiting) = self.unconfirmed.remove(&number) {
            self.counts.confirmed += 1;
            self.report(&waiting.note, "delivered", "");
        }
    }

    fn report(&mut self, note: &Note, fate: &str, reason: &str) {
        if let Content::ToNode(to, text) = &note.content {
            self.wishes.push(Wish::Print(format!("* {fate} to {to}{reason}: {}", printable(text))));
        }
    }

    fn show(&mut self, from: &Name, to: &str, path: &[Addr], text: &str) {
        self.counts.received += 1;
        let names = self.names();
        let via = match path {
            [relays @ .., _] if !relays.is_empty() => {
                format!(" via {}", Vec::from_iter(relays.iter().map(|&r| names.of(r))).join(", "))
            }
            _ => String::new(),
        };
        self.wishes.push(Wish::Print(format!("[{from} to {to}{via}] {}", printable(text))));
    }

    fn send(&mut self, note: Note) {
        let to = match &note.content {
            Content::ToNode(to, _) => to.address(),
            Content::ToGroup(group, _) => group.group(),
            _ => Addr::BROADCAST,
        };
        self.wishes.push(Wish::Send(to, note, Vec::new()));
    }

    fn note(&mut self, content: Content) -> Note {
        self.number = self.number.wrapping_add(1);
        Note { from: self.name.clone(), id: (self.life, self.number), content }
    }
}
