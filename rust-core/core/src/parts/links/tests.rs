use LinkStatus::*;

use super::*;
use crate::parts::stage::{IFACE, Stage, at};
use crate::{Addr, FailureCause, Packet, PacketId, millis, secs};

const A: Hop = Hop::new(IFACE, Addr::new(10, 1, 0, 2));
const B: Hop = Hop::new(IFACE, Addr::new(10, 1, 0, 3));

fn hello(from: Hop) -> Control<'static> {
    Control::new(from, 1, true, b"")
}

fn answer(from: Hop) -> Control<'static> {
    Control::new(from, 1, false, b"")
}

fn failure(hop: Hop, cause: FailureCause) -> Failure<'static> {
    Failure { hop, cause, frame: Frame::Control(b"") }
}

/// It has heard a hello from `A` at time 0.
fn monitor(rules: LinkRules) -> LinkMonitor {
    let mut links = LinkMonitor::new(rules);
    links.hear(at(0), &hello(A));
    links
}

/// How many frames may fail, 10 ms apart, before the link breaks.
fn retries(links: &mut LinkMonitor, hop: Hop, from: u64) -> usize {
    let failure = failure(hop, FailureCause::NoAnswer);
    (0..50).take_while(|n| links.fail(at(from + 10 * n), &failure) == Verdict::Retry).count()
}

#[test]
fn link_that_is_only_heard_is_trusted_only_with_feedback() {
    for (feedback, rules, expected) in [
        (true, LinkRules::default(), Usable),
        (false, LinkRules::default(), Unproved),
        (true, LinkRules::default().always_prove(), Unproved),
    ] {
        let (identity, mut links) = (Stage::new(feedback).identity, monitor(rules));
        assert_eq!([A, B].map(|hop| links.status(at(1), &identity, hop)), [expected, Silent]);
        links.hear(at(1), &answer(A));
        assert_eq!(links.status(at(2), &identity, A), Usable);
    }
}

#[test]
fn proof_is_renewed_at_half_its_lifetime_with_backoff_and_then_lapses() {
    let rules = LinkRules::default().proof_lifetime(secs(4)).check_waits(millis(100), millis(800));
    let (mut stage, mut links) = (Stage::new(false), monitor(rules));
    links.prove(at(0), A);
    let mut is_checked = |&ms: &u64| stage.at(ms, |cx| links.take_needed_check(cx, A));
    assert_eq!(Vec::from_iter((0..4300).filter(&mut is_checked)), [2000, 2200, 2600, 3400, 4200]);
    assert_eq!([3999, 4000].map(|ms| links.status(at(ms), &stage.identity, A)), [Usable, Unproved]);
    assert_eq!((links.checks(), links.get(A).unwrap().unanswered_checks()), (5, 5));
}

#[test]
fn broken_link_is_checked_and_restored_by_an_answer_but_not_by_a_hello() {
    let (mut stage, mut links) =
        (Stage::new(true), monitor(LinkRules::default().allowed_frame_loss(2)));
    assert!(!stage.at(1, |cx| links.take_needed_check(cx, A)));
    assert_eq!(links.fail(at(1), &failure(A, FailureCause::Congestion)), Verdict::Congestion);
    assert_eq!([A, A, B].map(|hop| retries(&mut links, hop, 100)), [2, 0, 0]);
    links.hear(at(5000), &hello(A));
    assert_eq!((links.status(at(5000), &stage.identity, A), links.breaks()), (Broken, 1));
    assert!(stage.at(5000, |cx| links.take_needed_check(cx, A)));
    links.hear(at(5001), &answer(A));
    assert!(stage.at(5001, |cx| links.is_usable(cx, A)));
}

#[test]
fn broken_link_gets_its_tries_again_once_it_is_used_again() {
    let mut links = monitor(LinkRules::default().allowed_frame_loss(2));
    assert_eq!(retries(&mut links, A, 100), 2);
    links.hear(at(5000), &hello(A));
    assert_eq!(retries(&mut links, A, 5000), 0);
    links.note_use(at(6000), A);
    assert_eq!(retries(&mut links, A, 6000), 2);
}

#[test]
fn failed_messages_are_collisions_while_the_neighbours_packets_come_fast() {
    for (gap, collision_time, expected) in [(20, 300, 30), (20, 0, 0), (250, 300, 0)] {
        let rules = LinkRules::default().collision_time(millis(collision_time));
        let (mut stage, mut links) = (Stage::new(true), monitor(rules));
        for ms in (0..=5000).step_by(gap) {
            stage.at(ms, |cx| links.hear_data(cx, Some(Arrival::new(IFACE, Some(A.neighbour)))));
        }
        let (mut hasty, failure) = (links.clone(), failure(A, FailureCause::NoAnswer));
        let datagram = Frame::Data(Packet::new(PacketId(1), B.neighbour, A.neighbour).into());
        assert_eq!(
            links.clone().fail(at(5000), &Failure { frame: datagram, ..failure }),
            Verdict::Broken
        );
        assert_eq!(retries(&mut links, A, 5000), expected, "{gap} {collision_time}");
        assert!((0..300).any(|_| hasty.fail(at(5000), &failure) == Verdict::Broken));
    }
}

