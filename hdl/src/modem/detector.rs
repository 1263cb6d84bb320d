//! A four-state sequence detector, which replaces the slicer's decisions on a weak signal.
//!
//! The slicer sees only frequency. This follows the carrier's phase at two points a symbol, along the
//! best path to each value of the last symbol, so a noise click of a whole turn costs it nothing.
//! It runs outwards from the middle of the burst; backwards in time the same steps add up the same way.
//!
//! The first half takes longer than the front end's ring keeps the start of the burst, so its steps
//! are first copied to `soft_bits`, oldest first. The second half is read as it comes in.

use super::filters::{HALF_SYMBOL, HALF_SYMBOL_TAP};
use super::slicer::{SECOND_HALF, UNIT};
use super::time::{FIRST_BURST_SYMBOL, FIRST_SYNC_SYMBOL, SAMPLE, SYMBOL, SYMBOL_0_LEAD, SYMBOLS};
use c6k_microcode::{Source, routines};

/// How far a +1 symbol turns the carrier in half a symbol, where 65536 is a whole turn.
const NOMINAL_STEP: i16 = (648.0 / 9600.0 * 65536.0 + 0.5) as i16;
/// Deviation is followed this far from nominal.
const STEP_RANGE: i16 = NOMINAL_STEP / 5;
/// The slicer's gain for IQ input at nominal deviation.
const IQ_GAIN: i16 = (UNIT as i32 * 32768 / (NOMINAL_STEP as i32 / 2)) as i16;
/// From half a slicer's count to a step.
const STEP_SCALE: i16 = 2 * NOMINAL_STEP / UNIT;
/// The symbols by state.
const LEVELS: [i16; 4] = [-3, -1, 1, 3];
/// A pulse has done 15/16 of its turning at its symbol's end, and overshoots in the next one's middle.
const UNFINISHED: i16 = NOMINAL_STEP / 8;
const OVERSHOOT: i16 = 640;
/// Each path takes 0.4 of its mean phase error. Less would gain 0.1 dB, and lose a carrier that wanders.
const PHASE_GAIN: i16 = 13_107;
/// Symbols that only set up the paths' phases. With fewer, those beside the start have more errors.
const RUN_IN: i16 = 5;
/// Symbol n has the half symbols 2n and 2n + 1. The first run takes these, from the end. It goes one
/// symbol beyond the burst, since a symbol is decided with the next.
const FIRST_RUN_START: i16 = 2 * (FIRST_BURST_SYMBOL - 1);
const FIRST_RUN_END: i16 = 2 * (SECOND_HALF + RUN_IN);
/// With less error than this, from about 12 dB of Eb/N0 up, the slicer is as good.
const WEAK_EYE: i16 = (SECOND_HALF - FIRST_BURST_SYMBOL) * UNIT * 2 / 9;
/// The slicer is also better where the offset moves, as in audio behind a small coupling capacitor.
/// Two things show that. Over several bursts, the slicer's offset ends this far from where it began,
/// in 1024ths of a unit; white noise alone gives up to 80, and coupling at 20 Hz 130.
const RESTLESS_OFFSET: i16 = 110;
/// And in one burst, the paths' cost is over this many 1024ths of the square of the slicer's error;
/// white noise gives 0.6 to 0.9.
const UNFAIR_COST: f64 = 1.5;
/// What one weak sync may be off by: 130 Hz.
const CARRIER_DOUBT: i16 = NOMINAL_STEP / 5;
const WORST: i16 = 0x7FFF;

/// For a program with no room for it.
pub fn no_detector() -> Source {
    routines! {
        fn seed_detector() {}
        fn detect_first_half() {}
        fn detector_is_busy() -> bool { false }
        fn detector_decides() -> bool { false }
    }
}

