//! Checks on what C passes in, and the way that errors and text get out.

use std::cell::RefCell;
use std::ffi::{CStr, CString, OsStr};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use libc::c_char;

use crate::catalogue::c_string;
use crate::error::{Error, Result, guard};
use crate::types::{MANET_ABI_VERSION, ManetStatus};

/// No message, header or list of settings is longer than an IP packet.
const MAX_LENGTH: usize = u16::MAX as usize;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The MANET_ABI_VERSION of the library. A program works if this is at least its header's.
#[unsafe(no_mangle)]
pub extern "C" fn manet_abi_version() -> u32 {
    MANET_ABI_VERSION
}

/// Why this thread's latest failed call failed. Valid until its next failure; never null.
#[unsafe(no_mangle)]
pub extern "C" fn manet_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Frees text that a function has returned through a `char**`. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn manet_text_free(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: the caller gives back what `owned_text` made.
        drop(unsafe { CString::from_raw(text) });
    }
}

pub fn owned_text(text: &str) -> *mut c_char {
    c_string(text).into_raw()
}

/// The body of every function that can fail.
pub fn status(work: impl FnOnce() -> Result<()>) -> ManetStatus {
    guard(work).map_or_else(
        |error| {
            // This fails only while the thread is ending, when nobody could read the message.
            let _ = LAST_ERROR.try_with(|message| message.replace(c_string(&error.to_string())));
            error.status()
        },
        |()| ManetStatus::Ok,
    )
}

pub fn required<T>(pointer: Option<T>, name: &'static str) -> Result<T> {
    pointer.ok_or(Error::Null(name))
}

/// Checks `out` before it does the work, and writes to it only on success.
pub fn answer<T>(
    out: Option<&mut MaybeUninit<T>>,
    work: impl FnOnce() -> Result<T>,
) -> ManetStatus {
    status(|| {
        required(out, "the place for the result")?.write(work()?);
        Ok(())
    })
}

pub unsafe fn slice<'a, T>(first: *const T, length: usize, name: &'static str) -> Result<&'a [T]> {
    match length {
        0 => Ok(&[]),
        _ if first.is_null() => Err(Error::Null(name)),
        // SAFETY: it is not null, so by the module's rule it is valid for `length` items.
        1..=MAX_LENGTH => Ok(unsafe { std::slice::from_raw_parts(first, length) }),
        _ => Err(Error::Argument(format!("{name} has length {length}; the most is {MAX_LENGTH}"))),
    }
}

pub unsafe fn text<'a>(first: *const c_char, name: &'static str) -> Result<&'a str> {
    // SAFETY: the module's rule.
    let text = unsafe { c_str(first, name) }?;
    text.to_str().map_err(|_| Error::Argument(format!("{name} is not UTF-8: {text:?}")))
}

pub unsafe fn path<'a>(first: *const c_char, name: &'static str) -> Result<&'a Path> {
    // SAFETY: the module's rule.
    Ok(OsStr::from_bytes(unsafe { c_str(first, name) }?.to_bytes()).as_ref())
}

unsafe fn c_str<'a>(first: *const c_char, name: &'static str) -> Result<&'a CStr> {
    if first.is_null() {
        return Err(Error::Null(name));
    }
    // SAFETY: it is not null, so by the module's rule it is a C string.
    Ok(unsafe { CStr::from_ptr(first) })
}
