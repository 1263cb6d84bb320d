//! Turns what the radio sends into the frames of a file.

use std::collections::VecDeque;
use std::f32::consts::FRAC_PI_2;

use num_complex::Complex32;

use super::resample::Resampler;
use super::signal::IfOscillator;
use super::{FULL_SCALE_AMPLITUDE, FULL_SCALE_HZ, Signal, TICK_HZ, Wave};

/// The quickest that the radio's power amplifier rises and falls: 0.6 ms.
const RAMP_TICKS: usize = 24;

/// Takes a [`Wave`] each tick and gives frames at nominal level, with true times.
///
/// Two-point modulation leaves the power ramps to the radio, so a carrier that starts or stops at
/// once is given ramps here, inside the time that it is on.
#[derive(Clone, Debug)]
pub struct Recorder {
    signal: Signal,
    /// The ticks up to a ramp's length either side of the one going out.
    nearby: VecDeque<Wave>,
    resampler: Resampler,
    oscillator: IfOscillator,
}

impl Recorder {
    /// A recorder of `signal` at `rate_hz` frames a second.
    pub fn new(signal: Signal, rate_hz: f64) -> Self {
        Self {
            signal,
            nearby: vec![Wave::default(); RAMP_TICKS].into(),
            resampler: Resampler::new(TICK_HZ, rate_hz),
            oscillator: IfOscillator::new(rate_hz),
        }
    }

    /// Takes the next tick and gives the frames that are now known.
    pub fn push(&mut self, wave: Wave) -> impl Iterator<Item = Complex32> + '_ {
        self.shift(wave);
        self.frames()
    }

    /// Gives the rest of the frames.
    pub fn finish(&mut self) -> impl Iterator<Item = Complex32> + '_ {
        (0..RAMP_TICKS).for_each(|_| self.shift(Wave::default()));
        self.resampler.end();
        self.frames()
    }

    fn shift(&mut self, wave: Wave) {
        self.nearby.push_back(wave);
        if self.nearby.len() > 2 * RAMP_TICKS {
            self.resampler.push(match self.signal {
                Signal::Af => (self.nearby[RAMP_TICKS].audio_hz / FULL_SCALE_HZ).into(),
                Signal::Iq | Signal::If => self.ramped_carrier() / FULL_SCALE_AMPLITUDE,
            });
            self.nearby.pop_front();
        }
    }

    fn ramped_carrier(&self) -> Complex32 {
        let carrier = self.nearby[RAMP_TICKS].carrier;
        let is_off = |tick: usize| self.nearby[tick].carrier == Complex32::ZERO;
        match (0..RAMP_TICKS).find(|away| is_off(RAMP_TICKS - away) || is_off(RAMP_TICKS + away)) {
            Some(0) | None => carrier,
            Some(away) => {
                let most = (FRAC_PI_2 * away as f32 / RAMP_TICKS as f32).sin().powi(2);
                carrier * (most / carrier.norm()).min(1.0)
            }
        }
    }

    fn frames(&mut self) -> impl Iterator<Item = Complex32> + '_ {
        std::iter::from_fn(|| {
            let frame = self.resampler.pop()?;
            Some(match self.signal {
                Signal::Af | Signal::Iq => frame,
                Signal::If => (frame * self.oscillator.advance()).re.into(),
            })
        })
    }
}
