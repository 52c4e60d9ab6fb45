//! The DCF against the standard's timing, and against theory.

mod bench;
mod exchanges;
mod reception;
mod saturation;
