//! The gateware's blocks and routines, each alone.

mod audio_lines;
mod audio_ports;
mod board;
mod bus;
mod converters;
mod fec;
mod field_vectors;
mod framing;
mod framing_bench;
mod lockstep;
mod modem_ports;
mod msk_requests;
mod proofs;
mod sequencer;
mod tdma;
mod tones;
