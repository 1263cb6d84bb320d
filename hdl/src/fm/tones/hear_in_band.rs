//! Finds which tone or pair of the tone table is on the air, block by block.
//!
//! Eight Goertzel resonators run over a block of 3/8 of the window, so two whole blocks fit in a
//! tone that is a little longer than the window. Between blocks they are read and retuned, one a
//! sample.

use super::{fraction, keypad, mode};
use c6k_microcode::{Source, routines};
use c6k_regmap::reg;

/// Samples in a block at the manual's DTMF window, which XTCSS always has.
const USUAL_BLOCK: i16 = 96;
const SHORTEST_BLOCK: i16 = 64;
/// Samples between blocks.
pub const PAUSE: i16 = 9;
/// A resonator ends a block at this many 256ths of its tone's amplitude.
const GAIN: i16 = 200;
/// Register A7 is 16 Hz of each tone's deviation a step.
const THRESHOLD_STEP: i16 = 64 * GAIN / 256;
/// What a block holds when it is neither a digit nor a tone; those are a nibble plus 16.
pub const SILENCE: i16 = 0;

/// The high tone of a pair may be 11 dB above the low one, since some radios emphasise DTMF...
const HIGH_TWIST: i16 = 0x7FFF / 18;
/// ...and 6 dB below it. Both allow for the high-pass filter.
const LOW_TWIST: i16 = 0x7FFF / 4;
/// The share of a block's energy that a pair must have. Speech spreads its own more widely.
const PURITY: i16 = fraction(0.72);
/// Weaker tones are lost in rounding.
const LEAST_POWER: i16 = 6;

/// `block_gain` by eighths of the block's length.
fn block_gains() -> Vec<i16> {
    let gain =
        |eighths: i32| (i32::from(GAIN) * 256 / (8 * eighths).max(SHORTEST_BLOCK.into())) as i16;
    (0..=0xFFF * 3 / 32 / 8).map(gain).collect()
}

/// Digits by row and column.
fn digits() -> [i16; 16] {
    let mut digits = [0; 16];
    for (digit, place) in (16..).zip(keypad()) {
        digits[((place >> 4) * 4 + (place & 3)) as usize] = digit;
    }
    digits
}

pub fn hear_in_band() -> Source {
    routines! {
        static tone_cosines: [i16; 8];
        static tone_newer: [i16; 8];
        static tone_older: [i16; 8];
        /// The states of two high-pass poles near 370 Hz, which keep subtones out.
        static rumble: i16;
        static more_rumble: i16;
        static block_length: i16;
        /// Samples left in the block; from -1 down, the resonator to read.
        static block_left: i16;
        /// `2 x GAIN / 256 / block_length`, for `scale`.
        static block_gain: i16;
        /// The sum of the block's squares over 32768, in 64s and ones.
        static block_energy: i16;
        static energy_residue: i16;
        /// The strongest of the table's first four tones and of its last four, with their powers.
        static best_tones: [i16; 2];
        static best_powers: [i16; 2];

        fn hear_signalling(deviation: i16) {
            survey_subtones();
            let half = (deviation >> 1) - rumble;
            rumble += half >> 2;
            more_rumble += (half - more_rumble) >> 2;
            let level = (half - more_rumble).max(-0x1FFF).min(0x1FFF) << 1;
            if (block_left -= 1) >= 0 {
                block_energy += (energy_residue = (energy_residue & 63) + level.scale(level)) >> 6;
                let input = level.scale(block_gain);
                for tone in (0..8).rev() {
                    let newer = tone_newer[tone];
                    tone_newer[tone] = (tone_cosines[tone].scale(newer) << 1) + input - tone_older[tone];
                    tone_older[tone] = newer;
                }
            } else if block_left > -PAUSE {
                read_resonator(-1 - block_left);
            } else {
                follow_symbol(block_symbol());
                start_block();
            }
        }

        /// Twice the square of its amplitude, over 32768.
        fn resonator_power(newer: i16, older: i16, cosine: i16) -> i16 {
            let real = newer - older.scale(cosine);
            let imaginary_squared = ((0x7FFF - cosine.scale(cosine)).scale(older) << 1).scale(older);
            (real << 1).scale(real) + imaginary_squared
        }

        fn read_resonator(tone: i16) {
            let power = resonator_power(tone_newer[tone], tone_older[tone], tone_cosines[tone]);
            tone_newer[tone] = 0;
            tone_older[tone] = 0;
            let cosine = table_cosine(&reg::TONE_COEFFICIENTS + tone * 3);
            tone_cosines[tone] = cosine;
            let group = tone >> 2;
            if power > best_powers[group] {
                best_powers[group] = power;
                best_tones[group] = tone;
            }
        }

        /// The table has cosines at 32 kHz, so the angle is doubled twice.
        fn table_cosine(entry: i16) -> i16 {
            // 1 - cosine, in 131072ths.
            let versine = ((0x7F - entry[2]) << 10) + ((0xFF - entry[1]) << 2) + ((0x120 - *entry) >> 6);
            let doubled = (versine.scale(versine) >> 3) - versine + 0x7FFF;
            (doubled.scale(doubled) << 1) - 0x7FFE
        }

        fn start_block() {
            let length = if reg::SIGNALLING & mode::IN_BAND == mode::XTCSS {
                USUAL_BLOCK
            } else {
                ((tone_window * 3) >> 5 & -8).max(SHORTEST_BLOCK)
            };
            block_length = length;
            block_left = length;
            block_energy = 0;
            best_powers[0] = 0;
            best_powers[1] = 0;
            block_gain = const { block_gains() }[length >> 3];
        }

        fn block_symbol() -> i16 {
            // Only the loudest noise overflows it.
            if block_energy < 0 {
                return SILENCE;
            }
            let low = best_powers[0];
            let high = best_powers[1];
            let threshold = reg::TONE_THRESHOLD * THRESHOLD_STEP;
            let least = (threshold.scale(threshold) << 1).max(LEAST_POWER);
            // What the resonators would hold if the block had nothing but their tones.
            let whole = block_energy.scale(block_gain * const { GAIN / 8 }) * 4;
            if reg::SIGNALLING & mode::SELECTIVE {
                let tone = if low > high { best_tones[0] } else { best_tones[1] };
                if low.max(high) > (whole >> 1).max(least) {
                    return (tone + 2) | 0x18;
                }
            } else if low > (high.scale(HIGH_TWIST)).max(least)
                && high > (low.scale(LOW_TWIST)).max(least)
                && low + high > whole.scale(PURITY)
            {
                return const { digits() }[(best_tones[0] << 2) + (best_tones[1] & 3)];
            }
            SILENCE
        }
    }
}
