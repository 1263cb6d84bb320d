//! White noise at a given Eb/N0.

use num_complex::Complex32;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

use super::TICK_HZ;

const BIT_HZ: f64 = 9600.0;

/// Seeded noise for complex baseband at the tick rate.
///
/// Eb is the power of a carrier of nominal amplitude over 9,600 bit/s and N0 is the noise's
/// one-sided density, so Eb/N0 is the carrier-to-noise ratio in 9.6 kHz.
#[derive(Clone, Debug)]
pub struct Noise {
    random: StdRng,
    rms: f32,
    headroom: f32,
}

impl Noise {
    /// The same seed gives the same noise.
    pub fn new(ebn0_db: f64, seed: u64) -> Self {
        let power = TICK_HZ / BIT_HZ / 10f64.powf(ebn0_db / 10.0);
        Self {
            random: StdRng::seed_from_u64(seed),
            rms: power.sqrt() as f32,
            headroom: 0.0,
        }
    }

    /// The same, turning the sum down further for a signal that exceeds nominal by `amplitude`.
    pub fn headroom(self, amplitude: f32) -> Self {
        Self {
            headroom: amplitude,
            ..self
        }
    }

    /// The sample with noise, turned down as a receiver's gain control would so that none clips.
    pub fn add_to(&mut self, carrier: Complex32) -> Complex32 {
        let mut normal = || self.random.sample::<f32, _>(StandardNormal);
        let noise = Complex32::new(normal(), normal()) * (self.rms / 2f32.sqrt());
        (carrier + noise) / (1.0 + self.rms + self.headroom)
    }

    /// The signal with noise, and then noise for ever.
    pub fn over(
        mut self,
        signal: impl IntoIterator<Item = Complex32>,
    ) -> impl Iterator<Item = Complex32> {
        let silence = std::iter::repeat(Complex32::ZERO);
        signal
            .into_iter()
            .chain(silence)
            .map(move |carrier| self.add_to(carrier))
    }
}
