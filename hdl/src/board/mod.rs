//! The Alchitry Cu round the chip.

pub mod bridge;
