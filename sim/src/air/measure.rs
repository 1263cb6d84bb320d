//! A test set for transmitters: a plain demodulator, FSK error and adjacent-channel power.
//!
//! It checks the gateware and never answers in its place.

use std::f32::consts::PI;

use num_complex::Complex32;
use rustfft::FftPlanner;

use super::TICK_HZ;
use super::fsk::{self, BURST_SYMBOLS, SYMBOL_TICKS};
use super::sync::{Class, SyncFinder};

/// The matched filter's reach either side, in symbols.
const FILTER_REACH: f64 = 24.0;
const REVERSE_CHANNEL_SYMBOLS: usize = 48;
const FRAME_TICKS: f64 = 0.06 * TICK_HZ;
/// Bursts without a sync word are believed up to this FSK error. Noise gives about 0.2.
const WORST_FSK_ERROR: f64 = 0.12;

/// A burst as the test set sees it.
#[derive(Clone, Debug, PartialEq)]
pub struct Measured {
    /// The time of its centre.
    pub centre_s: f64,
    /// Its bits: 33 bytes, or 12 of a stand-alone reverse channel burst.
    pub bytes: Vec<u8>,
    /// The deviation of a +3 symbol, fitted to all its symbols.
    pub deviation_hz: f64,
    /// The centre of its eye.
    pub offset_hz: f64,
    /// The rms error of its symbols after the matched filter, over the deviation.
    pub fsk_error: f64,
}

/// Finds the bursts in discriminator audio (hertz, at the tick rate) and measures each.
///
/// Voice bursts B to F are looked for at 60 ms steps after a voice sync word.
pub fn demodulate(audio_hz: &[f32]) -> Vec<Measured> {
    let mut finder = SyncFinder::new();
    let syncs: Vec<_> = (audio_hz.iter().chain(&[0.0; SyncFinder::DELAY]).enumerate())
        .filter_map(|(tick, &hz)| Some((tick as f64 - SyncFinder::DELAY as f64, finder.push(hz)?)))
        .collect();
    let has_sync = |centre: f64| syncs.iter().any(|(tick, _)| (tick - centre).abs() < 100.0);
    let mut bursts = Vec::new();
    for &(tick, sync) in &syncs {
        let eye = (f64::from(sync.unit), f64::from(sync.offset));
        let symbols = match sync.class {
            Class::ReverseChannel => REVERSE_CHANNEL_SYMBOLS,
            Class::Voice | Class::Data => BURST_SYMBOLS,
        };
        let first = best_timing(audio_hz, tick, symbols, eye);
        let mut centre = first.centre_s * TICK_HZ;
        bursts.push(first);
        for _ in 0..if sync.class == Class::Voice { 5 } else { 0 } {
            let next = best_timing(audio_hz, centre + FRAME_TICKS, symbols, eye);
            centre = next.centre_s * TICK_HZ;
            let same_level = (next.deviation_hz / (3.0 * eye.0) - 1.0).abs() < 0.2;
            if has_sync(centre) || !(same_level && next.fsk_error < WORST_FSK_ERROR) {
                break;
            }
            bursts.push(next);
        }
    }
    bursts.sort_by(|a, b| a.centre_s.total_cmp(&b.centre_s));
    bursts
}

/// Measures a burst of `symbols` symbols at nominal deviation whose centre is known to 40 us.
pub fn demodulate_at(audio_hz: &[f32], centre_s: f64, symbols: usize) -> Measured {
    best_timing(audio_hz, centre_s * TICK_HZ, symbols, (fsk::UNIT_HZ, 0.0))
}

/// Homes in on the centre, near `tick`, that gives the least FSK error.
fn best_timing(audio_hz: &[f32], tick: f64, symbols: usize, eye: (f64, f64)) -> Measured {
    let mut best = slice(audio_hz, tick, symbols, eye);
    for halvings in 0..7 {
        let (centre, step) = (best.centre_s * TICK_HZ, 0.5f64.powi(halvings));
        for tick in [centre - step, centre + step] {
            let candidate = slice(audio_hz, tick, symbols, eye);
            if candidate.fsk_error < best.fsk_error {
                best = candidate;
            }
        }
    }
    best
}

