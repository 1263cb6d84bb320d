//! The bytes that a burst carries, and their regrouping into the rows of a code.

use c6k_microcode::memory::bank;
use c6k_microcode::{Location, Source, routines};

/// What a burst carries, check bytes included. The byte before it takes a BPTC's reserved bits.
pub const PAYLOAD: Location = bank::location(bank::SCRATCH + 4);
const PAYLOAD_BYTES: i16 = 27;

pub(super) fn routines() -> Source {
    routines! {
        /// The next bit of `PAYLOAD` to swap, and the next row to swap it with.
        static payload_bit: i16;
        static next_row: i16;
        /// The bit above a row's message.
        static row_end: i16;

        fn load_payload(from: i16) {
            for byte in 0..PAYLOAD_BYTES {
                PAYLOAD[byte] = *(from + byte);
            }
        }

        /// The first bytes of `PAYLOAD`, up to the one with this index.
        fn store_payload(mut byte: i16, to: i16) {
            loop {
                *(to + byte) = PAYLOAD[byte];
                byte -= 1;
                if byte < 0 {
                    break;
                }
            }
        }

        /// The two bytes at an address, high byte first.
        fn byte_pair(bytes: i16) -> i16 {
            let low = bytes[1];
            *bytes << 8 | low
        }

        fn begin_swapping(end: i16) {
            row_end = end;
            payload_bit = 0;
            next_row = 0;
        }

        /// Shifts bits out of the top of a word into `PAYLOAD`, and those that were there in at
        /// the bottom, so it serves encoder and decoder alike. A byte is in place after eight.
        fn swap_bits(mut word: i16, mut count: i16) -> i16 {
            loop {
                let carry = (word += word) & row_end;
                word ^= carry;
                let at = payload_bit >> 3;
                let byte = carry.count_ones() + PAYLOAD[at] * 2;
                PAYLOAD[at] = byte;
                word += byte >> 8;
                payload_bit += 1;
                count -= 1;
                if count == 0 {
                    return word;
                }
            }
        }

        /// Swaps some bits of each message in `matrix`, from `next_row` up to index `end`.
        fn swap_rows(bits: i16, end: i16) {
            loop {
                matrix[next_row] = swap_bits(matrix[next_row], bits);
                next_row += 2;
                if next_row == end {
                    break;
                }
            }
        }
    }
}
