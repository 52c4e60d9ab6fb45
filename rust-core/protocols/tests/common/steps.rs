//! What a host does with the node of a one-node story.

use super::*;

pub const fn via(neighbour: Addr) -> Hop {
    Solo::hop(neighbour)
}

/// A node with link-layer feedback. It has no jitter, so that its broadcasts come at once.
pub fn node(settings: Settings) -> Solo {
    start(settings, Setup::new(1))
}

pub fn start(settings: Settings, setup: Setup) -> Solo {
    let settings = [&[("MaxJitter", "0s")], settings].concat();
    let mut node = Solo::bare(PROTOCOL, &settings, setup).unwrap();
    node.interface_up(0, true);
    node
}

pub fn wait(node: &mut Solo, span: Duration) -> Vec<OwnedAction> {
    node.advance(span).into_iter().map(|(_, action)| action).collect()
}

/// A broadcast whose signal has this strength.
pub fn broadcast_at(node: &mut Solo, from: Addr, dbm: f32, message: &[u8]) -> Vec<OwnedAction> {
    let mut control = Control::new(via(from), 1, true, message);
    control.signal_dbm = Some(dbm);
    node.feed(Input::Control(control))
}

/// The link layer says that a neighbour is gone.
pub fn lose(node: &mut Solo, neighbour: Addr) -> Vec<OwnedAction> {
    node.feed(Input::LinkCost(via(neighbour), None))
}

/// The link layer gives a frame back.
pub fn fail_frame(
    node: &mut Solo,
    to: Addr,
    cause: FailureCause,
    frame: Frame,
) -> Vec<OwnedAction> {
    node.feed(Input::Failure(Failure { hop: via(to), cause, frame }))
}

/// The same for a new packet between two ends.
pub fn fail_data(
    node: &mut Solo,
    to: Addr,
    cause: FailureCause,
    (source, destination): (Addr, Addr),
) -> (PacketId, Vec<OwnedAction>) {
    let packet = node.packet(source, destination);
    (packet.id, fail_frame(node, to, cause, Frame::Data(packet.into())))
}

/// The node overhears two neighbours for six seconds on a channel that fades. The first is well within
/// range, and the second at its edge.
pub fn fade(node: &mut Solo, strong: Addr, weak: Addr, mut meanwhile: impl FnMut(&mut Solo)) {
    for fade in [3.0, -3.0].repeat(12) {
        meanwhile(node);
        for (neighbour, level) in [(strong, -60.0), (weak, -88.0)] {
            let mut from = Arrival::new(Solo::IFACE, Some(neighbour));
            from.signal_dbm = Some(level + fade);
            node.feed(Input::Overheard(Overheard { from, to: None, frame: Frame::Control(&[]) }));
        }
        node.advance(millis(250));
    }
}

/// A neighbour acknowledges a packet of a flow.
pub fn receipt(
    node: &mut Solo,
    neighbour: Addr,
    (source, destination): (Addr, Addr),
    (length, mbps): (u16, f32),
    (tries, delay): (u16, Duration),
) -> Vec<OwnedAction> {
    node.feed(Input::Extension(manet_core::Extension::Acknowledged {
        iface: Solo::IFACE,
        neighbour,
        source,
        destination,
        ident: 0,
        length,
        is_control: false,
        tries,
        mbps,
        delay,
        queued: 0,
        signal_dbm: None,
    }))
}
