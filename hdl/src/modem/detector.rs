//! A four-state sequence detector, which replaces the slicer's decisions on a weak signal.
//!
//! The slicer sees only frequency. This follows the carrier's phase at two points a symbol, along the
//! best path to each value of the last symbol, so a noise click of a whole turn costs it nothing.
//! It runs outwards from the middle of the burst; backwards in time the same steps add up the same way.

use super::filters::{HALF_SYMBOL, HALF_SYMBOL_TAP};
use super::slicer::{SECOND_HALF, UNIT};
use super::time::{FIRST_BURST_SYMBOL, FIRST_SYNC_SYMBOL, SYMBOL, SYMBOL_0_LEAD, SYMBOLS};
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
/// Symbols that only set up the paths' phases.
const RUN_IN: i16 = 4;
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
        static detecting: bool;
        static next_symbol: i16;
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
            detecting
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

        /// How far the signal turned, less the carrier, in the half symbol round this far on from the
        /// next symbol's centre.
        fn half_step(ahead: i16) -> i16 {
            let reach = ahead * heading + next_symbol_time() + HALF_SYMBOL_TAP;
            let newest = &frequency[(reach >> 3) & 511];
            step_of(filter(HALF_SYMBOL, newest, HALF_SYMBOL_TAP - (reach & 7))) - drift
        }

        fn next_symbol_time() -> i16 {
            (next_symbol << 5) + centre - SYMBOL_0_LEAD
        }

        fn start_paths(symbol: i16, direction: i16) {
            next_symbol = symbol;
            heading = direction;
            drift = carrier_step;
            total_cost = 0;
            for state in (0..4).rev() {
                path_cost[state] = 0;
                path_lead[state] = 0;
            }
        }

        /// Tries all 16 branches. Leaves in `path_cost` the best that goes on from each old state.
        fn try_branches() {
            let to_middle = half_step(-(SYMBOL >> 2));
            let to_end = half_step(SYMBOL >> 2) + to_middle;
            let middle_spacing = unit_step << 1;
            let end_step = middle_spacing - UNFINISHED;
            let end_spacing = end_step << 1;
            to_middle -= 3 * unit_step;
            to_end -= 3 * end_step;
            for state in (0..4).rev() {
                branch_cost[state] = WORST;
            }
            for old in (0..4).rev() {
                let middle = path_lead[old] + to_middle - const { LEVELS.map(|level| level * OVERSHOOT) }[old];
                let end = path_lead[old] + to_end;
                let so_far = path_cost[old];
                let best = WORST;
                for new in (0..4).rev() {
                    let middle_error = middle >> 1;
                    let cost = middle_error.scale(middle_error) + so_far;
                    let end_error = end >> 1;
                    cost += end_error.scale(end_error);
                    if cost < branch_cost[new] {
                        branch_cost[new] = cost;
                        branch_lead[new] = end;
                        branch_error[new] = middle_error + end_error;
                    }
                    best = cost.min(best);
                    middle += middle_spacing;
                    end += end_spacing;
                }
                path_cost[old] = best;
            }
        }

        /// The last symbol as a value that the slicer would read with the same decisions and margins.
        fn soft_symbol() -> i16 {
            let upper = (path_cost[0].min(path_cost[1]) - path_cost[2].min(path_cost[3])) >> 5;
            let outer = (path_cost[1].min(path_cost[2]) - path_cost[0].min(path_cost[3])) >> 5;
            let size = upper.abs().min(UNIT) + outer.max(-UNIT) + UNIT;
            if upper < 0 { !size } else { size }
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
            next_symbol += heading;
            value
        }

        /// On a weak signal, runs over the first half, and takes over the burst if it does well.
        fn detect_first_half() {
            detecting = false;
            let moved = (wander - offset).abs().min(3 * RESTLESS_OFFSET);
            restlessness += moved - (restlessness >> 3);
            if eye_error < WEAK_EYE || moved == 3 * RESTLESS_OFFSET || restlessness > 8 * RESTLESS_OFFSET {
                return;
            }
            start_paths(SECOND_HALF + 1, -1);
            while next_symbol >= FIRST_BURST_SYMBOL - 1 {
                let value = detect_symbol();
                soft_bits[next_symbol] = value;
                if next_symbol == FIRST_SYNC_SYMBOL {
                    carrier_step = drift;
                }
            }
            if total_cost >> 3 > eye_error.scale(eye_error * const { (4.0 * UNFAIR_COST) as i16 }) {
                return;
            }
            for symbol in (FIRST_BURST_SYMBOL..SECOND_HALF).rev() {
                symbols[symbol] = soft_bits[symbol - 2];
            }
            detecting = true;
            start_paths(SECOND_HALF - RUN_IN, 1);
        }

        /// Takes a symbol of the second half if one has come in. Returns whether any are left.
        fn detector_is_busy() -> bool {
            if !detecting || next_symbol > SYMBOLS {
                return false;
            }
            if now - next_symbol_time() >= SYMBOL {
                let value = detect_symbol();
                if next_symbol >= SECOND_HALF + 2 {
                    symbols[next_symbol - 2] = value;
                }
            }
            true
        }
    }
}