#[test]
fn tcp_segment_that_collides_is_dropped_and_those_behind_it_are_sent_again() {
    use Verdict::*;
    let segment =
        Packet { protocol: Packet::TCP, ..Packet::new(PacketId(1), A.neighbour, B.neighbour) };
    let failure =
        Failure { frame: Frame::Data(segment.into()), ..failure(A, FailureCause::NoAnswer) };
    let mut links = monitor(LinkRules::default().collision_time(secs(1)));
    assert_eq!([10, 10, 50].map(|ms| links.fail(at(ms), &failure)), [Congestion, Retry, Retry]);
    links.hear(at(60), &hello(A));
    assert_eq!(links.clone().fail_with_header(at(70), &failure, |_| Some(17)), Broken);
    let verdicts = [70, 1059, 1060].map(|ms| links.fail(at(ms), &failure));
    assert_eq!(verdicts, [Congestion, Retry, Broken]);
}

#[test]
fn broadcast_is_copied_to_a_neighbour_whose_link_is_busy_both_ways() {
    let mut links = monitor(LinkRules::default().collision_time(secs(1)));
    links.hear(at(0), &hello(B));
    for ms in (0..1000).step_by(20) {
        [A, B].into_iter().for_each(|hop| links.note_packet(at(ms), hop));
        links.note_use(at(ms), A);
    }
    let hops = [1000, 2000].map(|ms| Vec::from_iter(links.broadcast_hops(at(ms), IFACE)));
    assert_eq!(hops, [vec![Hop::broadcast(IFACE), A], vec![Hop::broadcast(IFACE)]]);
}

#[test]
fn deadline_stays_ahead_while_silence_is_excused() {
    let rules = LinkRules::default().use_excuses_silence(true);
    let (mut stage, mut links) = (Stage::new(true), monitor(rules));
    links.expect_hellos(A, secs(1), secs(3));
    links.note_use(at(2000), A);
    assert_eq!(stage.at(3000, |cx| links.pop_silent(cx)), None);
    links.expect_hellos(A, secs(1), secs(3));
    assert_eq!(links.deadline(), Some(at(5000)));
}

#[test]
fn overdue_neighbour_gets_no_second_try() {
    for (ms, expected) in [(900, 2), (1000, 0)] {
        let mut links = monitor(LinkRules::default().allowed_frame_loss(2));
        links.expect_hellos(A, secs(1), secs(3));
        assert_eq!(retries(&mut links, A, ms), expected);
    }
}

#[test]
fn tries_follow_the_worse_of_the_signals_at_the_two_ends() {
    let rules = LinkRules::default().allowed_frame_loss(2).frame_loss_by_signal(9, 0);
    for (dbm, reported, expected) in [
        (Some(-50.0), None, 9),
        (Some(-50.0), Some(Quality::Poor), 0),
        (Some(f32::NAN), None, 2),
        (None, Some(Quality::Good), 2),
    ] {
        let mut links = monitor(rules.clone().signal(true, secs(2), 0.5));
        links.hear(at(0), &Control { signal_dbm: Some(-90.0), ..hello(B) });
        links.hear_frame(at(0), A, dbm);
        links.report_quality(A, reported);
        assert_eq!(retries(&mut links, A, 1), expected, "{dbm:?} {reported:?}");
    }
}

/// The time at which `A`, which is heard at 1 s and used at 2 s, falls silent.
fn end_of_silence(rules: LinkRules, feedback: bool) -> Instant {
    let (mut stage, mut links) = (Stage::new(feedback), monitor(rules));
    links.expect_hellos(A, secs(1), secs(3));
    stage.at(1000, |cx| links.hear_data(cx, Some(Arrival::new(IFACE, Some(A.neighbour)))));
    links.note_use(at(2000), A);
    loop {
        let due = links.deadline().unwrap();
        let ms = (due - Instant::ZERO).as_millis() as u64;
        if stage.at(ms, |cx| links.pop_silent(cx)) == Some(A) {
            assert_eq!((stage.at(ms, |cx| links.pop_silent(cx)), links.deadline()), (None, None));
            assert_eq!((links.status(due, &stage.identity, A), links.breaks()), (Silent, 1));
            links.hear(due, &hello(A));
            assert_eq!(links.deadline(), Some(due + secs(3)));
            return due;
        }
    }
}

#[test]
fn neighbour_falls_silent_after_its_last_frame_or_with_feedback_its_last_use() {
    let lenient = LinkRules::default().use_excuses_silence(true);
    assert_eq!(end_of_silence(LinkRules::default(), true), at(4000));
    assert_eq!(end_of_silence(lenient.clone(), false), at(4000));
    assert_eq!(end_of_silence(lenient, true), at(5000));
}

#[test]
fn full_table_keeps_a_neighbour_whose_hellos_still_come() {
    let mut links = monitor(LinkRules::default().max_neighbours(1));
    links.expect_hellos(A, secs(1), secs(3));
    assert_eq!(links.hear(at(2999), &hello(B)), None);
    assert!(links.get(B).is_none());
    assert_eq!(links.hear(at(3000), &hello(B)), Some(A));
    assert_eq!(links.hear(at(3001), &hello(A)), Some(B));
    links.forget_interface(IFACE);
    assert_eq!(links.usage().len, 0);
}
