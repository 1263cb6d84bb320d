//! What happens to a signal on its way: fading, a neighbour, and a coupling capacitor.

use std::f64::consts::TAU;

use num_complex::Complex32;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::{Modulator, TICK_HZ, Transmission, Wave};

const FADING_PATHS: usize = 32;
const SLOT_S: f64 = 0.03;

/// The gain at each tick of a flat Rayleigh channel whose mean power is 1.
///
/// It is a sum of equal paths that arrive from random directions (Clarke's model).
pub fn rayleigh(doppler_hz: f64, seed: u64) -> impl Iterator<Item = Complex32> {
    let mut random = StdRng::seed_from_u64(seed);
    let paths: [(f64, f64); FADING_PATHS] = std::array::from_fn(|_| {
        let direction = random.random_range(0.0..TAU);
        (doppler_hz * direction.cos() / TICK_HZ, random.random())
    });
    (0u64..).map(move |tick| {
        let path = |&(turns_a_tick, turns): &(f64, f64)| {
            Complex32::cis((TAU * (turns + turns_a_tick * tick as f64).fract()) as f32)
        };
        paths.iter().map(path).sum::<Complex32>() / (FADING_PATHS as f32).sqrt()
    })
}

/// A DMR carrier of nominal amplitude, `offset_hz` away, that sends random bits for `length_s`.
pub fn neighbour(offset_hz: f64, length_s: f64, seed: u64) -> impl Iterator<Item = Complex32> {
    let mut random = StdRng::seed_from_u64(seed);
    let slots: Vec<_> = (0..=(length_s / SLOT_S).ceil() as usize)
        .map(|_| (random.random(), random.random()))
        .collect();
    let centre_s = random.random_range(0.0..SLOT_S / 2.0);
    Modulator::new([Transmission::repeater(centre_s, &slots).carrier_offset(offset_hz)])
}

/// The signal with its audio behind a coupling capacitor: a first-order high-pass filter.
pub fn ac_coupled(
    signal: impl IntoIterator<Item = Wave>,
    corner_hz: f64,
) -> impl Iterator<Item = Wave> {
    let charging = 1.0 - (-TAU * corner_hz / TICK_HZ).exp() as f32;
    let mut charge_hz = 0.0;
    signal.into_iter().map(move |wave| {
        let audio_hz = wave.audio_hz - charge_hz;
        charge_hz += charging * audio_hz;
        Wave { audio_hz, ..wave }
    })
}
