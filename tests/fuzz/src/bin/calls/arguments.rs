//! The arguments of one call, with the mistake that its step asks for.

use std::ffi::{CStr, CString, c_char};
use std::hint::black_box;
use std::ptr;

use manet::c::manet_last_error;
use manet::types::ManetStatus;
use manet_fuzz::Step;

/// The values of `Step::mistake`, modulo 32.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mistake {
    NullNode = 1,
    NullFirst,
    NullSecond,
    NullBytes,
    NullResult,
    ImpossibleLength,
    EarlierTime,
    MuchLaterTime,
    EndOfTime,
    /// Any number for a protocol, an interface, a handle or an IP protocol.
    AnyNumber,
    AnySignal,
    /// The payload may be shorter than its header.
    AnyLength,
    /// The actions are left for later.
    NoPolling,
}

#[derive(Default)]
pub struct Arguments<'a> {
    pub step: Step<'a>,
    pub now: u64,
    /// A block of its own, so that valgrind sees a read beyond it or after the call.
    bytes: Box<[u8]>,
}

impl<'a> Arguments<'a> {
    pub fn new(step: Step<'a>, clock: u64) -> Self {
        let mut this = Self { step, now: 0, bytes: step.bytes.into() };
        let wait = step.wait().as_nanos() as u64;
        this.now = if this.makes(Mistake::EarlierTime) {
            clock.saturating_sub(wait)
        } else if this.makes(Mistake::MuchLaterTime) {
            clock.saturating_add(wait.saturating_mul(1 << (step.signal % 32)))
        } else if this.makes(Mistake::EndOfTime) {
            (u64::MAX >> (step.signal % 2)) - wait
        } else {
            clock.saturating_add(wait)
        };
        this
    }

    pub fn makes(&self, mistake: Mistake) -> bool {
        self.step.mistake % 32 == mistake as u8
    }

    /// `pointer`, or null.
    pub fn unless<T>(&self, mistake: Mistake, pointer: T) -> Option<T> {
        (!self.makes(mistake)).then_some(pointer)
    }

    /// `usual`, or any number.
    pub fn number(&self, usual: u64) -> u64 {
        self.unless(Mistake::AnyNumber, usual).unwrap_or(self.step.number as i32 as u64)
    }

    pub fn bytes(&self) -> (*const u8, usize) {
        self.array(&self.bytes)
    }

    /// The library refuses a length above 65,535 before it reads anything.
    pub fn array<T>(&self, items: &[T]) -> (*const T, usize) {
        let impossible = (self.step.number as i32 as usize).max(1 << 16);
        let first = self.unless(Mistake::NullBytes, items.as_ptr()).unwrap_or(ptr::null());
        (first, self.unless(Mistake::ImpossibleLength, items.len()).unwrap_or(impossible))
    }

    /// The step's bytes up to the first zero. They need not be UTF-8.
    pub fn text(&self) -> CString {
        let text = self.bytes.split(|byte| *byte == 0).next().unwrap_or_default();
        CString::new(text).expect("it has no zero")
    }

    pub fn pointer(&self, mistake: Mistake, text: &CStr) -> *const c_char {
        self.unless(mistake, text.as_ptr()).unwrap_or(ptr::null())
    }
}

/// Whether a call succeeded. A failure must be the caller's, and must have a message.
pub fn succeeds(status: ManetStatus) -> bool {
    if status as i32 >= 0 {
        return status == ManetStatus::Ok;
    }
    // SAFETY: it is a C string until the next failure.
    let error = unsafe { read(manet_last_error()) };
    let is_bug = matches!(status, ManetStatus::Panic | ManetStatus::Stopped);
    assert!(!is_bug && !error.is_empty(), "{status:?}: {error}");
    false
}

/// Copies a C string, which must be UTF-8.
///
/// # Safety
///
/// `text` is one.
pub unsafe fn read(text: *const c_char) -> String {
    // SAFETY: the caller's promise.
    black_box(unsafe { CStr::from_ptr(text) }.to_str().expect("it is UTF-8").into())
}
