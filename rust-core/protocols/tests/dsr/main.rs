//! DSR's behaviour, topic by topic. Bare section numbers in comments are those of RFC 4728.

mod acks;
mod cache;
mod detours;
mod discovery;
mod errors;
mod forwarding;
mod interfaces;
mod one_way;
mod replies;
mod requests;
mod spec;
mod stage;

#[path = "../common/mod.rs"]
mod common;
