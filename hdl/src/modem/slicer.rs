//! Decides symbols one by one, outwards from the middle of the burst, where level and offset are known best.

use super::time::{FIRST_BURST_SYMBOL, FIRST_SYNC_SYMBOL, SYMBOL_0_LEAD, SYMBOLS, SYNC_SYMBOLS};
use c6k_microcode::{Source, routines};

/// The size of a +1 symbol.
pub const UNIT: i16 = 64;
pub const SECOND_HALF: i16 = FIRST_SYNC_SYMBOL + SYNC_SYMBOLS;
/// A first half whose mean error is over 0.6 of a unit is noise.
const NOISE_ERROR: i16 = (SECOND_HALF - FIRST_BURST_SYMBOL) * UNIT * 3 / 5;
/// This much `lateness` moves a track by one step. A burst that is a step late gives about 2,500.
const LATENESS_STEP: i16 = 1 << 12;

pub fn slicer() -> Source {
    routines! {
        static symbols: [i16; SYMBOLS];
        /// Turns the matched filter's output into units.
        #[banked] static gain: i16;
        /// 16 times the signal's offset in units, at the middle of the last burst.
        #[banked] static offset: i16;
        /// What is left over of `lateness` after whole steps.
        #[banked] static lateness_left: i16;
        static wander: i16;
        static last_error: i16;
        static last_level: i16;
        /// Sums over the burst: the size of the errors, the Mueller-Muller timing error, and the
        /// symbols that differ from their neighbour.
        static eye_error: i16;
        static lateness: i16;
        static changes: i16;

        fn take_level_from_fit() {
            gain = 0;
            let bit = 0x4000;
            loop {
                if (gain += bit).scale(fit_level.abs()) >= 3 * UNIT {
                    gain ^= bit;
                }
                if (bit >>= 1) == 0 {
                    break;
                }
            }
            offset = fit_offset.scale(gain) << 4;
        }

        /// Slices from `symbol` up to `end`, which it leaves out, one way or the other.
        fn slice(symbol: i16, end: i16) {
            let direction = (end - symbol).max(-1).min(1);
            loop {
                let value = matched((symbol << 5) + centre - SYMBOL_0_LEAD).scale(gain) - (wander >> 4);
                if direction < 0 || !detector_decides() {
                    symbols[symbol] = value;
                }
                let level = (value.max(-4 * UNIT).min(4 * UNIT - 1) & -2 * UNIT) + UNIT;
                let error = (value - level).max(-UNIT).min(UNIT);
                // Follows an offset that moves, as it does behind a coupling capacitor.
                wander += error >> 1;
                eye_error += error.abs();
                level >>= 6;
                lateness += (last_error * level - error * last_level) * direction;
                if level != last_level {
                    changes += 1;
                }
                last_error = error;
                last_level = level;
                if (symbol += direction) == end {
                    return;
                }
            }
        }

        /// Returns whether it looks like a signal, and not like noise or a bare carrier.
        fn slice_first_half() -> bool {
            eye_error = 0;
            lateness = 0;
            changes = 0;
            wander = offset;
            slice(SECOND_HALF - 1, FIRST_SYNC_SYMBOL - 1);
            let middle = wander;
            slice(FIRST_SYNC_SYMBOL - 1, FIRST_BURST_SYMBOL - 1);
            if eye_error >= NOISE_ERROR || changes <= 2 {
                return false;
            }
            offset = middle;
            true
        }

        fn slice_cach() {
            let burst_error = eye_error;
            slice(FIRST_BURST_SYMBOL - 1, -1);
            eye_error = burst_error;
        }

        fn slice_second_half() {
            wander = offset;
            slice(SECOND_HALF, SYMBOLS);
        }

        fn correct_timing() {
            let steps = (lateness_left += lateness + (LATENESS_STEP >> 1)) >> 12;
            centre -= steps;
            lateness_left = (lateness_left & LATENESS_STEP - 1) - (LATENESS_STEP >> 1);
        }

        /// Gives the first `count` symbols to the decoders.
        fn make_soft_bits(count: i16) {
            for symbol in (0..count).rev() {
                let value = symbols[symbol];
                soft_bits[symbol << 1] = soft_bit(value);
                soft_bits[(symbol << 1) + 1] = soft_bit(2 * UNIT - value.abs());
            }
        }

        fn soft_bit(margin: i16) -> i16 {
            (margin >> 3).max(-31).min(31)
        }
    }
}
