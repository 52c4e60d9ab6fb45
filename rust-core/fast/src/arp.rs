//! What a node knows of its neighbours' link addresses: ARP's cache (RFC 826) with ns-3's timers, and
//! the senders that it can name.

use manet_core::{Duration, Instant, millis, secs};
use rustc_hash::FxHashMap;

/// A first request waits for a random time up to this.
pub const REQUEST_JITTER: Duration = millis(10);
/// One timer repeats all open requests.
pub const RETRY_INTERVAL: Duration = secs(1);
const RETRIES: u32 = 3;
const ALIVE_TIME: Duration = secs(120);
const DEAD_TIME: Duration = secs(100);

#[derive(Clone, Copy)]
enum Entry {
    /// A frame has named it, but ARP must still ask.
    Named,
    AliveUntil(Instant),
    DeadUntil(Instant),
}

struct Request<P> {
    neighbour: u32,
    retries: u32,
    packets: Vec<P>,
}

/// What becomes of a packet for a neighbour.
pub enum Resolution<P> {
    Send(P),
    /// It waits, and a request must go out.
    Ask,
    Wait,
    /// Too many wait.
    Overflow(P),
    /// The neighbour has lately not answered.
    Dead(P),
}

pub struct Arp<P> {
    entries: FxHashMap<u32, Entry>,
    requests: Vec<Request<P>>,
    queue_length: usize,
    pub has_timer: bool,
}

impl<P> Arp<P> {
    pub fn new(queue_length: usize) -> Self {
        Self { entries: FxHashMap::default(), requests: Vec::new(), queue_length, has_timer: false }
    }

    pub fn resolve(&mut self, now: Instant, neighbour: u32, packet: P) -> Resolution<P> {
        match self.entries.get(&neighbour) {
            Some(Entry::AliveUntil(end)) if now <= *end => return Resolution::Send(packet),
            Some(Entry::DeadUntil(end)) if now <= *end => return Resolution::Dead(packet),
            _ => {}
        }
        match self.requests.iter_mut().find(|request| request.neighbour == neighbour) {
            Some(request) if request.packets.len() >= self.queue_length => {
                Resolution::Overflow(packet)
            }
            Some(request) => {
                request.packets.push(packet);
                Resolution::Wait
            }
            None => {
                self.requests.push(Request { neighbour, retries: 0, packets: vec![packet] });
                Resolution::Ask
            }
        }
    }

    /// Enters a neighbour, and returns the packets that have waited for it.
    pub fn learn(&mut self, now: Instant, neighbour: u32) -> Vec<P> {
        self.entries.insert(neighbour, Entry::AliveUntil(now + ALIVE_TIME));
        let index = self.requests.iter().position(|request| request.neighbour == neighbour);
        index.map(|index| self.requests.remove(index).packets).unwrap_or_default()
    }

    pub fn is_asking_for(&self, neighbour: u32) -> bool {
        self.requests.iter().any(|request| request.neighbour == neighbour)
    }

    /// Notes whose link address that is, without a word to ARP.
    pub fn name(&mut self, neighbour: u32) {
        self.entries.entry(neighbour).or_insert(Entry::Named);
    }

    /// Whether it knows the IP address that goes with a neighbour's link address.
    pub fn can_name(&self, neighbour: u32) -> bool {
        self.entries.contains_key(&neighbour)
    }

    /// The timer has fired. Returns whom to ask again, and who is now dead with which packets.
    pub fn retry(&mut self, now: Instant, stays_dead: bool) -> (Vec<u32>, Vec<(u32, Vec<P>)>) {
        let over = self.requests.extract_if(.., |request| request.retries == RETRIES);
        let dead = Vec::from_iter(over.map(|request| (request.neighbour, request.packets)));
        for (neighbour, _) in dead.iter().filter(|_| stays_dead) {
            self.entries.insert(*neighbour, Entry::DeadUntil(now + DEAD_TIME));
        }
        self.requests.iter_mut().for_each(|request| request.retries += 1);
        (self.requests.iter().map(|request| request.neighbour).collect(), dead)
    }

    pub fn waiting(&self) -> impl Iterator<Item = &P> {
        self.requests.iter().flat_map(|request| &request.packets)
    }
}