fn slice(audio_hz: &[f32], centre: f64, count: usize, (unit, offset): (f64, f64)) -> Measured {
    let values = matched(
        audio_hz,
        centre - ((count - 1) * SYMBOL_TICKS) as f64 / 2.0,
        count,
    );
    let decide =
        |value: &f64| (((value - offset) / unit / 2.0).floor().clamp(-2.0, 1.0) as i8) * 2 + 1;
    let symbols: Vec<i8> = values.iter().map(decide).collect();

    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        let terms = symbols
            .iter()
            .zip(&values)
            .map(|(&symbol, &value)| term(symbol.into(), value));
        terms.sum::<f64>() / count as f64
    };
    let (mean_symbol, mean_value) = (mean(&|symbol, _| symbol), mean(&|_, value| value));
    let unit = mean(&|symbol, value| (symbol - mean_symbol) * value)
        / mean(&|symbol, _| (symbol - mean_symbol).powi(2));
    let offset_hz = mean_value - unit * mean_symbol;
    let error_hz = mean(&|symbol, value| (value - offset_hz - unit * symbol).powi(2)).sqrt();
    Measured {
        centre_s: centre / TICK_HZ,
        bytes: fsk::bytes(&symbols),
        deviation_hz: 3.0 * unit,
        offset_hz,
        fsk_error: error_hz / (3.0 * unit),
    }
}

/// The matched filter's output at `count` symbol centres, the first at tick `first`.
pub(super) fn matched(audio_hz: &[f32], first: f64, count: usize) -> Vec<f64> {
    let period = SYMBOL_TICKS as f64;
    let start = (first - FILTER_REACH * period).ceil();
    let taps: Vec<f64> = (0..(2.0 * FILTER_REACH * period) as usize)
        .map(|tap| fsk::pulse((start + tap as f64 - first) / period) / period)
        .collect();
    let audio = |tick: isize| audio_hz.get(tick as usize).copied().map_or(0.0, f64::from);
    (0..count)
        .map(|symbol| {
            let ticks = start as isize + (symbol * SYMBOL_TICKS) as isize..;
            ticks.zip(&taps).map(|(tick, tap)| audio(tick) * tap).sum()
        })
        .collect()
}

/// The power in 8.5 kHz at +-12.5 kHz, whichever side is worse, in dB over the whole signal's.
///
/// `carrier` is complex baseband at `rate_hz`, at least 33.5 kHz, and at least 30 ms long.
pub fn adjacent_channel_power_db(carrier: &[Complex32], rate_hz: f64) -> f64 {
    let size = ((rate_hz / 75.0) as usize).next_power_of_two();
    let fft = FftPlanner::new().plan_fft_forward(size);
    let mut spectrum = vec![0.0; size];
    for block in carrier.windows(size).step_by(size / 4) {
        let hann = |index: usize| (PI * index as f32 / size as f32).sin().powi(2);
        let mut bins: Vec<_> = block.iter().enumerate().map(|(i, z)| z * hann(i)).collect();
        fft.process(&mut bins);
        for (power, bin) in spectrum.iter_mut().zip(bins) {
            *power += f64::from(bin.norm_sqr());
        }
    }
    let bin = |hz: f64| (hz / rate_hz * size as f64).round() as usize;
    let (near, far) = (bin(12500.0 - 4250.0), bin(12500.0 + 4250.0));
    let above: f64 = spectrum[near..far].iter().sum();
    let below: f64 = spectrum[size - far + 1..=size - near].iter().sum();
    10.0 * (above.max(below) / spectrum.iter().sum::<f64>()).log10()
}
