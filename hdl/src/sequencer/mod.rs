//! The sequencer, which runs everything long and slow from a program in block RAM.

pub mod ports;
