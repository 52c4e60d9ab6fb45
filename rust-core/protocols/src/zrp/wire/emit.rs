//! From messages to bytes. With `compress`, lists leave out the leading bytes that they share.

use arrayvec::ArrayVec;
use manet_core::Addr;

use super::*;

/// The fixed fields, a list's count and shared length, and a whole route.
const MAX_HEADER: usize = 5 + 4 * MAX_PATH;

fn put_list(out: &mut impl Extend<u8>, list: &[Addr], compress: bool) {
    let list = &list[..list.len().min(MAX_LIST)];
    out.extend([list.len() as u8]);
    let Some((first, rest)) = list.split_first() else { return };
    out.extend(first.0.to_be_bytes());
    if rest.is_empty() {
        return;
    }
    let differing = rest.iter().fold(1, |bits, address| bits | (address.0 ^ first.0));
    let shared = if compress { differing.leading_zeros() as usize / 8 } else { 0 };
    out.extend([shared as u8]);
    out.extend(rest.iter().flat_map(|address| address.0.to_be_bytes().into_iter().skip(shared)));
}

impl LinkState {
    fn emit(&self, compress: bool) -> Vec<u8> {
        let mut out = self.source.0.to_be_bytes().to_vec();
        out.extend(self.seq.0.to_be_bytes());
        put_list(&mut out, &self.neighbours, compress);
        put_list(&mut out, &self.aliases, compress);
        out
    }
}

impl Hello {
    /// One message, or several that differ in their relayed link states if those need more than
    /// `room` bytes.
    pub fn emit(&self, compress: bool, room: usize) -> Vec<Vec<u8>> {
        let mut head = vec![HELLO];
        head.extend(self.own.emit(compress));
        for list in [&self.heard, &self.unheard, &self.weak] {
            put_list(&mut head, list, compress);
        }
        let (mut full, mut message) = (Vec::new(), head.clone());
        for record in self.relayed.iter().map(|state| state.emit(compress)) {
            if message.len() + record.len() > room && message.len() > head.len() {
                full.push(std::mem::replace(&mut message, head.clone()));
            }
            message.extend(record);
        }
        full.push(message);
        full
    }
}

impl Query {
    pub fn emit(&self, compress: bool) -> Vec<u8> {
        let mut out = vec![QUERY, if self.flood { FLOOD } else { 0 }];
        out.extend(self.id.to_be_bytes());
        out.extend(self.destination.0.to_be_bytes());
        put_list(&mut out, &self.route, compress);
        put_list(&mut out, &self.recipients, compress);
        out
    }
}

impl Notice {
    pub fn emit(&self, compress: bool) -> Vec<u8> {
        let kind = match self.kind {
            NoticeKind::Reply => REPLY,
            NoticeKind::Update => UPDATE,
            NoticeKind::Error => ERROR,
        };
        let mut out = vec![kind, self.hops_left, self.pointer as u8];
        put_list(&mut out, &self.route, compress);
        out
    }
}

impl Header {
    pub fn emit(&self, compress: bool) -> ArrayVec<u8, MAX_HEADER> {
        let mut out = ArrayVec::new();
        out.extend([HEADER, self.protocol, self.pointer as u8]);
        put_list(&mut out, &self.route, compress);
        out
    }
}
