//! The registry and the plugins, with its text in the form that C needs.

use std::ffi::{CStr, CString};
use std::sync::LazyLock;

use manet_core::params::{Kind, Spec};
use manet_core::{Descriptor, DropReason};
use manet_protocols::REGISTRY;

use crate::error::{Error, Result, guard};
use crate::types::{ManetParam, ManetParamKind, ManetProtocol};

struct Entry {
    descriptor: &'static Descriptor,
    name: CString,
    summary: CString,
    params: Vec<Param>,
}

struct Param {
    name: CString,
    default: CString,
    valid: CString,
    help: CString,
    kind: ManetParamKind,
}

static PROTOCOLS: LazyLock<Result<Vec<Descriptor>>> =
    LazyLock::new(|| guard(|| Ok(manet_plugin::load_from_environment(REGISTRY)?)));

/// If a plugin does not load, [`find_protocol`] says so, as a host lists protocols before it can fail.
static ENTRIES: LazyLock<Vec<Entry>> =
    LazyLock::new(|| PROTOCOLS.as_deref().unwrap_or(REGISTRY).iter().map(Entry::new).collect());

static DROP_REASONS: LazyLock<Vec<CString>> =
    LazyLock::new(|| DropReason::ALL.iter().map(|reason| c_string(reason.name())).collect());

impl Entry {
    fn new(descriptor: &'static Descriptor) -> Self {
        Self {
            descriptor,
            name: c_string(descriptor.info.name),
            summary: c_string(descriptor.info.summary),
            params: descriptor.params().iter().map(Param::new).collect(),
        }
    }
}

impl Param {
    fn new(spec: &Spec) -> Self {
        Self {
            name: c_string(&spec.name),
            default: c_string(&spec.default),
            valid: c_string(&spec.valid),
            help: c_string(&spec.help),
            kind: match spec.kind {
                Kind::Switch => ManetParamKind::Switch,
                Kind::Count => ManetParamKind::Count,
                Kind::Number => ManetParamKind::Number,
                Kind::Time => ManetParamKind::Time,
                Kind::Text => ManetParamKind::Text,
            },
        }
    }
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

fn nth<'a, T>(items: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    let count = items.len();
    let error = || Error::Argument(format!("there is no {what} {index}: there are {count}"));
    items.get(index).ok_or_else(error)
}

fn entry(index: usize) -> Result<&'static Entry> {
    guard(|| nth(&ENTRIES, index, "protocol"))
}

pub fn descriptor(protocol: usize) -> Result<&'static Descriptor> {
    Ok(entry(protocol)?.descriptor)
}

pub fn protocol_count() -> usize {
    PROTOCOLS.as_deref().unwrap_or(REGISTRY).len()
}

pub fn find_protocol(name: &str) -> Result<usize> {
    let protocols = PROTOCOLS.as_ref().map_err(Error::clone)?;
    let found = manet_protocols::find(protocols, name)?;
    Ok(protocols.iter().take_while(|protocol| protocol.info != found.info).count())
}

pub fn protocol(index: usize) -> Result<ManetProtocol> {
    let entry = entry(index)?;
    Ok(ManetProtocol {
        name: entry.name.as_ptr(),
        summary: entry.summary.as_ptr(),
        param_count: entry.params.len(),
        udp_port: entry.descriptor.info.udp_port.unwrap_or(0),
        ip_protocol: entry.descriptor.info.ip_protocol.unwrap_or(0),
    })
}

pub fn param(protocol: usize, index: usize) -> Result<ManetParam> {
    let param = nth(&entry(protocol)?.params, index, "parameter")?;
    Ok(ManetParam {
        name: param.name.as_ptr(),
        default_value: param.default.as_ptr(),
        valid: param.valid.as_ptr(),
        help: param.help.as_ptr(),
        kind: param.kind,
    })
}

pub fn check_setting(protocol: usize, name: &str, value: &str) -> Result<()> {
    let descriptor = descriptor(protocol)?;
    guard(|| {
        descriptor.check(name, value).map_err(|error| Error::Param(descriptor.info.name, error))
    })
}

pub fn describe(protocol: usize, message: &[u8]) -> Result<String> {
    guard(|| Ok(descriptor(protocol)?.describe(message)))
}

pub fn drop_reason_name(reason: u32) -> &'static CStr {
    DROP_REASONS.get(reason as usize).map_or(c"unknown", CString::as_c_str)
}
