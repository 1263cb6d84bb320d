//! Rows of a Hamming code above a row of column parity: the variable-length BPTCs.

use super::BlockCode;

/// Codes all rows but the last, which becomes their even parity.
pub fn encode<const ROWS: usize>(code: &BlockCode, messages: [u32; ROWS]) -> [u32; ROWS] {
    with_row_rebuilt(messages.map(|message| code.encode(message)), ROWS - 1)
}

/// The rows' messages, if no more than `corrects` bits are wrong in all.
///
/// Within the code's power at most one row is beyond its Hamming code, and the parity rebuilds it.
pub fn decode<const ROWS: usize>(
    code: &BlockCode,
    rows: [u32; ROWS],
    corrects: u32,
) -> Option<[u32; ROWS]> {
    let corrected = rows.map(|row| code.correct(row).unwrap_or(row));
    let is_codeword = |&row: &u32| code.encode(code.message_of(row)) == row;
    let errors = |candidate: &[u32; ROWS]| -> u32 {
        candidate
            .iter()
            .zip(rows)
            .map(|(mended, heard)| (mended ^ heard).count_ones())
            .sum()
    };
    (0..ROWS)
        .map(|distrusted| with_row_rebuilt(corrected, distrusted))
        .filter(|candidate| candidate.iter().all(is_codeword))
        .min_by_key(errors)
        .filter(|best| errors(best) <= corrects)
        .map(|best| best.map(|row| code.message_of(row)))
}

fn with_row_rebuilt<const ROWS: usize>(mut rows: [u32; ROWS], rebuilt: usize) -> [u32; ROWS] {
    rows[rebuilt] ^= rows.iter().fold(0, |parity, row| parity ^ row);
    rows
}

/// Sends the matrix column by column, in four fragments.
pub fn interleave<const ROWS: usize>(code: &BlockCode, rows: [u32; ROWS]) -> [u32; 4] {
    let mut fragments = [0; 4];
    for (row, row_bit, fragment, fragment_bit) in air_order::<ROWS>(code) {
        fragments[fragment] |= (rows[row] >> row_bit & 1) << fragment_bit;
    }
    fragments
}

/// Undoes [`interleave`].
pub fn deinterleave<const ROWS: usize>(code: &BlockCode, fragments: &[u32; 4]) -> [u32; ROWS] {
    let mut rows = [0; ROWS];
    for (row, row_bit, fragment, fragment_bit) in air_order::<ROWS>(code) {
        rows[row] |= (fragments[fragment] >> fragment_bit & 1) << row_bit;
    }
    rows
}

/// For each bit on air: its row and its bit of that, its fragment and its bit of that.
fn air_order<const ROWS: usize>(
    code: &BlockCode,
) -> impl Iterator<Item = (usize, usize, usize, usize)> {
    let columns = code.length as usize;
    let fragment_bits = ROWS * columns / 4;
    (0..ROWS * columns).map(move |air| {
        (
            air % ROWS,
            columns - 1 - air / ROWS,
            air / fragment_bits,
            fragment_bits - 1 - air % fragment_bits,
        )
    })
}
