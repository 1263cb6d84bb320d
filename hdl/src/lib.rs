//! The C6K gateware.

pub mod modem;
pub mod sequencer;
