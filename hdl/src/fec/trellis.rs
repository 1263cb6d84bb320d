//! The rate 3/4 trellis code, and its Viterbi decoder.
//!
//! Each of 49 steps sends a tribit as four bits, and the state is the tribit before. The standard's
//! table has a structure that both directions use. The states form two rings of four. A ring has
//! four patterns of bits, and the state at place r sends tribit t as pattern r + t / 2, inverted if
//! t is odd.

use super::walk::{HALF_INFO, INFO_HOLE};
use super::{CENTRE, PAYLOAD, Walk};
use c6k_microcode::{Source, routines};

const STEPS: i16 = 49;
const BYTES: i16 = 18;

/// The patterns of the two rings, in turn.
const PATTERNS: [i16; 8] = [0x2, 0xA, 0xE, 0x6, 0x7, 0xF, 0xB, 0x3];

/// The path metrics take the place of the sync in `soft_bits`, each at its state's cell and again
/// one `LAP` on, so that a ring can be read from any place. Even and odd words serve in turn.
const METRICS: i16 = CENTRE - LAP;
const RING: i16 = 4;
const PLACE: i16 = 8;
const LAP: i16 = 4 * PLACE;
/// Puts the first state further ahead than one step can make up.
const HEAD_START: i16 = 4096;

/// For each state in an even step, then in an odd one: the cell that its new metric goes to.
fn cells() -> Vec<i16> {
    let place = |state: i16| state & 1 | (state >> 2 & 1) << 1;
    let ring = |state: i16| (state >> 1 ^ state >> 2) & 1;
    let cell = |state| PLACE * place(state) + RING * ring(state) + (state < 8) as i16;
    (0..16).map(cell).collect()
}

/// Likewise: the cell from which the rings are read so that their states meet patterns 0 to 3.
fn first_cells() -> Vec<i16> {
    let cell = |state: i16| PLACE * (-(state >> 1) & 3) + (state >> 3);
    (0..16).map(cell).collect()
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

/// By state, the factor that brings its choice down from its place in a word of four.
fn choice_scales() -> Vec<i16> {
    (0..8).map(|state| 8 << (3 * (state >> 1))).collect()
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
            begin_swapping(8);
            begin_walk(Walk::Point);
            let mut state = 0;
            for step in 0..STEPS {
                let first = const { cells() }[state] >> 2;
                state = swap_bits(0, 3);
                let inversion = -(state & 1);
                pattern = PATTERNS[(state & 6) + first & 7] ^ inversion;
                walk_at = step_position(step);
                move_words(&pattern);
            }
        }

        /// Extends the best path into each state. A metric is eight times the path's correlation
        /// with the soft bits, plus its state, so the best one also tells where it came from.
        /// Those choices overwrite the step's first two soft bits: even states, then odd ones.
        fn extend_paths(step: i16) {
            let mut state = (step & 1) << 3;
            let position = step_position(step);
            let mut place = info_place(position + 2);
            let c = soft_bits[place + CENTRE];
            place += 1;
            let d = soft_bits[place + CENTRE];
            place = info_place(position) + 1;
            let b = soft_bits[place + CENTRE];
            place -= 1;
            let a = soft_bits[place + CENTRE];
            let mut sign = 16;
            loop {
                // What the branch metric drops by from one pattern to the next, in the order below.
                let sum = (a + b) * sign;
                let last = (sum - (c + d) * sign) >> 1;
                let difference = (a - b) * sign;
                let twice_b = b * sign;
                let twice_d = d * sign;
                let mut choices;
                loop {
                    let at = const { first_cells() }[state];
                    let mut best = soft_bits[at + const { metric(0, 0) }];
                    best = (best + sum).max(soft_bits[at + const { metric(0, 1) }]);
                    best = (best - twice_b).max(soft_bits[at + const { metric(1, 0) }]);
                    best = (best - difference).max(soft_bits[at + const { metric(1, 1) }]);
                    best = (best + twice_d).max(soft_bits[at + const { metric(0, 2) }]);
                    best = (best + difference).max(soft_bits[at + const { metric(0, 3) }]);
                    best = (best + twice_b).max(soft_bits[at + const { metric(1, 2) }]);
                    best = (best - sum).max(soft_bits[at + const { metric(1, 3) }]) + last;
                    choices = ((best & 7) + choices) * 8;
                    let cell = const { cells() }[state];
                    best = (best & -8) + state;
                    soft_bits[cell + METRICS] = best;
                    soft_bits[cell + const { METRICS + LAP }] = best;
                    state += 2;
                    if state & 6 == 0 {
                        break;
                    }
                }
                soft_bits[place + CENTRE] = choices;
                place += 1;
                state -= 7;
                sign = -sign;
                if sign > 0 {
                    break;
                }
            }
        }

        /// Decodes a burst's info bits into `PAYLOAD`.
        fn decode_trellis() {
            for cell in (0..const { 2 * LAP }).step_by(RING) {
                soft_bits[cell + METRICS] = if cell & const { LAP - 1 } { 0 } else { HEAD_START };
            }
            for step in 0..STEPS {
                extend_paths(step);
            }
            let mut state = 0;
            let mut bits = 0;
            let mut byte = BYTES;
            let mut weight = 1;
            for step in (1..STEPS).rev() {
                let odd = state & 1;
                let choices = soft_bits[info_place(step_position(step)) + odd + CENTRE];
                state = choices.scale(const { choice_scales() }[state]) & 7;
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
