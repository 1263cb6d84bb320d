//! The error-control codes of DMR (ETSI TS 102 361-1, annex B), as routines for the sequencer.
//!
//! Program memory is scarce, so most routines serve both directions: `encoding` says which. A code
//! works between its message in `PAYLOAD` or `matrix` and its bits in `soft_bits`.

mod block;
mod bptc;
mod crc;
mod embedded_lc;
mod parity_matrix;
mod payload;
mod reed_solomon;
mod short_lc;
mod single_burst;
mod soft;
mod trellis;
mod walk;

pub(crate) use block::UNCORRECTABLE;
pub use block::code;
pub(crate) use crc::{CRC_16, NO_MASK};
pub use payload::PAYLOAD;
pub use walk::{CACH_BITS, CENTRE, SLOT_BITS, Walk};

use c6k_microcode::Source;

/// The routines of every code.
pub fn routines() -> Vec<Source> {
    sources(true)
}

/// The same in less room: only the Viterbi decoder looks at confidences.
pub fn hard_routines() -> Vec<Source> {
    sources(false)
}

fn sources(soft: bool) -> Vec<Source> {
    vec![
        block::routines(),
        bptc::routines(soft),
        crc::routines(),
        embedded_lc::routines(),
        parity_matrix::routines(),
        payload::routines(),
        reed_solomon::routines(),
        short_lc::routines(),
        single_burst::routines(),
        soft::routines(soft),
        trellis::routines(),
        walk::routines(),
    ]
}
