//! Gain and level, as every stage of the voice path uses them.

use c6k_microcode::{Source, routines};

pub const AUDIO_HZ: f64 = 8000.0;
/// The amplitude of nominal speech. The voice path works at half the audio ports' scale, so that
/// any two of its samples can be added or compared.
pub const NOMINAL: f64 = 4096.0;
/// The gain with which `amplify` changes nothing.
pub const UNITY: i16 = 2048;
/// Where it saturates.
const CEILING: i16 = 16_000;

/// A coefficient for `scale`.
pub fn fraction(value: f64) -> i16 {
    assert!(value.abs() < 1.0, "{value} is no fraction");
    (value * 32768.0).round() as i16
}

pub fn levels() -> Source {
    routines! {
        fn amplify(sample: i16, factor: i16) -> i16 {
            (sample.scale(factor).max(-CEILING >> 4).min(CEILING >> 4) << 4)
                + (((sample * factor) >> 11) & 15)
        }

        /// A mean over 16 ms. It has two words: the second keeps what rounding would lose.
        fn follow_mean(sample: i16, mean: i16) -> i16 {
            let excess = sample - mean[0] + mean[1];
            mean[1] = excess & 127;
            mean[0] += excess >> 7
        }
    }
}
