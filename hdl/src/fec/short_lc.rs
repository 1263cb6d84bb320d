//! The short LC: 28 bits and a CRC-8 in four rows of Hamming(17,12).

use super::crc::CRC_8;
use super::parity_matrix::{MOST_CORRECTIONS, matrix_start};
use super::{NO_MASK, PAYLOAD, code};
use c6k_microcode::{Source, routines};
use c6k_regmap::reg;

const START: i16 = matrix_start(68);
const WORDS: i16 = 2 * 4;

pub(super) fn routines() -> Source {
    routines! {
        /// Fills in the CRC or, if it is wrong, sets `mismatch`. It starts in the middle of a byte.
        fn settle_crc_8() {
            crc = reg::CRC_8_START << 8;
            crc_polynomial = CRC_8;
            crc_bytes(&PAYLOAD, &PAYLOAD[3]);
            let last = PAYLOAD[3] & 0xF0;
            crc_bits(last, 4);
            begin_check(&PAYLOAD[3], &NO_MASK);
            settle_word(crc >> 4 & 0x0FF0 | last << 8);
        }

        fn move_short_lc() {
            walk_at = 0;
            move_bytes(&PAYLOAD, 5);
        }

        fn regroup_short_lc() {
            walk_at = 0;
            regroup(&matrix, const { WORDS - 2 });
        }

        fn move_short_lc_fragments(fragments: i16) {
            block_code = code::HAMMING_17_12;
            walk_at = START;
            walk_reversed = true;
            move_codewords(fragments, WORDS);
        }

        /// Codes the 36 bits in `PAYLOAD` as four fragments, each of 12 bits and then 5.
        fn encode_short_lc(fragments: i16) {
            block_code = code::HAMMING_17_12;
            settle_crc_8();
            move_short_lc();
            regroup_short_lc();
            exchange_parity_matrix(START, WORDS);
            move_short_lc_fragments(fragments);
        }

        /// The reverse. Returns whether the short LC can be trusted.
        fn decode_short_lc(fragments: i16) -> bool {
            move_short_lc_fragments(fragments);
            exchange_parity_matrix(START, WORDS);
            regroup_short_lc();
            move_short_lc();
            PAYLOAD[4] &= 0xF0;
            settle_crc_8();
            mismatch == 0 && corrections <= MOST_CORRECTIONS
        }
    }
}
