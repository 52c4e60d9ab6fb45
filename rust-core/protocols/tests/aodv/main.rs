//! AODV's behaviour, topic by topic. Bare section numbers in comments are those of RFC 3561.

mod addresses;
mod allocation;
mod broadcasts;
mod discovery;
mod errors;
mod forwarding;
mod hellos;
mod interfaces;
mod limits;
mod links;
mod malformed;
mod messages;
mod numbers;
mod one_way;
mod prolonged_routes;
mod reboot;
mod repair;
mod replies;
mod reports;
mod requests;
mod spec;
mod stage;
mod subnets;
mod weak_links;

#[path = "../common/mod.rs"]
mod common;
