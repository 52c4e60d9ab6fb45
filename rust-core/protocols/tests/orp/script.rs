//! One node whose neighbours' messages are written here, as docs/orp-wire.md lays them out.
//! Nodes go by their numbers, also in the text of what the node sends.

pub use crate::stage::*;

pub const ME: usize = 0;
/// The neighbour that requests and packets come from.
pub const UP: usize = 5;
pub const FAR: usize = 9;

/// The states of a link in a Hello. `OFFER` adds a route with sequence number 0, and twice it with 1.
pub const GOOD: usize = 2;
pub const FAIR: usize = 3;
pub const POOR: usize = 4;
pub const OFFER: usize = 8;

/// The flags of a request.
pub const DIRECTED: u8 = 0;
pub const PRUNED: u8 = 1;
pub const EVERYONE: u8 = 2;
pub const STANDING: u8 = 3;
pub const FURTHER: u8 = 4;
pub const RANKED: u8 = 8;

/// A node that has joined and sends without jitter. It has a link to [`UP`].
pub fn node(settings: Settings) -> Solo {
    let mut node = start(settings, Setup::new(1));
    link(&mut node, UP, &[]);
    node.advance(secs(10));
    node
}

/// A node that routes to [`FAR`] by nodes 1, 7 and 8, and has advertised 7/64 to [`UP`].
pub fn relay(settings: Settings) -> Solo {
    let mut node = node(settings);
    link(&mut node, 1, &[7]);
    hear(&mut node, 1, &reply(7, &[7, 8], &[UP]));
    node
}

pub fn hear(node: &mut Solo, sender: usize, message: &[u8]) -> Vec<OwnedAction> {
    node.unicast(address(sender), 1, message)
}

pub fn hear_at(node: &mut Solo, sender: usize, message: &[u8], dbm: f32) {
    broadcast_at(node, address(sender), dbm, message);
}

/// `sender` says that it has good links to this node and to `others`, and offers routes to them.
/// It promises its next Hello so late that it never falls overdue.
pub fn link(node: &mut Solo, sender: usize, others: &[usize]) -> Vec<OwnedAction> {
    let links = Vec::from_iter([ME].iter().chain(others).map(|&other| (other, GOOD + OFFER)));
    hear(node, sender, &hello(LATE, &links))
}

pub const LATE: Duration = secs(600);
pub const USUAL: Duration = millis(1500);

pub fn hello(interval: Duration, links: &[(usize, usize)]) -> Vec<u8> {
    let items = Vec::from_iter(links.iter().flat_map(|&(node, state)| [node + 1, state]));
    message([1, 0], &[&[0, interval.as_millis() as usize, links.len()], &items])
}

/// A request for [`FAR`] from its originator.
pub fn request(flags: u8, radius: usize, ahead: &[usize]) -> Vec<u8> {
    message([6, flags], &[&[1, radius, FAR + 1, 0], &route(&[]), &route(ahead)])
}

/// A reply about [`FAR`] from a neighbour that reaches it by the nodes `between`.
pub fn reply(seq: usize, between: &[usize], back: &[usize]) -> Vec<u8> {
    message([7, 0], &[&advert(seq, between), &route(back), &[0]])
}

pub fn advert(seq: usize, between: &[usize]) -> Vec<usize> {
    [vec![FAR + 1, seq, 16 * (between.len() + 1)], route(between)].concat()
}

pub fn link_error(radius: usize, reporter: usize, lost: usize) -> Vec<u8> {
    message([8, 0], &[&[1, radius, reporter + 1, lost + 1]])
}

pub fn unreachable() -> Vec<u8> {
    message([8, 1], &[&[FAR + 1]])
}

pub fn route(nodes: &[usize]) -> Vec<usize> {
    [nodes.len()].into_iter().chain(nodes.iter().map(|node| node + 1)).collect()
}

/// The base address makes node n the number n + 1.
pub fn message(kind: [u8; 2], fields: &[&[usize]]) -> Vec<u8> {
    let groups = |n: usize| [(n >> 14) as u8 | 0x80, (n >> 7) as u8 | 0x80, n as u8 & 0x7f];
    let numbers = fields.concat().into_iter().flat_map(groups);
    kind.into_iter().chain([10, 1, 0, 0]).chain(numbers).collect()
}

/// A message that the node has sent.
#[derive(Debug)]
pub struct Sent {
    /// None for a broadcast.
    pub to: Option<usize>,
    pub text: String,
    pub bytes: Vec<u8>,
}

impl Sent {
    /// The value that follows `name=` in its text.
    pub fn field(&self, name: &str) -> &str {
        let (_, rest) = self.text.split_once(&format!(" {name}=")).unwrap();
        rest.split(' ').next().unwrap()
    }
}

pub fn sent(actions: &[OwnedAction], kind: &str) -> Vec<Sent> {
    let all = sends(actions).into_iter().map(|(hop, _, bytes)| {
        let to = owner(hop.neighbour).map(|(node, _)| node);
        let text = numbered(&PROTOCOL.describe(&bytes)).replace(", ", ",");
        Sent { to, text, bytes }
    });
    all.filter(|message| message.text.starts_with(kind)).collect()
}

/// The rows of a printed table that are about `destination`.
pub fn table(node: &Solo, name: &str, destination: usize) -> Vec<Vec<String>> {
    let rows = table_rows(node.router(), node.now(), name);
    let rows = rows.iter().filter(|row| row[0] == address(destination).to_string());
    rows.map(|row| row.iter().map(|cell| numbered(cell)).collect()).collect()
}

/// What the node's next Hello says of its link to node 1.
pub fn listing(node: &mut Solo) -> String {
    let hello = (0..100).find_map(|_| sent(&wait(node, millis(100)), "HELLO").pop()).unwrap();
    hello.text.split(' ').find_map(|word| word.strip_prefix("1:")).unwrap().into()
}

pub fn next_hop(node: &Solo, destination: usize) -> Option<usize> {
    owner(node.route(address(destination))?.hop.neighbour).map(|(node, _)| node)
}

/// [`UP`] hands over one of its packets for [`FAR`].
pub fn pass(node: &mut Solo) -> Vec<OwnedAction> {
    node.receive(address(UP), address(UP), address(FAR)).1
}

/// The link layer says that a neighbour is gone.
pub fn lose(node: &mut Solo, neighbour: usize) -> Vec<OwnedAction> {
    crate::common::lose(node, address(neighbour))
}

pub fn fail(node: &mut Solo, neighbour: usize, frame: Frame) -> Vec<OwnedAction> {
    fail_frame(node, address(neighbour), FailureCause::NoAnswer, frame)
}
