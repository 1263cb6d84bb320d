//! The C6K gateware.

#[macro_use]
mod defaults;

pub mod audio;
mod block_ram;
pub mod board;
pub mod bus;
mod calls;
pub mod chip;
pub mod fec;
pub mod fm;
pub mod link;
pub mod modem;
pub mod msk;
pub mod program;
pub mod sequencer;
pub mod tdma;
#[doc(hidden)]
pub mod testing;
pub mod vocoder;
