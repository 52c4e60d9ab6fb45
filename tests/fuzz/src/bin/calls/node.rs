//! Making a node, taking its actions and freeing it.

use std::ffi::CString;
use std::hint::black_box;
use std::mem::MaybeUninit;
use std::path::PathBuf;
use std::{env, fs, process, slice};

use manet::ManetNode;
use manet::c::*;
use manet::types::*;
use manet_fuzz::{Opening, Step, parameter};
use manet_protocols::REGISTRY;
use manet_record::{Ending, Replay};

use crate::arguments::{Arguments, Mistake, succeeds};

pub struct Node {
    /// None, which is a null pointer, if it could not be made.
    pub handle: Option<Box<ManetNode>>,
    pub ip_protocol: u8,
    is_recorded: bool,
}

/// The only place that is written to. No path comes from the fuzzer.
fn folder() -> PathBuf {
    env::temp_dir().join(format!("manet-fuzz-{}", process::id()))
}

fn c_string(text: &str) -> CString {
    CString::new(text).expect("it has no zero")
}

/// A parameter's name, and the step's bytes or a valid value.
pub fn setting(opening: &Opening, arguments: &Arguments) -> (CString, CString) {
    let (name, value) = parameter(opening.protocol, arguments.step.ttl, arguments.step.iface);
    match arguments.step.flags >> 6 {
        0 => (c_string(name), arguments.text()),
        1 => (arguments.text(), c_string(value)),
        _ => (c_string(name), c_string(value)),
    }
}

pub fn plain(arguments: &Arguments, (name, value): &(CString, CString)) -> ManetSetting {
    let value = arguments.pointer(Mistake::NullSecond, value);
    ManetSetting { name: arguments.pointer(Mistake::NullNode, name), value }
}

impl Node {
    pub fn new(opening: &Opening, arguments: &Arguments) -> Self {
        let step = arguments.step;
        let given = opening.settings.iter().map(|(name, value)| (c_string(name), c_string(value)));
        let further = (!step.bytes.is_empty()).then(|| setting(opening, arguments));
        let texts: Vec<_> = given.chain(further).collect();
        let settings: Box<[_]> = texts.iter().map(|texts| plain(arguments, texts)).collect();
        let (settings, count) = arguments.array(&settings);
        let (seed, restarted) = (opening.setup.seed, opening.setup.restarted);
        let setup = ManetSetup { seed, now: arguments.now, restarted };
        let setup = arguments.unless(Mistake::NullFirst, &setup);
        let protocol = arguments.number(opening.protocol as u64) as usize;
        let mut made = MaybeUninit::uninit();
        let result = arguments.unless(Mistake::NullResult, &mut made);
        let is_recorded = step.has(Step::YES) && step.has(Step::HEADER);
        let status = if is_recorded {
            let folder = c_string(&folder().to_string_lossy());
            let folder = arguments.pointer(Mistake::AnyLength, &folder);
            // SAFETY: each pointer is null or valid.
            unsafe { manet_node_new_recorded(protocol, settings, count, setup, folder, 0, result) }
        } else {
            // SAFETY: each pointer is null or valid.
            unsafe { manet_node_new(protocol, settings, count, setup, result) }
        };
        // SAFETY: on success it has written a node that is ours.
        let handle = succeeds(status).then(|| unsafe { Box::from_raw(made.assume_init()) });
        let ip_protocol = REGISTRY[opening.protocol].info.ip_protocol.unwrap_or(0);
        Self { is_recorded: is_recorded && handle.is_some(), handle, ip_protocol }
    }

    pub fn pointer(&mut self, arguments: &Arguments) -> Option<&mut ManetNode> {
        arguments.unless(Mistake::NullNode, self.handle.as_deref_mut())?
    }

    pub fn deadline(&mut self) -> u64 {
        let mut deadline = MaybeUninit::new(MANET_NEVER);
        succeeds(manet_node_deadline(self.handle.as_deref_mut(), Some(&mut deadline)));
        // SAFETY: it had a value before the call.
        unsafe { deadline.assume_init() }
    }

    /// Takes up to `most` actions, and then reads their bytes, which last until the next input.
    pub fn poll(&mut self, most: usize) {
        let next = || {
            let mut action = MaybeUninit::uninit();
            let status = manet_node_poll(self.handle.as_deref_mut(), Some(&mut action));
            // SAFETY: on success it has written the action.
            succeeds(status).then(|| unsafe { action.assume_init() })
        };
        let actions: Vec<ManetAction> = std::iter::from_fn(next).take(most).collect();
        for action in actions.iter().filter(|action| action.length > 0) {
            // SAFETY: the node has had no input since.
            black_box(unsafe { slice::from_raw_parts(action.bytes, action.length) }.to_vec());
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        manet_node_free(self.handle.take());
        if self.is_recorded {
            let replay = Replay::open(folder().join("node-0.rec"), REGISTRY);
            let ending =
                replay.and_then(|mut replay| Ok((replay.run()?, replay.moved_deadlines())));
            fs::remove_dir_all(folder()).expect("the folder is ours");
            assert_eq!(ending.expect("the recording replays"), (Ending::Whole, 0));
        }
    }
}
