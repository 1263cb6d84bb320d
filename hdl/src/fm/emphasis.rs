//! 6 dB an octave, up before the modulator and down after the discriminator. 1 kHz keeps its level.

use super::levels::{AUDIO_HZ, fraction};
use c6k_microcode::{Source, routines};
use std::f64::consts::TAU;

/// The slope begins at 100 Hz.
const CORNER: f64 = 0.924;
/// A plain difference would fall 2 dB short at 3 kHz. A pole this far towards 4 kHz makes it up.
const LIFT: f64 = 0.17;

/// The gain at 1 kHz of `pre_emphasise`, which must leave room for 3 kHz.
pub fn pre_emphasis_gain() -> f64 {
    let cosine = (TAU * 1000.0 / AUDIO_HZ).cos();
    let size = |root: f64| (1.0 - 2.0 * root * cosine + root * root).sqrt();
    size(CORNER) / size(-LIFT) / 2.0
}

pub fn emphasis() -> Source {
    routines! {
        static emphasis_input: i16;
        static emphasis_output: i16;
        /// The carrier's offset, which de-emphasis would make ten times as large.
        static emphasis_offset: [i16; 2];

        fn clear_emphasis() {
            emphasis_input = 0;
            emphasis_output = 0;
            emphasis_offset[0] = 0;
            emphasis_offset[1] = 0;
        }

        fn pre_emphasise(sample: i16) -> i16 {
            let rise = (sample - emphasis_input.scale(const { fraction(CORNER) })) >> 1;
            emphasis_input = sample;
            emphasis_output = rise - emphasis_output.scale(const { fraction(LIFT) })
        }

        fn de_emphasise(sample: i16) -> i16 {
            let input = (sample - follow_mean(sample, &emphasis_offset))
                .scale(const { fraction(pre_emphasis_gain()) });
            // The three products are rounded down.
            let output = emphasis_output.scale(const { fraction(CORNER) })
                + emphasis_input.scale(const { fraction(LIFT) })
                + input
                + 1;
            emphasis_input = input;
            (emphasis_output = output.max(-8000).min(8000)) << 1
        }
    }
}
