//! The variable-length BPTC: Hamming rows and a last row of column parity, sent column by column.

use super::walk::HALF_INFO;
use c6k_microcode::{Source, routines};

/// A decoder gives up beyond this many `corrections`. Any three errors come to no more.
const MOST_CORRECTIONS: i16 = 7;

pub(super) fn routines() -> Source {
    routines! {
        /// Replaces the worst row's message by the one that makes every column even.
        fn balance_columns() {
            let mut odd = 0;
            let mut row = walk_words;
            loop {
                row -= 2;
                odd ^= matrix[row];
                if row == 0 {
                    break;
                }
            }
            matrix[worst_row] ^= odd;
            corrections += odd.count_ones();
        }

        /// Encodes the messages in `matrix` along a walk through the work space, or the reverse.
        fn exchange_parity_matrix(walk: i16) {
            begin_walk(walk);
            walk_wrap = walk_at - const { HALF_INFO - 1 };
            walk_step = walk_words >> 1;
            worst_row = walk_words - 2;
            // Only the first call matters to the encoder, and only the second to the decoder.
            balance_columns();
            exchange_rows();
            balance_columns();
        }

        /// Not 0 if the matrix was beyond repair or its check has failed.
        fn matrix_faults() -> i16 {
            (corrections - MOST_CORRECTIONS).max(0) | mismatch
        }
    }
}
