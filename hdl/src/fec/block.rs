//! The short block codes: Golay(20,8), QR(16,7) and four of the Hamming codes.
//!
//! One routine encodes and decodes them all, from tables of their generator matrices. A codeword
//! is two words of `matrix`: its message, then its parity.

use super::walk::tops;
use c6k_microcode::{Source, routines};

/// The codes, as values of `walk_shape`.
pub mod code {
    /// The slot type's code.
    pub const GOLAY_20_8: i16 = 0;
    /// The EMB's code.
    pub const QR_16_7: i16 = 1;
    /// The TACT's code.
    pub const HAMMING_7_4: i16 = 2;
    /// The rows of BPTC(196,96).
    pub const HAMMING_15_11: i16 = 3;
    /// The rows of an embedded LC and of a single burst.
    pub const HAMMING_16_11: i16 = 4;
    /// The rows of a short LC.
    pub const HAMMING_17_12: i16 = 5;
}

/// A shortened cyclic code, extended by an even parity bit if its length leaves room for one.
pub(super) struct BlockCode {
    length: u32,
    message_bits: u32,
    generator: u32,
    corrects: i16,
}

pub(super) const CODES: [BlockCode; 6] = [
    BlockCode::new(20, 8, 0xC75, 3),
    BlockCode::new(16, 7, 0x139, 2),
    BlockCode::new(7, 4, 0xB, 1),
    BlockCode::new(15, 11, 0x13, 1),
    BlockCode::new(16, 11, 0x13, 1),
    BlockCode::new(17, 12, 0x25, 1),
];

/// What a word that cannot be corrected adds to `corrections`: more than any that can.
pub(crate) const UNCORRECTABLE: i16 = 4;

impl BlockCode {
    const fn new(length: u32, message_bits: u32, generator: u32, corrects: i16) -> Self {
        Self {
            length,
            message_bits,
            generator,
            corrects,
        }
    }

    fn parity_bits(&self) -> u32 {
        self.length - self.message_bits
    }

    /// The parity of the message that has only this bit set.
    fn row(&self, bit: u32) -> i16 {
        let degree = self.generator.ilog2();
        let times_x = |word: u32, _| (word << 1).min(word << 1 ^ self.generator);
        let remainder = (0..bit + degree).fold(1, times_x);
        if self.parity_bits() > degree {
            (remainder << 1 | (remainder.count_ones() + 1) & 1) as i16
        } else {
            remainder as i16
        }
    }
}

/// By code, the top bits of a message and of its parity.
pub(super) fn word_tops() -> impl Iterator<Item = [i16; 2]> {
    let widths = CODES
        .iter()
        .map(|code| [code.message_bits, code.parity_bits()]);
    widths.map(|widths| widths.map(|width| 1 << (width - 1)))
}

fn by_code(entry: impl Fn(&BlockCode) -> i16) -> Vec<i16> {
    CODES.iter().map(entry).collect()
}

fn generator_rows() -> Vec<i16> {
    let rows = |code: &'static BlockCode| (0..code.message_bits).map(|bit| code.row(bit));
    CODES.iter().flat_map(rows).collect()
}

/// Where each code's rows start, less one.
fn rows_before() -> Vec<i16> {
    let bits = by_code(|code| code.message_bits as i16);
    let before = |code| bits[..code].iter().sum::<i16>() - 1;
    (0..CODES.len()).map(before).collect()
}

/// By syndrome, the error in the message of a BPTC's row.
fn row_errors() -> Vec<i16> {
    let code = &CODES[code::HAMMING_15_11 as usize];
    let bit = |syndrome| (0..code.message_bits).find(|bit| code.row(*bit) == syndrome);
    let error = |syndrome| bit(syndrome).map_or(0, |bit| 1 << bit);
    (0..16).map(error).collect()
}

pub(super) fn routines() -> Source {
    routines! {
        /// Up to 13 codewords of the walk's code. `walk_words` of its words are in use.
        static matrix: [i16; 26];
        /// How many bits `code_rows` changed.
        static corrections: i16;
        /// The index in `matrix` of the row that it changed most.
        static worst_row: i16;

        fn parity_of(mut message: i16) -> i16 {
            let mut parity = 0;
            if message == 0 {
                return 0;
            }
            loop {
                let below = message - 1;
                let row = (below ^ message).count_ones() + const { rows_before() }[walk_shape];
                parity ^= const { generator_rows() }[row];
                message &= below;
                if message == 0 {
                    return parity;
                }
            }
        }

        /// Makes a row a codeword, and returns how many bits that changed. The decoder tries each
        /// pattern of errors in the message that the code can correct; the encoder takes the first.
        fn code_row(row: i16, parity_at: i16) -> i16 {
            let syndrome = parity_of(matrix[row]) ^ matrix[parity_at];
            let mut flips = 0;
            if !encoding && walk_shape == code::HAMMING_15_11 {
                // A BPTC has too many rows to search.
                flips = const { row_errors() }[syndrome];
            }
            loop {
                let parity_flips = parity_of(flips) ^ syndrome;
                let weight = flips.count_ones();
                let changed = parity_flips.count_ones() + weight;
                if changed <= const { by_code(|code| code.corrects) }[walk_shape] || encoding {
                    matrix[row] ^= flips;
                    matrix[parity_at] ^= parity_flips;
                    return changed;
                }
                if weight == const { by_code(|code| code.corrects) }[walk_shape] {
                    flips |= flips - 1;
                }
                flips += 1;
                if flips >> 1 == const { tops(0) }[walk_shape] {
                    return UNCORRECTABLE;
                }
            }
        }

        fn code_rows() {
            let mut worst = 0;
            let mut row = 0;
            corrections = 0;
            loop {
                let changed = code_row(row, row + 1);
                corrections += changed;
                if changed >= worst {
                    worst = changed;
                    worst_row = row;
                }
                row += 2;
                if row == walk_words {
                    break;
                }
            }
        }

        /// Encodes the rows onto the walk, or decodes them from it. Returns the first message.
        fn exchange_rows() -> i16 {
            if encoding {
                code_rows();
            }
            move_words(&matrix);
            if !encoding {
                code_rows();
            }
            matrix[0]
        }

        fn write_codeword(message: i16, walk: i16) {
            matrix[0] = message;
            exchange_codeword(walk);
        }

        fn exchange_codeword(walk: i16) -> i16 {
            begin_walk(walk);
            exchange_rows()
        }
    }
}
