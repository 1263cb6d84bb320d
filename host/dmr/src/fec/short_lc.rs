//! A short LC spread over four CACHs.

use super::crc::crc_8;
use super::{HAMMING_17_12, parity_matrix};

const ROWS: usize = 4;

/// The four 17-bit fragments of a 28-bit message.
pub fn encode(message: u32) -> [u32; 4] {
    let rows = [
        message >> 16,
        message >> 4,
        message << 8 | u32::from(crc_8(message)),
        0,
    ];
    parity_matrix::interleave(&HAMMING_17_12, parity_matrix::encode(&HAMMING_17_12, rows))
}

/// The message, if its CRC is right. Corrects any two wrong bits.
pub fn decode(fragments: &[u32; 4]) -> Option<u32> {
    let rows = parity_matrix::deinterleave::<ROWS>(&HAMMING_17_12, fragments);
    let [first, second, third, _] = parity_matrix::decode(&HAMMING_17_12, rows, ROWS as u32)?;
    let message = first << 16 | second << 4 | third >> 8;
    (crc_8(message) == third as u8).then_some(message)
}
