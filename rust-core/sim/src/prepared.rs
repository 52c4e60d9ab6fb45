//! Nodes that start in a state which no run of a reasonable length would reach.

use manet_core::params::{ParamError, Params, Spec};
use manet_core::{Descriptor, Factory, Node, Protocol, Router, Setup};

/// The descriptor of `P`, with each new node passed through `prepare`. A unit test, which sees
/// private fields, can thus start a counter just below its wrap.
///
/// Each call leaks one pointer, as a descriptor lives for ever.
pub fn prepared<P: Protocol>(prepare: fn(&mut P)) -> Descriptor {
    Descriptor::new(P::INFO, Box::leak(Box::new(Prepared(prepare))))
}

#[derive(Debug)]
struct Prepared<P>(fn(&mut P));

impl<P: Protocol> Factory for Prepared<P> {
    fn params(&self) -> Vec<Spec> {
        Descriptor::of::<P>().params()
    }

    fn check(&self, name: &str, value: &str) -> Result<(), ParamError> {
        Descriptor::of::<P>().check(name, value)
    }

    fn describe(&self, message: &[u8]) -> String {
        Descriptor::of::<P>().describe(message)
    }

    fn build(
        &self,
        settings: &[(&str, &str)],
        setup: Setup,
    ) -> Result<Box<dyn Router>, ParamError> {
        let mut protocol = P::new(P::Params::from_settings(settings)?, &setup)?;
        self.0(&mut protocol);
        Ok(Box::new(Node::around(protocol, setup)))
    }
}
