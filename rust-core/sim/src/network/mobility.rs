//! Positions, radio range and random-waypoint movement.

use manet_core::{Duration, Rng, millis};

use super::Network;
use super::queue::Task;

/// How often wandering nodes move.
const TICK: Duration = millis(100);

/// The received power at the edge of the range. Nearer, it rises as in free space.
const EDGE_DBM: f64 = -90.0;

/// A position in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// Eastwards.
    pub x: f64,
    /// Northwards.
    pub y: f64,
}

impl Point {
    /// The straight distance to `other`.
    pub fn distance(self, other: Self) -> f64 {
        self.squared_distance(other).sqrt()
    }

    fn squared_distance(self, other: Self) -> f64 {
        let (dx, dy) = (self.x - other.x, self.y - other.y);
        dx * dx + dy * dy
    }
}

/// Random-waypoint movement: go straight to a random point, pause, and repeat.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Wander {
    corner: Point,
    slowest: f64,
    fastest: f64,
    pause: Duration,
}

impl Wander {
    /// Within a rectangle that starts at the origin, at 1 to 20 m/s and without pauses.
    pub const fn within(width: f64, height: f64) -> Self {
        let corner = Point { x: width, y: height };
        Self { corner, slowest: 1.0, fastest: 20.0, pause: Duration::ZERO }
    }

    /// The range of speeds in m/s, from which each leg draws one.
    pub const fn speed(self, slowest: f64, fastest: f64) -> Self {
        Self { slowest, fastest, ..self }
    }

    /// The wait at each waypoint.
    pub const fn pause(self, pause: Duration) -> Self {
        Self { pause, ..self }
    }

    fn random_point(&self, rng: &mut Rng) -> Point {
        Point { x: rng.fraction() * self.corner.x, y: rng.fraction() * self.corner.y }
    }
}

/// One node's progress along its waypoints.
#[derive(Debug)]
pub(super) struct Walk {
    wander: Wander,
    rng: Rng,
    /// The waypoint, and the metres covered in a tick.
    leg: Option<(Point, f64)>,
    resting: Duration,
}

impl Walk {
    fn advance(&mut self, from: Point) -> Point {
        if !self.resting.is_zero() {
            self.resting = self.resting.saturating_sub(TICK);
            return from;
        }
        let (goal, stride) = self.leg.unwrap_or_else(|| self.draw_leg());
        let left = from.distance(goal);
        if left <= stride {
            (self.leg, self.resting) = (None, self.wander.pause);
            return goal;
        }
        self.leg = Some((goal, stride));
        let share = stride / left;
        Point { x: from.x + (goal.x - from.x) * share, y: from.y + (goal.y - from.y) * share }
    }

    fn draw_leg(&mut self) -> (Point, f64) {
        let Wander { slowest, fastest, .. } = self.wander;
        let speed = slowest + self.rng.fraction() * (fastest - slowest);
        (self.wander.random_point(&mut self.rng), speed * TICK.as_secs_f64())
    }
}

impl Network {
    /// Puts `node` at a position, where it stays. Nodes with positions hear each other within the
    /// range, on top of their explicit links.
    pub fn place(&mut self, node: usize, x: f64, y: f64) {
        self.halt(node);
        self.stations[node].position = Some(Point { x, y });
        self.announce_link_costs();
    }

    /// Sets `node` moving, from a random point if it has no position. It moves every 100 ms.
    pub fn wander(&mut self, node: usize, wander: Wander) {
        let mut rng = Rng::new(self.seeds.bits());
        let station = &mut self.stations[node];
        station.position.get_or_insert_with(|| wander.random_point(&mut rng));
        station.walk = Some(Walk { wander, rng, leg: None, resting: Duration::ZERO });
        self.schedule_move();
        self.announce_link_costs();
    }

    /// Stops `node` where it is.
    pub fn halt(&mut self, node: usize) {
        self.stations[node].walk = None;
    }

    /// Where `node` is, if it has a position.
    pub fn position(&self, node: usize) -> Option<Point> {
        self.stations[node].position
    }

    /// Changes how far nodes that have a position hear each other.
    pub fn set_range(&mut self, metres: f64) {
        self.options.range = metres;
        self.announce_link_costs();
    }

    pub(super) fn move_nodes(&mut self) {
        self.moving = false;
        for station in &mut self.stations {
            if let (Some(walk), Some(position)) = (&mut station.walk, &mut station.position) {
                *position = walk.advance(*position);
            }
        }
        if self.stations.iter().any(|station| station.walk.is_some()) {
            self.schedule_move();
        }
        self.announce_link_costs();
    }

    pub(super) fn in_range(&self, a: usize, b: usize) -> bool {
        let range = self.options.range;
        let positions = self.position(a).zip(self.position(b));
        a != b && positions.is_some_and(|(a, b)| a.squared_distance(b) <= range * range)
    }

    pub(super) fn signal_dbm(&self, a: usize, b: usize) -> Option<f32> {
        Some((EDGE_DBM + self.gain_db(a, b)?) as f32)
    }

    /// By how much a signal is stronger than at the edge of the range.
    pub(super) fn gain_db(&self, a: usize, b: usize) -> Option<f64> {
        let distance = self.position(a)?.distance(self.position(b)?).max(1.0);
        Some(20.0 * (self.options.range.max(1.0) / distance).log10())
    }

    fn schedule_move(&mut self) {
        if !std::mem::replace(&mut self.moving, true) {
            self.queue.push(self.now + TICK, Task::Move);
        }
    }
}
