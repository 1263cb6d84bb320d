//! The virtual board and the air round it.

pub mod board;

pub use board::{Analogue, VirtualBoard};
