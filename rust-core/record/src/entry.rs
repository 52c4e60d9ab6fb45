//! What a recording holds: a start, then inputs that are each followed by their outputs, then an end.

use manet_core::{Action, Actions, Descriptor, Input, Instant, Setup};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(crate) enum Entry<'a> {
    Start(Start),
    Input(Instant, #[serde(borrow)] Input<'a>),
    Outputs(#[serde(borrow)] Outputs<'a>),
    End,
}

/// How the recorded node started.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Start {
    /// The protocol's name.
    pub protocol: String,
    /// The release of rust-manet that made the recording.
    pub release: String,
    /// The value of every parameter, so that a later change of a default does not reach the replay.
    pub settings: Vec<(String, String)>,
    /// Its seed and its time.
    pub setup: Setup,
}

impl Start {
    /// The start of a node that [`Descriptor::build`] makes from the same arguments.
    pub fn new(protocol: &Descriptor, settings: &[(&str, &str)], setup: Setup) -> Self {
        let settings = protocol.params().into_iter().map(|spec| {
            let given = settings.iter().rfind(|(name, _)| *name == spec.name);
            (spec.name, given.map_or(spec.default, |&(_, value)| value.into()))
        });
        Self {
            protocol: protocol.info.name.into(),
            release: env!("CARGO_PKG_VERSION").into(),
            settings: settings.collect(),
            setup,
        }
    }
}

/// All that a host learns from giving a node one input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// Whether the node refused the input as a mistake of the host's.
    pub refused: bool,
    /// What it asked for.
    #[serde(borrow)]
    pub actions: Vec<Action<&'a [u8]>>,
    /// Its deadline afterwards.
    pub deadline: Option<Instant>,
}

impl<'a> Outputs<'a> {
    /// The actions before `first` are from earlier inputs.
    pub(crate) fn new(
        refused: bool,
        actions: &'a Actions,
        first: usize,
        deadline: Option<Instant>,
    ) -> Self {
        Self { refused, actions: actions.iter().skip(first).collect(), deadline }
    }
}
