//! A distortion meter.

use c6k_sim::board::{AUDIO_HZ, TICK_HZ};
use rustfft::num_complex::Complex64;
use std::f64::consts::TAU;

/// A ratio of amplitudes in dB.
pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// One frequency in a recording of whole cycles.
#[derive(Clone, Copy, Debug)]
pub struct Sine {
    /// Its amplitude.
    pub amplitude: f64,
    /// The recording's mean, which counts as neither signal nor noise.
    pub mean: f64,
    /// Everything over everything else, unweighted.
    pub sinad_db: f64,
}

impl Sine {
    /// In samples at the audio rate.
    pub fn in_audio(samples: &[f64], hz: f64) -> Self {
        Self::find(samples, hz / f64::from(AUDIO_HZ))
    }

    /// In samples at the tick rate.
    pub fn in_deviation(samples: &[f64], hz: f64) -> Self {
        Self::find(samples, hz / f64::from(TICK_HZ))
    }

    fn find(samples: &[f64], cycles_a_sample: f64) -> Self {
        let count = samples.len() as f64;
        let cycles = count * cycles_a_sample;
        assert!((cycles - cycles.round()).abs() < 1e-6, "{cycles} cycles");
        let mean = samples.iter().sum::<f64>() / count;
        let power = samples.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / count;
        let turned = |(n, x): (usize, &f64)| Complex64::cis(TAU * cycles_a_sample * n as f64) * x;
        let sum: Complex64 = samples.iter().enumerate().map(turned).sum();
        let amplitude = 2.0 * sum.norm() / count;
        let rest = (power - amplitude.powi(2) / 2.0).max(f64::MIN_POSITIVE);
        Self {
            amplitude,
            mean,
            sinad_db: 10.0 * (power / rest).log10(),
        }
    }
}
