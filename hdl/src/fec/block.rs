//! The short block codes: Golay(20,8), QR(16,7) and four of the Hamming codes.
//!
//! One routine encodes and decodes them all, from tables of their generator matrices. A codeword
//! is two words of `matrix`: its message, then its parity.

use c6k_microcode::{Source, routines};

/// The values of `block_code`.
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
struct BlockCode {
    length: u32,
    message_bits: u32,
    generator: u32,
    corrects: i16,
}

const CODES: [BlockCode; 6] = [
    BlockCode::new(20, 8, 0xC75, 3),
    BlockCode::new(16, 7, 0x139, 2),
    BlockCode::new(7, 4, 0xB, 1),
    BlockCode::new(15, 11, 0x13, 1),
    BlockCode::new(16, 11, 0x13, 1),
    BlockCode::new(17, 12, 0x25, 1),
];

/// What a word that cannot be corrected adds to `corrections`: more than any that can.
const UNCORRECTABLE: i16 = 4;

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

pub(super) fn routines() -> Source {
    routines! {
        static block_code: i16;
        /// Up to 13 codewords.
        static matrix: [i16; 26];
        /// How many words of `matrix` are in use: two a row.
        static matrix_words: i16;
        /// How many bits `code_rows` changed.
        static corrections: i16;
        /// The index in `matrix` of the row that it changed most.
        static worst_row: i16;

        fn message_top() -> i16 {
            const { by_code(|code| 1 << (code.message_bits - 1)) }[block_code]
        }

        fn parity_of(mut message: i16) -> i16 {
            let mut parity = 0;
            while message != 0 {
                let below = message - 1;
                let row = (below ^ message).count_ones() + const { rows_before() }[block_code];
                parity ^= const { generator_rows() }[row];
                message &= below;
            }
            parity
        }

        /// Makes a row a codeword, and returns how many bits that changed. The decoder tries each
        /// pattern of errors in the message that the code can correct; the encoder takes the first.
        fn code_row(row: i16) -> i16 {
            let syndrome = parity_of(matrix[row]) ^ matrix[row + 1];
            let mut flips = 0;
            loop {
                let parity_flips = parity_of(flips) ^ syndrome;
                let spare = const { by_code(|code| code.corrects) }[block_code] - flips.count_ones();
                if encoding || parity_flips.count_ones() <= spare {
                    matrix[row] ^= flips;
                    matrix[row + 1] ^= parity_flips;
                    return parity_flips.count_ones() + flips.count_ones();
                }
                if spare == 0 {
                    flips |= flips - 1;
                }
                flips += 1;
                if message_top() * 2 == flips {
                    return UNCORRECTABLE;
                }
            }
        }

        fn code_rows() {
            let mut worst = 0;
            corrections = 0;
            for row in (0..matrix_words).step_by(2) {
                let changed = code_row(row);
                if changed >= worst {
                    worst = changed;
                    worst_row = row;
                }
                corrections += changed;
            }
        }

        /// Moves pairs of words that are as wide as the code's message and parity.
        fn move_codewords(words: i16, count: i16) {
            word_top = message_top();
            other_top = const { by_code(|code| 1 << (code.parity_bits() - 1)) }[block_code];
            move_words(words, count);
        }

        /// Moves only the messages of some rows, from the encoder's work space or to the decoder's.
        fn regroup(rows: i16, count: i16) {
            word_top = message_top();
            other_top = 0;
            walk_reversed = true;
            move_words(rows, count);
        }

        /// Encodes the rows onto the walk, or decodes them from it.
        fn exchange_rows() {
            if encoding {
                code_rows();
            }
            move_codewords(&matrix, matrix_words);
            if !encoding {
                code_rows();
            }
        }

        /// Encodes one message onto the walk, or returns the one decoded from it.
        fn exchange_word(message: i16) -> i16 {
            matrix[0] = message;
            matrix_words = 2;
            exchange_rows();
            matrix[0]
        }
    }
}
