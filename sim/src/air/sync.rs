//! Finds sync words in discriminator audio, for their time, level and offset.

use std::collections::VecDeque;

use super::fsk::{self, SYMBOL_TICKS};

const SYNC_SYMBOLS: usize = 24;
/// The matched filter's reach either side, in ticks.
const FILTER_REACH: usize = 4 * SYMBOL_TICKS;
/// From the first symbol of a sync word to its last, in ticks.
const SPAN: usize = (SYNC_SYMBOLS - 1) * SYMBOL_TICKS;
/// Random data reaches this correlation less than once an hour.
const THRESHOLD: f32 = 0.92;

/// The voice sync words of a repeater, a mobile and the two direct slots. Data negates them.
const VOICE_WORDS: [u64; 4] = [
    0x755F_D7DF_75F7,
    0x7F7D_5DD5_7DFD,
    0x5D57_7F77_57FF,
    0x7DFF_D5F5_5D5F,
];
/// The sync word of a stand-alone reverse channel burst.
const REVERSE_CHANNEL_WORD: u64 = 0x77D5_5F7D_FD77;

/// What follows from a sync word about its burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Voice,
    Data,
    ReverseChannel,
}

/// A sync word in the audio.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sync {
    pub class: Class,
    /// The size of a +1 symbol.
    pub unit: f32,
    /// The centre of the eye.
    pub offset: f32,
    correlation: f32,
}

#[derive(Clone, Debug)]
pub(super) struct SyncFinder {
    taps: Vec<f32>,
    patterns: Vec<(Class, Vec<f32>)>,
    audio: VecDeque<f32>,
    filtered: VecDeque<f32>,
    rising: Option<Sync>,
}

impl SyncFinder {
    /// Ticks from the centre of a sync word to the `push` that returns it.
    pub const DELAY: usize = FILTER_REACH + SPAN / 2 + 1;

    pub fn new() -> Self {
        let taps = (0..=2 * FILTER_REACH)
            .map(|tap| (tap as f64 - FILTER_REACH as f64) / SYMBOL_TICKS as f64)
            .map(|t| (fsk::pulse(t) / SYMBOL_TICKS as f64) as f32);
        let signs = |word: u64| {
            fsk::symbols(&word.to_be_bytes()[2..])
                .map(|symbol| f32::from(symbol) / 3.0)
                .collect()
        };
        let voice = VOICE_WORDS.map(|word| (Class::Voice, signs(word)));
        let reverse_channel = (Class::ReverseChannel, signs(REVERSE_CHANNEL_WORD));
        Self {
            taps: taps.collect(),
            patterns: voice.into_iter().chain([reverse_channel]).collect(),
            audio: vec![0.0; 2 * FILTER_REACH + 1].into(),
            filtered: vec![0.0; SPAN + 1].into(),
            rising: None,
        }
    }

    pub fn push(&mut self, audio: f32) -> Option<Sync> {
        self.audio.pop_front();
        self.audio.push_back(audio);
        self.filtered.pop_front();
        self.filtered.push_back(
            self.audio
                .iter()
                .zip(&self.taps)
                .map(|(a, tap)| a * tap)
                .sum(),
        );
        match (self.rising, self.best_fit()) {
            (Some(peak), now) if now.is_none_or(|now| now.correlation < peak.correlation) => {
                // Wiping the word keeps its falling flank from being found again.
                self.filtered
                    .iter_mut()
                    .for_each(|value| *value = peak.offset);
                self.rising.take()
            }
            (_, now) => {
                self.rising = now;
                None
            }
        }
    }

    fn best_fit(&self) -> Option<Sync> {
        let count = SYNC_SYMBOLS as f32;
        let mut values: [f32; SYNC_SYMBOLS] =
            std::array::from_fn(|symbol| self.filtered[symbol * SYMBOL_TICKS]);
        let offset = values.iter().sum::<f32>() / count;
        values.iter_mut().for_each(|value| *value -= offset);
        let rms = (values.iter().map(|value| value * value).sum::<f32>() / count).sqrt();
        self.patterns.iter().find_map(|(class, signs)| {
            let outer = values.iter().zip(signs).map(|(a, b)| a * b).sum::<f32>() / count;
            (outer.abs() > THRESHOLD * rms).then(|| Sync {
                class: if *class == Class::Voice && outer < 0.0 {
                    Class::Data
                } else {
                    *class
                },
                unit: outer.abs() / 3.0,
                offset,
                correlation: outer.abs() / rms,
            })
        })
    }
}
