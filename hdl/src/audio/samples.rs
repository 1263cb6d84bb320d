//! The routines that choose and scale each audio sample.

use crate::sequencer::ports::{AUDIO_PHASE, MICROPHONE, NEXT_PROMPT, PCM_IN, PCM_OUT, SPEAKER};
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// A gain is three words: a fraction to scale by, a limit to clip at, and a factor to multiply by.
const FRACTION: i16 = 0;
const LIMIT: i16 = 1;
const FACTOR: i16 = 2;
/// Gains move in steps of 1.5 dB, four to an octave.
const OCTAVE: i16 = 4;
/// One step down, as a fraction of 32768.
const STEP_DOWN: i16 = 27554;

/// A quarter, raised by each setting of the line output's gain.
fn line_out_fractions() -> [i16; 4] {
    [0.0, 2.0, 4.0, 6.0].map(|db: f64| (8192.0 * 10f64.powf(db / 20.0)).round() as i16)
}

/// The audio routines of every program.
pub fn routines() -> Source {
    routines! {
        /// The time since the last audio sample, in 24ths of one.
        static audio_phase: i16;
        static microphone_gain: [i16; 3];
        static speaker_gain: [i16; 3];

        /// Call it once a tick. It is true on 5 ticks in 24.
        fn audio_is_due() -> bool {
            (audio_phase = AUDIO_PHASE) < 5
        }

        /// The input after routing and gain. Call it in a due tick or the three after it.
        fn microphone() -> i16 {
            let level = MICROPHONE.scale(microphone_gain[FRACTION]);
            level.min(microphone_gain[LIMIT]).max(microphone_gain[LIMIT] ^ -1) * microphone_gain[FACTOR]
        }

        /// Call it once a sample, in a due tick or the three after it. While the chip listens for
        /// both FM and DMR, the vocoder is heard as long as `fm_audio` is zero.
        fn play(fm_audio: i16) {
            if fm_audio == 0 && (field::MIXED_RECEIVE || !field::FM) {
                fm_audio = PCM_IN;
            }
            play_unless_prompted(fm_audio);
        }

        /// The same, for a program that hears no FM.
        fn play_pcm() {
            play_unless_prompted(PCM_IN);
        }

        fn play_unless_prompted(sample: i16) {
            PCM_OUT = microphone();
            if field::CODEC_LOOPBACK {
                sample = microphone();
            }
            if field::PROMPT_ON && (sample = NEXT_PROMPT) != 0 {
                sample = *sample;
            }
            let level = sample.scale(speaker_gain[FRACTION]);
            SPEAKER = level.min(speaker_gain[LIMIT]).max(speaker_gain[LIMIT] ^ -1) * speaker_gain[FACTOR];
        }

        fn read_audio_settings() {
            // An external codec has analogue gains of its own.
            let gains = if field::EXTERNAL_CODEC { 0 } else { reg::CODEC_GAIN };
            let cut = (gains & const { field::MICROPHONE_CUT.mask() }).min(0x20) >> 2;
            set_gain(&microphone_gain, 16384, ((gains & const { field::MICROPHONE_GAIN.mask() }) << 1) - cut);

            let steps = 0;
            if field::VOLUME_ON && (steps = field::VOLUME_STEPS) != 0 && !field::VOLUME_UP {
                steps -= 32;
            }
            set_gain(&speaker_gain, const { line_out_fractions() }[gains >> 6], steps + OCTAVE);
        }

        /// To twice `fraction`, which is at most a half, moved by `steps`.
        fn set_gain(gain: i16, fraction: i16, steps: i16) {
            let factor = 2;
            let limit = 16383;
            while steps > 0 {
                factor += factor;
                limit >>= 1;
                steps -= OCTAVE;
            }
            while steps < 0 {
                fraction = fraction.scale(STEP_DOWN);
                steps += 1;
            }
            gain[FRACTION] = fraction;
            gain[LIMIT] = limit;
            gain[FACTOR] = factor;
        }
    }
}
