//! What the radio hears, with the little look-ahead that an interpolator needs.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::Wave;

#[derive(Default)]
pub(super) struct Antenna {
    signal: Option<Box<dyn Iterator<Item = Wave> + Send>>,
    previous: Wave,
    now: Wave,
    ahead: VecDeque<Wave>,
}

impl Antenna {
    pub fn new(signal: impl Iterator<Item = Wave> + Send + 'static) -> Self {
        Self {
            signal: Some(Box::new(signal.fuse())),
            ..Self::default()
        }
    }

    fn read(&mut self) -> Wave {
        self.signal
            .as_mut()
            .and_then(Iterator::next)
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
