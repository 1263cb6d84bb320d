//! The C6K gateware.

pub mod chip;
pub mod modem;
pub mod sequencer;
pub mod tdma;
