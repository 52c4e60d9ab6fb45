//! The protocols and their parameters; making and freeing nodes.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::boundary::{answer, owned_text, path, required, slice, status, text};
use crate::error::{Result, guard};
use crate::types::*;
use crate::{ManetNode, catalogue};

/// How many protocols there are. They are numbered from 0; a number holds only within one program.
#[unsafe(no_mangle)]
pub extern "C" fn manet_protocol_count() -> size_t {
    catalogue::protocol_count()
}

/// The number of the protocol called `name`, in any letter case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn manet_find_protocol(
    name: *const c_char,
    protocol: Option<&mut MaybeUninit<size_t>>,
) -> ManetStatus {
    // SAFETY: the module's rule.
    answer(protocol, || catalogue::find_protocol(unsafe { text(name, "name") }?))
}

/// Describes a protocol.
#[unsafe(no_mangle)]
pub extern "C" fn manet_protocol(
    protocol: size_t,
    info: Option<&mut MaybeUninit<ManetProtocol>>,
) -> ManetStatus {
    answer(info, || catalogue::protocol(protocol))
}

/// Describes one of a protocol's parameters.
#[unsafe(no_mangle)]
pub extern "C" fn manet_param(
    protocol: size_t,
    index: size_t,
    info: Option<&mut MaybeUninit<ManetParam>>,
) -> ManetStatus {
    answer(info, || catalogue::param(protocol, index))
}

/// Checks one setting alone. Only manet_node_new() finds those that contradict others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn manet_check_setting(
    protocol: size_t,
    setting: Option<&ManetSetting>,
) -> ManetStatus {
    status(|| {
        // SAFETY: the module's rule.
        let (name, value) = unsafe { read_setting(required(setting, "setting")?) }?;
        catalogue::check_setting(protocol, name, value)
    })
}

/// A control message or routing header as one line that starts with its kind, or with "malformed".
/// Free it with manet_text_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn manet_describe(
    protocol: size_t,
    message: *const u8,
    length: size_t,
    line: Option<&mut MaybeUninit<*mut c_char>>,
) -> ManetStatus {
    answer(line, || {
        // SAFETY: the module's rule.
        let message = unsafe { slice(message, length, "message") }?;
        Ok(owned_text(&catalogue::describe(protocol, message)?))
    })
}

/// The name of a ManetDropReason, such as "no-route". It lasts as long as the program.
#[unsafe(no_mangle)]
pub extern "C" fn manet_drop_reason_name(reason: u32) -> *const c_char {
    catalogue::drop_reason_name(reason).as_ptr()
}

/// Starts a node with no interfaces. Parameters without a setting keep their defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn manet_node_new(
    protocol: size_t,
    settings: *const ManetSetting,
    setting_count: size_t,
    setup: Option<&ManetSetup>,
    node: Option<&mut MaybeUninit<*mut ManetNode>>,
) -> ManetStatus {
    answer(node, || {
        // SAFETY: the module's rule.
        let settings = unsafe { read_settings(settings, setting_count) }?;
        let protocol = catalogue::descriptor(protocol)?;
        ManetNode::new(protocol, &settings, required(setup, "setup")?).map(Box::into_raw)
    })
}

/// As manet_node_new(), and records the node for `manet replay` as node-NUMBER.rec in `folder`, which
/// is made if need be. An older file of that name is renamed. Since version 3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn manet_node_new_recorded(
    protocol: size_t,
    settings: *const ManetSetting,
    setting_count: size_t,
    setup: Option<&ManetSetup>,
    folder: *const c_char,
    number: u64,
    node: Option<&mut MaybeUninit<*mut ManetNode>>,
) -> ManetStatus {
    answer(node, || {
        // SAFETY: the module's rule.
        let (settings, folder) =
            unsafe { (read_settings(settings, setting_count)?, path(folder, "folder")?) };
        let (protocol, setup) = (catalogue::descriptor(protocol)?, required(setup, "setup")?);
        ManetNode::recorded(protocol, &settings, setup, folder, number).map(Box::into_raw)
    })
}

/// Ends a node. Packets that it still held are the caller's to free. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn manet_node_free(node: Option<Box<ManetNode>>) {
    // The node is gone whether or not its destructor panics.
    let _ = guard(|| {
        drop(node);
        Ok(())
    });
}

unsafe fn read_settings<'a>(
    first: *const ManetSetting,
    count: usize,
) -> Result<Vec<(&'a str, &'a str)>> {
    // SAFETY: the module's rule.
    unsafe { slice(first, count, "settings")?.iter().map(|one| read_setting(one)).collect() }
}

unsafe fn read_setting(setting: &ManetSetting) -> Result<(&str, &str)> {
    // SAFETY: the module's rule.
    unsafe {
        Ok((text(setting.name, "a setting's name")?, text(setting.value, "a setting's value")?))
    }
}
