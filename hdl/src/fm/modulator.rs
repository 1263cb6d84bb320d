//! From audio samples to the outputs: interpolator, limiter, voice filter and power ramp.

use super::emphasis::pre_emphasis_gain;
use super::filters::{INTERPOLATOR, INTERPOLATOR_REACH};
use super::levels::{NOMINAL, UNITY, fraction};
use crate::sequencer::ports::{AMPLITUDE, DEVIATION, LEVEL_I, LEVEL_Q};
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// The deviation of nominal speech for each step of register 35.
const DEVIATION_STEP_HZ: f64 = 50.0;
/// The limit is (register 3F + 64) / 80 of 2.5 kHz, or of 5 kHz...
const LIMIT_OFFSET: i16 = 64;
const NARROW_LIMIT_STEP_HZ: f64 = 2500.0 / 80.0;
/// ...and never more than this.
const HIGHEST_LIMIT_HZ: i16 = 7000;
/// Voice and tones together, in halves of a hertz.
const MOST_DEVIATION: i16 = 16_000;
/// The limiter's gain when it has nothing to do: as near 1 as leaves room to count.
const UNLIMITED: i16 = 32_730;
const FULL_POWER: i16 = 0x4000;
/// The power rises and falls in 32 ticks.
const RAMP_STEP: i16 = FULL_POWER / 32;
/// The two-point gains are fractions of a signal whose 1944 Hz is 11264, and ours is 3888.
const TWO_POINT_RATIO: f64 = 11264.0 / 3888.0;

fn gain_step() -> i16 {
    (f64::from(UNITY) * DEVIATION_STEP_HZ / (NOMINAL * pre_emphasis_gain())).round() as i16
}

pub fn modulator() -> Source {
    routines! {
        #[ring] static voice_samples: [i16; 16];
        /// In halves of a hertz, as is all that follows the limiter.
        #[ring] static tone_samples: [i16; 16];
        #[ring] static limited_voice: [i16; 32];
        static newest_sample: i16;
        static voice_gain: i16;
        static voice_limit_hz: i16;
        static limiter_gain: i16;
        static fm_power: i16;
        /// Fractions of the deviation, for a quarter of each output's level.
        static fm_gain_i: i16;
        static fm_gain_q: i16;

        fn clear_fm_modulator() {
            for index in (0..32).rev() {
                voice_samples[index & 15] = 0;
                tone_samples[index & 15] = 0;
                limited_voice[index] = 0;
            }
        }

        fn read_modulator_settings() {
            voice_gain = reg::FM_TX_DEVIATION * const { gain_step() };
            let limit = ((reg::FM_LIMIT + LIMIT_OFFSET) << 6).scale(const { fraction(NARROW_LIMIT_STEP_HZ / 64.0) });
            voice_limit_hz = (limit + limit * field::FM_TX_WIDE).min(HIGHEST_LIMIT_HZ);
            fm_gain_i = two_point_gain(gain_i);
            fm_gain_q = two_point_gain(gain_q);
        }

        fn two_point_gain(dmr_gain: i16) -> i16 {
            dmr_gain.scale(const { fraction(TWO_POINT_RATIO / 2.0 - 1.0) }) + dmr_gain
        }

        fn reset_limiter() {
            limiter_gain = UNLIMITED;
        }

        /// When a sample falls due. The limiter recovers by about 70 dB a second.
        fn feed_modulator(voice: i16, tone: i16) {
            newest_sample = (newest_sample + 1) & 15;
            voice_samples[newest_sample] = voice;
            tone_samples[newest_sample] = tone >> 1;
            limiter_gain = (limiter_gain + (limiter_gain >> 10) + 1).min(UNLIMITED);
        }

        fn interpolate(newest: i16) -> i16 {
            filter(INTERPOLATOR, newest, INTERPOLATOR_REACH - 1 - audio_phase)
        }

        /// Clips a peak and turns the gain down, so that a loud voice is not clipped for long.
        fn limit_voice() -> i16 {
            let hz = amplify(interpolate(&voice_samples[newest_sample]), voice_gain.scale(limiter_gain));
            let excess = hz.abs() - voice_limit_hz;
            if excess > voice_limit_hz >> 4 {
                limiter_gain -= limiter_gain >> 5;
            } else if excess > 0 {
                limiter_gain -= limiter_gain >> 8;
            }
            hz.max(-voice_limit_hz).min(voice_limit_hz) << 1
        }

        /// Once a tick while sending.
        fn modulate_fm(carrier_wanted: bool) {
            if is_odd_tick() {
                limited_voice[voice_ring_index()] = limit_voice();
            }
            let voice = filter_voice(now, &limited_voice);
            // The filter overshoots on a clipped edge.
            let limit = voice_limit_hz << 1;
            let half = (voice.max(-limit).min(limit) >> 1) + (interpolate(&tone_samples[newest_sample]) >> 1);
            fm_power = (fm_power + if carrier_wanted { RAMP_STEP } else { -RAMP_STEP }).max(0).min(FULL_POWER);
            drive_fm((half.max(-MOST_DEVIATION >> 1).min(MOST_DEVIATION >> 1) << 2).scale(fm_power));
        }

        /// With no deviation the levels are the trims alone, to the count as DMR gives them.
        fn drive_fm(deviation: i16) {
            DEVIATION = deviation.scale(const { fraction(0.5 / (25e6 / 16_777_216.0)) });
            AMPLITUDE = fm_power.scale(carrier_gain);
            LEVEL_I = saturated_level(deviation.scale(fm_gain_i) + (offset_i >> 1));
            LEVEL_Q = saturated_level(deviation.scale(fm_gain_q) + (offset_q >> 1));
        }

        fn saturated_level(quarter: i16) -> i16 {
            quarter.max(-0x2000).min(0x1FFF) << 2
        }
    }
}
