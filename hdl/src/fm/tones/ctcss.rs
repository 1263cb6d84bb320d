//! Detects one CTCSS tone.
//!
//! The tone is mixed down to a phasor, which is compared with its own average over 128 ms. A tone
//! that is f Hz off leads its average by 0.8 f times the average's length, however strong it is:
//! that tells neighbours apart. A phase reversal or the tone's end parts the two at once.

use super::{QUARTER_TURN, fraction};
use c6k_microcode::{Source, routines};
use c6k_regmap::reg;

/// 800 Hz in `subaudio`'s scale: the most that the phasor's squares have room for.
const LIMIT: i16 = 1600;
/// Register A7 is 4 Hz of deviation a step; the filter and the mixer add 9%.
pub const THRESHOLD_STEP: i16 = 70;
/// In less than this a neighbouring tone has not yet drifted away.
const LEAST_WAIT_MS: i16 = 80;
/// Once closed, it is deaf for this long, or the rest of a tail could open it again.
const DEAF_MS: i16 = 150;
/// A millisecond of doubt undoes this many of steadiness.
const DOUBT: i16 = 3;
/// The most drift, as a share of the average's power: 1.1 and 1.2 Hz. A lost tone's is 1.
const DRIFT_TO_OPEN: i16 = fraction(0.8);
const DRIFT_WHEN_OPEN: i16 = fraction(0.95);

pub fn ctcss() -> Source {
    routines! {
        static mixer_step: i16;
        static mixer_phase: i16;
        /// `subaudio` above 10 Hz and limited, sixteen counts to the hertz like what follows.
        static mixer_input: i16;
        static mixer_offset: i16;
        /// Half the square of a lone tone's amplitude. Squares are over 32768.
        static subaudio_power: i16;
        /// By arm: the phasor after one and two poles at 10 Hz, and its average.
        static rough_phasor: [i16; 2];
        static phasor: [i16; 2];
        static mean_phasor: [i16; 2];
        /// The squared lengths of the phasor, of its average and of their difference.
        static phasor_power: i16;
        static mean_power: i16;
        static drift_power: i16;
        /// Negative while deaf.
        static steady_ms: i16;

        fn feed_mixer() {
            let level = subaudio - mixer_offset;
            mixer_offset += (level + 8) >> 4;
            mixer_input = level.max(-LIMIT).min(LIMIT) << 3;
            subaudio_power += (mixer_input.scale(mixer_input) - subaudio_power + 16) >> 5;
            mixer_phase += mixer_step;
            phasor_power = 0;
            mean_power = 0;
            drift_power = 0;
        }

        fn mix_down(arm: i16) {
            let phase = arm * QUARTER_TURN + mixer_phase;
            // Two parabolas are sine enough.
            let product = (0x7FFF - phase.abs()).scale(phase).scale(mixer_input) >> 1;
            let rough = (rough_phasor[arm] = rough_phasor[arm].scale(const { fraction(15.0 / 16.0) }) + product);
            let now = (phasor[arm] += (rough - phasor[arm] + 8) >> 4);
            let drift = now - mean_phasor[arm];
            let mean = (mean_phasor[arm] += (drift + 64) >> 7);
            phasor_power += now.scale(now);
            mean_power += mean.scale(mean);
            drift_power += drift.scale(drift);
        }

        /// The tone must be steady for half the window. To open, it must also be an eighth of the
        /// band's power, which noise with no carrier is not.
        fn ctcss_is_present() -> bool {
            if steady_ms < 0 {
                steady_ms += 1;
                return false;
            }
            let threshold = reg::TONE_THRESHOLD * THRESHOLD_STEP;
            let needed = threshold.scale(threshold);
            let most_drift = DRIFT_WHEN_OPEN;
            if !subtone_present {
                needed = (subaudio_power >> 2).max(needed);
                most_drift = DRIFT_TO_OPEN;
            }
            let wait = (tone_window >> 4).max(LEAST_WAIT_MS);
            let steady = mixer_step && mean_power > needed && mean_power.scale(most_drift) > drift_power;
            steady_ms = (if steady { 1 } else { -DOUBT } + steady_ms).max(0).min(wait);
            if subtone_present && steady_ms == 0 {
                steady_ms = -DEAF_MS;
                return false;
            }
            subtone_present || steady_ms == wait
        }
    }
}
