//! What nodes know of their neighbours' link addresses: ARP's caches (RFC 826) with ns-3's timers, and
//! the senders that they can name.

use manet_core::{Duration, Instant, millis, secs};
use rustc_hash::FxHashMap;

/// A first request waits for a random time up to this.
pub const REQUEST_JITTER: Duration = millis(10);
/// One timer repeats all of a node's open requests.
pub const RETRY_INTERVAL: Duration = secs(1);
const RETRIES: u32 = 3;
const ALIVE_TIME: Duration = secs(120);
const DEAD_TIME: Duration = secs(100);

/// What a node knows of one neighbour.
#[derive(Clone, Copy, Default)]
struct Entry {
    is_named: bool,
    is_asked_for: bool,
    /// Whether ARP has its address or has given it up, and until when.
    cached: Option<(bool, Instant)>,
}

struct Request<P> {
    neighbour: u32,
    retries: u32,
    packets: Vec<P>,
}

/// What becomes of a packet for a neighbour.
pub enum Resolution<P> {
    Send(P),
    /// It waits, and a request must go out. The node's timer must start unless it runs.
    Ask {
        starts_timer: bool,
    },
    Wait,
    /// Too many wait.
    Overflow(P),
    /// The neighbour has lately not answered.
    Dead(P),
}

pub struct Arp<P> {
    /// By neighbour and then by node, so that the many receivers of a frame use one table.
    entries: FxHashMap<u32, FxHashMap<u32, Entry>>,
    /// Each node's open requests. It has a list, if only an empty one, while its timer runs.
    requests: Vec<Option<Vec<Request<P>>>>,
    queue_length: usize,
}

impl<P> Arp<P> {
    pub fn new(nodes: u32, queue_length: usize) -> Self {
        let requests = (0..nodes).map(|_| None).collect();
        Self { entries: FxHashMap::default(), requests, queue_length }
    }

    pub fn resolve(&mut self, now: Instant, node: u32, neighbour: u32, packet: P) -> Resolution<P> {
        let entry = self.entry(node, neighbour);
        match entry.cached.filter(|(_, end)| now <= *end) {
            Some((true, _)) => return Resolution::Send(packet),
            Some((false, _)) => return Resolution::Dead(packet),
            None => (entry.cached, entry.is_asked_for) = (None, true),
        }
        let starts_timer = self.requests[node as usize].is_none();
        let requests = self.requests[node as usize].get_or_insert_default();
        match requests.iter_mut().find(|request| request.neighbour == neighbour) {
            Some(open) if open.packets.len() >= self.queue_length => Resolution::Overflow(packet),
            Some(open) => {
                open.packets.push(packet);
                Resolution::Wait
            }
            None => {
                requests.push(Request { neighbour, retries: 0, packets: vec![packet] });
                Resolution::Ask { starts_timer }
            }
        }
    }

    /// Enters a neighbour, and returns the packets that have waited for it.
    pub fn learn(&mut self, now: Instant, node: u32, neighbour: u32) -> Vec<P> {
        let cached = Some((true, now + ALIVE_TIME));
        let new = Entry { is_named: true, is_asked_for: false, cached };
        if !std::mem::replace(self.entry(node, neighbour), new).is_asked_for {
            return Vec::new();
        }
        let requests = self.requests[node as usize].as_mut().expect("it has asked");
        let answered = requests.extract_if(.., |request| request.neighbour == neighbour);
        answered.flat_map(|request| request.packets).collect()
    }

    /// An IP packet renews the entry of its source, or if that has none, that of its sender.
    pub fn renew(&mut self, now: Instant, node: u32, source: u32, sender: u32) {
        for neighbour in [source, sender] {
            let entry = self.entries.get_mut(&neighbour).and_then(|table| table.get_mut(&node));
            match entry {
                Some(Entry { cached: Some((true, end)), .. }) => return *end = now + ALIVE_TIME,
                Some(Entry { cached: Some(_), .. } | Entry { is_asked_for: true, .. }) => return,
                _ => {}
            }
        }
    }

    pub fn is_asking_for(&self, node: u32, neighbour: u32) -> bool {
        self.get(node, neighbour).is_asked_for
    }

    /// Notes whose link address that is, without a word to ARP.
    pub fn name(&mut self, node: u32, neighbour: u32) {
        self.entry(node, neighbour).is_named = true;
    }

    /// Whether the node knows the IP address that goes with a neighbour's link address.
    pub fn can_name(&self, node: u32, neighbour: u32) -> bool {
        self.get(node, neighbour).is_named
    }

    /// A node's timer has fired. Returns whom to ask again, and who is now dead with which packets. The
    /// timer goes on if there is anyone to ask.
    pub fn retry(
        &mut self,
        now: Instant,
        node: u32,
        stays_dead: bool,
    ) -> (Vec<u32>, Vec<(u32, Vec<P>)>) {
        let mut open = self.requests[node as usize].take().unwrap_or_default();
        let over = open.extract_if(.., |request| request.retries == RETRIES);
        let dead = Vec::from_iter(over.map(|request| (request.neighbour, request.packets)));
        for (neighbour, _) in &dead {
            let entry = self.entry(node, *neighbour);
            (entry.is_asked_for, entry.cached) =
                (false, stays_dead.then_some((false, now + DEAD_TIME)));
        }
        open.iter_mut().for_each(|request| request.retries += 1);
        let asked = Vec::from_iter(open.iter().map(|request| request.neighbour));
        self.requests[node as usize] = Some(open).filter(|open| !open.is_empty());
        (asked, dead)
    }

    pub fn waiting(&self) -> impl Iterator<Item = &P> {
        self.requests.iter().flatten().flatten().flat_map(|request| &request.packets)
    }

    fn get(&self, node: u32, neighbour: u32) -> Entry {
        self.entries.get(&neighbour).and_then(|table| table.get(&node)).copied().unwrap_or_default()
    }

    fn entry(&mut self, node: u32, neighbour: u32) -> &mut Entry {
        self.entries.entry(neighbour).or_default().entry(node).or_default()
    }
}
