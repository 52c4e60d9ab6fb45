//! A case as a model for stateright, and the two properties.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use manet_core::{Route, RouteState};
use stateright::{Checker, HasDiscoveries, Model, Property};

use crate::store::Store;
use crate::world::{Event, World};
use crate::{Case, Report, Verdict, story};

const NO_LOOP: &str = "the routes form no loop";
const NEW_ROUTE: &str = "a route of several hops forms";

/// Visits every state of a case, breadth first, or stops at the first with a loop.
///
/// # Panics
///
/// If the case has more than four nodes or a setting that its protocol refuses.
pub fn check(case: Case) -> Report {
    let mut store = Store::new(case);
    let start = World::start(&mut store);
    let (looped, routed) = Default::default();
    let model = Exploration { store: Mutex::new(store), start, looped, routed };
    let checker = model.checker().finish_when(HasDiscoveries::AnyFailures).spawn_bfs().join();
    let verdict = match (checker.discovery(NO_LOOP), checker.discovery(NEW_ROUTE)) {
        (Some(path), _) => Verdict::Loop(story::tell(&checker.model().store(), &path.into_vec())),
        (None, Some(_)) => Verdict::NoLoop,
        (None, None) => Verdict::NoRoute,
    };
    let (states, depth) = (checker.unique_state_count(), checker.max_depth() - 1);
    Report { case, verdict, states, depth }
}

struct Exploration {
    store: Mutex<Store>,
    start: World,
    looped: AtomicBool,
    routed: AtomicBool,
}

impl Exploration {
    fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().expect("no node has panicked")
    }

    fn is_first_loop(&self, world: &World) -> bool {
        is_first(&self.looped, || self.store().has_loop(world.hosts()))
    }

    /// A route that the start had already, with the same number, proves nothing about the events.
    fn is_first_new_route(&self, world: &World) -> bool {
        let is_long = |route: &Route| {
            route.state == RouteState::Active && !route.destination.contains(route.hop.neighbour)
        };
        is_first(&self.routed, || {
            let store = self.store();
            world.hosts().iter().zip(self.start.hosts()).any(|(now, then)| {
                let is_new = |route| !store.routes(*then).contains(route);
                now != then && store.routes(*now).iter().any(|r| is_long(r) && is_new(r))
            })
        })
    }
}

/// True the first time that `holds` is. Stateright keeps the last discovery that it makes before it
/// stops, but the first has the shortest path.
fn is_first(seen: &AtomicBool, holds: impl FnOnce() -> bool) -> bool {
    !seen.load(Relaxed) && holds() && !seen.swap(true, Relaxed)
}

impl Model for Exploration {
    type State = World;
    type Action = Event;

    fn init_states(&self) -> Vec<World> {
        vec![self.start.clone()]
    }

    fn actions(&self, world: &World, events: &mut Vec<Event>) {
        world.events(&self.store(), events);
    }

    fn next_state(&self, world: &World, event: Event) -> Option<World> {
        Some(world.after(&mut self.store(), event))
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always(NO_LOOP, |model: &Self, world| !model.is_first_loop(world)),
            Property::sometimes(NEW_ROUTE, Self::is_first_new_route),
        ]
    }
}
