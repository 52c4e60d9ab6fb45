//! Any sequence of calls on the C ABI. It keeps the ABI's one rule, that a pointer is null or valid,
//! and makes every other mistake. No call may panic, and a recorded node must replay exactly.

#![no_main]

mod arguments;
mod inputs;
mod node;
mod questions;

use manet_fuzz::script;

use arguments::Arguments;
use node::Node;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (opening, steps) = script(input);
    let (mut node, mut clock) = (Node::new(&opening, &Arguments::default()), 0);
    for step in steps {
        let arguments = Arguments::new(step, clock);
        match step.code {
            ..192 => {
                if inputs::give(&mut node, &arguments) {
                    clock = arguments.now;
                }
            }
            192..224 => questions::ask_node(&mut node, &arguments),
            224..248 => questions::ask_library(&opening, &arguments),
            248.. => {
                drop(node);
                (node, clock) = (Node::new(&opening, &arguments), arguments.now);
            }
        }
    }
});
