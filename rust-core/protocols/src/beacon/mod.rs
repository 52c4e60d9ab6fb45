//! Beacon routing: routes to designated destinations only, by seven rules.
//!
//! A destination sends a RouteIndication every few seconds (`destination`, rules 1 and 2). Every
//! other node takes its route from those that it hears, and passes them on (`table`, rules 3 to 5).
//! A node that loses its relayer (`links`) sends a RouteLost, as does each whose route went through
//! it (rules 6 and 7). Both messages are broadcast in a `batch`. Packets without a route wait in a
//! `buffer`. A node that sends to a destination also lays `return_routes` for the answers.
//!
//! As written, the rules leave stale routes and loops. `LiteralRules` keeps them so.

mod batch;
mod buffer;
mod destination;
mod links;
mod params;
mod return_routes;
mod table;
mod wire;

use manet_core::params::ParamError;
use manet_core::parts::{Broadcasts, Checksum, Verdict};
use manet_core::{
    Addr, Arrival, Context, Control, Counter, Data, DropReason, Failure, Frame, Hop, Identity,
    Info, Instant, Interface, LinkCheck, Lookup, Malformed, Packet, Protocol, Route, Setup, Table,
    Usage, earliest,
};

use batch::Batch;
use buffer::PacketBuffer;
use destination::Destination;
use links::Links;
pub use params::BeaconParams;
use return_routes::ReturnRoutes;
use table::{Entry, RouteTable};
use wire::{Indication, Loss, Message};

/// One beacon node.
#[derive(Clone, Debug)]
pub struct Beacon {
    params: BeaconParams,
    own: Destination,
    table: RouteTable,
    links: Links,
    batch: Batch,
    returns: ReturnRoutes,
    buffer: PacketBuffer,
    broadcasts: Broadcasts,
}

impl Protocol for Beacon {
    const INFO: Info = Info::new("beacon", "Routes to designated destinations, from their beacons")
        .on_udp_port(6546)
        .never_looping();

    const LINK_CHECK: Option<LinkCheck<Self>> = Some(|node, cx, hop| node.links.check(cx, hop));

    type Params = BeaconParams;

    fn new(params: BeaconParams, setup: &Setup) -> Result<Self, ParamError> {
        params.check()?;
        Ok(Self {
            own: Destination::new(&params),
            table: RouteTable::new(&params, setup),
            links: Links::new(&params),
            batch: Batch::default(),
            returns: ReturnRoutes::new(&params),
            buffer: PacketBuffer::new(&params),
            broadcasts: Broadcasts::new(params.enable_broadcast, params.max_jitter),
            params,
        })
    }

    fn describe(message: &[u8]) -> Result<String, Malformed> {
        Message::parse(message).map(|message| message.to_string())
    }

    fn handle_control(&mut self, cx: &mut Context, control: Control) -> Result<(), Malformed> {
        let (message, from) = (Message::parse(control.message)?, control.from);
        self.links.hear(cx.now, &control);
        match message {
            Message::RouteIndication(routes) => {
                for indication in &routes {
                    if self.receive_indication(cx, from, indication, true) {
                        self.batch.add_indication(cx, &self.params, indication.destination);
                    }
                }
            }
            Message::RouteLost(losses) => {
                losses.into_iter().for_each(|loss| self.receive_loss(cx, from, loss));
            }
            Message::Connect => self.answer_connect(cx, from),
            Message::Return(back) => {
                for indication in &back.routes {
                    self.receive_indication(cx, from, indication, false);
                }
                if self.returns.is_first_copy(cx.now, &back) {
                    return_routes::pass_on(cx, &self.own, &self.table, &back);
                }
            }
        }
        Ok(())
    }

    fn handle_data(&mut self, cx: &mut Context, data: Data, arrival: Option<Arrival>) {
        self.links.monitor.hear_data(cx, arrival);
        if !self.broadcasts.answer(cx, data.packet, arrival) {
            self.forward_or_hold(cx, data.packet);
        }
    }

    fn handle_failure(&mut self, cx: &mut Context, failure: Failure) {
        let Failure { hop, frame, .. } = failure;
        match self.links.monitor.fail(cx.now, &failure) {
            Verdict::Congestion => return cx.discard_frame(frame, DropReason::Congestion),
            Verdict::Retry => {}
            // The frame may have arrived all the same, so in a loop every further try could add a copy.
            Verdict::Broken if self.links.restore_if_named(cx.now, hop) => {
                return cx.discard_frame(frame, DropReason::LinkBroken);
            }
            Verdict::Broken => self.disconnect(cx, hop),
        }
        match frame {
            Frame::Data(data) if self.params.salvage => self.handle_data(cx, data, None),
            Frame::Data(data) => cx.discard(data.packet.id, DropReason::LinkBroken),
            Frame::Control(message) => {
                if let Ok(Message::Return(back)) = Message::parse(message) {
                    return_routes::pass_on(cx, &self.own, &self.table, &back);
                }
            }
        }
    }

