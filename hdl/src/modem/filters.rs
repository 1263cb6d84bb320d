//! The modem's filter kernels, computed from their formulas.

use crate::sequencer::Kernel;
use rust_hdl::prelude::ToBits;
use std::f64::consts::PI;

/// The IQ channel filter: -6 dB at 4 kHz, on a ring of 32 ticks.
pub const CHANNEL: i16 = 0;
/// The tap of its newest sample.
pub const CHANNEL_TAP: i16 = 15;
/// Keeps discriminator audio from aliasing: -6 dB at 8 kHz, with a gain of 1/4, on the same ring.
pub const AUDIO: i16 = 1;
/// The tap of its newest sample.
pub const AUDIO_TAP: i16 = 7;
/// The receiver's root-raised-cosine filter, with a gain of 2, on a ring of 512 quarter symbols.
pub const MATCHED: i16 = 2;
/// The transmitter's, with a gain of 1/2, on a ring of 16 symbols.
pub const SHAPING: i16 = 3;
/// Both reach this far each way, in 32nds of a symbol, which is how finely the pulse is kept.
pub const PULSE_REACH: i16 = 6 * 32;
/// The mean over half a symbol of the ring of 512, for the sequence detector.
pub const HALF_SYMBOL: i16 = 7;
/// The tap of its newest sample, at most.
pub const HALF_SYMBOL_TAP: i16 = 11;

const HALF_SYMBOL_BASE: usize = AUDIO_BASE + 16;
pub const CHANNEL_BASE: usize = PULSE_REACH as usize;
pub const AUDIO_BASE: usize = CHANNEL_BASE + 16;
pub const TICK_HZ: f64 = 38_400.0;
const ROLL_OFF: f64 = 0.2;

/// A kernel of `length` products, on a ring of `ring` samples.
pub fn kernel(length: i16, stride: u8, base: usize, ring: u16) -> Kernel {
    Kernel {
        last: (length as u8 - 1).to_bits(),
        stride: stride.to_bits(),
        base: base.to_bits(),
        ring_mask: (ring - 1).to_bits(),
    }
}

/// The kernels, in the order of their numbers.
pub fn kernels() -> [Kernel; 4] {
    [
        kernel(2 * (CHANNEL_TAP + 1), 1, CHANNEL_BASE, 32),
        kernel(2 * (AUDIO_TAP + 1), 1, AUDIO_BASE, 32),
        kernel(2 * PULSE_REACH / 8, 8, 0, 512),
        kernel(2 * PULSE_REACH / 32, 32, 0, 16),
    ]
}

/// Kernel [`HALF_SYMBOL`].
pub fn half_symbol_kernel() -> Kernel {
    kernel(3, 8, HALF_SYMBOL_BASE, 512)
}

/// One half of each kernel, from its centre outwards. Tap n lies n + 1/2 steps from the centre.
pub fn taps() -> [i16; 256] {
    let pulse = (0..PULSE_REACH).map(|n| root_raised_cosine((f64::from(n) + 0.5) / 32.0) / 2.0);
    // How much of a sample's 8 steps lies within the 16 round the centre.
    let overlap = (0..=HALF_SYMBOL_TAP).map(|n| (11.5 - f64::from(n)).min(8.0) / 16.0);
    let mut taps = pulse
        .chain(low_pass(CHANNEL_TAP + 1, 4000.0, 1.0))
        .chain(low_pass(AUDIO_TAP + 1, 8000.0, 0.25))
        .chain([0.0; 8])
        .chain(overlap);
    std::array::from_fn(|_| (taps.next().unwrap_or(0.0) * 32768.0).round() as i16)
}

/// The pulse of ETSI TS 102 361-1, clause 10.2.2.2, at `t` symbols. No tap falls on its poles.
fn root_raised_cosine(t: f64) -> f64 {
    let slope = 4.0 * ROLL_OFF * t;
    let (sine, cosine) = (
        (PI * t * (1.0 - ROLL_OFF)).sin(),
        (PI * t * (1.0 + ROLL_OFF)).cos(),
    );
    (sine + slope * cosine) / (PI * t * (1.0 - slope * slope))
}

/// Half of a sinc under a Kaiser window.
pub fn low_pass(half_length: i16, cutoff_hz: f64, gain: f64) -> Vec<f64> {
    const BETA: f64 = 5.0;
    let tap = |n: i16| {
        let t = f64::from(n) + 0.5;
        let window = bessel_i0(BETA * (1.0 - (t / f64::from(half_length)).powi(2)).sqrt());
        window * (2.0 * PI * cutoff_hz / TICK_HZ * t).sin() / t
    };
    let total: f64 = (0..half_length).map(|n| 2.0 * tap(n)).sum();
    (0..half_length).map(|n| gain * tap(n) / total).collect()
}

fn bessel_i0(x: f64) -> f64 {
    let terms = (1..20).scan(1.0, |term: &mut f64, k| {
        *term *= (x / 2.0 / f64::from(k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}
