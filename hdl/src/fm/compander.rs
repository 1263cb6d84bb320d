//! The 2:1 syllabic compander. Both ends follow the level of the compressed signal, so they track.

use super::levels::{NOMINAL, UNITY};
use c6k_microcode::{Source, routines};
use c6k_regmap::field;
use std::f64::consts::FRAC_2_PI;

/// A unity level is 8 / (8 + n) of nominal speech. The expander's n is its setting, and the
/// compressor's is this less its setting, so that both are nominal after reset.
const NOMINAL_SETTING: i16 = 11;
const NOMINAL_STEPS: i16 = 8;
/// What turns a mean level into a gain, for each of those steps.
const SENSITIVITY: i16 =
    (UNITY as f64 * UNITY as f64 / (NOMINAL * FRAC_2_PI) / NOMINAL_STEPS as f64) as i16;

pub fn compander() -> Source {
    routines! {
        static syllable_level: [i16; 2];
        static compressor_gain: i16;

        fn clear_compander() {
            syllable_level[0] = 0;
            syllable_level[1] = 0;
        }

        /// The gain that an expander gives this sample of the compressed signal.
        fn expansion(sample: i16, steps: i16) -> i16 {
            amplify(follow_mean(sample.abs(), &syllable_level), steps * SENSITIVITY)
        }

        fn expand(sample: i16) -> i16 {
            amplify(expansion(sample, field::EXPANDER_UNITY + NOMINAL_STEPS), sample)
        }

        /// Nothing divides, so each sample takes the gain a step towards the expander's reciprocal.
        fn compress(sample: i16) -> i16 {
            let steps = NOMINAL_STEPS + NOMINAL_SETTING - field::COMPRESSOR_UNITY;
            let compressed = amplify(sample, compressor_gain);
            let shortfall = UNITY - amplify(expansion(compressed, steps), compressor_gain);
            let step = compressor_gain.scale(shortfall.max(-UNITY) << 2) + 1;
            compressor_gain += step.min(0x7FFF - compressor_gain);
            compressed
        }
    }
}
