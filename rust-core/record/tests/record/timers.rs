//! A timer that has moved since the recording is a difference only if an action moves with it.

use manet_core::params::ParamError;
use manet_core::{
    Actions, Addr, Arrival, Context, Control, Data, Descriptor, Identity, Info, Input, Instant,
    Malformed, Protocol, Route, Setup, Usage, millis, secs,
};
use manet_record::{Error, Folder, Replay, Start};

use crate::parrot::ParrotParams;

/// It wakes every `TICK` milliseconds, and acts once, at `RING`.
#[derive(Clone, Debug)]
struct Alarm<const TICK: u64, const RING: u64> {
    due: Instant,
}

impl<const TICK: u64, const RING: u64> Protocol for Alarm<TICK, RING> {
    const INFO: Info = Info::new("alarm", "Rings once").on_udp_port(9);
    type Params = ParrotParams;

    fn new(_: ParrotParams, _: &Setup) -> Result<Self, ParamError> {
        Ok(Self { due: Instant::ZERO + millis(TICK) })
    }

    fn describe(_: &[u8]) -> Result<String, Malformed> {
        Ok(String::new())
    }

    fn handle_control(&mut self, _: &mut Context, _: Control) -> Result<(), Malformed> {
        Ok(())
    }

    fn handle_data(&mut self, _: &mut Context, _: Data, _: Option<Arrival>) {}

    fn handle_timeout(&mut self, cx: &mut Context) {
        if self.due == Instant::ZERO + millis(RING) {
            cx.route_lost(Addr(1).into());
        }
        self.due += millis(TICK);
    }

    fn deadline(&self) -> Option<Instant> {
        Some(self.due)
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        Vec::new()
    }

    fn usage(&self) -> Vec<Usage> {
        Vec::new()
    }
}

/// Replays an alarm that woke every two seconds and rang at 12 s, and counts the moved deadlines.
fn replay_with<const TICK: u64, const RING: u64>() -> Result<u64, Error> {
    let (old, setup) = (Descriptor::of::<Alarm<2000, 12_000>>(), Setup::new(1));
    let place = tempfile::tempdir().unwrap();
    let folder = Folder::create(place.path()).unwrap();
    let mut router = folder.record(0, Start::new(&old, &[], setup), old.build(&[], setup).unwrap());
    router
        .handle(Instant::ZERO, Input::Join(Addr::new(239, 0, 0, 1)), &mut Actions::new())
        .unwrap();
    while let Some(due) = router.deadline().filter(|due| *due < Instant::ZERO + secs(20)) {
        router.handle(due, Input::Timeout, &mut Actions::new()).unwrap();
    }
    let mut replay = Replay::open(folder.file(0), &[Descriptor::of::<Alarm<TICK, RING>>()])?;
    replay.run().map(|_| replay.moved_deadlines())
}

#[test]
fn idle_timers_may_come_more_or_less_often_and_are_counted() {
    assert_eq!(replay_with::<2000, 12_000>().unwrap(), 0);
    assert_eq!(replay_with::<500, 12_000>().unwrap(), 10);
    assert_eq!(replay_with::<4000, 12_000>().unwrap(), 5);
}

#[test]
fn action_that_comes_sooner_is_a_difference() {
    let error = replay_with::<500, 11_500>().unwrap_err().to_string();
    assert!(error.contains("has a timer that acts before it, at 11.5"), "{error}");
}

#[test]
fn action_that_comes_later_is_a_difference() {
    let Err(Error::Differs(difference)) = replay_with::<500, 12_500>() else { panic!() };
    assert_eq!(difference.now, Instant::ZERO + secs(12));
}

#[test]
fn node_that_hardly_sleeps_is_a_difference_too() {
    assert!(matches!(replay_with::<1, 12_000>(), Err(Error::Differs(_))));
}
