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

/// From a code's map to its inverse.
const INVERSE: i16 = CODES.len() as i16;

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

    /// The map from an extended code's parity, without its last bit, back to the message. It needs
    /// only as many of the low bits as the message has.
    fn inverse_rows(&self) -> Vec<i16> {
        let messages = 0..1_i16 << self.message_bits;
        let low_parity = |message: i16| -> i16 {
            let bits = (0..self.message_bits).filter(|bit| message >> bit & 1 != 0);
            bits.fold(0, |parity, bit| parity ^ self.row(bit)) >> 1 & (messages.end - 1)
        };
        let message_of = |bit| messages.clone().find(|m| low_parity(*m) == 1_i16 << bit);
        let rows = (0..self.parity_bits() - 1).map(message_of);
        rows.map(|message| message.unwrap_or(0)).collect()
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

/// The linear maps that `multiply` knows, as their rows. First each code's from message to parity,
/// then, for the codes that correct several errors, the one back.
fn maps() -> Vec<Vec<i16>> {
    let rows = |code: &BlockCode| (0..code.message_bits).map(|bit| code.row(bit)).collect();
    let strong = CODES.iter().filter(|code| code.corrects > 1);
    let inverses = strong.map(BlockCode::inverse_rows);
    CODES.iter().map(rows).chain(inverses).collect()
}

/// The rows of all the maps. Those of the Golay code come first.
pub(super) fn generator_rows() -> Vec<i16> {
    maps().concat()
}

/// Where each map's rows start, less one.
fn rows_before() -> Vec<i16> {
    let maps = maps();
    let before = |map| maps[..map].concat().len() as i16 - 1;
    (0..maps.len()).map(before).collect()
}

/// By syndrome, the error in the message of a BPTC's row.
pub(super) fn row_errors() -> Vec<i16> {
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

        /// By the matrix of the map that `walk_shape` names: as a rule, from message to parity.
        fn multiply(mut message: i16) -> i16 {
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

        /// Makes a row a codeword, and returns how many bits that changed. Of three errors or
        /// fewer, the message or else the parity has at most one, and the decoder tries each place
        /// for it. The encoder takes the first trial, which leaves the message alone.
        fn code_row(row: i16, parity_at: i16) -> i16 {
            let syndrome = multiply(matrix[row]) ^ matrix[parity_at];
            let mut in_parity = false;
            let mut trial = 0;
            if !encoding && walk_shape == code::HAMMING_15_11 {
                // A BPTC has too many rows to search.
                trial = const { row_errors() }[syndrome];
            }
            loop {
                let mut flips = trial;
                if in_parity {
                    walk_shape += INVERSE;
                    flips = multiply(syndrome >> 1 ^ trial);
                    walk_shape -= INVERSE;
                }
                let parity_flips = multiply(flips) ^ syndrome;
                let weight = flips.count_ones();
                let changed = parity_flips.count_ones() + weight;
                if changed <= const { by_code(|code| code.corrects) }[walk_shape] || encoding {
                    matrix[row] ^= flips;
                    matrix[parity_at] ^= parity_flips;
                    return changed;
                }
                if trial == const { tops(0) }[walk_shape] {
                    in_parity += 1;
                    if in_parity == const { by_code(|code| code.corrects) }[walk_shape].min(2) {
                        return UNCORRECTABLE;
                    }
                    trial = 0;
                } else {
                    trial = (trial * 2).max(1);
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
