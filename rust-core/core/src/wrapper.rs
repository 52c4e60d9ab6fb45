//! Routers round other routers. `manet-host` exports the trait, which is here because only the crate
//! of [`Router`] can make every wrapper one.

use std::fmt::Debug;

use crate::{
    Actions, Addr, Counter, Hop, Identity, Info, Input, InputError, Instant, Lookup, Route, Router,
    Table, Usage, Wants,
};

macro_rules! wrapper {
    ($(fn $query:ident(&self $(, $argument:ident: $type:ty)*) $(-> $answer:ty)?;)*) => {
        /// A [`Router`] that holds another, of any protocol, and writes only what it changes.
        ///
        /// It must keep a router's promises. One that drops packets, for example, answers
        /// [`lookup`](Self::lookup) with [`Lookup::Ask`].
        pub trait Wrapper: Debug + Send {
            /// The router inside.
            fn inner(&self) -> &dyn Router;

            /// See [`Router::handle`]. `actions` may hold those of earlier inputs already.
            fn handle(&mut self, now: Instant, input: Input, actions: &mut Actions)
            -> Result<(), InputError>;

            $(
                #[doc = concat!("See [`Router::", stringify!($query), "`]. By default, the inner one's.")]
                fn $query(&self $(, $argument: $type)*) $(-> $answer)? {
                    self.inner().$query($($argument),*)
                }
            )*
        }

        impl<W: Wrapper> Router for W {
            fn handle(&mut self, now: Instant, input: Input, actions: &mut Actions)
            -> Result<(), InputError> {
                Wrapper::handle(self, now, input, actions)
            }

            $(fn $query(&self $(, $argument: $type)*) $(-> $answer)? {
                Wrapper::$query(self $(, $argument)*)
            })*
        }
    };
}

wrapper! {
    fn info(&self) -> Info;
    fn wants(&self) -> Wants;
    fn deadline(&self) -> Option<Instant>;
    fn lookup(&self, now: Instant, destination: Addr) -> Lookup;
    fn identity(&self) -> &Identity;
    fn routes(&self) -> Vec<Route>;
    fn tables(&self, now: Instant) -> Vec<Table>;
    fn counters(&self) -> Vec<Counter>;
    fn usage(&self) -> Vec<Usage>;
    fn prefetch(&self, from: Hop);
}
