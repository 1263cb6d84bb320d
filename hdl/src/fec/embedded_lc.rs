//! The embedded LC: 72 bits and a 5-bit checksum in eight rows of Hamming(16,11).

use super::parity_matrix::{MOST_CORRECTIONS, matrix_start};
use super::{NO_MASK, PAYLOAD, code};
use c6k_microcode::{Source, routines};

const START: i16 = matrix_start(128);
const WORDS: i16 = 2 * 8;
/// From this row on, a message ends in a bit of the checksum.
const FIRST_CHECKSUM_ROW: i16 = 2 * 2;
/// The checksum is in bits 7:3 of this byte.
const CHECKSUM: i16 = 9;

pub(super) fn routines() -> Source {
    routines! {
        /// Fills in the checksum or, if it is wrong, sets `mismatch`.
        fn settle_lc_checksum() {
            let mut sum = 0;
            for byte in (0..CHECKSUM).rev() {
                sum += PAYLOAD[byte];
            }
            loop {
                sum -= 31;
                if sum < 0 {
                    break;
                }
            }
            begin_check(&PAYLOAD[CHECKSUM], &NO_MASK);
            settle(sum * 8 + const { 31 * 8 });
        }

        /// Regroups the LC, and exchanges its checksum with the ends of the rows.
        fn regroup_lc() {
            let mut checksum = PAYLOAD[CHECKSUM] >> 3;
            walk_at = 0;
            for row in (0..const { WORDS - 2 }).step_by(2) {
                regroup(&matrix[row], 1);
                if row >= FIRST_CHECKSUM_ROW {
                    walk_at -= 1;
                    checksum = checksum * 2 + (matrix[row] & 1);
                    matrix[row] ^= (checksum >> 5 ^ checksum) & 1;
                }
            }
            PAYLOAD[CHECKSUM] = checksum << 3;
        }

        fn move_lc() {
            walk_at = 0;
            move_bytes(&PAYLOAD, CHECKSUM);
        }

        fn move_lc_fragments(fragments: i16) {
            walk_at = START;
            walk_reversed = true;
            move_bytes(fragments, 16);
        }

        /// Codes the LC in `PAYLOAD` as 16 bytes of fragments.
        fn encode_embedded_lc(fragments: i16) {
            block_code = code::HAMMING_16_11;
            settle_lc_checksum();
            move_lc();
            regroup_lc();
            exchange_parity_matrix(START, WORDS);
            move_lc_fragments(fragments);
        }

        /// The reverse. Returns whether the LC can be trusted.
        fn decode_embedded_lc(fragments: i16) -> bool {
            block_code = code::HAMMING_16_11;
            move_lc_fragments(fragments);
            exchange_parity_matrix(START, WORDS);
            regroup_lc();
            move_lc();
            settle_lc_checksum();
            mismatch == 0 && corrections <= MOST_CORRECTIONS
        }
    }
}
