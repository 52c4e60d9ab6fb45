//! Standing requests. A search that fails is probably cut off, and a path will come with a link to
//! another part of the network. So nodes keep the request, and repeat it when they meet a stranger.

use manet_core::{Addr, Instant, Usage};

use super::wire::Request;

const BOUND: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Standing {
    /// Each as this node has sent it, with its end.
    requests: Vec<(Instant, Request)>,
}

impl Standing {
    /// It takes the place of its search's last one. In a full table the oldest makes room.
    pub fn keep(&mut self, request: &Request, until: Instant) {
        let search = |request: &Request| (request.destination, request.path.first().copied());
        self.requests.retain(|(_, old)| search(old) != search(request));
        if self.requests.len() == BOUND {
            self.requests.remove(0);
        }
        self.requests.push((until, request.clone()));
    }

    /// A reply shows that the destination has been found.
    pub fn forget(&mut self, destination: Addr) {
        self.requests.retain(|(_, request)| request.destination != destination);
    }

    pub fn expire(&mut self, now: Instant) {
        self.requests.retain(|(until, _)| now < *until);
    }

    pub fn iter(&self, now: Instant) -> impl Iterator<Item = &Request> {
        self.requests.iter().filter(move |(until, _)| now < *until).map(|(_, request)| request)
    }

    pub fn usage(&self) -> Usage {
        Usage::new("standing requests", self.requests.len(), BOUND)
    }
}
