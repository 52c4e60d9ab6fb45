//! OLSR's behaviour, topic by topic. Bare section numbers in comments are those of RFC 3626.

mod detours;
mod effort;
mod flooding;
mod gateways;
mod graphs;
mod hysteresis;
mod interfaces;
mod links;
mod mprs;
mod notification;
mod parameters;
mod spec;
mod stage;
mod topology;

#[path = "../common/mod.rs"]
mod common;
