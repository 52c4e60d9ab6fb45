//! Prints a run as it goes.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io::Write;
use std::time::Duration;

use anyhow::Result;
use manet_core::parts::Checksum;
use manet_core::{Instant, secs};
use manet_sim::{Event, EventKind};

use super::knowledge::steady_sum;
use super::run::{Run, Step};
use super::script::Happening;
use super::settling::is_traffic;

/// At level 2, a message is printed if it is sent within this time of a change.
const NEAR: Duration = secs(2);

pub struct Narrator<W> {
    out: W,
    level: u8,
    /// Each node's tables as they were last printed, by name. One with no rows has no entry.
    shown: Vec<BTreeMap<String, Checksum>>,
    /// The nodes whose tables may have changed since.
    touched: BTreeSet<usize>,
    latest_news: Instant,
    /// The messages that a change would still bring into view.
    recent: VecDeque<(Instant, String)>,
    left_out: u64,
}

impl<W: Write> Narrator<W> {
    pub fn new(out: W, level: u8) -> Self {
        let (shown, touched, latest_news, recent) = Default::default();
        Self { out, level, shown, touched, latest_news, recent, left_out: 0 }
    }

    pub fn follow(mut self, run: &mut Run, end: Instant) -> Result<()> {
        while let Some(step) = run.step_until(end)? {
            let events = run.net.take_log();
            if self.level > 0 {
                self.tell_step(run, &step, &events)?;
            }
        }
        self.left_out += self.recent.drain(..).len() as u64;
        self.catch_up()
    }

    fn tell_step(&mut self, run: &Run, step: &Step, events: &[Event]) -> Result<()> {
        let (now, name) = (run.net.now(), |node: usize| &run.script.nodes[node].name);
        if let Step::Scripted(Happening::Link([a, b], cost)) = *step {
            let state = cost.map_or("is removed".into(), |cost| format!("costs {cost}"));
            self.news(now, &format!("the link between {} and {} {state}", name(a), name(b)))?;
        }
        for event in events {
            let line = || {
                let words = run.script.names.text(&event.kind.describe(&run.script.protocol));
                format!("{} {words}", name(event.node))
            };
            match event.kind {
                EventKind::Linked(_) | EventKind::Cut(_) => {}
                EventKind::Started | EventKind::Joined(_) | EventKind::RouteChanged(..) => {
                    self.news(now, &line())?;
                }
                _ if self.level >= 3 || is_traffic(event) => self.news(now, &line())?,
                EventKind::Sent(..) | EventKind::Forwarded(..) | EventKind::Failed(..)
                    if self.level == 2 =>
                {
                    self.routine(now, line())?;
                }
                _ => {}
            }
        }
        self.touched.extend(events.iter().map(|event| event.node).filter(|_| self.level >= 2));
        if run.is_changing() {
            return Ok(());
        }
        std::mem::take(&mut self.touched)
            .into_iter()
            .try_for_each(|node| self.tell_tables(run, node))
    }

    fn tell_tables(&mut self, run: &Run, node: usize) -> Result<()> {
        let (now, name) = (run.net.now(), &run.script.nodes[node].name);
        let tables = run.net.router(node).tables(now);
        self.shown.resize(run.net.node_count(), BTreeMap::new());
        let old = std::mem::take(&mut self.shown[node]);
        for table in &tables {
            let sum = (!table.rows.is_empty()).then(|| steady_sum(table));
            self.shown[node].extend(sum.map(|sum| (table.name.clone(), sum)));
            if old.get(&table.name) != sum.as_ref() {
                let text = run.script.names.table(table).to_string();
                let text = text.trim_end().replace('\n', &format!("\n{:16}", ""));
                self.news(now, &format!("{name} has a new table: {text}"))?;
            }
        }
        Ok(())
    }

    fn news(&mut self, now: Instant, line: &str) -> Result<()> {
        self.forget_before(now);
        self.catch_up()?;
        self.latest_news = now;
        self.print(now, line)
    }

    fn routine(&mut self, now: Instant, line: String) -> Result<()> {
        if now <= self.latest_news + NEAR {
            return self.print(now, &line);
        }
        self.forget_before(now);
        self.recent.push_back((now, line));
        Ok(())
    }

    fn forget_before(&mut self, now: Instant) {
        let old = self.recent.partition_point(|(at, _)| *at + NEAR < now);
        self.left_out += self.recent.drain(..old).len() as u64;
    }

    fn catch_up(&mut self) -> Result<()> {
        if let count @ 1.. = std::mem::take(&mut self.left_out) {
            writeln!(self.out, "{:>12}  {count} messages change no table (--level 3)", "...")?;
        }
        std::mem::take(&mut self.recent).iter().try_for_each(|(at, line)| self.print(*at, line))
    }

    fn print(&mut self, at: Instant, line: &str) -> Result<()> {
        Ok(writeln!(self.out, "{:12.3}  {line}", (at - Instant::ZERO).as_secs_f64())?)
    }
}
