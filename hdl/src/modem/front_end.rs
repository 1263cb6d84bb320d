//! From the sample ports to a ring of instantaneous frequency, at four samples a symbol.

use super::filters::{AUDIO, AUDIO_TAP, CHANNEL, CHANNEL_TAP, MATCHED, PULSE_REACH};
use super::time::{SAMPLE, TICK};
use crate::sequencer::ports::{
    CORDIC_ANGLE, CORDIC_ROTATE, CORDIC_X, CORDIC_Y, SAMPLE_I, SAMPLE_Q,
};
use c6k_microcode::{Source, routines};

/// How old a sample is when it enters the ring: the channel filter's delay and half the
/// discriminator's step.
pub const DELAY: i16 = CHANNEL_TAP * TICK + TICK / 2 + SAMPLE / 2;
/// The audio filter is shorter, so it starts this many ticks back.
const AUDIO_PADDING: i16 = CHANNEL_TAP + 1 - AUDIO_TAP;

pub fn front_end() -> Source {
    routines! {
        #[ring] static input_i: [i16; 32];
        #[ring] static input_q: [i16; 32];
        /// From IQ, turns a tick in 65536ths, so 1944 Hz is 3318. From audio, a quarter of its level.
        #[ring] static frequency: [i16; 512];
        static newest_frequency: i16;
        /// Four times the frequency that the channel filter is centred on.
        static tuning: i16;
        static tuning_phase: i16;
        static last_angle: i16;
        /// The carrier's frequency as the last sync showed it.
        static carrier: i16;

        fn clear_front_end() {
            for index in (0..512).rev() {
                frequency[index] = 0;
            }
        }

        fn take_sample() {
            let at = (now >> 2) & 31;
            let sample = if looped { shaped } else { SAMPLE_I + input_trim_i };
            if audio_sign == 0 {
                CORDIC_X = sample;
                CORDIC_Y = SAMPLE_Q + input_trim_q;
                CORDIC_ROTATE = tuning_phase -= tuning >> 2;
                input_q[at] = CORDIC_Y;
                sample = CORDIC_X;
            }
            input_i[at] = sample;
            if now & TICK != 0 {
                return measure_input();
            }
            let value = if audio_sign == 0 {
                discriminate(at)
            } else {
                filter(AUDIO, &input_i[(at - AUDIO_PADDING) & 31], AUDIO_TAP) * audio_sign
            };
            newest_frequency = (now >> 3) & 511;
            frequency[newest_frequency] = value;
            search_sync();
        }

        fn discriminate(at: i16) -> i16 {
            CORDIC_X = filter(CHANNEL, &input_i[at], CHANNEL_TAP);
            CORDIC_Y = filter(CHANNEL, &input_q[at], CHANNEL_TAP);
            CORDIC_ANGLE = 0;
            measure_strength(CORDIC_X);
            let value = ((CORDIC_ANGLE - last_angle) >> 1) + (tuning >> 2);
            last_angle = CORDIC_ANGLE;
            retune(value);
            value
        }

        /// With no call to go by, follows the mean frequency. The leak keeps noise from leading it away.
        fn retune(value: i16) {
            let target = if lock > 0 { carrier } else { value - (tuning >> 4) };
            tuning += (target - (tuning >> 2) + 64) >> 7;
        }

        /// The matched filter's output for a symbol centred at `time`.
        fn matched(time: i16) -> i16 {
            let reach = time + PULSE_REACH - 1;
            filter(MATCHED, &frequency[(reach >> 3) & 511], PULSE_REACH - 1 - (reach & 7))
        }
    }
}
