//! Reed-Solomon (12,9) over GF(256), with the generator (x + a)(x + a^2)(x + a^3).

use super::PAYLOAD;
use c6k_microcode::{Source, routines};

const FIELD_POLYNOMIAL: i16 = 0x11D;
/// Correction would pass one in 5,500 blocks of noise, so a block that came in with more bad rows
/// than this must be right as it is.
const MOST_ROWS_IN_ERROR: i16 = 8;

pub(super) fn routines() -> Source {
    routines! {
        /// A remainder, highest power first.
        static remainder_0: i16;
        static remainder_1: i16;
        static remainder_2: i16;

        fn times_alpha(symbol: i16) -> i16 {
            let doubled = symbol * 2;
            (doubled ^ FIELD_POLYNOMIAL).min(doubled)
        }

        fn over_alpha(symbol: i16) -> i16 {
            ((symbol & 1) * FIELD_POLYNOMIAL ^ symbol) >> 1
        }

        /// Adds the generator's middle terms, 0E and 38, times `factor`, and returns its last, 40.
        fn add_generator(factor: i16) -> i16 {
            let twice = times_alpha(factor);
            let four_times = times_alpha(twice);
            let eight_times = times_alpha(four_times);
            let term = eight_times ^ four_times ^ twice;
            remainder_0 ^= term;
            remainder_1 ^= times_alpha(times_alpha(term));
            times_alpha(times_alpha(times_alpha(eight_times)))
        }

        /// Fills in the parity of the LC in `PAYLOAD`, or corrects one byte of the twelve. Follows
        /// `begin_check`, and leaves `mismatch` at 0 if they are now a codeword.
        fn settle_reed_solomon(mut start: i16) {
            remainder_0 = *start;
            remainder_1 = *(start += 1);
            remainder_2 = *(start + 1);
            loop {
                let feedback = PAYLOAD[check_at] ^ remainder_0;
                remainder_0 = remainder_1;
                remainder_1 = remainder_2;
                remainder_2 = add_generator(feedback);
                check_at += 1;
                if check_at == 9 {
                    break;
                }
            }
            remainder_0 = settle(remainder_0);
            remainder_1 = settle(remainder_1);
            remainder_2 = settle(remainder_2);
            if rows_in_error > MOST_ROWS_IN_ERROR {
                return;
            }
            // Dividing the syndrome by x walks a single error down to its last term.
            loop {
                check_at -= 1;
                if check_at < 0 {
                    return;
                }
                mismatch = remainder_0 | remainder_1;
                if mismatch == 0 {
                    PAYLOAD[check_at] ^= remainder_2;
                    return;
                }
                let mut factor = remainder_2;
                for _ in 0..6 {
                    factor = over_alpha(factor);
                }
                add_generator(factor);
                remainder_2 = remainder_1;
                remainder_1 = remainder_0;
                remainder_0 = factor;
            }
        }
    }
}
