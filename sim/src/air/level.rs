//! Gain control for recordings, which come at any level.

use std::collections::VecDeque;
use std::ops::Range;

use num_complex::Complex32;

/// Levels are measured over 10 ms.
const BLOCK_TICKS: usize = 384;
/// The blocks looked at either side of the one going out: more than a voice superframe.
const REACH: usize = 40;

/// Leaves a signal alone while its level suits the converters, and otherwise brings it to nominal.
///
/// Each sample comes with the gain that it needs. It looks ahead and behind, so that the gain
/// changes before a call or after it, not during it.
#[derive(Debug)]
pub(super) struct GainControl<I> {
    input: I,
    /// The rms levels that need no change.
    usable: Range<f32>,
    nominal: f32,
    gain: f32,
    ahead: VecDeque<Complex32>,
    /// The rms of each block behind and ahead.
    levels: VecDeque<f32>,
    position: usize,
}

impl<I: Iterator<Item = Complex32>> GainControl<I> {
    pub fn new(input: I, usable: Range<f32>, nominal: f32) -> Self {
        let levels = vec![0.0; 2 * REACH + 1].into();
        let mut control = Self {
            input,
            usable,
            nominal,
            gain: 1.0,
            ahead: VecDeque::new(),
            levels,
            position: 0,
        };
        (0..REACH).for_each(|_| control.read_block());
        control
    }

    fn read_block(&mut self) {
        let mut energy = 0.0;
        for sample in self.input.by_ref().take(BLOCK_TICKS) {
            energy += f64::from(sample.re).powi(2) + f64::from(sample.im).powi(2);
            self.ahead.push_back(sample);
        }
        self.levels.pop_front();
        self.levels
            .push_back((energy / BLOCK_TICKS as f64).sqrt() as f32);
    }

    fn choose_gain(&mut self) {
        let loudest = self.levels.iter().copied().fold(0.0, f32::max);
        if loudest.is_normal() && !self.usable.contains(&(loudest * self.gain)) {
            self.gain = if self.usable.contains(&loudest) {
                1.0
            } else {
                self.nominal / loudest
            };
        }
    }
}

impl<I: Iterator<Item = Complex32>> Iterator for GainControl<I> {
    type Item = (Complex32, f32);

    fn next(&mut self) -> Option<Self::Item> {
        if self.position == 0 {
            self.read_block();
            self.choose_gain();
        }
        self.position = (self.position + 1) % BLOCK_TICKS;
        Some((self.ahead.pop_front()?, self.gain))
    }
}
