//! From the sample ports to the carrier's deviation at the audio rate.

use super::filters::{NARROW_CHANNEL, NARROW_CHANNEL_TAP, WIDE_CHANNEL, WIDE_CHANNEL_TAP};
use super::levels::fraction;
use crate::modem::filters::TICK_HZ;
use crate::modem::time::TICK;
use crate::sequencer::ports::{CORDIC_ANGLE, CORDIC_X, CORDIC_Y, SAMPLE_I, SAMPLE_Q};
use c6k_microcode::{Source, routines};

/// One count of the ring: a 65536th of a turn in a tick.
const RING_HZ: f64 = TICK_HZ / 65536.0;
/// One count of discriminator audio.
const AUDIO_INPUT_HZ: f64 = 1944.0 / 8192.0;
/// From the ring's counts to those of a deviation, which are quarters of a hertz.
const TO_DEVIATION: f64 = 4.0 * RING_HZ;
/// 7 kHz: it fits a deviation, and can be compared with any output of the voice filter.
const RING_LIMIT: i16 = 12_000;

/// `beside_dmr` says that the DMR receiver fills the input rings, and that the taps are its own.
pub fn discriminator(beside_dmr: bool) -> Source {
    routines! {
        #[ring] static fm_frequency: [i16; 32];
        static fm_angle: i16;
        /// The last audio sample. 4 is 1 Hz.
        static heard_deviation: i16;

        /// Once a tick.
        fn demodulate_fm() {
            let at = (now >> 2) & 31;
            if const { !beside_dmr } {
                input_i[at] = SAMPLE_I + input_trim_i;
                input_q[at] = SAMPLE_Q + input_trim_q;
            }
            if !is_odd_tick() {
                return;
            }
            let value = if audio_sign == 0 {
                turn_of_carrier(at)
            } else {
                ((input_i[at] >> 1) + (input_i[at - 1] >> 1))
                    .scale(const { fraction(AUDIO_INPUT_HZ / RING_HZ) })
                    * audio_sign
            };
            fm_frequency[voice_ring_index()] = value;
            sift_noise(value);
        }

        fn turn_of_carrier(at: i16) -> i16 {
            if const { !beside_dmr } && narrow_channel {
                CORDIC_X = filter(NARROW_CHANNEL, &input_i[at], NARROW_CHANNEL_TAP);
                CORDIC_Y = filter(NARROW_CHANNEL, &input_q[at], NARROW_CHANNEL_TAP);
            } else {
                CORDIC_X = filter(WIDE_CHANNEL, &input_i[at], WIDE_CHANNEL_TAP);
                CORDIC_Y = filter(WIDE_CHANNEL, &input_q[at], WIDE_CHANNEL_TAP);
            }
            CORDIC_ANGLE = 0;
            let turn = (CORDIC_ANGLE - fm_angle) >> 1;
            fm_angle = CORDIC_ANGLE;
            if const { beside_dmr } {
                // The DMR receiver has shifted the rings' spectrum by this much.
                turn += tuning >> 2;
            } else {
                measure_strength(CORDIC_X);
            }
            turn
        }

        fn filtered_frequency(time: i16) -> i16 {
            filter_voice(time, &fm_frequency).max(-RING_LIMIT).min(RING_LIMIT)
        }

        /// In the tick after a sample fell due. Samples lie between ticks, at fifths of the way.
        fn resample() {
            let later = filtered_frequency(now);
            let fifths_back = audio_phase - 5;
            let value = (filtered_frequency(now - TICK) - later).scale(fifths_back * const { fraction(0.2) }) + later;
            heard_deviation = value.scale(const { fraction(TO_DEVIATION - 2.0) }) + value + value;
        }
    }
}
