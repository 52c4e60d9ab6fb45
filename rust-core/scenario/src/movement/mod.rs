//! Where the nodes are. A model gives each node one straight leg after another.

mod gauss_markov;
mod recorded;
mod vector;
mod waypoint;

use anyhow::Result;
use manet_core::{Duration, Instant};

pub use vector::Vector;

use crate::random::{self, Stream};
use crate::time::to_seconds;
use crate::{Mobility, Scenario};
use gauss_markov::GaussMarkov;
use waypoint::Waypoint;

/// A time of constant velocity.
struct Leg {
    from: Vector,
    velocity: Vector,
    lasts: Duration,
}

impl Leg {
    fn stay(place: Vector, lasts: Duration) -> Self {
        Self { from: place, velocity: Vector::default(), lasts }
    }
}

/// How one node moves.
trait Model: Send {
    /// The leg that follows one which has ended `here`.
    fn next_leg(&mut self, here: Vector) -> Leg;
}

struct Still;

impl Model for Still {
    fn next_leg(&mut self, here: Vector) -> Leg {
        Leg::stay(here, Duration::MAX)
    }
}

/// A node on its way. Its place is summed step by step, as in ns-3's own models, so its last few
/// digits depend on when it has been asked for.
struct Node {
    model: Box<dyn Model>,
    place: Vector,
    velocity: Vector,
    /// When it was at `place`.
    time: Instant,
    leg_end: Instant,
}

impl Node {
    fn new(place: Vector, model: impl Model + 'static) -> Self {
        let (model, velocity) = (Box::new(model), Vector::default());
        Self { model, place, velocity, time: Instant::ZERO, leg_end: Instant::ZERO }
    }

    fn advance(&mut self, now: Instant) -> &Self {
        assert!(now >= self.time, "a node's place was asked for at {now}, after {}", self.time);
        while now >= self.leg_end {
            self.walk(self.leg_end);
            let leg = self.model.next_leg(self.place);
            (self.place, self.velocity) = (leg.from, leg.velocity);
            self.leg_end += leg.lasts;
        }
        self.walk(now);
        self
    }

    fn walk(&mut self, until: Instant) {
        if until > self.time {
            self.place = self.place + self.velocity * to_seconds(until - self.time);
            self.time = until;
        }
    }
}

/// The nodes of a run. Each draws from random streams of its own, so none depends on another.
pub struct Movement(Vec<Node>);

impl Movement {
    pub(crate) fn new(scenario: &Scenario) -> Result<Self> {
        let each = |make: &dyn Fn(u32) -> Node| (0..scenario.nodes).map(make).collect();
        let start = |node| Field::new(scenario, place_streams(node)).draw();
        Ok(Self(match scenario.mobility {
            Mobility::File => recorded::read(scenario)?,
            Mobility::Grid | Mobility::Line => {
                each(&|node| Node::new(grid_place(scenario, node), Still))
            }
            _ if scenario.speed == 0.0 => each(&|node| Node::new(start(node), Still)),
            Mobility::Waypoint => {
                each(&|node| Node::new(start(node), Waypoint::new(scenario, node)))
            }
            Mobility::SteadyWaypoint => each(&|node| Waypoint::in_steady_state(scenario, node)),
            Mobility::GaussMarkov => {
                each(&|node| Node::new(start(node), GaussMarkov::new(scenario, node)))
            }
        }))
    }

    /// Where a node is, in metres. It panics if that node has been asked about a later time.
    pub fn place(&mut self, now: Instant, node: u32) -> Vector {
        self.0[node as usize].advance(now).place
    }

    /// The same for its velocity, in metres a second.
    pub fn velocity(&mut self, now: Instant, node: u32) -> Vector {
        self.0[node as usize].advance(now).velocity
    }

    /// Until when the node keeps that velocity, at least.
    pub fn course_end(&mut self, now: Instant, node: u32) -> Instant {
        self.0[node as usize].advance(now).leg_end
    }

    /// Where each node is.
    pub fn places(&mut self, now: Instant) -> Vec<Vector> {
        self.0.iter_mut().map(|node| node.advance(now).place).collect()
    }
}

/// The first of a node's own streams. This one and the next give the place where it starts.
fn place_streams(node: u32) -> u64 {
    random::PLACES + 8 * u64::from(node)
}

/// The first of a node's further streams.
fn course_streams(node: u32) -> u64 {
    random::COURSES + 16 * u64::from(node)
}

/// A line is a grid of one row.
fn grid_place(scenario: &Scenario, node: u32) -> Vector {
    let columns = match scenario.mobility {
        Mobility::Line => scenario.nodes,
        _ => f64::from(scenario.nodes).sqrt().ceil() as u32,
    };
    Vector { x: (node % columns).into(), y: (node / columns).into() } * scenario.spacing
}

/// Random places in the field, from two consecutive streams.
struct Field {
    corner: Vector,
    size: Vector,
    x: Stream,
    y: Stream,
}

impl Field {
    fn new(scenario: &Scenario, first: u64) -> Self {
        Self::with_corner(scenario, first, Vector::default())
    }

    /// Only what lies beyond `corner`.
    fn with_corner(scenario: &Scenario, first: u64, corner: Vector) -> Self {
        let (x, y) = (Stream::new(scenario, first), Stream::new(scenario, first + 1));
        Self { corner, size: Vector { x: scenario.width, y: scenario.height } - corner, x, y }
    }

    fn draw(&mut self) -> Vector {
        self.corner + Vector { x: self.x.unit() * self.size.x, y: self.y.unit() * self.size.y }
    }
}
