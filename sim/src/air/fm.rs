//! From a carrier to discriminator audio and back.

use std::collections::VecDeque;
use std::f32::consts::TAU;

use num_complex::Complex32;

use super::resample::windowed_sinc;
use super::{TICK_HZ, Wave};

const HZ_PER_RADIAN: f32 = TICK_HZ as f32 / TAU;
/// Half the width of a radio's 12 kHz IF filter.
const IF_CUTOFF_HZ: f64 = 6000.0;

/// A frequency modulator that holds each deviation for a tick.
#[derive(Clone, Debug, Default)]
pub(super) struct Oscillator {
    phase: f32,
}

impl Oscillator {
    pub fn advance(&mut self, hz: f32) -> Complex32 {
        self.phase = (self.phase + hz / HZ_PER_RADIAN) % TAU;
        Complex32::cis(self.phase)
    }
}

/// A limiter-discriminator with no filter before it. Its output is half a tick late.
#[derive(Clone, Debug, Default)]
pub(super) struct Discriminator {
    previous: Complex32,
}

impl Discriminator {
    pub fn hz(&mut self, carrier: Complex32) -> f32 {
        let turn = carrier * std::mem::replace(&mut self.previous, carrier).conj();
        // The angle of a negative zero is half a turn.
        if turn == Complex32::ZERO {
            0.0
        } else {
            turn.arg() * HZ_PER_RADIAN
        }
    }
}

/// A radio's IF filter and limiter-discriminator, with the carrier delayed to match.
#[derive(Clone, Debug)]
pub(super) struct FmReceiver {
    taps: Vec<f32>,
    history: VecDeque<Complex32>,
    discriminator: Discriminator,
}

impl FmReceiver {
    /// Ticks from input to output: 11.5 in the filter and the rest in the discriminator.
    pub const DELAY: usize = 12;

    pub fn new() -> Self {
        let width = 2.0 * IF_CUTOFF_HZ / TICK_HZ;
        let reach = Self::DELAY as f64;
        let taps = (0..2 * Self::DELAY)
            .map(|tap| {
                width * windowed_sinc((tap as f64 + 0.5 - reach) * width, reach * width, 4.0)
            })
            .map(|tap| tap as f32)
            .collect();
        Self {
            taps,
            history: vec![Complex32::ZERO; 2 * Self::DELAY].into(),
            discriminator: Discriminator::default(),
        }
    }

    pub fn push(&mut self, carrier: Complex32) -> Wave {
        self.history.pop_back();
        self.history.push_front(carrier);
        let filtered = self
            .history
            .iter()
            .zip(&self.taps)
            .map(|(sample, tap)| sample * tap)
            .sum();
        Wave {
            carrier: self.history[Self::DELAY],
            audio_hz: self.discriminator.hz(filtered),
        }
    }
}

/// What a radio makes of complex baseband at the tick rate, with no delay.
///
/// The audio comes from a limiter-discriminator behind a 12 kHz IF filter.
pub fn receive(carrier: impl IntoIterator<Item = Complex32>) -> impl Iterator<Item = Wave> {
    let mut receiver = FmReceiver::new();
    carrier
        .into_iter()
        .chain([Complex32::ZERO; FmReceiver::DELAY])
        .map(move |carrier| receiver.push(carrier))
        .skip(FmReceiver::DELAY)
}

/// The deviation in hertz of complex baseband at the tick rate, unfiltered and half a tick late.
pub fn discriminate(carrier: impl IntoIterator<Item = Complex32>) -> Vec<f32> {
    let mut discriminator = Discriminator::default();
    carrier
        .into_iter()
        .map(|carrier| discriminator.hz(carrier))
        .collect()
}
