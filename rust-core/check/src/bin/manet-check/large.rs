//! The cases that take too long for a test. Long delays leave room for few timers, so each protocol
//! has cases with the longest delay that it assumes, and cases with none and many timers.

use manet_check::Prelude::{Change, Restart, Send, Wait};
use manet_check::subjects::{AODV, AODV_DELAY, DSDV, DSDV_DELAY, ORP, ORP_DELAY};
use manet_check::{Case, Prelude, Start};
use manet_core::{millis, secs};

pub fn cases() -> Vec<Case> {
    [aodv(), dsdv(), orp()].concat()
}

fn aodv() -> Vec<Case> {
    const TO_2: &[Prelude] = &[Send(0, 2), Wait(secs(1))];
    const TO_3: &[Prelude] = &[Send(0, 3), Wait(secs(1))];
    /// The relay's wait after its restart is about to end.
    const WAKING: &[Prelude] = &[Send(0, 3), Wait(secs(1)), Restart(2), Wait(secs(10))];
    let from = |start| Case::new(AODV, start);
    vec![
        from(Start::LINE_3).delay(AODV_DELAY).to(2).packets(1).losses(2).timers(1),
        from(Start::LINE_3).without_feedback().to(2).packets(2).losses(1).changes(1).timers(2),
        from(Start::LINE_3.after(TO_2)).packets(1).losses(1).changes(1).restarts(1).timers(10),
        from(Start::LINE_4).to(3).packets(1).changes(2).timers(1),
        from(Start::LINE_4.after(TO_3)).to(3).packets(1).losses(1).changes(2).timers(3),
        from(Start::LINE_4.after(WAKING)).to(3).packets(1).losses(1).changes(1).timers(10),
        from(Start::LINE_4.after(TO_3))
            .delay(AODV_DELAY)
            .to(3)
            .packets(1)
            .losses(1)
            .changes(1)
            .timers(2),
        from(Start::SQUARE.after(TO_2)).to(2).packets(1).losses(1).changes(1).timers(3),
    ]
}

fn dsdv() -> Vec<Case> {
    /// The second full updates are about to go out.
    const WARM: &[Prelude] = &[Wait(secs(14))];
    /// The routes over a link that has gone are about to expire.
    const STALE: &[Prelude] = &[Wait(secs(14)), Change(1, 2), Wait(secs(30))];
    let from = |start| Case::new(DSDV, start);
    vec![
        from(Start::LINE_3).delay(DSDV_DELAY).losses(1).changes(1).timers(4),
        from(Start::TRIANGLE).without_feedback().losses(2).changes(1).timers(9),
        from(Start::LINE_3.after(WARM)).delay(DSDV_DELAY).to(2).packets(1).changes(2).timers(3),
        from(Start::LINE_3.after(STALE)).to(2).packets(1).losses(1).changes(1).timers(14),
        from(Start::LINE_4).losses(2).changes(2).timers(10),
        from(Start::LINE_4.after(WARM)).to(3).packets(1).losses(1).changes(1).restarts(1).timers(4),
        from(Start::SQUARE.after(WARM)).to(2).packets(1).losses(1).changes(2).timers(3),
    ]
}

fn orp() -> Vec<Case> {
    /// The zones have formed.
    const WARM: &[Prelude] = &[Wait(secs(7))];
    const TO_3: &[Prelude] = &[Wait(secs(7)), Send(0, 3), Wait(millis(500))];
    /// Several routes are in use, so their nodes answer each other's repairs.
    const ALL_TO_3: &[Prelude] =
        &[Wait(secs(7)), Send(0, 3), Send(1, 3), Send(2, 3), Wait(millis(100))];
    let from = |start| Case::new(ORP, start);
    vec![
        from(Start::LINE_3).without_feedback().losses(2).changes(2).timers(12),
        from(Start::TRIANGLE.after(WARM)).to(2).packets(1).losses(1).changes(1).timers(5),
        from(Start::TRIANGLE.after(WARM)).to(2).packets(1).changes(2).timers(5),
        from(Start::TRIANGLE.after(WARM)).to(2).packets(1).losses(1).changes(2).timers(1),
        from(Start::LINE_4).losses(1).changes(2).timers(14),
        from(Start::LINE_4.after(WARM)).delay(ORP_DELAY).to(3).packets(1).changes(1).timers(3),
        from(Start::LINE_4.after(TO_3)).to(3).packets(1).changes(2).restarts(1).timers(6),
        from(Start::SQUARE.after(WARM)).to(2).packets(1).changes(2).timers(2),
        from(Start::DIAMOND.after(ALL_TO_3)).to(3).packets(1).changes(3).timers(1),
        from(Start::DIAMOND.after(ALL_TO_3)).to(3).packets(2).losses(1).changes(1).timers(2),
        from(Start::SQUARE.after(ALL_TO_3)).to(3).packets(1).changes(2).timers(3),
        from(Start::SQUARE.after(ALL_TO_3)).to(3).packets(2).changes(1).timers(2),
    ]
}
