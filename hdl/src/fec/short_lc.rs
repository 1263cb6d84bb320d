//! The short LC: 28 bits and a CRC-8 in four rows of Hamming(17,12).

use super::crc::CRC_8;
use super::{NO_MASK, PAYLOAD, Walk};
use c6k_microcode::{Source, routines};
use c6k_regmap::reg;

pub(super) fn routines() -> Source {
    routines! {
        /// Fills in the CRC or, if it is wrong, sets `mismatch`. It starts in the middle of a byte.
        fn settle_crc_8() {
            begin_check(&NO_MASK);
            begin_crc(CRC_8);
            crc = reg::CRC_8_START << 8;
            crc_until(3);
            PAYLOAD[4] &= 0xF0;
            let last = PAYLOAD[3] & 0xF0;
            crc_bits(last, 4);
            settle_word((crc as u16) >> 4 | last << 8);
        }

        fn swap_short_lc_rows() {
            begin_swapping(0x1000);
            swap_rows(12, 8);
        }

        /// Codes the 36 bits in `PAYLOAD` as four fragments, each of 12 bits and then 5.
        fn encode_short_lc(fragments: i16) {
            settle_crc_8();
            swap_short_lc_rows();
            exchange_parity_matrix(Walk::ShortLcRows);
            begin_walk(Walk::ShortLcFragments);
            move_words(fragments);
        }

        /// The reverse. Returns 0 if the short LC can be trusted.
        fn decode_short_lc(fragments: i16) -> i16 {
            begin_walk(Walk::ShortLcFragments);
            move_words(fragments);
            exchange_parity_matrix(Walk::ShortLcRows);
            swap_short_lc_rows();
            settle_crc_8();
            matrix_faults()
        }
    }
}
