//! What a host asks a plugin. Users keep plugins, so these types may only gain variants at their end.
//!
//! Each reply is a `Result` of the type named below, or of the message of a panic.

use manet_core::params::Spec;
use manet_core::{Action, Addr, Identity, Input, Instant, Setup};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub enum Request<'a> {
    /// [`About`].
    About,
    /// `Result<(), ParamError>`.
    Check(&'a str, &'a str),
    /// `String`.
    Describe(&'a [u8]),
    /// Starts the session's node: `Result<(Wants, Option<Instant>), ParamError>`, with its deadline.
    Build(#[serde(borrow)] Vec<(&'a str, &'a str)>, Setup),
    /// [`Handled`]. The host has made sure that the node takes the input.
    Handle(Instant, #[serde(borrow)] Input<'a>),
    /// `Lookup`.
    Lookup(Instant, Addr),
    /// `Vec<Route>`.
    Routes,
    /// `Vec<Table>`.
    Tables(Instant),
    /// `Vec<Counter>`.
    Counters,
    /// `Vec<(&str, usize, usize)>`: names, sizes and bounds.
    Usage,
}

#[derive(Serialize, Deserialize)]
pub struct About {
    pub name: String,
    pub summary: String,
    pub udp_port: Option<u16>,
    pub ip_protocol: Option<u8>,
    pub loop_free: bool,
    pub params: Vec<Spec>,
}

#[derive(Serialize, Deserialize)]
pub struct Handled<'a> {
    #[serde(borrow)]
    pub actions: Vec<Action<&'a [u8]>>,
    pub deadline: Option<Instant>,
    /// After an input that may have changed it.
    pub identity: Option<Identity>,
}
