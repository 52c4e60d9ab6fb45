//! The first chunk of a script: which protocol, and how its node starts.

use std::sync::LazyLock;

use manet_core::params::{Kind, Spec};
use manet_core::{Descriptor, Setup};
use manet_protocols::REGISTRY;

/// A name, and the values that are worth trying.
type Parameter = (String, Vec<String>);

/// Those of each protocol.
static PARAMETERS: LazyLock<Vec<Vec<Parameter>>> = LazyLock::new(|| {
    let entry = |protocol: &Descriptor, spec: Spec| {
        let mut values = candidates(&spec);
        values.retain(|value| protocol.check(&spec.name, value).is_ok());
        (spec.name, values)
    };
    let entries =
        |protocol| Descriptor::params(protocol).into_iter().map(move |s| entry(protocol, s));
    REGISTRY.iter().map(|protocol| entries(protocol).collect()).collect()
});

/// The default, both ends of the range, and a few values between them.
fn candidates(spec: &Spec) -> Vec<String> {
    let range = spec.valid.split_once(" from ").and_then(|(_, range)| range.split_once(" to "));
    let common: &[&str] = match spec.kind {
        Kind::Switch => &["true", "false"],
        Kind::Count => &["1", "2", "3"],
        Kind::Number => &["0.5", "1e-300"],
        Kind::Time => &["1ns", "100ms", "10s"],
        Kind::Text => &["literal", "never", "always", "1", "10.1.0.0/30", "0.0.0.0/0"],
    };
    let ends = range.into_iter().flat_map(<[&str; 2]>::from);
    ends.chain(common.iter().copied()).chain([&*spec.default]).map(Into::into).collect()
}

/// A parameter of a protocol, and a value that is valid alone. Each number is taken modulo its count.
pub fn parameter(protocol: usize, index: u8, choice: u8) -> (&'static str, &'static str) {
    let parameters = &PARAMETERS[protocol % REGISTRY.len()];
    let (name, values) = &parameters[usize::from(index) % parameters.len()];
    (name, &values[usize::from(choice) % values.len()])
}

/// How a node starts.
pub struct Opening {
    /// Its place in the registry.
    pub protocol: usize,
    /// Its seed, and whether it ran before.
    pub setup: Setup,
    /// They may contradict each other.
    pub settings: Vec<(&'static str, &'static str)>,
}

impl Opening {
    pub(crate) fn parse(chunk: &[u8]) -> Self {
        let ([protocol, restarted, seed @ ..], rest) = crate::head::<10>(chunk);
        let protocol = usize::from(protocol) % REGISTRY.len();
        let mut setup = Setup::new(u64::from_be_bytes(seed));
        setup.restarted = restarted % 2 == 1;
        let choices = rest.as_chunks().0.iter().take(12);
        let settings = choices.map(|&[index, choice]| parameter(protocol, index, choice));
        Self { protocol, setup, settings: settings.collect() }
    }

    /// The chunk for a node with these choices of [`parameter`].
    pub fn emit(protocol: usize, setup: Setup, choices: &[[u8; 2]]) -> Vec<u8> {
        let first = [protocol as u8, setup.restarted.into()];
        [&first[..], &setup.seed.to_be_bytes(), choices.as_flattened()].concat()
    }
}
