//! A change of sample rate that keeps times true.
//!
//! Output sample `n` is the input's value at exactly `n / output rate`, at any ratio. The usual
//! resampling crates delay by a fraction of a sample that they do not report, or work in blocks.

use std::f64::consts::PI;

use num_complex::Complex32;

/// The kernel's reach either side, in samples of the lower rate.
const REACH: usize = 24;
/// Kernel values for each such sample.
const STEPS: usize = 512;
/// The Kaiser window's shape: images are 80 dB down.
const BETA: f64 = 8.0;

/// A streaming windowed-sinc resampler, flat to 45% of the lower rate.
#[derive(Clone, Debug)]
pub(super) struct Resampler {
    /// Input samples for each output sample.
    step: f64,
    /// Input samples for each sample of the lower rate.
    stretch: f64,
    kernel: Vec<f32>,
    history: Vec<Complex32>,
    /// The index in the input of `history[0]`.
    dropped: u64,
    produced: u64,
    ended: bool,
}

impl Resampler {
    pub fn new(from_hz: f64, to_hz: f64) -> Self {
        let step = from_hz / to_hz;
        let kernel = (0..=REACH * STEPS + 1)
            .map(|index| windowed_sinc(index as f64 / STEPS as f64, REACH as f64, BETA) as f32)
            .collect();
        Self {
            step,
            stretch: step.max(1.0),
            kernel,
            history: Vec::new(),
            dropped: 0,
            produced: 0,
            ended: false,
        }
    }

    pub fn push(&mut self, sample: Complex32) {
        self.history.push(sample);
    }

    /// No more input will come: the output runs up to the same time and stops.
    pub fn end(&mut self) {
        self.ended = true;
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// The next output sample, if enough input has come.
    pub fn pop(&mut self) -> Option<Complex32> {
        let centre = self.produced as f64 * self.step - self.dropped as f64;
        let reach = REACH as f64 * self.stretch;
        let needed = if self.ended { centre } else { centre + reach };
        if needed >= self.history.len() as f64 {
            return None;
        }
        let first = (centre - reach).ceil().max(0.0) as usize;
        let last = ((centre + reach) as usize).min(self.history.len() - 1);
        let sample = if self.step == 1.0 {
            self.history[centre as usize]
        } else {
            self.weigh(&self.history[first..=last], first as f64 - centre)
        };
        self.produced += 1;
        if first > self.history.len() / 2 {
            self.history.drain(..first);
            self.dropped += first as u64;
        }
        Some(sample)
    }

    /// Filters `samples`, the first of which is `offset` input samples from the wanted time.
    fn weigh(&self, samples: &[Complex32], offset: f64) -> Complex32 {
        let scale = STEPS as f64 / self.stretch;
        let mut sum = Complex32::ZERO;
        for (index, sample) in samples.iter().enumerate() {
            let position = ((offset + index as f64) * scale).abs();
            let below = position as usize;
            let (low, high) = (self.kernel[below], self.kernel[below + 1]);
            sum += sample * (low + (high - low) * (position - below as f64) as f32);
        }
        sum / self.stretch as f32
    }
}

/// sin(pi x) / (pi x) under a Kaiser window that ends at `reach`.
pub(super) fn windowed_sinc(x: f64, reach: f64, beta: f64) -> f64 {
    if x.abs() >= reach {
        return 0.0;
    }
    let sinc = if x == 0.0 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    };
    sinc * bessel_i0(beta * (1.0 - (x / reach).powi(2)).sqrt()) / bessel_i0(beta)
}

fn bessel_i0(x: f64) -> f64 {
    let terms = (1..24).scan(1.0, |term, k| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone(hz: f64, rate_hz: f64, index: usize) -> Complex32 {
        Complex32::cis((2.0 * PI * (hz * index as f64 / rate_hz).fract()) as f32)
    }

    fn resample_tone(hz: f64, from_hz: f64, to_hz: f64) -> Vec<Complex32> {
        let mut resampler = Resampler::new(from_hz, to_hz);
        let mut output = Vec::new();
        for index in 0..(from_hz / 20.0) as usize {
            resampler.push(tone(hz, from_hz, index));
            output.extend(std::iter::from_fn(|| resampler.pop()));
            assert!(resampler.history.len() < 200 * resampler.stretch as usize);
        }
        resampler.end();
        output.extend(std::iter::from_fn(|| resampler.pop()));
        output
    }

    #[test]
    fn a_tone_keeps_its_level_phase_and_length() {
        for (from_hz, to_hz) in [
            (8000.0, 38400.0),
            (44100.0, 38400.0),
            (38400.0, 38400.0),
            (2e6, 38400.0),
            (38400.0, 48000.0),
        ] {
            let output = resample_tone(2880.0, from_hz, to_hz);
            assert!(output.len().abs_diff((to_hz / 20.0) as usize) <= 1);
            for (index, sample) in output[..output.len() - 200].iter().enumerate().skip(200) {
                let error = (sample - tone(2880.0, to_hz, index)).norm();
                assert!(error < 1e-3, "{from_hz} to {to_hz}: {error} at {index}");
            }
        }
    }

    #[test]
    fn a_tone_that_would_alias_is_removed() {
        let output = resample_tone(38000.0, 240e3, 38400.0);
        assert!(output[50..1800].iter().all(|sample| sample.norm() < 2e-4));
    }
}
