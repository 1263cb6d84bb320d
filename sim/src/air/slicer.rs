//! The classic receiver in floating point, as a yardstick: discriminator, matched filter, slicer.
//!
//! It is told where each burst is, and never answers in the chip's place.

use num_complex::Complex32;

use super::TICK_HZ;
use super::fm::discriminate;
use super::fsk::{self, BURST_SYMBOLS, SYMBOL_TICKS};
use super::measure::matched;
use super::resample::windowed_sinc;

/// The channel filter that suits a slicer best is 6 dB down here.
const CHANNEL_CUTOFF_HZ: f64 = 4000.0;
/// Its reach either side, in ticks.
const CHANNEL_REACH: usize = 16;

/// The deviation in hertz of complex baseband behind a filter of +-4 kHz, with no delay.
pub fn narrow_audio(carrier: &[Complex32]) -> Vec<f32> {
    let (width, reach) = (2.0 * CHANNEL_CUTOFF_HZ / TICK_HZ, CHANNEL_REACH as f64);
    let taps: Vec<f32> = (0..2 * CHANNEL_REACH)
        .map(|tap| windowed_sinc((tap as f64 + 0.5 - reach) * width, reach * width, 5.0) as f32)
        .collect();
    // The filter is half a tick early, which makes up for the discriminator.
    let padding = [Complex32::ZERO; CHANNEL_REACH];
    let padded = [&padding[1..], carrier, &padding].concat();
    let filter = |window: &[Complex32]| window.iter().zip(&taps).map(|(z, tap)| z * tap).sum();
    discriminate(padded.windows(taps.len()).map(filter))
}

/// The time, level and offset at which to slice one burst of discriminator audio.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slicer {
    /// The time of the burst's centre.
    pub centre_s: f64,
    /// The deviation of a +3 symbol.
    pub deviation_hz: f64,
    /// The centre of the eye.
    pub offset_hz: f64,
}

impl Slicer {
    /// The values of a [`trace`](Self::trace) for each symbol.
    pub const TRACE_STEPS: usize = 16;

    /// The slicer that best fits a burst whose bits are known, and whose centre is to 100 us.
    pub fn fitted(audio_hz: &[f32], centre_s: f64, bits: &[u8; 33]) -> Self {
        let symbols: Vec<f64> = fsk::symbols(bits).map(f64::from).collect();
        let mut best = Self::fitted_at(audio_hz, centre_s, &symbols);
        for halvings in 0..7 {
            let (centre_s, step_s) = (best.0.centre_s, 2.0 * 0.5f64.powi(halvings) / TICK_HZ);
            for centre_s in [centre_s - step_s, centre_s + step_s] {
                let candidate = Self::fitted_at(audio_hz, centre_s, &symbols);
                if candidate.1 < best.1 {
                    best = candidate;
                }
            }
        }
        best.0
    }

    /// The least-squares fit, and its squared error.
    fn fitted_at(audio_hz: &[f32], centre_s: f64, symbols: &[f64]) -> (Self, f64) {
        let values = values(audio_hz, centre_s, 0.0);
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            let terms = symbols.iter().zip(&values).map(|(&a, &b)| term(a, b));
            terms.sum::<f64>() / BURST_SYMBOLS as f64
        };
        let (mean_symbol, mean_value) = (mean(&|symbol, _| symbol), mean(&|_, value| value));
        let unit_hz = mean(&|symbol, value| (symbol - mean_symbol) * value)
            / mean(&|symbol, _| (symbol - mean_symbol).powi(2));
        let offset_hz = mean_value - unit_hz * mean_symbol;
        let slicer = Self {
            centre_s,
            deviation_hz: 3.0 * unit_hz,
            offset_hz,
        };
        let error = mean(&|symbol, value| (value - offset_hz - unit_hz * symbol).powi(2));
        (slicer, error)
    }

    /// The burst's bits.
    pub fn bits(&self, audio_hz: &[f32]) -> [u8; 33] {
        let decide = |level: f64| ((level / 2.0).floor().clamp(-2.0, 1.0) as i8) * 2 + 1;
        let symbols: Vec<i8> = self.levels(audio_hz, 0.0).into_iter().map(decide).collect();
        let bytes = fsk::bytes(&symbols);
        std::array::from_fn(|index| bytes[index])
    }

    /// The matched filter's output from the first symbol on, scaled so that symbols are +-1, +-3.
    pub fn trace(&self, audio_hz: &[f32]) -> Vec<f64> {
        let phases: Vec<_> = (0..Self::TRACE_STEPS)
            .map(|step| self.levels(audio_hz, step as f64 / Self::TRACE_STEPS as f64))
            .collect();
        (0..BURST_SYMBOLS)
            .flat_map(|symbol| phases.iter().map(move |phase| phase[symbol]))
            .collect()
    }

    fn levels(&self, audio_hz: &[f32], symbols_late: f64) -> Vec<f64> {
        let values = values(audio_hz, self.centre_s, symbols_late).into_iter();
        values
            .map(|value| 3.0 * (value - self.offset_hz) / self.deviation_hz)
            .collect()
    }
}

fn values(audio_hz: &[f32], centre_s: f64, symbols_late: f64) -> Vec<f64> {
    let first = symbols_late - (BURST_SYMBOLS - 1) as f64 / 2.0;
    let tick = centre_s * TICK_HZ + first * SYMBOL_TICKS as f64;
    matched(audio_hz, tick, BURST_SYMBOLS)
}
