//! The C6K gateware.

pub mod board;
pub mod chip;
pub mod modem;
pub mod sequencer;
pub mod tdma;