pub fn detector() -> Source {
    routines! {
        /// The call's level, deviation and carrier offset, as the best path has learnt them.
        #[banked] static step_gain: i16;
        #[banked] static unit_step: i16;
        #[banked] static carrier_step: i16;
        /// 8 times the mean of how far the slicer's offset moves in half a burst.
        static restlessness: i16;
        /// The half symbol last taken in.
        static last_half: i16;
        /// The way to the next: -1, until the detector takes over a burst and turns to its second half.
        static heading: i16;
        static drift: i16;
        static total_cost: i16;
        /// By state: the path's cost, and how far the signal's phase is ahead of it.
        static path_cost: [i16; 4];
        static path_lead: [i16; 4];
        /// By state: the best branch into it, with its two errors.
        static branch_cost: [i16; 4];
        static branch_lead: [i16; 4];
        static branch_error: [i16; 4];

        fn detector_decides() -> bool {
            heading > 0
        }

        /// Called at each sync, once the slicer has its level.
        fn seed_detector() {
            if life <= 1 {
                // IQ keeps its true scale, on which a click is exactly a turn.
                step_gain = if audio_sign == 0 { IQ_GAIN } else { gain };
                unit_step = NOMINAL_STEP;
                carrier_step = step_of(carrier);
            }
            carrier_step = unless_within(step_of(carrier), carrier_step, CARRIER_DOUBT);
        }

        fn step_of(mean_frequency: i16) -> i16 {
            mean_frequency.scale(step_gain) * STEP_SCALE
        }

        /// The time of the newest sample that a half symbol needs.
        fn reach_of(half: i16) -> i16 {
            (half << 4) + centre + const { HALF_SYMBOL_TAP - SYMBOL_0_LEAD - SYMBOL / 4 }
        }

        /// How far the signal turned in a half symbol.
        fn measure_step(half: i16) -> i16 {
            let reach = reach_of(half);
            step_of(filter(HALF_SYMBOL, &frequency[(reach >> 3) & 511], HALF_SYMBOL_TAP - (reach & 7)))
        }

        /// The same for the next half symbol, less the carrier.
        fn next_step() -> i16 {
            last_half += heading;
            (if heading > 0 { measure_step(last_half) } else { soft_bits[last_half] }) - drift
        }

        fn start_paths(half_before: i16) {
            last_half = half_before;
            drift = carrier_step;
            total_cost = 0;
            for state in (0..4).rev() {
                path_cost[state] = 0;
                path_lead[state] = 0;
            }
        }

        /// Tries all 16 branches. Leaves in `path_cost` the best that goes on from each old state.
        fn try_branches() {
            let to_middle = next_step();
            let to_end = next_step() + to_middle;
            let middle_spacing = unit_step << 1;
            let end_step = middle_spacing - UNFINISHED;
            let end_spacing = end_step << 1;
            // As for a symbol of +5, since each branch begins by stepping down to its own.
            to_middle -= 5 * unit_step;
            to_end -= 5 * end_step;
            for state in (0..4).rev() {
                branch_cost[state] = WORST;
            }
            for old in (0..4).rev() {
                let middle = path_lead[old] + to_middle - const { LEVELS.map(|level| level * OVERSHOOT) }[old];
                let end = path_lead[old] + to_end;
                let so_far = path_cost[old];
                let best = WORST;
                for new in (0..4).rev() {
                    let middle_error = (middle += middle_spacing) >> 1;
                    let cost = middle_error.scale(middle_error) + so_far;
                    let end_error = (end += end_spacing) >> 1;
                    cost += end_error.scale(end_error);
                    if cost < branch_cost[new] {
                        branch_cost[new] = cost;
                        branch_lead[new] = end;
                        branch_error[new] = middle_error + end_error;
                    }
                    best = cost.min(best);
                }
                path_cost[old] = best;
            }
        }

        /// The last symbol as a value that the slicer would read with the same decisions and margins.
        fn soft_symbol() -> i16 {
            let upper = (path_cost[0].min(path_cost[1]) - path_cost[2].min(path_cost[3])) >> 5;
            let outer = (path_cost[1].min(path_cost[2]) - path_cost[0].min(path_cost[3])) >> 5;
            let size = upper.abs().min(UNIT) + outer.max(-UNIT) + UNIT;
            // The shift spreads the sign, so a lower symbol's size is inverted.
            upper >> 15 ^ size
        }

        fn keep_best_branches() {
            let least = branch_cost[0].min(branch_cost[1]).min(branch_cost[2]).min(branch_cost[3]);
            total_cost += least.min(0xC00) >> 3;
            for state in (0..4).rev() {
                let error = branch_error[state];
                path_lead[state] = branch_lead[state]
                    - const { LEVELS.map(|level| level * UNFINISHED) }[state]
                    - error.scale(PHASE_GAIN);
                if (path_cost[state] = branch_cost[state] - least) == 0 {
                    drift += (error + 64) >> 7;
                    let stretch = ((error >> 5) * LEVELS[state] + 8) >> 4;
                    unit_step = (unit_step + stretch)
                        .max(NOMINAL_STEP - STEP_RANGE)
                        .min(NOMINAL_STEP + STEP_RANGE);
                }
            }
        }

        /// Takes in the next symbol, and returns the one before it.
        fn detect_symbol() -> i16 {
            try_branches();
            let value = soft_symbol();
            keep_best_branches();
            value
        }

        /// On a weak signal, runs over the first half, and takes over the burst if it does well.
        fn detect_first_half() {
            heading = -1;
            let moved = (wander - offset).abs().min(3 * RESTLESS_OFFSET);
            restlessness += moved - (restlessness >> 3);
            if eye_error < WEAK_EYE || moved == 3 * RESTLESS_OFFSET || restlessness > 8 * RESTLESS_OFFSET {
                return;
            }
            for half in FIRST_RUN_START..FIRST_RUN_END {
                let step = measure_step(half);
                soft_bits[half] = step;
            }
            start_paths(FIRST_RUN_END);
            loop {
                let value = detect_symbol();
                soft_bits[last_half] = value;
                if last_half == const { 2 * FIRST_SYNC_SYMBOL } {
                    carrier_step = drift;
                }
                if last_half == FIRST_RUN_START {
                    break;
                }
            }
            if total_cost >> 3 > eye_error.scale(eye_error * const { (4.0 * UNFAIR_COST) as i16 }) {
                return;
            }
            for symbol in (FIRST_BURST_SYMBOL..SECOND_HALF).rev() {
                symbols[symbol] = soft_bits[(symbol << 1) - 2];
            }
            heading = 1;
            start_paths(const { 2 * (SECOND_HALF - RUN_IN) - 1 });
        }

        /// Takes a symbol of the second half if one has come in. Returns whether any are left.
        fn detector_is_busy() -> bool {
            if heading <= 0 || last_half > const { 2 * SYMBOLS } {
                return false;
            }
            if reach_of(last_half) - now < const { -SYMBOL - SAMPLE } {
                let value = detect_symbol();
                if last_half > const { 2 * (SECOND_HALF + 1) } {
                    symbols[(last_half >> 1) - 1] = value;
                }
            }
            true
        }
    }
}
