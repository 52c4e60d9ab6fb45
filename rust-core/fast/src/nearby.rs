//! Finds the nodes near a sender without a look at the others. Nodes are filed in square cells, and
//! are filed anew when they turn or leave theirs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use manet_core::{Duration, Instant};
use manet_scenario::{Movement, Vector};
use rustc_hash::FxHashMap;

/// By this share of its side a node may stray from its cell, so that one on an edge stays put for a while.
const SLACK: f64 = 0.001;

type Cell = (i64, i64);

/// A node on a straight course.
#[derive(Clone, Copy, Default)]
struct Course {
    node: u32,
    since: Instant,
    place: Vector,
    velocity: Vector,
}

impl Course {
    fn place(&self, now: Instant) -> Vector {
        self.place + self.velocity * ((now.as_nanos() - self.since.as_nanos()) as i64 as f64 * 1e-9)
    }
}

pub struct Nearby {
    reach: f64,
    side: f64,
    cells: FxHashMap<Cell, Vec<Course>>,
    /// Each node's cell and course.
    homes: Vec<(Cell, Course)>,
    /// When each node must be filed anew.
    expiries: BinaryHeap<Reverse<(Instant, u32)>>,
}

impl Nearby {
    pub fn new(nodes: u32, reach: f64) -> Self {
        Self {
            reach,
            side: reach * (1.0 + 4.0 * SLACK),
            cells: FxHashMap::default(),
            homes: vec![Default::default(); nodes as usize],
            expiries: (0..nodes).map(|node| Reverse((Instant::ZERO, node))).collect(),
        }
    }

    /// Shows `visit` each other node within reach of `node`, with the square of its distance.
    pub fn visit(
        &mut self,
        now: Instant,
        node: u32,
        movement: &mut Movement,
        mut visit: impl FnMut(u32, f64),
    ) {
        while let Some(&Reverse((_, due))) = self.expiries.peek().filter(|first| first.0.0 <= now) {
            self.expiries.pop();
            self.file(now, due, movement);
        }
        let ((column, row), course) = self.homes[node as usize];
        let here = course.place(now);
        for x in column - 1..=column + 1 {
            for y in row - 1..=row + 1 {
                for other in self.cells.get(&(x, y)).into_iter().flatten() {
                    let square = (other.place(now) - here).square();
                    if square <= self.reach * self.reach && other.node != node {
                        visit(other.node, square);
                    }
                }
            }
        }
    }

    fn file(&mut self, now: Instant, node: u32, movement: &mut Movement) {
        let old = self.homes[node as usize].0;
        if let Some(members) = self.cells.get_mut(&old) {
            members.retain(|member| member.node != node);
            if members.is_empty() {
                self.cells.remove(&old);
            }
        }
        let (place, velocity) = (movement.place(now, node), movement.velocity(now, node));
        let (column, row) = ((place.x / self.side).floor(), (place.y / self.side).floor());
        let (cell, course) =
            ((column as i64, row as i64), Course { node, since: now, place, velocity });
        self.cells.entry(cell).or_default().push(course);
        self.homes[node as usize] = (cell, course);

        let stay = |index: f64, place: f64, speed: f64| {
            let edge = if speed > 0.0 { index + 1.0 + SLACK } else { index - SLACK };
            ((edge * self.side - place) / speed).abs()
        };
        let seconds = stay(column, place.x, velocity.x).min(stay(row, place.y, velocity.y));
        let stays = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        let expiry = movement.course_end(now, node).min(now + stays.max(Duration::from_nanos(1)));
        self.expiries.push(Reverse((expiry, node)));
    }
}

#[cfg(test)]
mod tests {
    use manet_core::millis;
    use manet_scenario::{Mobility, Run, Scenario};

    use super::*;

    #[test]
    fn it_finds_just_the_nodes_within_reach_however_they_move() {
        for mobility in [Mobility::Waypoint, Mobility::GaussMarkov, Mobility::Grid] {
            let scenario = Scenario {
                mobility,
                speed: 200.0,
                height: 900.0,
                spacing: 250.0,
                ..Scenario::default()
            };
            let mut movement = Run::new(scenario).unwrap().movement;
            let (mut nearby, mut pairs) = (Nearby::new(50, 250.0), 0);
            for step in 0..3000 {
                let (now, node, mut found) =
                    (Instant::ZERO + millis(37) * step, step % 50, Vec::new());
                nearby.visit(now, node, &mut movement, |other, _| found.push(other));
                found.sort();
                let places = movement.places(now);
                let is_near = |other: &u32| {
                    *other != node
                        && (places[*other as usize] - places[node as usize]).length() <= 250.0
                };
                assert_eq!(found, Vec::from_iter((0..50).filter(is_near)));
                pairs += found.len();
            }
            assert!(pairs > 3000);
        }
    }
}
