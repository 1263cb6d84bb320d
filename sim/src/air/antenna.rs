//! What the radio hears, with the little look-ahead that an interpolator needs.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::{Playback, Wave};

/// Gives the next wave, knowing whether the chip is set to FM.
type Source = Box<dyn FnMut(bool) -> Option<Wave> + Send>;

#[derive(Default)]
pub(super) struct Antenna {
    /// The chip is set to FM.
    pub fm: bool,
    signal: Option<Source>,
    previous: Wave,
    now: Wave,
    ahead: VecDeque<Wave>,
}

impl Antenna {
    pub fn new(signal: impl Iterator<Item = Wave> + Send + 'static) -> Self {
        let mut signal = signal.fuse();
        Self::from_source(Box::new(move |_| signal.next()))
    }

    pub fn playing(mut recording: Playback) -> Self {
        Self::from_source(Box::new(move |fm| {
            if fm {
                recording.next_as_fm()
            } else {
                recording.next()
            }
        }))
    }

    fn from_source(source: Source) -> Self {
        Self {
            signal: Some(source),
            ..Self::default()
        }
    }

    fn read(&mut self) -> Wave {
        self.signal
            .as_mut()
            .and_then(|source| source(self.fm))
            .unwrap_or_default()
    }

    /// Moves on to the next tick.
    pub fn advance(&mut self) -> Wave {
        self.previous = self.now;
        self.now = self.ahead.pop_front().unwrap_or_else(|| self.read());
        self.now
    }

    /// The carrier at the last tick, this one and the next two.
    pub fn nearby_carrier(&mut self) -> [Complex32; 4] {
        while self.ahead.len() < 2 {
            let wave = self.read();
            self.ahead.push_back(wave);
        }
        [self.previous, self.now, self.ahead[0], self.ahead[1]].map(|wave| wave.carrier)
    }
}
