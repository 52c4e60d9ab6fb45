//! A protocol as a value, so that hosts can choose one by name.

use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::panic::RefUnwindSafe;

use crate::params::{ParamError, Params, Spec};
use crate::{Info, Node, Protocol, Router, Setup};

/// Describes and builds the nodes of one protocol.
#[derive(Clone, Copy, Debug)]
pub struct Descriptor {
    /// The protocol's name, its place in the IP stack and its promises.
    pub info: Info,
    factory: &'static dyn Factory,
}

/// What stands behind a [`Descriptor`], whose methods say what these do. Only a protocol that is no
/// type in this program, such as a plugin's, needs one of its own.
pub trait Factory: Debug + Sync + RefUnwindSafe {
    /// See [`Descriptor::params`].
    fn params(&self) -> Vec<Spec>;
    /// See [`Descriptor::check`].
    fn check(&self, name: &str, value: &str) -> Result<(), ParamError>;
    /// See [`Descriptor::describe`].
    fn describe(&self, message: &[u8]) -> String;
    /// See [`Descriptor::build`].
    fn build(&self, settings: &[(&str, &str)], setup: Setup)
    -> Result<Box<dyn Router>, ParamError>;
}

impl Descriptor {
    /// The descriptor of `P`.
    pub const fn of<P: Protocol>() -> Self {
        Self::new(P::INFO, const { &Of::<P>(PhantomData) })
    }

    /// The descriptor of what `factory` builds.
    pub const fn new(info: Info, factory: &'static dyn Factory) -> Self {
        Self { info, factory }
    }

    /// Its parameters.
    pub fn params(&self) -> Vec<Spec> {
        self.factory.params()
    }

    /// Checks one setting alone. Only [`build`](Self::build) finds those that contradict others.
    pub fn check(&self, name: &str, value: &str) -> Result<(), ParamError> {
        self.factory.check(name, value)
    }

    /// A control message or routing header as one line that starts with its kind, or with
    /// `malformed`.
    pub fn describe(&self, message: &[u8]) -> String {
        self.factory.describe(message)
    }

    /// Starts a node. `settings` are parameter names and values; the rest keep their defaults.
    pub fn build(
        &self,
        settings: &[(&str, &str)],
        setup: Setup,
    ) -> Result<Box<dyn Router>, ParamError> {
        self.factory.build(settings, setup)
    }
}

struct Of<P>(PhantomData<fn() -> P>);

impl<P: Protocol> Debug for Of<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(P::INFO.name)
    }
}

impl<P: Protocol> Factory for Of<P> {
    fn params(&self) -> Vec<Spec> {
        P::Params::specs()
    }

    fn check(&self, name: &str, value: &str) -> Result<(), ParamError> {
        P::Params::default().set(name, value)
    }

    fn describe(&self, message: &[u8]) -> String {
        P::describe(message).unwrap_or_else(|error| format!("malformed ({error})"))
    }

    fn build(
        &self,
        settings: &[(&str, &str)],
        setup: Setup,
    ) -> Result<Box<dyn Router>, ParamError> {
        Ok(Box::new(Node::<P>::new(P::Params::from_settings(settings)?, setup)?))
    }
}
