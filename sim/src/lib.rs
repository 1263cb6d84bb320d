//! The virtual board and the air round it.

pub mod air;
pub mod board;
pub mod converters;
pub mod ftdi;

pub use board::{Analogue, VirtualBoard};