    fn handle_interface_up(&mut self, cx: &mut Context, iface: Interface) {
        self.gain_address(cx, iface.address);
    }

    fn handle_interface_down(&mut self, cx: &mut Context, iface: Interface) {
        self.links.monitor.forget_interface(iface.id);
        self.lose_relayers(cx, |hop| hop.iface == iface.id);
        self.lose_address(cx, iface.address);
        if cx.identity.interfaces().is_empty() {
            self.buffer.handle_last_interface_down(cx);
            self.own.stop();
            self.batch.clear(Instant::ZERO);
        }
    }

    fn handle_address(&mut self, cx: &mut Context, address: Addr, added: bool) {
        if added { self.gain_address(cx, address) } else { self.lose_address(cx, address) }
    }

    fn handle_link_cost(&mut self, cx: &mut Context, hop: Hop, cost: Option<u32>) {
        if cost.is_some() { self.links.connect(cx, hop) } else { self.disconnect(cx, hop) }
    }

    fn handle_timeout(&mut self, cx: &mut Context) {
        self.expire_routes(cx);
        self.buffer.expire(cx);
        self.broadcasts.handle_timeout(cx);
        while let Some(destination) = self.returns.pop_due(cx.now) {
            self.returns.lay(cx, &mut self.own, &self.table, destination);
        }
        if self.own.take_beacon(cx.now) {
            self.batch.add_beacon(cx, &self.params);
        }
        self.batch.send_if_due(cx, &self.params, &self.own, &self.table, &self.links);
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.own.deadline(),
            self.table.deadline(),
            self.batch.deadline(),
            self.returns.deadline(),
            self.buffer.deadline(),
            self.broadcasts.deadline(),
        ])
    }

    fn lookup(&self, identity: &Identity, destination: Addr) -> Lookup {
        Broadcasts::lookup(identity, destination)
            .unwrap_or_else(|| self.table.relayer(destination).map_or(Lookup::Ask, Lookup::Via))
    }

    fn routes(&self, _: Instant, _: &Identity) -> Vec<Route> {
        self.table.report()
    }

    fn tables(&self, now: Instant, identity: &Identity) -> Vec<Table> {
        vec![self.table.administration(), self.links.monitor.table(now, identity)]
    }

    fn counters(&self) -> Vec<Counter> {
        let Self { own, batch, table, returns, links, .. } = self;
        let routing = [own.counter(), batch.counter(), table.counter(), returns.counter()];
        [&routing[..], &links.counters()].concat()
    }

    fn usage(&self) -> Vec<Usage> {
        let routes = self.params.max_routes;
        let tables = [self.table.usage(), self.links.monitor.usage()];
        let (returns, batch) = (self.returns.usage(routes), self.batch.usage(routes));
        [&tables[..], &returns, &batch, &self.buffer.usage(), &self.broadcasts.usage()].concat()
    }
}

impl Beacon {
    /// See `CHECKSUMMED`.
    pub(crate) fn checksum(&self, now: Instant, identity: &Identity) -> Checksum {
        let links = Checksum::of_tables([self.links.monitor.table(now, identity)]);
        Checksum::of([self.table.checksum(), links])
    }

    /// Takes the route if it is better, and returns whether to pass it on (rules 3 to 5).
    fn receive_indication(
        &mut self,
        cx: &mut Context,
        from: Hop,
        indication: &Indication,
        designated: bool,
    ) -> bool {
        let destination = indication.destination;
        if cx.identity.owns(destination) {
            self.own.catch_up(indication.counter);
        }
        let judged = self.table.judge(cx, &self.params, from, indication, designated);
        let Some((entry, pass_on)) = judged else { return false };
        let was_lost = self.table.relayer(destination).is_none();
        if !self.links.is_connected(cx, from) || !self.table.add(cx, destination, entry) {
            return false;
        }
        if was_lost {
            self.returns.lay(cx, &mut self.own, &self.table, destination);
            for packet in self.buffer.take(destination) {
                self.forward_or_hold(cx, packet);
            }
        }
        pass_on
    }

    /// A node that loses the connection to a relayer sends a RouteLost for its routes (rule 6).
    fn lose_relayers(&mut self, cx: &mut Context, lost: impl Fn(Hop) -> bool) {
        let routes = self.table.iter().filter(|(_, entry)| entry.relayer.is_some_and(&lost));
        for (destination, entry) in routes.collect::<Vec<_>>() {
            self.lose_route(cx, destination, entry);
            self.batch.add_loss(cx, &self.params, Loss::new(destination, entry.counter));
        }
    }

