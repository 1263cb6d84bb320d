//! The forms that a signal takes in a file.

use std::f64::consts::TAU;

use num_complex::Complex32;

/// The frequency that an [`Signal::If`] file is centred on.
const IF_HZ: f64 = 450e3;

/// What a file's samples are.
///
/// A frame of a file is one complex number, with 1 as full scale: the first channel is its real
/// part and the second, if there is one, its imaginary part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// One channel of discriminator audio. Nominally +1944 Hz is a quarter of full scale.
    Af,
    /// Two channels of complex baseband, I first. Nominally at half scale.
    Iq,
    /// One channel carrying the 450 kHz IF. Nominally at half scale.
    If,
}

impl Signal {
    /// The channels of its file.
    pub fn channels(self) -> u16 {
        if self == Self::Iq { 2 } else { 1 }
    }

    /// The lowest sample rate that can hold it.
    pub fn lowest_rate_hz(self) -> u32 {
        match self {
            Self::Af => 6000,
            Self::Iq => 8000,
            Self::If => 912_500,
        }
    }
}

/// The IF's oscillator, one value a frame.
#[derive(Clone, Debug)]
pub(super) struct IfOscillator {
    turns: f64,
    step: f64,
}

impl IfOscillator {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            turns: 0.0,
            step: IF_HZ / rate_hz,
        }
    }

    pub fn advance(&mut self) -> Complex32 {
        let value = Complex32::cis((TAU * self.turns) as f32);
        self.turns = (self.turns + self.step).fract();
        value
    }
}
