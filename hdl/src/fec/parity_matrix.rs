//! The variable-length BPTC: Hamming rows and a last row of column parity, sent column by column.

use super::bits::HALF_INFO;
use c6k_microcode::{Source, routines};

/// A decoder gives up beyond this many `corrections`. Any three errors come to no more.
pub(super) const MOST_CORRECTIONS: i16 = 7;

/// Where a matrix of so many bits starts in the work space.
pub(super) const fn matrix_start(bits: i16) -> i16 {
    HALF_INFO - bits
}

pub(super) fn routines() -> Source {
    routines! {
        /// Replaces the worst row's message by the one that makes every column even.
        fn balance_columns() {
            let mut odd = 0;
            for row in (0..matrix_words).step_by(2) {
                odd ^= matrix[row];
            }
            matrix[worst_row] ^= odd;
            corrections += odd.count_ones();
        }

        /// Encodes the messages in `matrix` into the work space from `start` on, or the reverse.
        fn exchange_parity_matrix(start: i16, words: i16) {
            walk_at = start;
            walk_wrap = const { HALF_INFO - 1 } - start;
            matrix_words = words;
            walk_step = words >> 1;
            worst_row = words - 2;
            // Only the first call matters to the encoder, and only the second to the decoder.
            balance_columns();
            exchange_rows();
            balance_columns();
        }
    }
}
