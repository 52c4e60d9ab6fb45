//! Choosing the few neighbours that have to repeat a flood for it to reach the whole zone.

use manet_core::{Addr, Context, Hop};

use super::cost::Grade;
use super::zone::Zone;

/// A greedy cover of the nodes two hops away, by cheap links where there are any. `from` has
/// broadcast the request already, and has seen to its own neighbours; `path` has had it too.
pub fn choose(zone: &Zone, cx: &mut Context, from: Option<Hop>, path: &[Addr]) -> Vec<Addr> {
    let identity = cx.identity;
    zone.prefetch_hellos();
    let mut covered = Vec::with_capacity(path.len() + 64);
    covered.extend(path.iter().map(|node| node.0));
    let sender = from.and_then(|hop| Some((hop, zone.get(hop)?)));
    // A sender with several interfaces lists the neighbours of all, and broadcasts on all.
    covered.extend(
        sender.iter().flat_map(|(_, neighbour)| neighbour.reaches()).map(|(node, _)| node.0),
    );
    let candidates: Vec<_> = (zone.usable(cx.now))
        .filter(|(hop, _)| !path.contains(&hop.neighbour))
        .map(|(hop, neighbour)| (hop.neighbour, zone.grade(cx.now, hop), neighbour))
        .collect();
    covered.extend(candidates.iter().map(|(address, ..)| address.0));

    let mut may_be_covered = [false; 1024];
    covered.iter().for_each(|node| may_be_covered[*node as usize % 1024] = true);
    let is_covered =
        |node: Addr| may_be_covered[node.0 as usize % 1024] && covered.contains(&node.0);

    // Each node that is left, by the candidate that reaches it and the worse of the two links.
    let mut offers: Vec<(usize, Addr, Grade)> = Vec::with_capacity(128);
    for (index, (_, first, neighbour)) in candidates.iter().enumerate() {
        let left =
            neighbour.reaches().filter(|(node, _)| !is_covered(*node) && !identity.owns(*node));
        offers.extend(left.map(|(node, second)| (index, node, second.max(*first))));
    }

    // Ties fall differently each time, so that a retry does not depend on the same relays.
    let salt = cx.rng.bits() as u32;
    let mut relays = Vec::new();
    for worst in [Grade::WEAK, Grade::POOR, Grade::WORST] {
        let gain = |offers: &[(usize, Addr, Grade)]| {
            offers.iter().filter(|offer| offer.2 <= worst).count()
        };
        while let Some(best) = (offers.chunk_by(|a, b| a.0 == b.0))
            .filter(|offers| gain(offers) > 0)
            .max_by_key(|offers| (gain(offers), candidates[offers[0].0].0.0 ^ salt))
        {
            let (relay, ..) = candidates[best[0].0];
            let new =
                Vec::from_iter(best.iter().filter(|offer| offer.2 <= worst).map(|offer| offer.1));
            offers.retain(|(_, node, _)| !new.contains(node));
            if !relays.contains(&relay) {
                relays.push(relay);
            }
        }
    }
    relays
}
