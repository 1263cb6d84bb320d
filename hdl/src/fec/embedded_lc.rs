//! The embedded LC: 72 bits and a 5-bit checksum in eight rows of Hamming(16,11).

use super::{NO_MASK, PAYLOAD, Walk};
use c6k_microcode::{Source, routines};

/// The rows from the first of these up to the second end in a bit of the checksum.
const FIRST_CHECKSUM_ROW: i16 = 2 * 2;
const PARITY_ROW: i16 = 2 * 7;
/// The checksum is in bits 7:3 of this byte.
const CHECKSUM: i16 = 9;

pub(super) fn routines() -> Source {
    routines! {
        /// Fills in the checksum or, if it is wrong, sets `mismatch`.
        fn settle_lc_checksum() {
            begin_check(&NO_MASK);
            let mut sum = 0;
            loop {
                sum += PAYLOAD[check_at];
                check_at += 1;
                if check_at == CHECKSUM {
                    break;
                }
            }
            loop {
                sum -= 31;
                if sum < 0 {
                    break;
                }
            }
            PAYLOAD[check_at] &= 0xF8;
            settle(sum * 8 + const { 31 * 8 });
        }

        fn swap_lc_rows() {
            begin_swapping(0x800);
            swap_rows(11, FIRST_CHECKSUM_ROW);
            swap_rows(10, PARITY_ROW);
            // Three rows too many complete the checksum's byte.
            next_row = FIRST_CHECKSUM_ROW;
            swap_rows(1, const { PARITY_ROW + 2 * 3 });
        }

        /// Codes the LC in `PAYLOAD` as four fragments of two words.
        fn encode_embedded_lc(fragments: i16) {
            settle_lc_checksum();
            swap_lc_rows();
            exchange_parity_matrix(Walk::LcRows);
            begin_walk(Walk::LcFragments);
            move_words(fragments);
        }

        /// The reverse. Returns 0 if the LC can be trusted.
        fn decode_embedded_lc(fragments: i16) -> i16 {
            begin_walk(Walk::LcFragments);
            move_words(fragments);
            exchange_parity_matrix(Walk::LcRows);
            swap_lc_rows();
            settle_lc_checksum();
            matrix_faults()
        }
    }
}
