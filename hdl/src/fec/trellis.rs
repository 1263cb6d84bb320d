//! The rate 3/4 trellis code, and its Viterbi decoder.
//!
//! Each of 49 steps sends a tribit as four bits, and the state is the tribit before. The standard's
//! table has a structure that both directions use. The states form two rings of four. A ring has
//! four patterns of bits, and the state at place r sends tribit t as pattern r + t / 2, inverted if
//! t is odd.

use super::bits::{HALF_INFO, INFO_HOLE};
use super::{CENTRE, PAYLOAD};
use c6k_microcode::{Source, routines};

const STEPS: i16 = 49;
const BYTES: i16 = 18;

/// The patterns of the two rings, in turn.
const PATTERNS: [i16; 8] = [0x2, 0xA, 0xE, 0x6, 0x7, 0xF, 0xB, 0x3];

/// The path metrics take the place of the sync in `soft_bits`, each at its state's cell and again
/// one `LAP` on, so that a ring can be read from any place. Even and odd words serve in turn.
const METRICS: i16 = CENTRE - 32;
const RING: i16 = 4;
const PLACE: i16 = 8;
const LAP: i16 = 4 * PLACE;
/// Puts the first state further ahead than one step can make up.
const HEAD_START: i16 = 4096;

fn cells() -> Vec<i16> {
    let place = |state: i16| state & 1 | state >> 2 << 1;
    let ring = |state: i16| (state >> 1 ^ state >> 2) & 1;
    let cell = |state| PLACE * place(state) + RING * ring(state);
    (0..8).map(cell).collect()
}

/// Every fourth step is sent in a run. Added to a step, its run's entry gives the step's position.
fn runs() -> Vec<i16> {
    let steps_before = |run| (0..STEPS).filter(|step| step % 4 < run).count() as i16;
    let entry = |run| 4 * steps_before(run) - run - HALF_INFO;
    (0..4).map(entry).collect()
}

/// Where the metric of a ring's state is, from the place that is being read.
const fn metric(ring: i16, place: i16) -> i16 {
    METRICS + RING * ring + PLACE * place
}

pub(super) fn routines() -> Source {
    routines! {
        static pattern: i16;

        fn step_position(step: i16) -> i16 {
            const { runs() }[step & 3] + step
        }

        /// An info bit's index in `soft_bits`, less `CENTRE`.
        fn info_place(position: i16) -> i16 {
            if position < 0 { position - INFO_HOLE } else { position + INFO_HOLE }
        }

        /// Codes 18 bytes of `PAYLOAD` as a burst's info bits.
        fn encode_trellis() {
            PAYLOAD[BYTES] = 0;
            let mut byte = 0;
            let mut bit = 0x80;
            let mut state = 0;
            for step in 0..STEPS {
                let cell = const { cells() }[state];
                state = 0;
                for _ in 0..3 {
                    state += state;
                    if PAYLOAD[byte] & bit {
                        state += 1;
                    }
                    bit >>= 1;
                    if bit == 0 {
                        byte += 1;
                        bit = 0x80;
                    }
                }
                pattern = PATTERNS[(cell >> 2) + (state & 6) & 7] ^ -(state & 1);
                walk_at = step_position(step);
                walk_hole = INFO_HOLE;
                word_top = 8;
                move_words(&pattern, 1);
            }
        }

        /// Extends the best path into each state. A metric is eight times the path's correlation
        /// with the soft bits, plus its state, so the best one also tells where it came from.
        /// Those choices overwrite the step's first two soft bits.
        fn extend_paths(step: i16) {
            let position = step_position(step);
            let mut choices_at = info_place(position);
            let second = info_place(position + 2);
            let a = soft_bits[choices_at + CENTRE];
            let b = soft_bits[choices_at + const { CENTRE + 1 }];
            let c = soft_bits[second + CENTRE];
            let d = soft_bits[second + const { CENTRE + 1 }];
            let mut at = step & 1;
            let written = at ^ 1;
            let mut state = 0;
            let mut sign = 16;
            loop {
                // What the branch metric drops by from one pattern to the next, in the order below.
                let sum = (a + b) * sign;
                let difference = (a - b) * sign;
                let twice_b = b * sign;
                let twice_d = d * sign;
                let last = (a + b - c - d) * sign >> 1;
                let mut choices;
                loop {
                    let mut best = soft_bits[at + const { metric(0, 0) }];
                    best = (best + sum).max(soft_bits[at + const { metric(0, 1) }]);
                    best = (best - twice_b).max(soft_bits[at + const { metric(1, 0) }]);
                    best = (best - difference).max(soft_bits[at + const { metric(1, 1) }]);
                    best = (best + twice_d).max(soft_bits[at + const { metric(0, 2) }]);
                    best = (best + difference).max(soft_bits[at + const { metric(0, 3) }]);
                    best = (best + twice_b).max(soft_bits[at + const { metric(1, 2) }]);
                    best = (best - sum).max(soft_bits[at + const { metric(1, 3) }]) + last;
                    choices = ((best & 7) + choices) * 8;
                    let cell = const { cells() }[state] + written;
                    best = best & -8 | state;
                    soft_bits[cell + METRICS] = best;
                    soft_bits[cell + const { METRICS + LAP }] = best;
                    at = at - PLACE & const { LAP - 1 };
                    state += 2;
                    if state >= 8 {
                        break;
                    }
                }
                soft_bits[choices_at + CENTRE] = choices;
                choices_at += 1;
                state = 1;
                sign = -sign;
                if sign > 0 {
                    break;
                }
            }
        }

        /// Decodes a burst's info bits into `PAYLOAD`.
        fn decode_trellis() {
            for cell in (0..const { 2 * LAP }).rev() {
                soft_bits[cell + METRICS] = if cell & const { LAP - 1 } { 0 } else { HEAD_START };
            }
            for step in 0..STEPS {
                extend_paths(step);
            }
            let mut state = 0;
            let mut byte = BYTES;
            let mut bits = 0;
            let mut weight = 1;
            for step in (1..STEPS).rev() {
                let mut choices = soft_bits[info_place(step_position(step)) + (state & 1) + CENTRE];
                for _ in 0..state >> 1 {
                    choices <<= 3;
                }
                state = choices >> 12 & 7;
                bits += state * weight;
                weight <<= 3;
                if weight >= 0x100 {
                    byte -= 1;
                    PAYLOAD[byte] = bits;
                    bits >>= 8;
                    weight >>= 8;
                }
            }
        }
    }
}
