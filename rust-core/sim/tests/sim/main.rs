//! Tests of the simulator itself, on small protocols written for the purpose.

mod air;
mod invariants;
mod nodes;
mod packets;
mod protocols;
mod radio;
mod solo;
mod suite;
mod topology;
mod trace;
