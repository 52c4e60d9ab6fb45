//! `manet trace`: what a protocol does on a network from an edge list.
//!
//! The `sheet` finds the file's `row`s, which give a `topology`. With the flags that makes a `script`.
//! One `run` of it finds the `settling` time, and another is told by the `narrator` up to its `outcome`.
//! Both show their `progress` if they take long.

mod arrows;
mod cells;
mod header;
mod knowledge;
mod narrator;
mod outcome;
mod progress;
mod row;
mod run;
mod script;
mod settling;
mod sheet;
mod spelling;
mod title;
mod topology;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use manet_core::{Instant, Panic, catch_panic};
use manet_record::Folder;

use crate::support::{sources, text};
use narrator::Narrator;
use outcome::Outcome;
use progress::Progress;
use run::Run;
use script::Script;
use settling::{End, PATIENCE};
use topology::Topology;

/// The limit on a file's size, in megabytes.
const LARGEST: u64 = 4;

#[derive(clap::Args)]
#[command(after_help = limits())]
pub struct Arguments {
    /// An edge list with the columns from, to, and perhaps cost and time; or the name of an example.
    /// A later row changes a link's cost, and the cost `remove` removes it
    file: PathBuf,
    /// The protocol, or the path of your own
    #[arg(long, visible_alias = "routing", value_name = "NAME")]
    protocol: String,
    /// A parameter for all nodes, or after a name and a colon for one
    #[arg(long, value_name = "[NODE:]NAME=VALUE")]
    set: Vec<String>,
    /// Send a packet to a node, `group` or `all`, or COUNT of them at four a second
    /// [default TIME: once the network has settled]
    #[arg(long, value_name = "FROM,TO[,TIME[,COUNT]]")]
    send: Vec<String>,
    /// Make a node a member of the multicast group
    #[arg(long, value_name = "NODE")]
    join: Vec<String>,
    /// The source of all randomness
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// 0: the final state; 1: also links, routes and packets; 2: also tables and the messages around
    /// their changes; 3: every event [default: 2, or 0 for a large network]
    #[arg(long, value_parser = clap::value_parser!(u8).range(0..=3))]
    level: Option<u8>,
    /// Stop at this time, settled or not
    #[arg(long, value_name = "TIME", value_parser = text::time)]
    until: Option<Duration>,
    /// Print only the final state, as JSON
    #[arg(long)]
    json: bool,
    /// Record each node in this folder, for `manet replay`
    #[arg(long, value_name = "DIR")]
    record: Option<PathBuf>,
}

fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    sources::texts("examples/networks/", ".txt")
}

fn limits() -> String {
    format!(
        "Examples: {}\nLimits: {} nodes, {} rows, {LARGEST} MB, costs from 1 to {}, times up to {:?}",
        Vec::from_iter(examples().map(|(name, _)| name)).join(", "),
        topology::MOST_NODES,
        sheet::MOST_ROWS,
        row::MOST_COST,
        row::LATEST,
    )
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    catch_panic(|| trace(arguments))?
}

fn trace(arguments: &Arguments) -> Result<ExitCode> {
    let mut script = Script::new(arguments, &read(&arguments.file)?)?;
    let (level, progress) = (level(arguments, &script), Progress::new(script.is_large));
    let mut panic = None;
    let End { time: end, busy_for } = plan_end(&mut script, arguments.until, &progress, &mut panic);
    let recordings = arguments.record.as_ref().map(Folder::create).transpose()?;
    let mut run = Run::printed(&script, &progress, level > 0, recordings.as_ref())?;
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    // What is printed shows its own progress on a terminal, and a small network waits only for a pager.
    let begin_printing = |stage| {
        progress.begin(Some(stage).filter(|_| script.is_large && !io::stdout().is_terminal()));
    };
    if level == 0 {
        progress.begin(Some("tracing"))
    } else {
        begin_printing("tracing")
    }
    progress.aim(end);
    catch_panic(|| Narrator::new(&mut out, level).follow(&mut run, end))
        .with_context(|| format!("at {}", run.net.now()))??;
    begin_printing("writing the tables");
    let outcome = Outcome::of(&run, busy_for.is_none());
    match (arguments.json, level) {
        (true, _) => {
            serde_json::to_writer_pretty(&mut out, &outcome).map_err(io::Error::from)?;
            writeln!(out)?;
        }
        (_, 0) => write!(out, "{outcome}")?,
        _ => write!(out, "\n{outcome}")?,
    }
    out.flush()?;
    progress.begin(None);
    match (panic, arguments.until) {
        (Some(panic), Some(_)) => eprintln!("manet: in a longer run, {panic}"),
        (Some(panic), None) => bail!(panic),
        (None, _) => {}
    }
    if let (Some(span), None) = (busy_for, arguments.until) {
        eprintln!(
            "manet: the routes still change {span:?} after the last row or packet, so this shows them at their best"
        );
    }
    if let Some(folder) = recordings {
        folder.check()?;
        for (number, node) in script.nodes.iter().enumerate().take(run.net.node_count()) {
            eprintln!("manet: {} is node {}", folder.file(number as u64).display(), node.name);
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// At level 2 a large network would print gigabytes, so that has to be asked for.
fn level(arguments: &Arguments, script: &Script) -> u8 {
    match arguments.level {
        _ if arguments.json => 0,
        Some(level) => level,
        None if script.is_large => {
            eprintln!(
                "manet: the network has over {} nodes or {} links, so only its final state is \
                 printed; --level shows more",
                topology::SMALL_NODES,
                topology::SMALL_LINKS,
            );
            0
        }
        None => 2,
    }
}

fn read(path: &Path) -> Result<Topology> {
    let origin = path.display().to_string();
    let text = match examples().find(|(name, _)| path == Path::new(name)) {
        Some((_, text)) if !path.is_file() => text.into(),
        None if !path.exists() => {
            let names = Vec::from_iter(examples().map(|(name, _)| name));
            bail!("{origin} is neither a file nor an example: {}", text::suggest(&origin, &names));
        }
        _ => text::read(path, LARGEST)?,
    };
    let sheet = sheet::read(&text, &origin)?;
    sheet.notes.iter().for_each(|note| eprintln!("manet: {note}"));
    Topology::new(sheet.rows, &origin)
}

/// Gives the untimed packets their times. Returns when to stop, and whether all has settled by then.
/// A fault of the protocol's is left for the printed run to meet, so that the user sees what led to it.
/// A panic is kept in `panic`, in case that run does not get so far.
fn plan_end(
    script: &mut Script,
    until: Option<Duration>,
    progress: &Progress,
    panic: &mut Option<Panic>,
) -> End {
    let mut settle = |script: &Script, limit| {
        let waits = !script.untimed.is_empty();
        progress.begin(Some(if waits { "settling before the packets" } else { "settling" }));
        let found =
            catch_panic(|| settling::end(script, limit, progress).ok()).unwrap_or_else(|caught| {
                *panic = Some(caught);
                None
            });
        let time = script.end() + PATIENCE + settling::QUIET;
        found.unwrap_or(End { time, busy_for: Some(PATIENCE) })
    };
    if !script.untimed.is_empty() {
        script.release(settle(script, None).time);
    }
    let Some(time) = until.map(|span| Instant::ZERO + span) else { return settle(script, None) };
    // A small network is watched to the end, to tell of a panic that lies ahead.
    let limit = Some(time).filter(|_| script.is_large);
    let found = (time > script.end()).then(|| settle(script, limit));
    let is_settled = found.is_some_and(|end| end.busy_for.is_none() && end.time <= time);
    End { time, busy_for: (!is_settled).then(|| time - script.end()) }
}
