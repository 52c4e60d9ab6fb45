//! Sends each packet straight to its destination, and shows its inputs as a table.

use manet_core::params::ParamError;
use manet_core::{
    Addr, Arrival, Context, Control, Data, Descriptor, DropReason, Failure, Frame, Hop, Identity,
    IfaceId, Info, Instant, Interface, Malformed, Overheard, Protocol, Receipt, Route, Setup,
    Table, Usage, Wants,
};
use manet_sim::{Builder, Network, owner};

manet_core::params! {
    pub struct Params {
        /// Whether it wants overhearing and signal strengths.
        curious: bool = true;
        /// Whether it sends a failed packet again.
        retry: bool = false;
    }
}

#[derive(Clone, Debug)]
pub struct Spy {
    params: Params,
    inputs: Vec<String>,
}

pub fn spies(nodes: usize) -> Builder {
    Network::builder(Descriptor::of::<Spy>(), nodes).log(true)
}

/// The rest of each of the node's notes that starts with `kind`.
pub fn inputs(net: &Network, node: usize, kind: &str) -> Vec<String> {
    let rows = net.router(node).tables(net.now()).remove(1).rows;
    rows.iter().filter_map(|row| Some(row[0].strip_prefix(kind)?.trim().into())).collect()
}

impl Protocol for Spy {
    const INFO: Info = Info::new("spy", "takes notes").on_udp_port(7);
    type Params = Params;

    fn new(params: Params, setup: &Setup) -> Result<Self, ParamError> {
        let start = format!("start {} restarted={}", setup.now, setup.restarted);
        Ok(Self { params, inputs: vec![start, format!("seed {}", setup.seed)] })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Ok(String::from_utf8_lossy(message).into())
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let Control { from, ttl, broadcast, message, .. } = control;
        let text = Self::describe(message)?;
        self.inputs.push(format!("control {text} {from:?} ttl={ttl} broadcast={broadcast}"));
        match message {
            b"PING" => cx.send(from, 3, b"PONG"),
            b"SHOUT" => cx.send(Hop::broadcast(from.iface), 2, b"HEY"),
            _ => {}
        }
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, Data { packet, .. }: Data, from: Option<Arrival>) {
        if let Some(from) = from {
            self.inputs.push(format!("data {:?}", from.neighbour));
            self.inputs.push(format!("ident {}", packet.ident));
            self.inputs.push(format!("ttl {}", packet.ttl));
            self.inputs.extend(from.signal_dbm.map(|dbm| format!("signal {dbm:.0}")));
            return cx.deliver(packet.id);
        }
        self.inputs.push(format!("handle {}", packet.id.0));
        let channel = owner(packet.destination).map_or(0, |(_, channel)| channel);
        cx.forward(packet.id, Hop::new(IfaceId(channel.into()), packet.destination));
    }

    fn handle_failure(&mut self, cx: &mut Context, Failure { hop, cause, frame }: Failure) {
        let Frame::Data(Data { packet, .. }) = frame else {
            return self.inputs.push(format!("failure of control {hop:?}"));
        };
        self.inputs.push(format!("failure {hop:?} {cause:?} at {}", cx.now));
        self.inputs.push(format!("handle {}", packet.id.0));
        if self.params.retry {
            cx.forward(packet.id, hop);
        } else {
            cx.discard(packet.id, DropReason::LinkBroken);
        }
    }

    fn handle_overheard(&mut self, _: &mut Context, Overheard { from, to, .. }: Overheard) {
        self.inputs.push(format!("overheard {:?} to {to:?}", from.neighbour));
    }

    fn handle_receipt(&mut self, _: &mut Context, Receipt { hop, length, tries, .. }: Receipt) {
        self.inputs.push(format!("receipt {} {length} {tries}", hop.neighbour));
    }

    fn handle_channel_load(&mut self, _: &mut Context, _: IfaceId, busy: f32) {
        self.inputs.push(format!("load {busy:.2}"));
    }

    fn handle_interface_up(&mut self, _: &mut Context, iface: Interface) {
        self.inputs.push(format!("iface {} feedback={}", iface.address, iface.feedback));
    }

    fn handle_interface_down(&mut self, _: &mut Context, iface: Interface) {
        self.inputs.push(format!("iface {} down", iface.address));
    }

    fn handle_link_cost(&mut self, _: &mut Context, hop: Hop, cost: Option<u32>) {
        self.inputs.push(format!("cost {hop:?} {cost:?}"));
    }

    fn handle_membership(&mut self, _: &mut Context, group: Addr, joined: bool) {
        self.inputs.push(format!("member {group} {joined}"));
    }

    fn handle_timeout(&mut self, _: &mut Context) {}

    fn deadline(&self) -> Option<Instant> {
        None
    }

    fn wants(&self) -> Wants {
        let names = ["overhearing", "signal", "acknowledged", "channel_load"];
        Wants::from_names(if self.params.curious { &names } else { &[] })
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        Vec::new()
    }

    fn tables(&self, _: Instant, _: &Identity) -> Vec<Table> {
        vec![Table::new("Inputs", ["Input"], self.inputs.iter().map(|input| [input.clone()]))]
    }

    fn usage(&self) -> Vec<Usage> {
        Vec::new()
    }
}