    /// A RouteLost from a route's relayer removes the route, and is passed on (rule 7). As mended, it
    /// spares a route that is newer than the loss. As written, it goes only to the other neighbours.
    fn receive_loss(&mut self, cx: &mut Context, from: Hop, loss: Loss) {
        let (Loss { destination, counter, except }, is_literal) = (loss, self.params.literal_rules);
        if cx.identity.owns(destination) && self.own.catch_up(counter) {
            self.indicate_soon(cx);
        }
        if let Some(entry) = self.table.get(destination)
            && entry.relayer == Some(from)
            && except.is_none_or(|except| !cx.identity.owns(except))
            && (is_literal || !entry.counter.is_newer_than(counter))
        {
            self.lose_route(cx, destination, entry);
            let except = is_literal.then_some(from.neighbour);
            let loss = Loss { destination, counter: entry.counter, except };
            self.batch.add_loss(cx, &self.params, loss);
        }
    }

    /// Expiry makes up for a RouteLost that is itself lost. The routes through an expiring one expire
    /// with it, so no neighbour is told. Under the literal rules a route lasts as long as the
    /// connection to its relayer.
    fn expire_routes(&mut self, cx: &mut Context) {
        while let Some((destination, entry)) = self.table.pop_due(cx.now) {
            match entry.relayer {
                None => self.forget(destination),
                Some(relayer) if self.params.literal_rules && entry.designated => {
                    let expires = self.links.connected_until(cx.now, relayer);
                    self.table.set(destination, Entry { expires, ..entry });
                    if expires <= cx.now {
                        self.disconnect(cx, relayer);
                    }
                }
                Some(_) => self.lose_route(cx, destination, entry),
            }
        }
    }

    /// Even with no route there is an answer, as that proves the link. The literal rules spread
    /// routes by beacons alone.
    fn answer_connect(&self, cx: &mut Context, hop: Hop) {
        let own = destination::addresses(cx.identity).filter(|_| self.params.destination);
        let others = self.table.iter().filter(|(_, entry)| entry.designated).map(|(to, _)| to);
        let known = own.chain(others).filter(|_| !self.params.literal_rules);
        let routes = self.own.indications(cx, &self.table, known);
        if routes.is_empty() {
            cx.send(hop, 1, &Message::RouteIndication(Vec::new()).emit());
        }
        batch::send(cx, hop, &routes, Message::RouteIndication);
    }

    fn forward_or_hold(&mut self, cx: &mut Context, packet: Packet) {
        let destination = packet.destination;
        if cx.identity.owns(packet.source) {
            self.table.mark_used(cx.now, destination);
            self.returns.lay(cx, &mut self.own, &self.table, destination);
        }
        match self.table.get(destination).map(|entry| entry.relayer) {
            Some(Some(relayer)) => {
                cx.forward(packet.id, relayer);
                self.links.monitor.note_use(cx.now, relayer);
            }
            lost if self.params.enable_buffering => self.buffer.hold(cx, packet, lost.is_some()),
            Some(None) => cx.discard(packet.id, DropReason::NoRoute),
            None => cx.discard(packet.id, DropReason::UnknownDestination),
        }
    }

    fn disconnect(&mut self, cx: &mut Context, hop: Hop) {
        self.links.disconnect(hop);
        self.lose_relayers(cx, |relayer| relayer == hop);
    }

    fn lose_route(&mut self, cx: &mut Context, destination: Addr, entry: Entry) {
        self.table.lose(cx, destination, entry);
        self.returns.cancel(destination);
    }

    fn forget(&mut self, destination: Addr) {
        self.table.remove(destination);
        self.returns.cancel(destination);
        self.batch.forget(destination);
    }

    /// Sends the node's next indications of itself without waiting for their interval.
    fn indicate_soon(&mut self, cx: &mut Context) {
        self.own.bring_beacon_forward(cx);
        self.returns.renew_now(cx.now, &self.table);
    }

    fn gain_address(&mut self, cx: &mut Context, address: Addr) {
        if let Some(entry) = self.table.get(address) {
            self.own.catch_up(entry.counter);
            self.forget(address);
            if entry.relayer.is_some() {
                cx.route_lost(address.into());
            }
        }
        self.lose_relayers(cx, |hop| hop.neighbour == address);
        self.buffer.take(address).for_each(|packet| cx.deliver(packet.id));
        self.indicate_soon(cx);
    }

    /// The node was the end of every route to the address, so it has lost one of 0 hops.
    fn lose_address(&mut self, cx: &mut Context, address: Addr) {
        let loss = self.own.loss(address);
        if !cx.identity.owns(address) && self.table.disown(cx.now, &self.params, loss) {
            self.batch.add_loss(cx, &self.params, loss);
        }
    }
}
