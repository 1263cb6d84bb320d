//! The kernels and taps of the two FM programs.

use crate::modem::filters::{self as modem, AUDIO_BASE, CHANNEL_BASE, kernel, low_pass};
use crate::modem::time::TICK;
use crate::sequencer::Kernel;
use c6k_microcode::{Source, routines};

/// The IQ filter of a 12.5 kHz channel: -6 dB at 5.5 kHz. Not in the Mixed program.
pub const NARROW_CHANNEL: i16 = modem::CHANNEL;
/// The tap of its newest sample.
pub const NARROW_CHANNEL_TAP: i16 = modem::CHANNEL_TAP;
/// That of a 25 kHz channel: -6 dB at 8 kHz.
pub const WIDE_CHANNEL: i16 = modem::AUDIO;
/// The tap of its newest sample.
pub const WIDE_CHANNEL_TAP: i16 = modem::AUDIO_TAP;
/// The 3 kHz voice filter, from a ring of every other tick to any tick.
pub const WIDE_VOICE: i16 = 4;
/// The 2.55 kHz one. Not in the Mixed program.
pub const NARROW_VOICE: i16 = 5;
/// The tap of either's newest sample, in the tick of that sample. It is zero, so that the ring may
/// have moved on by one.
pub const VOICE_TAP: i16 = 31;
/// From a ring of 16 audio samples to any 24th of a sample. Not in the Mixed program.
pub const INTERPOLATOR: i16 = 6;
/// It reaches this far each way, in 24ths of a sample.
pub const INTERPOLATOR_REACH: i16 = 6 * PHASES;

const PHASES: i16 = 24;
const NARROW_VOICE_BASE: usize = 160;
const WIDE_VOICE_BASE: usize = 224;
/// What the DMR receiver's extra pass through the CORDIC leaves, so that both show the same RSSI.
const CHANNEL_GAIN: f64 = 0.41169;

/// `beside_dmr` says that only the 25 kHz filters have taps.
pub fn voice_filter(beside_dmr: bool) -> Source {
    routines! {
        /// Set for the direction in use.
        static narrow_channel: bool;

        /// The voice filters' rings take a sample in the ticks in which the DMR receiver has least to do.
        fn is_odd_tick() -> bool {
            now & TICK
        }

        fn voice_ring_index() -> i16 {
            (now >> 3) & 31
        }

        fn filter_voice(time: i16, ring: i16) -> i16 {
            let ticks = (time - TICK) >> 2;
            let newest = ((ticks >> 1) & 31) + ring;
            if const { !beside_dmr } && narrow_channel {
                filter(NARROW_VOICE, newest, VOICE_TAP - (ticks & 1))
            } else {
                filter(WIDE_VOICE, newest, VOICE_TAP - (ticks & 1))
            }
        }
    }
}

/// The kernels that follow the modem's, in the order of their numbers.
pub fn kernels() -> [Kernel; 3] {
    [
        kernel(VOICE_TAP + 1, 2, WIDE_VOICE_BASE, 32),
        kernel(VOICE_TAP + 1, 2, NARROW_VOICE_BASE, 32),
        kernel(2 * INTERPOLATOR_REACH / PHASES, PHASES as u8, 0, 16),
    ]
}

/// The Fm program's taps.
pub fn taps() -> [i16; 256] {
    let narrow_channel = low_pass(NARROW_CHANNEL_TAP + 1, 5500.0, CHANNEL_GAIN);
    let wide_channel = low_pass(WIDE_CHANNEL_TAP + 1, 8000.0, CHANNEL_GAIN);
    let narrow_voice = low_pass(VOICE_TAP, 3100.0, 2.0);
    let mut taps = [0; 256];
    place(&mut taps, WIDE_VOICE_BASE, &wide_voice());
    place(&mut taps, 0, &interpolator());
    place(&mut taps, NARROW_VOICE_BASE, &narrow_voice);
    place(&mut taps, CHANNEL_BASE, &narrow_channel);
    place(&mut taps, AUDIO_BASE, &wide_channel);
    taps
}

/// The Mixed program's: the modem's leave room for one filter more.
pub fn mixed_taps() -> [i16; 256] {
    let mut taps = modem::taps();
    place(&mut taps, WIDE_VOICE_BASE, &wide_voice());
    taps
}

/// A gain of 2, since an output uses every other tap.
fn wide_voice() -> Vec<f64> {
    low_pass(VOICE_TAP, 3700.0, 2.0)
}

fn place(taps: &mut [i16; 256], base: usize, half: &[f64]) {
    for (tap, value) in taps[base..].iter_mut().zip(half) {
        *tap = (value * 32768.0).round() as i16;
    }
}

/// A low-pass at half the audio rate. Every phase has a gain of exactly 1, or a steady level would
/// carry an 8 kHz whistle.
fn interpolator() -> Vec<f64> {
    let phases = PHASES as usize;
    let half_audio_rate = modem::TICK_HZ / 2.0 / f64::from(PHASES);
    let half = low_pass(INTERPOLATOR_REACH, half_audio_rate, 1.0);
    let one_side = |phase: usize| half[phase..].iter().step_by(phases).sum::<f64>();
    let gain = |phase: usize| one_side(phase) + one_side(phases - 1 - phase);
    let taps = half.iter().enumerate();
    taps.map(|(n, tap)| tap / gain(n % phases)).collect()
}
