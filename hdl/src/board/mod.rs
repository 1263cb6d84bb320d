//! The Alchitry Cu round the chip.

pub mod bridge;
mod synthesis;

pub use synthesis::SYNTHESIS_SCRIPT;
