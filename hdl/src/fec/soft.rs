//! Second attempts at a slot type and a BPTC(196,96), which weigh each bit by its confidence.
//!
//! They run only once the hard decoder has given up, so what that is sure to correct stays corrected.

use super::block::{generator_rows, row_errors};
use super::bptc::{INTERLEAVE, WORDS};
use super::walk::HALF_INFO;
use super::{CENTRE, UNCORRECTABLE, Walk};
use c6k_microcode::{Source, routines};

/// The sync's bits on each side of the centre.
const HALF_SYNC: i16 = 24;
/// The positions of the last bits of the slot type's message and parity.
const MESSAGE_END: i16 = -3;
const PARITY_END: i16 = 9;
/// A slot type is taken if it differs in no more bits than this, whose confidences come to less
/// than that of two sure ones.
const MOST_FLIPS: i16 = 5;
const COST_LIMIT: i16 = 62;

/// By syndrome, 16 times the cost of flipping a bit of the row in hand, in place of the sync.
const COSTS: i16 = CENTRE - 16;
/// Added to the cost of a bit whose column has no error that shows.
const CLEAN_COLUMN: i16 = 8;
/// From a bit of the matrix to the one before it.
const STEP_BACK: i16 = 2 * HALF_INFO - INTERLEAVE;
const HAMMING_GENERATOR: i16 = 0x13;

pub(super) fn routines(soft: bool) -> Source {
    routines! {
        /// The columns of the BPTC that had errors as it came in.
        static bad_columns: i16;

        /// The confidences of these bits of the slot type, whose lowest is at `last`.
        fn slot_type_cost(mut flips: i16, last: i16) -> i16 {
            let mut cost = 0;
            while flips != 0 {
                let below = flips - 1;
                let position = last - (!flips & below).count_ones();
                flips &= below;
                let place = if position < 0 { position - HALF_SYNC } else { position + HALF_SYNC };
                cost += soft_bits[place + CENTRE].abs();
            }
            cost
        }

        /// Goes through all the messages in Gray code for the nearest to the word in `matrix`.
        fn rescue_slot_type() {
            let heard = matrix[0];
            let mut parity_flips = multiply(heard) ^ matrix[1];
            let mut flips = 0;
            let mut least = COST_LIMIT;
            for count in (0..256).rev() {
                let weight = flips.count_ones();
                if parity_flips.count_ones() + weight <= MOST_FLIPS {
                    let cost = slot_type_cost(flips, MESSAGE_END) + slot_type_cost(parity_flips, PARITY_END);
                    if cost < least {
                        least = cost;
                        matrix[0] = heard ^ flips;
                        corrections = 0;
                    }
                }
                let bit = -count & count;
                flips ^= bit;
                parity_flips ^= const { generator_rows() }[(bit - 1).count_ones()];
            }
        }

        /// Leaves `corrections` at `UNCORRECTABLE` if it cannot be read.
        fn read_slot_type() -> i16 {
            let message = exchange_codeword(Walk::SlotType);
            if const { soft } {
                if corrections == UNCORRECTABLE {
                    rescue_slot_type();
                }
                return matrix[0];
            }
            message
        }

        fn bad_columns_of(half: i16) -> i16 {
            divide_all_rows(half);
            stage_0 | stage_1 | stage_2 | stage_3
        }

        fn find_bad_columns() {
            bad_columns = bad_columns_of(0) << 4;
            bad_columns += bad_columns_of(1);
        }

        /// Reads the rows afresh, last bit first, and makes each a codeword by its cheapest one
        /// or two flips.
        fn soften_rows() {
            let mut position = const { STEP_BACK - HALF_INFO };
            let mut row = WORDS;
            soft_bits[COSTS] = 0;
            loop {
                let mut word = 0;
                let mut syndrome = 0;
                let mut bit = 1;
                let mut check = 1;
                loop {
                    let mut cost = soft_bits[info_place(position) + CENTRE];
                    if cost < 0 {
                        cost = -cost;
                        word += bit;
                        syndrome ^= check;
                    }
                    if bad_columns & bit == 0 {
                        cost += CLEAN_COLUMN;
                    }
                    soft_bits[check + COSTS] = cost * 16;
                    position += STEP_BACK;
                    if position >= HALF_INFO {
                        position -= const { 2 * HALF_INFO };
                    }
                    check += check;
                    check = (check ^ HAMMING_GENERATOR).min(check);
                    bit += bit;
                    if bit < 0 {
                        break;
                    }
                }
                let mut best = 0x4000;
                for first in (0..16).rev() {
                    best = (soft_bits[(first ^ syndrome) + COSTS] + soft_bits[first + COSTS] + first).min(best);
                }
                best &= 15;
                word = const { row_errors() }[best ^ syndrome] ^ const { row_errors() }[best] ^ word >> 4;
                let parity = multiply(word);
                row -= 1;
                matrix[row] = parity;
                row -= 1;
                matrix[row] = word;
                if row == 0 {
                    break;
                }
            }
        }
    }
}
