//! Turns a sound recording into what the microphone gives.

use super::resample::Resampler;
use crate::board::AUDIO_HZ;

/// `sound`, which has 1 as full scale, as the chip's audio samples. Level and times stay true.
pub fn speech_samples(
    mut sound: impl Iterator<Item = f32>,
    rate_hz: f64,
) -> impl Iterator<Item = i16> {
    let mut resampler = Resampler::new(rate_hz, AUDIO_HZ.into());
    std::iter::from_fn(move || {
        loop {
            if let Some(sample) = resampler.pop() {
                return Some((sample.re * 32768.0).round() as i16);
            }
            if resampler.has_ended() {
                return None;
            }
            match sound.next() {
                Some(value) => resampler.push(value.into()),
                None => resampler.end(),
            }
        }
    })
}
