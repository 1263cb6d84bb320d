//! Turns a recording into what the radio hears.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::fm::{self, Discriminator, Oscillator};
use super::fsk::UNIT_HZ;
use super::level::GainControl;
use super::resample::Resampler;
use super::signal::IfOscillator;
use super::sync::{Sync, SyncFinder};
use super::{FULL_SCALE_AMPLITUDE, FULL_SCALE_HZ, Signal, TICK_HZ, Wave};

/// A sync word is known when its slot is about to be heard.
const LOOK_AHEAD: usize = SyncFinder::DELAY + (0.015 * TICK_HZ) as usize;
/// The deviation, over nominal, from which a signal does not fit a 12.5 kHz channel.
const TOO_WIDE: f32 = 1.6;
/// A change of level smaller than this could be noise on the sync word.
const LEVEL_TOLERANCE: f32 = 0.15;
/// The rms deviation of random data.
const NOMINAL_RMS_HZ: f32 = 1450.0;

/// A recording at any rate and level, as [`Wave`]s with true times.
///
/// Audio has no scale of its own, so the carrier that is made from it takes its deviation from the
/// sync words. A carrier whose sync words are far too wide for any channel filter is taken for
/// audio that was modulated again: it goes through an unfiltered discriminator and is scaled down.
pub struct Playback {
    /// Each with the gain that its audio has been given.
    input: Box<dyn Iterator<Item = (Wave, f32)> + Send>,
    signal: Signal,
    finder: SyncFinder,
    discriminator: Discriminator,
    oscillator: Oscillator,
    /// The same, with their unfiltered audio.
    ahead: VecDeque<((Wave, f32), f32)>,
    /// The audio's level over nominal, and its centre.
    scale: f32,
    offset_hz: f32,
}

impl Playback {
    /// Plays `frames`, reading up to half a second ahead. `invert` negates the deviation.
    pub fn new(
        frames: impl Iterator<Item = Complex32> + Send + 'static,
        signal: Signal,
        rate_hz: f64,
        invert: bool,
    ) -> Self {
        let ticks = baseband(frames.fuse(), signal, rate_hz);
        let input: Box<dyn Iterator<Item = _> + Send> = if signal == Signal::Af {
            let sign = if invert { -1.0 } else { 1.0 };
            let levelled = GainControl::new(ticks, 0.03..0.7, NOMINAL_RMS_HZ / FULL_SCALE_HZ);
            Box::new(levelled.map(move |(audio, gain)| {
                let audio_hz = sign * gain * audio.re * FULL_SCALE_HZ;
                let carrier = Complex32::ZERO;
                (Wave { carrier, audio_hz }, gain)
            }))
        } else {
            let levelled = GainControl::new(ticks, 0.02..1.01, 1.0 / FULL_SCALE_AMPLITUDE);
            let carrier = levelled.map(move |(carrier, gain)| {
                FULL_SCALE_AMPLITUDE * gain * if invert { carrier.conj() } else { carrier }
            });
            Box::new(fm::receive(carrier).map(|wave| (wave, 1.0)))
        };
        let mut playback = Self {
            input,
            signal,
            finder: SyncFinder::new(),
            discriminator: Discriminator::default(),
            oscillator: Oscillator::default(),
            ahead: VecDeque::new(),
            scale: 1.0,
            offset_hz: 0.0,
        };
        (0..LOOK_AHEAD).for_each(|_| playback.read());
        playback
    }

    /// Whether the last sync word came on a carrier far too wide for a channel filter.
    pub fn is_too_wide(&self) -> bool {
        self.signal != Signal::Af && self.scale > TOO_WIDE
    }

    /// The next wave as analogue FM, whose deviation is its message and so is left as recorded.
    pub(super) fn next_as_fm(&mut self) -> Option<Wave> {
        self.read();
        let ((mut wave, gain), _) = self.ahead.pop_front()?;
        if self.signal == Signal::Af {
            wave.audio_hz /= gain;
            wave.carrier = self.oscillator.advance(wave.audio_hz);
        }
        Some(wave)
    }

    fn read(&mut self) {
        let Some((sample, gain)) = self.input.next() else {
            return;
        };
        let unfiltered_hz = match self.signal {
            Signal::Af => sample.audio_hz,
            Signal::Iq | Signal::If => self.discriminator.hz(sample.carrier),
        };
        self.ahead.push_back(((sample, gain), unfiltered_hz));
        if let Some(sync) = self.finder.push(unfiltered_hz) {
            self.calibrate(sync);
        }
    }

    fn calibrate(&mut self, sync: Sync) {
        let scale = sync.unit / UNIT_HZ as f32;
        let moved = (sync.offset - self.offset_hz).abs() > sync.unit;
        if moved || (scale / self.scale - 1.0).abs() > LEVEL_TOLERANCE {
            (self.scale, self.offset_hz) = (scale, sync.offset);
        }
    }
}

impl Iterator for Playback {
    type Item = Wave;

    fn next(&mut self) -> Option<Wave> {
        self.read();
        let ((sample, _), unfiltered_hz) = self.ahead.pop_front()?;
        let true_hz = (unfiltered_hz - self.offset_hz) / self.scale;
        Some(if self.signal == Signal::Af {
            Wave {
                carrier: self.oscillator.advance(true_hz),
                ..sample
            }
        } else if self.is_too_wide() {
            Wave {
                carrier: self.oscillator.advance(true_hz),
                audio_hz: true_hz,
            }
        } else {
            sample
        })
    }
}

/// The frames at the tick rate, an IF mixed down to zero.
fn baseband(
    mut frames: impl Iterator<Item = Complex32>,
    signal: Signal,
    rate_hz: f64,
) -> impl Iterator<Item = Complex32> {
    let mut resampler = Resampler::new(rate_hz, TICK_HZ);
    let mut oscillator = IfOscillator::new(rate_hz);
    std::iter::from_fn(move || {
        loop {
            if let Some(sample) = resampler.pop() {
                return Some(sample);
            }
            match (frames.next(), signal) {
                (None, _) if resampler.has_ended() => return None,
                (None, _) => resampler.end(),
                (Some(frame), Signal::Af) => resampler.push(frame.re.into()),
                (Some(frame), Signal::Iq) => resampler.push(frame),
                (Some(frame), Signal::If) => {
                    resampler.push(oscillator.advance().conj() * 2.0 * frame.re);
                }
            }
        }
    })
}
