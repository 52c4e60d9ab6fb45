//! A node joins: the silence after a restart, New Node, and the network table that it asks for.

use manet_core::{Addr, Context, Hop, Instant, Setup};

use super::OrpParams;
use super::hello::Hellos;
use super::sender::Flood;
use super::shared::Shared;
use super::topology::Topology;
use super::wire::{Message, NewNode};

/// The Hello intervals that a new node waits for its neighbours' tables to fill.
const SETTLING_HELLOS: u32 = 3;
const MOST_NODES_PER_REPLY: usize = 255;

#[derive(Clone, Debug)]
pub struct Joining {
    silent_until: Option<Instant>,
    /// The node asks for a network table once this has passed and it has a neighbour.
    table_wanted: Option<Instant>,
}

impl Joining {
    pub fn new(params: &OrpParams, setup: &Setup) -> Self {
        let silent_until = setup.restarted.then(|| setup.now + params.restart_wait());
        Self { silent_until, table_wanted: None }
    }

    /// For a while after a restart the node hears no message and sends none. It neither relays nor
    /// broadcasts data, as even data would keep its old offers alive.
    pub fn is_silent(&self) -> bool {
        self.silent_until.is_some()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.silent_until
    }

    pub fn end_silence_if_due(&mut self, now: Instant) {
        self.silent_until.take_if(|until| *until <= now);
    }

    /// Joins the network: at the start, on a new interface, or after losing all neighbours. Returns
    /// when the node may first send.
    pub fn join(&mut self, cx: &mut Context, params: &OrpParams, hellos: &mut Hellos) -> Instant {
        let (start, interval) = (self.silent_until.unwrap_or(cx.now), params.hello_interval);
        hellos.join(start + cx.rng.jitter(interval / 4));
        self.table_wanted =
            params.request_network_table.then(|| start + interval * SETTLING_HELLOS);
        start
    }

    pub fn request_table_if_due(&mut self, cx: &mut Context, shared: &mut Shared) {
        if self.table_wanted.is_some_and(|due| due <= cx.now)
            && let Some(hop) = shared.zone.closest(cx.now)
        {
            self.table_wanted = None;
            shared.sender.send(cx, hop, &Message::NtRequest);
        }
    }
}

/// Tells the network of a neighbour that has sent a joining Hello.
pub fn announce(cx: &mut Context, Shared { params, sender, .. }: &mut Shared, joiner: Addr) {
    let radius = params.new_node_radius;
    if radius > 0 && sender.note_flood(cx.now, Flood::NewNode(joiner)) {
        let new_node = NewNode { radius, path: vec![joiner] };
        sender.broadcast(cx, &Message::NewNode(new_node), params.max_jitter);
    }
}

pub fn receive_new_node(cx: &mut Context, shared: &mut Shared, from: Hop, mut new_node: NewNode) {
    let Shared { params, topology, sender, .. } = shared;
    let joiner = new_node.path[0];
    new_node.path.push(from.neighbour);
    let is_sound = new_node.path.iter().all(|node| cx.is_peer(*node));
    if !is_sound || !sender.note_flood(cx.now, Flood::NewNode(joiner)) {
        return;
    }
    topology.learn_path(cx, &new_node.path);
    if let (2, Some(iface)) = (new_node.path.len(), cx.identity.interface(from.iface)) {
        let welcome = Message::RelayedWelcome { joiner, welcomer: iface.address };
        sender.send_jittered(cx, from, &welcome, params.max_jitter);
    }
    if new_node.radius > 1 {
        new_node.radius -= 1;
        sender.broadcast(cx, &Message::NewNode(new_node), params.max_jitter);
    }
}

pub fn receive_relayed_welcome(
    cx: &mut Context,
    Shared { zone, topology, sender, .. }: &mut Shared,
    from: Hop,
    joiner: Addr,
    welcomer: Addr,
) {
    if cx.identity.owns(joiner) {
        topology.learn_path(cx, &[from.neighbour, welcomer]);
    } else if let Some(hop) = zone.last_heard(joiner).filter(|_| welcomer == from.neighbour) {
        sender.send(cx, hop, &Message::RelayedWelcome { joiner, welcomer });
    }
}

pub fn send_table(cx: &mut Context, shared: &mut Shared, to: Hop) {
    let Shared { zone, topology, routes, sender, .. } = shared;
    topology.catch_up();
    let nodes = topology.network_table(zone.nodes(cx.now, cx.identity), routes);
    for part in Vec::from_iter(nodes).chunks(MOST_NODES_PER_REPLY) {
        sender.send(cx, to, &Message::NtReply(part.into()));
    }
}

pub fn receive_table(cx: &Context, topology: &mut Topology, nodes: &[Addr]) {
    for &node in nodes.iter().filter(|node| cx.is_peer(**node)) {
        topology.note_node(cx.now, node);
    }
}
