//! ns-2 movement files, as setdest, BonnMotion and SUMO write them, turned into waypoints.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::study::scenario::MOST_NODES;

/// The limit on a file's size, in megabytes.
pub const LARGEST: u64 = 256;
/// No run lasts so many seconds, and no field is so many metres wide.
const HORIZON: f64 = 1e6;
const FARTHEST: f64 = 1e8;

type Place = [f64; 2];

pub struct Movement {
    pub nodes: usize,
    /// Lines of node, nanoseconds, x and y. Each node's times start at 0, and grow.
    pub waypoints: String,
}

#[derive(Clone, Copy)]
enum Order {
    /// Be at this coordinate: x or y.
    Jump(usize, f64),
    Go {
        to: Place,
        speed: f64,
    },
}

/// What a file says of one node.
#[derive(Clone, Default)]
struct Script {
    start: [Option<f64>; 2],
    orders: Vec<(f64, Order)>,
    first_line: Option<usize>,
}

pub fn parse(path: &Path, text: &str) -> Result<Movement> {
    let name = path.display();
    let mut scripts = Vec::<Script>::new();
    for (number, line) in (1..).zip(text.lines()) {
        let Some((time, node, order)) =
            parse_line(line).with_context(|| format!("{name}:{number}"))?
        else {
            continue;
        };
        scripts.resize(scripts.len().max(node + 1), Script::default());
        let script = &mut scripts[node];
        script.first_line.get_or_insert(number);
        match (time, order) {
            (0.0, Order::Jump(axis, value)) => script.start[axis] = Some(value),
            _ => script.orders.push((time, order)),
        }
    }
    ensure!(scripts.len() >= 2, "{name} places fewer than two nodes: is it an ns-2 movement file?");
    let mut waypoints = String::new();
    for (node, script) in scripts.iter_mut().enumerate() {
        let Some(line) = script.first_line else {
            bail!("{name} has no node {node}: nodes are numbered from 0, without gaps");
        };
        let [Some(x), Some(y)] = script.start else {
            bail!("{name}:{line}: node {node} has no place to start: set its X_ and Y_ first");
        };
        script.orders.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (nanos, [x, y]) in follow([x, y], &script.orders) {
            writeln!(waypoints, "{node} {nanos} {x} {y}")?;
        }
    }
    Ok(Movement { nodes: scripts.len(), waypoints })
}

/// The time, the node and the order, unless the line moves nothing.
fn parse_line(line: &str) -> Result<Option<(f64, usize, Order)>> {
    let line = line.split('#').next().unwrap_or_default();
    let words = line.split(|c: char| c.is_whitespace() || "\"{};\\".contains(c));
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    let (time, command) = match &words[..] {
        ["$ns_" | "$ns", "at", time, command @ ..] if !command.is_empty() => {
            (number("time", time, 0.0, HORIZON)?, command)
        }
        command => (0.0, command),
    };
    let coordinate = |text| number("coordinate", text, -FARTHEST, FARTHEST);
    let (node, order) = match *command {
        [] | ["$god_", ..] | ["set", "god_", ..] => return Ok(None),
        [_, "set", "Z_", _] | [_, "random-motion", "0"] => return Ok(None),
        [node, "set", "X_", x] => (node, Order::Jump(0, coordinate(x)?)),
        [node, "set", "Y_", y] => (node, Order::Jump(1, coordinate(y)?)),
        [node, "setdest", x, y, speed] => {
            let speed = number("speed", speed, 0.0, FARTHEST)?;
            (node, Order::Go { to: [coordinate(x)?, coordinate(y)?], speed })
        }
        _ => bail!(
            "cannot read {:?}: a line is `$node_(0) set X_ 5.0`, or \
             `$ns_ at 1.0 \"$node_(0) setdest X Y SPEED\"`",
            String::from_iter(line.trim().chars().take(80))
        ),
    };
    let index = node.strip_prefix("$node_(").or(node.strip_prefix("$node("));
    let index = index.and_then(|rest| rest.strip_suffix(')')?.parse().ok());
    let index = index.with_context(|| format!("{node:?} is no node: write it as $node_(0)"))?;
    ensure!(index < MOST_NODES, "there is a node {index}, but the limit is {MOST_NODES} nodes");
    Ok(Some((time, index, order)))
}

fn number(what: &str, text: &str, least: f64, most: f64) -> Result<f64> {
    text.parse().ok().filter(|value| (least..=most).contains(value)).with_context(|| {
        format!("the {what} {text:?} must be a number from {least} to {most}, such as 1.5")
    })
}

