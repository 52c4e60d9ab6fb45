//! ns-2 movement files, as setdest, BonnMotion and SUMO write them, turned into waypoints.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use manet_scenario::MOST_NODES;

/// The limit on a file's size, in megabytes.
pub const LARGEST: u64 = 256;
/// No run lasts so many seconds, and no field is so many metres wide.
const HORIZON: f64 = 1e6;
const FARTHEST: f64 = 1e8;

/// The height only decides how long a leg takes.
type Place = [f64; 3];

pub struct Movement {
    pub nodes: usize,
    /// Lines of node, nanoseconds, x and y. Each node's times start at 0, and grow.
    pub waypoints: String,
    pub traits: Traits,
}

/// What a study may have to warn of.
#[derive(Clone, Default)]
pub struct Traits {
    /// When the first node sets off, and when the file has run out: it has given its last order,
    /// and half of the nodes that move have stopped for good.
    pub span: Option<(f64, f64)>,
    /// The first line with a height other than 0.
    pub height: Option<usize>,
    /// The first line in the manner of BonnMotion's converter for DisasterArea.
    pub disaster_area: Option<usize>,
}

#[derive(Clone, Copy)]
enum Order {
    /// Be at this coordinate: x or y.
    Jump(usize, f64),
    Go {
        to: [f64; 2],
        height: Option<f64>,
        speed: f64,
    },
}

/// What a line says of a node.
enum Command {
    Order(Order),
    Height(f64),
    /// A `setdest` with four numbers, which are X Y Z SPEED for a node that has a height, and else
    /// DisasterArea's X Y SPEED STATUS.
    LongGo([f64; 4]),
}

/// What a file says of one node.
#[derive(Clone, Default)]
struct Script {
    start: [Option<f64>; 2],
    height: Option<f64>,
    orders: Vec<(f64, Order)>,
    first_line: Option<usize>,
}

pub fn parse(path: &Path, text: &str) -> Result<Movement> {
    let name = path.display();
    let (mut scripts, mut traits) = (Vec::<Script>::new(), Traits::default());
    for (number, line) in (1..).zip(text.lines()) {
        let place = || format!("{name}:{number}");
        if let Some((time, node, command)) = parse_line(line).with_context(place)? {
            scripts.resize(scripts.len().max(node + 1), Script::default());
            scripts[node].add(number, time, command, &mut traits).with_context(place)?;
        }
    }
    // A height alone makes no node.
    while scripts.pop_if(|script| script.first_line.is_none()).is_some() {}
    ensure!(scripts.len() >= 2, "{name} places fewer than two nodes: is it an ns-2 movement file?");
    let (mut waypoints, mut spans) = (String::new(), Vec::new());
    for (node, script) in scripts.iter_mut().enumerate() {
        let Some(line) = script.first_line else {
            bail!("{name} has no node {node}: nodes are numbered from 0, without gaps");
        };
        let [Some(x), Some(y)] = script.start else {
            bail!("{name}:{line}: node {node} has no place to start: set its X_ and Y_ first");
        };
        script.orders.sort_by(|a, b| a.0.total_cmp(&b.0));
        let track = follow([x, y, script.height.unwrap_or_default()], &script.orders);
        for (nanos, [x, y, _]) in &track {
            writeln!(waypoints, "{node} {nanos} {x} {y}")?;
        }
        spans.extend(span(&track));
    }
    spans.sort_by(|a, b| a.1.total_cmp(&b.1));
    let last_orders = scripts.iter().filter_map(|script| Some(script.orders.last()?.0));
    traits.span = spans.get(spans.len() / 2).map(|&(_, half_stopped)| {
        let start = spans.iter().map(|span| span.0).fold(HORIZON, f64::min);
        (start, last_orders.fold(half_stopped, f64::max))
    });
    Ok(Movement { nodes: scripts.len(), waypoints, traits })
}

impl Script {
    fn add(&mut self, line: usize, time: f64, command: Command, traits: &mut Traits) -> Result<()> {
        let mut note_height = |height: f64| {
            traits.height = traits.height.or((height != 0.0).then_some(line));
            Some(height)
        };
        let order = match command {
            Command::Order(order) => order,
            Command::Height(height) => {
                self.height = self.height.or(note_height(height));
                return Ok(());
            }
            Command::LongGo([x, y, z, speed]) if self.height.is_some() => {
                Order::Go { to: [x, y], height: note_height(z), speed }
            }
            Command::LongGo([x, y, speed, status]) => {
                ensure!(
                    [0.0, 1.0, 2.0].contains(&status),
                    "setdest has four numbers: if they are X Y Z SPEED, set the node's Z_ first"
                );
                traits.disaster_area.get_or_insert(line);
                Order::Go { to: [x, y], height: None, speed }
            }
        };
        self.first_line.get_or_insert(line);
        match (time, order) {
            (_, Order::Go { speed: ..0.0, .. }) => bail!("a speed cannot be negative"),
            (0.0, Order::Jump(axis, value)) => self.start[axis] = Some(value),
            _ => self.orders.push((time, order)),
        }
        Ok(())
    }
}

