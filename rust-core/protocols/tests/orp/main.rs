//! ORP's behaviour with running nodes, topic by topic, as docs/orp.md specifies it.

mod addresses;
mod allocation;
mod breaks;
mod clauses;
mod errors;
mod examples;
mod failures;
mod forwarding;
mod hellos;
mod hosts;
mod joining;
mod load;
mod loops;
mod renewal;
mod repair;
mod replies;
mod requests;
mod review;
mod script;
mod search;
mod signal;
mod spec;
mod splices;
mod stage;
mod steps;
mod strangers;
mod tables;

#[path = "../common/mod.rs"]
mod common;