/// The corners of a node's track. A new order ends the one before it, wherever the node has got to.
fn follow(start: Place, orders: &[(f64, Order)]) -> Vec<(u64, Place)> {
    let mut track = vec![(0, start)];
    let mut note = |time: f64, place: Place| {
        let (nanos, last) = ((time * 1e9).round() as u64, track[track.len() - 1]);
        // A jump takes a nanosecond.
        if nanos > last.0 || place != last.1 {
            track.push((nanos.max(last.0 + 1), place));
        }
    };
    let mut here = start;
    let ends = orders.iter().skip(1).map(|(time, _)| *time).chain([HORIZON]);
    for (&(time, order), end) in orders.iter().zip(ends) {
        note(time, here);
        match order {
            Order::Jump(axis, value) => {
                here[axis] = value;
                note(time, here);
            }
            Order::Go { to, speed } if speed > 0.0 => {
                let needed = (to[0] - here[0]).hypot(to[1] - here[1]) / speed;
                let share = (end - time) / needed;
                let partway = |axis: usize| here[axis] + (to[axis] - here[axis]) * share;
                here = if share < 1.0 { [partway(0), partway(1)] } else { to };
                note(end.min(time + needed), here);
            }
            Order::Go { .. } => {}
        }
    }
    track
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: &str = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 0\n\
                         $node_(1) set X_ 7.5\n$node_(1) set Y_ -2\n";

    /// Node 0's waypoints, in seconds.
    fn track(orders: &str) -> Vec<(f64, f64, f64)> {
        let movement = parse("m".as_ref(), &format!("{START}{orders}")).unwrap();
        assert!(movement.nodes == 2 && movement.waypoints.ends_with("1 0 7.5 -2\n"));
        let numbers =
            |line: &str| Vec::from_iter(line.split(' ').map(|n| n.parse::<f64>().unwrap()));
        let own = movement.waypoints.lines().map(numbers).filter(|line| line[0] == 0.0);
        own.map(|line| (line[1] / 1e9, line[2], line[3])).collect()
    }

    fn error(text: &str) -> String {
        format!("{:#}", parse("m".as_ref(), text).err().unwrap())
    }

    #[test]
    fn node_waits_goes_and_stops_at_its_destination() {
        let orders = "$ns_ at 2.0 \"$node_(0) setdest 30 40 10\"\n\
                      $ns_ at 7.0 \"$node_(0) setdest 30 40 0.000\"\n\
                      $ns_ at 9.0 \"$node_(0) setdest 30 0 20\"";
        let expected = [(0., 0., 0.), (2., 0., 0.), (7., 30., 40.), (9., 30., 40.), (11., 30., 0.)];
        assert_eq!(track(orders), expected);
    }

    #[test]
    fn new_order_turns_a_node_on_its_way_in_whatever_order_the_lines_come() {
        let orders =
            "$ns_ at 5 \"$node_(0) setdest 50 20 2\"\n$ns_ at 0 \"$node_(0) setdest 100 0 10\"";
        assert_eq!(track(orders), [(0., 0., 0.), (5., 50., 0.), (15., 50., 20.)]);
    }

    #[test]
    fn jump_takes_a_nanosecond() {
        let expected = [(0., 0., 0.), (3., 0., 0.), (3.000000001, 9., 0.)];
        assert_eq!(track("$ns_ at 3 \"$node_(0) set X_ 9\""), expected);
    }

    #[test]
    fn crawl_ends_at_the_horizon() {
        assert_eq!(track("$ns_ at 0 \"$node_(0) setdest 1 0 1e-300\"")[1].0, HORIZON);
    }

    #[test]
    fn comments_and_the_lines_for_god_move_nothing() {
        let noise = "\n# $ns_ at 1 \"$node_(0) setdest 1 1 1\"\nset god_ [God instance]\n\
                     $god_ set-dist 0 1 1\n$ns_ at 2.5 \"$god_ set-dist 0 1 16777215\" ;# far\n";
        assert_eq!(track(noise), [(0., 0., 0.)]);
    }

    #[test]
    fn errors_name_the_line_and_the_mend() {
        for (line, expected) in [
            ("$node_(0) set X_ 1,5", "m:6: the coordinate \"1,5\" must be a number"),
            ("$ns_ at -1 \"$node_(0) setdest 1 1 1\"", "m:6: the time \"-1\""),
            ("$ns_ at 1 \"$node_(0) setdest 1 1 nan\"", "m:6: the speed \"nan\""),
            ("$ns_ at 1 \"$node_(0) setdest 1 1\"", "m:6: cannot read"),
            ("$ns_ at 1", "m:6: cannot read"),
            ("$car(0) set X_ 1", "m:6: \"$car(0)\" is no node"),
            ("$node_(2000) set X_ 1", "m:6: there is a node 2000, but the limit is 2000"),
            ("$node_(2) set X_ 1", "m:6: node 2 has no place to start"),
            ("$node_(3) set X_ 1", "m has no node 2"),
        ] {
            let error = error(&format!("{START}{line}"));
            assert!(error.starts_with(expected), "{error}");
        }
        assert!(error("# nothing").contains("fewer than two nodes"));
    }
}
