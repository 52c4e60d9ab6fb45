//! A protocol as a value, so that the model is compiled once for all of them.

use manet_core::params::{ParamError, Params};
use manet_core::{Descriptor, Node, Protocol, Router, Setup};

/// A node that can be copied, to try each of several inputs on it.
pub(crate) trait Forkable: Router {
    fn fork(&self) -> Box<dyn Forkable>;
}

impl<P: Protocol> Forkable for Node<P> {
    fn fork(&self) -> Box<dyn Forkable> {
        Box::new(self.clone())
    }
}

type Build = fn(&[(&str, &str)], Setup) -> Result<Box<dyn Forkable>, ParamError>;

/// The protocol to check. Its control messages must travel over UDP.
#[derive(Clone, Copy, Debug)]
pub struct Subject {
    pub(crate) descriptor: Descriptor,
    settings: &'static [(&'static str, &'static str)],
    build: Build,
    hears_of_restarts: bool,
}

impl Subject {
    /// Protocol `P`, with these parameters on every node.
    pub const fn of<P: Protocol>(settings: &'static [(&'static str, &'static str)]) -> Self {
        assert!(P::INFO.udp_port.is_some(), "the protocol has no UDP port");
        let build: Build = |settings, setup| {
            Ok(Box::new(Node::<P>::new(P::Params::from_settings(settings)?, setup)?))
        };
        Self { descriptor: Descriptor::of::<P>(), settings, build, hears_of_restarts: true }
    }

    /// The same protocol, but a node that restarts is told that it starts for the first time. That
    /// takes out its rule for restarts, and nothing else.
    #[must_use]
    pub const fn unaware_of_restarts(self) -> Self {
        Self { hears_of_restarts: false, ..self }
    }

    /// The protocol's name.
    pub const fn name(&self) -> &'static str {
        self.descriptor.info.name
    }

    pub(crate) fn start(&self, mut setup: Setup) -> Box<dyn Forkable> {
        setup.restarted &= self.hears_of_restarts;
        (self.build)(self.settings, setup).unwrap_or_else(|error| panic!("{error}"))
    }
}
