//! BPTC(196,96): 13 rows of Hamming(15,11) whose columns are Hamming(13,9).

use super::walk::{HALF_INFO, INFO_HOLE};
use super::{CENTRE, PAYLOAD, Walk};
use c6k_microcode::{Source, routines};

pub(super) const WORDS: i16 = 2 * 13;
const MESSAGE_WORDS: i16 = 2 * 9;
/// The first row starts with bits that carry nothing. Some systems set them.
const RESERVED_BITS: i16 = 3;
pub(super) const INTERLEAVE: i16 = 181;
/// One round corrects any three errors; more rounds correct most heavier patterns.
const ROUNDS: i16 = 2;
/// Any three errors are corrected with no more flips than this, false ones included.
const SURE_FLIPS: i16 = 5;

pub(super) fn routines(soft: bool) -> Source {
    routines! {
        /// A divider by x^4 + x + 1 for each column: a word holds one stage of them all.
        static stage_0: i16;
        static stage_1: i16;
        static stage_2: i16;
        static stage_3: i16;
        /// How many of the 13 rows had errors as the last block came in. Noise has nearly all.
        static rows_in_error: i16;

        fn divide_columns(row: i16) {
            let feedback = row ^ stage_3;
            stage_3 = stage_2;
            stage_2 = stage_1;
            stage_1 = stage_0 ^ feedback;
            stage_0 = feedback;
        }

        /// Leaves the syndromes of the columns of the messages (0) or of the parities (1) in the
        /// dividers. The encoder shifts them out into the last rows.
        fn divide_all_rows(mut row: i16) {
            stage_0 = 0;
            stage_1 = 0;
            stage_2 = 0;
            stage_3 = 0;
            loop {
                if row >= MESSAGE_WORDS && encoding {
                    matrix[row] = stage_3;
                }
                divide_columns(matrix[row]);
                row += 2;
                if row >= WORDS {
                    break;
                }
            }
        }

        /// Hamming(13,9) on those columns. It adds to `corrections`.
        fn code_columns(mut row: i16) {
            divide_all_rows(row);
            // An error in the first row leaves x^16 = x; one in each later row, a step later.
            loop {
                let errors = !(stage_0 | stage_2 | stage_3) & stage_1;
                matrix[row] ^= errors;
                corrections += errors.count_ones();
                divide_columns(0);
                row += 2;
                if row >= WORDS {
                    break;
                }
            }
        }

        fn swap_bptc_rows() {
            begin_swapping(0x800);
            PAYLOAD[-1] = 0;
            payload_bit = -RESERVED_BITS;
            swap_rows(11, MESSAGE_WORDS);
        }

        /// Corrects the columns and then the rows, and returns `corrections` as the columns left it.
        /// If the rows then needed none, the matrix is a codeword.
        fn correct_bptc_once() -> i16 {
            code_columns(0);
            code_columns(1);
            let so_far = corrections;
            code_rows();
            so_far
        }

        fn decode_bptc() {
            if const { soft } {
                find_bad_columns();
            }
            code_rows();
            rows_in_error = corrections;
            if const { soft } {
                if corrections <= 3 && correct_bptc_once() <= SURE_FLIPS && corrections == 0 {
                    return;
                }
                soften_rows();
            }
            for _ in 0..ROUNDS {
                correct_bptc_once();
                if corrections == 0 {
                    break;
                }
            }
        }

        /// Codes 12 bytes of `PAYLOAD` as a burst's info bits, or the reverse.
        fn exchange_bptc() {
            begin_walk(Walk::Bptc);
            walk_step = INTERLEAVE;
            walk_wrap = const { -2 * HALF_INFO };
            if encoding {
                swap_bptc_rows();
                divide_all_rows(0);
                // The one info bit that is outside the matrix.
                soft_bits[const { CENTRE - INFO_HOLE - HALF_INFO }] = 0;
                exchange_rows();
            } else {
                move_words(&matrix);
                decode_bptc();
                swap_bptc_rows();
            }
        }
    }
}
