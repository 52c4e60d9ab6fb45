//! What the link layer reports, for a stage whose node relays from UP through DOWN to TARGET.

use manet_core::{Addr, Failure, FailureCause, Frame, Input, PacketId};
use manet_sim::{OwnedAction, Solo};

use crate::stage::{DOWN, TARGET, UP, via};

/// The link layer says that a neighbour is gone.
pub fn lose(node: &mut Solo, neighbour: Addr) -> Vec<OwnedAction> {
    node.feed(Input::LinkCost(via(neighbour), None))
}

/// A packet for TARGET does not reach DOWN.
pub fn fail_packet(node: &mut Solo, cause: FailureCause) -> (PacketId, Vec<OwnedAction>) {
    let packet = node.packet(UP, TARGET);
    let failure = Failure { hop: via(DOWN), cause, frame: Frame::Data(packet.into()) };
    (packet.id, node.feed(Input::Failure(failure)))
}
