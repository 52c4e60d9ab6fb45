//! Giving back the memory that a burst took.

use std::collections::VecDeque;

/// Room for this many items always stays, so that light traffic allocates nothing.
const KEPT: usize = 8;

/// A queue keeps the room that its busiest moment took, so the heap of a node that runs for long
/// would rise with every record. A tree frees its own.
pub trait Trim {
    /// Once three quarters are empty, leaves room for twice the items. Call it after removing some.
    /// The gap to the next growth keeps the cost for each item constant.
    fn trim(&mut self);
}

impl<T> Trim for VecDeque<T> {
    #[inline]
    fn trim(&mut self) {
        if let Some(room) = smaller_room(self.len(), self.capacity()) {
            self.shrink_to(room);
        }
    }
}

impl<T> Trim for Vec<T> {
    #[inline]
    fn trim(&mut self) {
        if let Some(room) = smaller_room(self.len(), self.capacity()) {
            self.shrink_to(room);
        }
    }
}

#[inline]
fn smaller_room(len: usize, room: usize) -> Option<usize> {
    (room > KEPT && len <= room / 4).then(|| KEPT.max(2 * len))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn room_goes_once_three_quarters_are_empty_and_the_items_stay() {
        for (len, room) in [(17, 64), (16, 32), (5, 10), (0, KEPT)] {
            let (mut list, mut queue) = (Vec::with_capacity(64), VecDeque::with_capacity(64));
            list.extend(0..len);
            queue.extend(0..len);
            list.trim();
            queue.trim();
            assert_eq!((list.capacity(), queue.capacity()), (room, room), "{len} items");
            assert!(list.into_iter().eq(0..len) && queue.into_iter().eq(0..len));
        }
    }
}
