//! The microphone's automatic gain.

use super::levels::UNITY;
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// The gain that only brings the microphone to the voice path's scale.
const NEUTRAL: i16 = UNITY / 2;
/// It ranges 24 dB either way.
const LEAST: i16 = NEUTRAL / 16;
const MOST: i16 = NEUTRAL * 16;

pub fn agc() -> Source {
    routines! {
        /// The mean size of its samples, in the voice path's scale.
        static agc_level: [i16; 2];
        static agc_gain: i16;

        fn clear_agc() {
            agc_level[0] = 0;
            agc_level[1] = 0;
            agc_gain = NEUTRAL;
        }

        fn apply_agc(sample: i16) -> i16 {
            follow_mean((sample >> 1).abs().min(16_000), &agc_level);
            amplify(sample, agc_gain)
        }

        /// Runs with the chores: down by about 160 dB a second, up by 20 to 30, and still within 6%.
        fn steer_agc() {
            if !field::AGC_ON {
                agc_gain = NEUTRAL;
                return;
            }
            if !fm_sending || agc_level[0] <= half_of_word(&reg::AGC_FLOOR) {
                return;
            }
            let target = half_of_word(&reg::AGC_TARGET) >> 4;
            let excess = (agc_level[0].scale(agc_gain) << 1) + 1 - target;
            if excess > target >> 4 {
                agc_gain = (agc_gain - (agc_gain >> 6)).max(LEAST);
            } else if -excess > target >> 4 {
                agc_gain = (agc_gain + (agc_gain >> 9) + 1).min(MOST);
            }
        }
    }
}
