//! What the links to the neighbours cost, and what else the link layer's receipts say of them.

use manet_core::parts::{Conditions, Link, Quality};
use manet_core::{Duration, Hop, Identity, Instant, Receipt, millis, secs};

use super::{Cost, Grade, Neighbour, Route, Zone};

/// How long a link counts as poor after it broke, if there is no signal to judge it by.
const DISTRUST: Duration = secs(5);
/// A packet that takes so long costs half as much airtime as all the probes of its link.
const WORTH_PROBING: Duration = millis(6);
/// If the rate has not changed after the probes of so many links, it is fixed.
const PROBED_IN_VAIN: u8 = 3;

pub fn quality(grade: Grade) -> Quality {
    match grade {
        _ if grade >= Grade::POOR => Quality::Poor,
        _ if grade >= Grade::FAIR => Quality::Fair,
        _ => Quality::Good,
    }
}

impl Zone {
    /// By what both ends of the link measure.
    pub fn grade(&self, now: Instant, hop: Hop) -> Grade {
        let Some(link) = self.links.get(hop) else { return Grade::GOOD };
        let own = self.measured(now, hop, link);
        let theirs = link.notes.reported.unwrap_or(own);
        if link.signal_dbm().is_some() { own.tempered_by(theirs) } else { own.max(theirs) }
    }

    /// The median over the usable links, but no better than fair.
    pub fn usual_grade(&self, now: Instant) -> Grade {
        let mut grades = Vec::from_iter(self.usable(now).map(|(hop, _)| self.grade(now, hop)));
        grades.sort_unstable();
        grades.get(grades.len() / 2).map_or(Grade::FAIR, |median| Grade::FAIR.max(*median))
    }

    /// What a route costs, as far as the zone shows its links.
    pub fn route_cost(&self, now: Instant, route: &Route) -> Cost {
        let listed = |node| self.get(route.hop)?.listing(node)?.grade();
        let second = route.path.get(1).map(|node| listed(*node).unwrap_or(Grade::FAIR));
        let further = route.path.len().saturating_sub(2) as Cost * Grade::FAIR.cost();
        self.grade(now, route.hop).cost() + second.map_or(0, Grade::cost) + further
    }

    /// Whether a link is poor because it is about to end, and not only dear.
    pub fn is_failing(&self, now: Instant, hop: Hop) -> bool {
        let horizon = self.params.signal_horizon;
        self.grade(now, hop) >= Grade::POOR
            && self
                .links
                .outlook(now, hop)
                .is_none_or(|link| link.margin_after(horizon) < link.noise)
    }

    /// Those of the interface whose frames take longest.
    pub fn conditions(&self, identity: &Identity) -> Conditions {
        let each = identity.interfaces().iter().map(|iface| self.links.conditions(iface.id));
        each.max_by_key(|conditions| conditions.delay).unwrap_or_default()
    }

    /// Whether to probe the link that has given this receipt. Rate control learns by the frame, and small
    /// ones teach it for a fraction of the airtime. A link is probed once.
    pub fn take_probing(&mut self, receipt: &Receipt) -> bool {
        let may_learn = self.probed < PROBED_IN_VAIN
            || self.links.conditions(receipt.hop.iface).has_rate_control();
        let is_wanted = may_learn && !receipt.is_control && receipt.airtime() > WORTH_PROBING;
        let neighbour = self.links.notes_mut(receipt.hop).filter(|_| is_wanted);
        let is_first = neighbour.is_some_and(|n| !std::mem::replace(&mut n.is_probed, true));
        self.probed = self.probed.saturating_add(is_first.into());
        is_first
    }

    /// By what this end measures. Without a signal a link is good, unless it has just broken or
    /// missed a Hello.
    pub(super) fn measured(&self, now: Instant, hop: Hop, link: &Link<Neighbour>) -> Grade {
        let has_missed_hello = link.silence(now) > link.notes.interval(&self.params);
        let Some(outlook) = self.links.outlook(now, hop) else {
            let has_broken = link.notes.broke.is_some_and(|broke| now - broke < DISTRUST);
            let is_doubtful = has_broken || has_missed_hello;
            return if is_doubtful && self.params.improve_routes {
                Grade::POOR
            } else {
                Grade::GOOD
            };
        };
        let conditions = self.links.conditions(hop.iface);
        let mut grade = Grade::of(outlook, conditions, &self.params);
        if conditions.starts_slowly() && !link.is_fast() {
            grade = grade.untrained();
        }
        if has_missed_hello { grade.max(Grade::POOR) } else { grade }
    }
}
