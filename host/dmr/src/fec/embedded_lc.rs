//! A full LC spread over voice bursts B to E.

use bitvec::prelude::*;

use super::{HAMMING_16_11, parity_matrix};

const ROWS: usize = 8;
/// Rows before this hold 11 bits of the LC; the other five hold 10, then a bit of the checksum.
const FIRST_CHECKSUM_ROW: usize = 2;

/// The LC's 5-bit checksum.
pub fn checksum(lc: &[u8; 9]) -> u8 {
    (lc.iter().copied().map(u32::from).sum::<u32>() % 31) as u8
}

fn row_bits(row: usize) -> core::ops::Range<usize> {
    let start = |row: usize| 10 * row + row.min(FIRST_CHECKSUM_ROW);
    start(row)..start(row + 1)
}

fn messages(lc: &[u8; 9]) -> [u32; ROWS] {
    let bits = |row| lc.view_bits::<Msb0>()[row_bits(row)].load_be::<u32>();
    core::array::from_fn(|row| match row {
        ..FIRST_CHECKSUM_ROW => bits(row),
        FIRST_CHECKSUM_ROW..7 => bits(row) << 1 | u32::from(checksum(lc)) >> (6 - row) & 1,
        _ => 0,
    })
}

/// The embedded fields of bursts B to E.
pub fn encode(lc: &[u8; 9]) -> [u32; 4] {
    parity_matrix::interleave(
        &HAMMING_16_11,
        parity_matrix::encode(&HAMMING_16_11, messages(lc)),
    )
}

/// The LC, if its checksum is right. Corrects any three wrong bits, or one in every row.
pub fn decode(fragments: &[u32; 4]) -> Option<[u8; 9]> {
    let rows = parity_matrix::deinterleave::<ROWS>(&HAMMING_16_11, fragments);
    let heard = parity_matrix::decode(&HAMMING_16_11, rows, ROWS as u32)?;
    let mut lc = [0; 9];
    for (row, message) in heard.into_iter().enumerate().take(ROWS - 1) {
        let without_checksum = message >> usize::from(row >= FIRST_CHECKSUM_ROW);
        lc.view_bits_mut::<Msb0>()[row_bits(row)].store_be(without_checksum);
    }
    (messages(&lc)[..ROWS - 1] == heard[..ROWS - 1]).then_some(lc)
}
