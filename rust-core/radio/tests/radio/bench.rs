//! Stations with fixed powers between them, and a log of their reports.

use manet_core::{Duration, Instant};
use manet_radio::{Listener, Loss, Radio, Report, Wifi, milliwatts};

pub fn at(micros: u64) -> Instant {
    Instant::from_nanos(micros * 1000)
}

pub struct Bench {
    pub wifi: Wifi<u32>,
    listeners: Vec<Vec<Listener>>,
    /// With their times in microseconds.
    pub log: Vec<(u64, Report<u32>)>,
    /// A frame of so many bytes follows each that arrives or is lost, which keeps senders saturated.
    pub refill: Option<u32>,
}

impl Bench {
    /// Each link is two stations and the dBm at which they hear each other.
    pub fn new(radio: Radio, links: &[(u32, u32, f64)]) -> Self {
        let count = links.iter().map(|(a, b, _)| a.max(b) + 1).max().unwrap() as usize;
        let mut listeners = vec![Vec::new(); count];
        for &(a, b, dbm) in links {
            listeners[a as usize].push(Listener { station: b, mw: milliwatts(dbm) });
            listeners[b as usize].push(Listener { station: a, mw: milliwatts(dbm) });
        }
        Self { wifi: Wifi::new(radio, count, 1), listeners, log: Vec::new(), refill: None }
    }

    pub fn send(&mut self, micros: u64, from: u32, to: Option<u32>, bytes: u32, label: u32) {
        self.run_until(at(micros));
        self.wifi.send(at(micros), from, to, bytes, label);
        self.take_reports(at(micros));
    }

    pub fn run_until(&mut self, end: Instant) {
        while let Some(now) = self.wifi.deadline().filter(|now| *now <= end) {
            self.wifi.step(&mut |_, from: u32, listeners: &mut Vec<Listener>| {
                listeners.extend(&self.listeners[from as usize]);
            });
            self.take_reports(now);
        }
    }

    pub fn finish(&mut self) -> &Self {
        self.run_until(Instant::ZERO + Duration::MAX);
        self
    }

    /// When a station has begun to transmit.
    pub fn starts(&self, of: u32) -> Vec<u64> {
        let is_start =
            |report: &_| matches!(report, Report::Radiated { station, .. } if *station == of);
        self.log.iter().filter(|(_, report)| is_start(report)).map(|(time, _)| *time).collect()
    }

    /// The labels that a station has received.
    pub fn received(&self, by: u32) -> Vec<u32> {
        let label = |(_, report): &(u64, Report<u32>)| match *report {
            Report::Received { station, payload, .. } if station == by => Some(payload),
            _ => None,
        };
        self.log.iter().filter_map(label).collect()
    }

    pub fn losses(&self) -> Vec<(u32, Loss)> {
        let loss = |(_, report): &(u64, Report<u32>)| match *report {
            Report::Lost { payload, loss, .. } => Some((payload, loss)),
            _ => None,
        };
        self.log.iter().filter_map(loss).collect()
    }

    fn take_reports(&mut self, now: Instant) {
        while let Some(report) = self.wifi.poll_report() {
            if let (Some(bytes), Report::Received { from, to, .. })
            | (Some(bytes), Report::Lost { station: from, to, .. }) = (self.refill, &report)
            {
                self.wifi.send(now, *from, *to, bytes, 0);
            }
            self.log.push((now.as_nanos() / 1000, report));
        }
    }
}
