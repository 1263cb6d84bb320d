//! Reed-Solomon (12,9) over GF(256), with the generator (x + a)(x + a^2)(x + a^3).

use super::PAYLOAD;
use c6k_microcode::{Source, routines};

const FIELD_POLYNOMIAL: i16 = 0x11D;

pub(super) fn routines() -> Source {
    routines! {
        /// A remainder, highest power first.
        static remainder_0: i16;
        static remainder_1: i16;
        static remainder_2: i16;

        fn times_alpha(symbol: i16) -> i16 {
            if symbol & 0x80 { symbol * 2 ^ FIELD_POLYNOMIAL } else { symbol * 2 }
        }

        fn over_alpha(symbol: i16) -> i16 {
            (if symbol & 1 { symbol ^ FIELD_POLYNOMIAL } else { symbol }) >> 1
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
        /// `begin_check`, and returns whether they are now a codeword.
        fn settle_reed_solomon(start: i16) -> bool {
            remainder_0 = *start;
            remainder_1 = start[1];
            remainder_2 = start[2];
            for byte in 0..9 {
                let feedback = PAYLOAD[byte] ^ remainder_0;
                remainder_0 = remainder_1;
                remainder_1 = remainder_2;
                remainder_2 = add_generator(feedback);
            }
            remainder_0 = settle(remainder_0);
            remainder_1 = settle(remainder_1);
            remainder_2 = settle(remainder_2);
            // Dividing the syndrome by x walks a single error down to its last term.
            for byte in (0..12).rev() {
                if remainder_0 | remainder_1 == 0 {
                    PAYLOAD[byte] ^= remainder_2;
                    return true;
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
            false
        }
    }
}
