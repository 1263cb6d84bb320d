//! The sum of the subtone and the in-band tones.

use super::fraction;
use c6k_microcode::{Source, routines};

pub fn send() -> Source {
    routines! {
        /// In-band tones are being sent.
        static tones_mute_voice: bool;
        /// The key is released, but a tail or a closing message is unfinished.
        static tones_hold_carrier: bool;

        fn start_tones() {
            tones_hold_carrier = false;
            start_subtone();
            start_list();
            // Nothing is heard while sending, so what was heard before is stale by the end.
            subtone_settings = 0;
        }

        fn end_tones() {
            end_subtone();
            end_list();
            tones_hold_carrier = tail_samples || tones_mute_voice;
        }

        fn tone_sample() -> i16 {
            let sum = subtone_sample() + list_sample();
            if !tail_samples && !tones_mute_voice {
                tones_hold_carrier = false;
            }
            sum
        }

        /// A parabola, bent to within 0.1% of a sine. Its peak is just short of full scale.
        fn tone_sine(phase: i16) -> i16 {
            let parabola = phase.scale(0x7FFF - phase.abs());
            let bend = parabola.abs().scale(const { fraction(4.0 * 0.225) });
            (bend + const { fraction(0.7748) }).scale(parabola) << 2
        }
    }
}
