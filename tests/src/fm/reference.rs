//! A textbook FM receiver in floating point, to measure the chip against.

use super::{MODE_CHANGE_MS, NOISE_SETTLING_MS, Sine, Width, noisy_carrier};
use c6k_sim::air::{Complex32, discriminate};
use c6k_sim::board::TICK_HZ;
use rustfft::FftPlanner;

/// What [`sinad_db`](super::sinad_db) gives with this receiver, on the same noise.
///
/// Its channel filter has the bandwidth of Carson's rule, and whichever steepness does best. It takes
/// the angle between samples, and keeps exactly the voice band, at exactly 6 dB an octave.
pub fn reference_sinad_db(width: Width, carrier_to_noise_db: f64, span_ms: u64) -> f64 {
    let sinads = [4, 8, 64].map(|order| sinad_with(order, width, carrier_to_noise_db, span_ms));
    sinads.into_iter().fold(f64::MIN, f64::max)
}

fn sinad_with(order: i32, width: Width, carrier_to_noise_db: f64, span_ms: u64) -> f64 {
    let ticks = |ms: u64| (ms * u64::from(TICK_HZ) / 1000) as usize;
    let lead = ticks(MODE_CHANGE_MS + NOISE_SETTLING_MS);
    let signal = noisy_carrier(width, carrier_to_noise_db).take(2 * lead + ticks(span_ms));
    let edge_hz = width.most_hz() + 3000.0;
    let channel = filtered(signal.collect(), |hz| {
        1.0 / (1.0 + (hz / edge_hz).powi(order))
    });
    let deviation = discriminate(channel).into_iter().map(Complex32::from);
    let voice = filtered(deviation.collect(), |hz| {
        if (300.0..=width.voice_hz()).contains(&hz) {
            1000.0 / hz
        } else {
            0.0
        }
    });
    let span = voice[lead..][..ticks(span_ms)].iter();
    let samples: Vec<f64> = span.map(|sample| sample.re.into()).collect();
    Sine::in_deviation(&samples, 1000.0).sinad_db
}

fn filtered(mut signal: Vec<Complex32>, gain: impl Fn(f64) -> f64) -> Vec<Complex32> {
    let length = signal.len();
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(length).process(&mut signal);
    for (bin, value) in signal.iter_mut().enumerate() {
        let hz = bin.min(length - bin) as f64 * f64::from(TICK_HZ) / length as f64;
        *value *= (gain(hz) / length as f64) as f32;
    }
    planner.plan_fft_inverse(length).process(&mut signal);
    signal
}
