//! The trait that every routing protocol implements.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use crate::params::{ParamError, Params};
use crate::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Failure, FailureCause, Frame, Hop,
    Identity, IfaceId, Instant, Interface, Overheard, Receipt, Route, Setup, Table, Usage, Wants,
};

/// What a host must know about a protocol before it runs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The lower-case name that users type.
    pub name: &'static str,
    /// One line on what it is.
    pub summary: &'static str,
    /// The UDP port of its control messages, each of which travels one hop.
    pub udp_port: Option<u16>,
    /// The IP protocol number of packets that start with its routing header. A protocol without a
    /// port sends its control messages so too, and they arrive as data packets: it points
    /// them out with [`Action::Heard`](crate::Action::Heard) and [`Context::reject`].
    pub ip_protocol: Option<u8>,
    /// Whether it promises that active and standby routes together never form a loop.
    pub loop_free: bool,
}

impl Info {
    /// A protocol that sends nothing of its own and promises nothing.
    pub const fn new(name: &'static str, summary: &'static str) -> Self {
        Self { name, summary, udp_port: None, ip_protocol: None, loop_free: false }
    }

    /// Sets [`udp_port`](Self::udp_port).
    pub const fn on_udp_port(mut self, port: u16) -> Self {
        self.udp_port = Some(port);
        self
    }

    /// Sets [`ip_protocol`](Self::ip_protocol).
    pub const fn on_ip_protocol(mut self, number: u8) -> Self {
        self.ip_protocol = Some(number);
        self
    }

    /// Sets [`loop_free`](Self::loop_free).
    pub const fn never_looping(mut self) -> Self {
        self.loop_free = true;
        self
    }
}

/// What would become of a packet sent from this node now.
///
/// Some hosts ask for a route, and need a source address, before the packet is complete. After
/// `Via` or `Unreachable` they may present just its destination and count on the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Lookup {
    /// It would be forwarded at once, once and unchanged; usually to this hop.
    Via(Hop),
    /// It would be dropped at once.
    Unreachable,
    /// The protocol has to see the complete packet.
    Ask,
}

/// What is wrong with a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(pub &'static str);

/// Sends a neighbour a message that it must answer by unicast. Returns false if it need not be asked,
/// or may not know the question: then nothing follows from its silence.
pub type LinkCheck<P> = fn(&mut P, &mut Context, Hop) -> bool;

/// A routing protocol as a pure state machine.
///
/// [`Node`](crate::Node) drives it and guarantees three things: time never runs backwards,
/// [`handle_timeout`](Self::handle_timeout) has run if the deadline has passed, and the interface
/// on which a frame arrived is up.
pub trait Protocol: Clone + Debug + Send + 'static {
    /// Its name, its place in the IP stack and its promises.
    const INFO: Info;

    /// For a protocol that relies on [`Interface::feedback`]. Until the host has reported an unanswered
    /// frame on an interface, the node calls this for each next hop there that is used and silent.
    /// After three checks with no answer and no report, the interface counts as having no feedback,
    /// and [`handle_link_cost`](Self::handle_link_cost) is told that the link is gone.
    const LINK_CHECK: Option<LinkCheck<Self>> = None;

    /// Its parameters, declared with [`params!`](crate::params!).
    type Params: Params;

    /// Starts a node with no interfaces. Each parameter is within its range; an error says which
    /// of them contradict each other.
    fn new(params: Self::Params, setup: &Setup) -> Result<Self, ParamError>;

    /// A control message or a routing header as one line that starts with its kind.
    fn describe(message: &[u8]) -> Result<String, Malformed>;

    /// A control message arrived. One that is malformed must change nothing.
    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed>;

    /// A data packet needs an answer. It is from this node if there is no `arrival`. A packet for
    /// this node without a routing header must be delivered at once and unchanged.
    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>);

    /// The deadline has passed. Afterwards it must lie in the future.
    fn handle_timeout(&mut self, cx: &mut Context);

    /// A frame failed, perhaps on an interface that has gone down since. By default a data packet
    /// in it is dropped.
    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        if let Frame::Data(data) = failure.frame {
            let reason = match failure.cause {
                FailureCause::NoAnswer => DropReason::LinkBroken,
                FailureCause::Congestion => DropReason::Congestion,
            };
            cx.discard(data.packet.id, reason);
        }
    }

    /// A frame was overheard.
    fn handle_overheard(&mut self, _cx: &mut Context, _overheard: Overheard) {}

    /// A neighbour acknowledged a frame.
    fn handle_receipt(&mut self, _cx: &mut Context, _receipt: Receipt) {}

    /// A radio has found its channel busy for this share of the time, from 0 to 1.
    fn handle_channel_load(&mut self, _cx: &mut Context, _iface: IfaceId, _busy: f32) {}

    /// An interface came up, or changed in something other than its address.
    fn handle_interface_up(&mut self, _cx: &mut Context, _iface: Interface) {}

    /// An interface went down.
    fn handle_interface_down(&mut self, _cx: &mut Context, _iface: Interface) {}

    /// The node gained or lost one of its [further addresses](Identity::aliases).
    fn handle_address(&mut self, _cx: &mut Context, _address: Addr, _added: bool) {}

    /// The link to a neighbour has this cost, or with none is gone.
    fn handle_link_cost(&mut self, _cx: &mut Context, _hop: Hop, _cost: Option<u32>) {}

    /// The node joined or left a multicast group.
    fn handle_membership(&mut self, _cx: &mut Context, _group: Addr, _joined: bool) {}

    /// When [`handle_timeout`](Self::handle_timeout) is next due.
    fn deadline(&self) -> Option<Instant>;

    /// The optional inputs that it can use. The answer must not change.
    fn wants(&self) -> Wants {
        Wants::default()
    }

    /// A frame from this neighbour is about to come. To read now what that will need makes runs of
    /// thousands of nodes faster, and has no other effect: see [`Router::prefetch`](crate::Router::prefetch).
    fn prefetch(&self, _from: Hop) {}

    /// What would become of a packet from this node to `destination`, which is not its own.
    fn lookup(&self, _identity: &Identity, _destination: Addr) -> Lookup {
        Lookup::Ask
    }

    /// The same, for a protocol whose answer depends on the time.
    fn lookup_at(&self, _now: Instant, identity: &Identity, destination: Addr) -> Lookup {
        self.lookup(identity, destination)
    }

    /// Its routes, in a repeatable order.
    fn routes(&self, now: Instant, identity: &Identity) -> Vec<Route>;

    /// Its tables other than the routes, for people to read.
    fn tables(&self, _now: Instant, _identity: &Identity) -> Vec<Table> {
        Vec::new()
    }

    /// What it has counted, beside what [`Node`](crate::Node) counts for every protocol.
    fn counters(&self) -> Vec<Counter> {
        Vec::new()
    }

    /// The size and the bound of everything in it that can grow.
    fn usage(&self) -> Vec<Usage>;
}
