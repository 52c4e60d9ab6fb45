//! Why packets are lost.

/// What a cause of loss says of a packet, in the order in which they are shown.
#[rustfmt::skip]
pub const CAUSES: &[(&str, &str)] = &[
    ("no-path", "had no path when it was sent, whatever then became of it"),
    ("no-route", "had no route, and the node did not look for one, or had given up"),
    ("search-failed", "waited for a search or a repair that found nothing"),
    ("link-broken", "was in a frame that the neighbour did not acknowledge, and was not sent again"),
    ("congestion", "overflowed or expired in a queue below IP or while it was paced, came back to a loaded node, or was a TCP segment that collided at every try"),
    ("arp", "was dropped by ARP"),
    ("buffer-full", "was pushed out of the protocol's buffer"),
    ("buffer-timeout", "waited too long in that buffer"),
    ("ttl-expired", "ran out of TTL"),
    ("unknown-destination", "was for a node that had not made itself known as a destination"),
    ("interface-down", "was at a node whose interface went down"),
    ("malformed", "had a senseless routing header"),
    ("broadcast-missed", "travelled in broadcasts, of which none reached this receiver"),
    ("in-transit", "was still in a buffer, in a queue or on the air when the run ended"),
    ("unreported", "was dropped or kept without a trace, as ns-3's own protocols may do"),
];