/// The time, the node and the command, unless the line moves nothing.
fn parse_line(line: &str) -> Result<Option<(f64, usize, Command)>> {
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
    let (node, command) = match *command {
        [] | ["$god_", ..] | ["set", "god_", ..] | [_, "random-motion", "0"] => return Ok(None),
        // DisasterArea's repeat what the status in a `setdest` says.
        ["set", "RoutingAgent", ..] | ["$RoutingAgent", "activate" | "deactivate"] => {
            return Ok(None);
        }
        [node, "set", "X_", x] => (node, Command::Order(Order::Jump(0, coordinate(x)?))),
        [node, "set", "Y_", y] => (node, Command::Order(Order::Jump(1, coordinate(y)?))),
        [node, "set", "Z_", z] => (node, Command::Height(coordinate(z)?)),
        [node, "setdest", x, y, speed] => {
            let speed = number("speed", speed, 0.0, FARTHEST)?;
            let to = [coordinate(x)?, coordinate(y)?];
            (node, Command::Order(Order::Go { to, height: None, speed }))
        }
        [node, "setdest", x, y, third, fourth] => {
            let rest = |text| number("value", text, -FARTHEST, FARTHEST);
            (node, Command::LongGo([coordinate(x)?, coordinate(y)?, rest(third)?, rest(fourth)?]))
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
    ensure!(
        index < MOST_NODES as usize,
        "there is a node {index}, but the limit is {MOST_NODES} nodes"
    );
    Ok(Some((time, index, command)))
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
            Order::Go { to: [x, y], height, speed } if speed > 0.0 => {
                let to = [x, y, height.unwrap_or(here[2])];
                let needed = (x - here[0]).hypot(y - here[1]).hypot(to[2] - here[2]) / speed;
                let share = (end - time) / needed;
                let partway = |axis: usize| here[axis] + (to[axis] - here[axis]) * share;
                here = if share < 1.0 { [0, 1, 2].map(partway) } else { to };
                note(end.min(time + needed), here);
            }
            Order::Go { .. } => {}
        }
    }
    track
}

/// When a node first sets off, and when it last stops, if it ever moves.
fn span(track: &[(u64, Place)]) -> Option<(f64, f64)> {
    let mut legs = track.windows(2).filter(|leg| leg[0].1[..2] != leg[1].1[..2]);
    let first = legs.next()?;
    let last = legs.next_back().unwrap_or(first);
    Some((first[0].0 as f64 / 1e9, last[1].0 as f64 / 1e9))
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
    fn climb_takes_its_share_of_the_speed() {
        let orders = "$ns_ at 1 \"$node_(0) setdest 30 0 40 10\"";
        assert_eq!(track(orders), [(0., 0., 0.), (1., 0., 0.), (6., 30., 0.)]);
    }

    #[test]
    fn status_of_disaster_area_is_not_taken_for_a_speed() {
        let orders = "$ns_ at 1.0 \"$node_(1) setdest 37.5 -2.0 10.0 2.0\"\n\
                      set RoutingAgent [$node_(1) agent 255]\n\
                      $ns_ at 1.0 \"$RoutingAgent deactivate\"\n";
        let movement = parse("m".as_ref(), &format!("{START}{orders}")).unwrap();
        assert!(movement.waypoints.ends_with("1 1000000000 7.5 -2\n1 4000000000 37.5 -2\n"));
    }

    #[test]
    fn errors_name_the_line_and_the_mend() {
        for (line, expected) in [
            ("$node_(0) set X_ 1,5", "m:6: the coordinate \"1,5\" must be a number"),
            ("$ns_ at -1 \"$node_(0) setdest 1 1 1\"", "m:6: the time \"-1\""),
            ("$ns_ at 1 \"$node_(0) setdest 1 1 nan\"", "m:6: the speed \"nan\""),
            ("$ns_ at 1 \"$node_(0) setdest 1 1\"", "m:6: cannot read"),
            ("$ns_ at 1 \"$node_(0) setdest 1 1 1 -1\"", "m:6: a speed cannot be negative"),
            ("$ns_ at 1 \"$node_(1) setdest 1 1 1 5\"", "m:6: setdest has four numbers"),
            ("$ns_ at 1", "m:6: cannot read"),
            ("$car(0) set X_ 1", "m:6: \"$car(0)\" is no node"),
            ("$node_(10000) set X_ 1", "m:6: there is a node 10000, but the limit is 10000"),
            ("$node_(2) set X_ 1", "m:6: node 2 has no place to start"),
            ("$node_(3) set X_ 1", "m has no node 2"),
        ] {
            let error = error(&format!("{START}{line}"));
            assert!(error.starts_with(expected), "{error}");
        }
        assert!(error("# nothing").contains("fewer than two nodes"));
    }
}
