//! When a network has settled. That is known only in hindsight, so a silent run finds the time, and
//! the run that is printed ends there.
//!
//! A network is busy while a packet is under way, a route appears or changes, a broken one is given
//! up, or another table changes. It is not busy forgetting what nobody uses, or an on-demand protocol
//! would always end with empty tables. Nor is it busy taking turns between equal routes, or using a
//! longer one for a moment, which is what periodic sequence numbers bring about for ever.

use std::cmp::Reverse;
use std::time::Duration;

use anyhow::Result;
use manet_core::{Instant, secs};
use manet_sim::{Event, EventKind, Network};

use super::knowledge::{Change, Knowledge, Reach};
use super::progress::Progress;
use super::run::Run;
use super::script::{Happening, Script};

/// How long nothing may happen.
pub const QUIET: Duration = secs(60);
/// How long after the script's end the network may still be busy.
pub const PATIENCE: Duration = secs(300);
/// The same for a large network once it has taken so many steps, as each second then costs much.
const SHORT_PATIENCE: Duration = secs(70);
const MANY_STEPS: u64 = 2_000_000;
const SAMPLE: Duration = secs(1);
/// How many events are looked through at once.
const LOG_BATCH: usize = 200;

/// Where a run is to end.
#[derive(Clone, Copy)]
pub struct End {
    /// The end of the last second in which the network is busy. If it stays busy, the first second in
    /// which its routes are at their best.
    pub time: Instant,
    /// For how long after the script's end it was watched, if it stayed busy.
    pub busy_for: Option<Duration>,
}

/// With a `limit` it is enough to know that the network is still busy after that.
pub fn end(script: &Script, limit: Option<Instant>, progress: &Progress) -> Result<End> {
    let mut run = Run::silent(script, progress)?;
    progress.aim(script.end() + SAMPLE + QUIET);
    advance(&mut run, script.end())?;
    let (reach, scripted_steps) = (Reach::of(&run.net), run.steps);
    let sample =
        |net: &Network| Vec::from_iter((0..net.node_count()).map(|n| Knowledge::of(net, n)));
    let mut is_forgetting = matches!(script.happenings.last(), Some((_, Happening::Send(..))));
    let mut busy = script.end() + SAMPLE;
    let mut before = sample(&run.net);
    advance(&mut run, busy)?;
    let mut present = sample(&run.net);
    let mut best: Option<(Reverse<usize>, u64, Instant)> = None;
    while run.net.now() < busy + QUIET {
        let is_costly = script.is_large && run.steps - scripted_steps > MANY_STEPS;
        let patience = if is_costly { SHORT_PATIENCE } else { PATIENCE };
        if busy > script.end() + patience || limit.is_some_and(|limit| busy > limit) {
            let time = best.map_or(busy, |(.., time)| time);
            return Ok(End { time, busy_for: Some((busy - script.end()).min(PATIENCE)) });
        }
        progress.aim(busy + QUIET);
        let now = run.net.now();
        let has_traffic = advance(&mut run, now + SAMPLE)?;
        let (after, mut change, mut flickers) = (sample(&run.net), Change::None, false);
        let (mut ways, mut metrics, mut all_work) = (0, 0, true);
        for (node, present) in present.into_iter().enumerate() {
            let works = |way: &_| reach.works(node, way);
            all_work = all_work && present.ways.iter().all(works);
            ways += present.ways.len();
            metrics += present.ways.iter().map(|way| u64::from(way.metric)).sum::<u64>();
            let distances = before[node].distances;
            if distances != present.distances && distances == after[node].distances {
                flickers = true;
                continue;
            }
            if change < Change::Routing {
                change = change.max(before[node].change_to(&present, works));
            }
            before[node] = present;
        }
        present = after;
        if all_work && now > script.end() + QUIET {
            best = best.into_iter().chain([(Reverse(ways), metrics, now)]).min();
        }
        is_forgetting |= change == Change::Forgetting;
        if change == Change::Routing || change == Change::Tables && !is_forgetting {
            busy = busy.max(now);
        }
        if has_traffic || flickers && busy == now {
            busy = now + SAMPLE;
        }
    }
    Ok(End { time: busy, busy_for: None })
}

/// Returns whether a packet was under way.
fn advance(run: &mut Run, end: Instant) -> Result<bool> {
    let mut traffic = false;
    loop {
        let is_over = run.step_until(end)?.is_none();
        if is_over || run.net.log().len() >= LOG_BATCH {
            traffic |= run.net.take_log().iter().any(is_traffic);
        }
        if is_over {
            return Ok(traffic);
        }
    }
}

/// Whether something befalls one of the user's packets.
pub fn is_traffic(event: &Event) -> bool {
    use EventKind::{Delivered, Dropped, Failed, Forwarded, Held, Lost, Originated};
    match &event.kind {
        Originated(packet) | Held(packet) | Delivered(packet) => packet.ticket.is_some(),
        Forwarded(_, packet) | Failed(_, packet) => packet.ticket.is_some(),
        Dropped(_, packet) | Lost(_, packet) => packet.ticket.is_some(),
        _ => false,
    }
}
