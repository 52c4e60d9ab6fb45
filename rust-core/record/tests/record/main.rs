//! Recording and replaying.

mod damage;
mod format;
mod parrot;
mod protocols;
mod timers;
