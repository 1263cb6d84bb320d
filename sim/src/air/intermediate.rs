//! The radio's IF stages. They reach the chip through the gateware's own one-bit converters.
//!
//! Those cost seconds for each second of air, so they are clocked only while there is a signal.

use std::f64::consts::{PI, TAU};

use num_complex::Complex32;

use super::{FULL_SCALE_AMPLITUDE, TICK_HZ};
use crate::board::{Drive, Sample};
use crate::converters::{Converters, Kind, SAMPLE_HZ};

/// Ticks for each sample at the pins.
const TICKS_A_SAMPLE: f32 = (TICK_HZ / SAMPLE_HZ as f64) as f32;
/// The pins' swing, of full scale, for each step of the carrier's amplitude.
const SWING_A_STEP: f32 = 1.3625 / 1.65 / 255.0;
/// The share of the last tick's change that undoes a two-tick triangle's droop, to within 0.5 dB up
/// to 12.5 kHz, with no delay.
const LIFT: f32 = 0.235;

/// How the IF is wired to the pins.
#[derive(Clone, Copy, Debug)]
pub(super) struct IfWiring {
    pub hz: f64,
    /// It is on I and Q, not on I alone.
    pub quadrature: bool,
    /// I and Q are crossed, or a single input's spectrum is inverted.
    pub inverted: bool,
}

/// The converters and the radio's local oscillator, in one direction.
#[derive(Default)]
struct Stage {
    converters: Option<Converters>,
    turns: f64,
}

impl Stage {
    fn parts(&mut self, hz: f64) -> (&mut Converters, impl FnMut() -> Complex32) {
        let turns = &mut self.turns;
        let oscillator = move || {
            *turns = (*turns + hz / f64::from(SAMPLE_HZ)).fract();
            Complex32::cis((TAU * *turns) as f32)
        };
        (
            self.converters
                .get_or_insert_with(|| Converters::new(Kind::OneBit)),
            oscillator,
        )
    }
}

#[derive(Default)]
pub(super) struct IfInput {
    stage: Stage,
    /// How far into the tick the next sample at the pins is.
    position: f32,
}

impl IfInput {
    /// `carrier` is that of the last tick, this one and the next two.
    pub fn tick(&mut self, carrier: [Complex32; 4], wiring: IfWiring, drive: &Drive) -> Sample {
        if carrier == [Complex32::ZERO; 4] {
            return Sample::default();
        }
        let (converters, mut oscillator) = self.stage.parts(wiring.hz);
        let sample = converters.receive(drive, || {
            let baseband = interpolate(carrier, self.position) / FULL_SCALE_AMPLITUDE;
            self.position += TICKS_A_SAMPLE;
            match (wiring.quadrature, wiring.inverted) {
                (true, crossed) => swap_if(crossed, baseband * oscillator()),
                (false, true) => (baseband.conj() * oscillator()).re.into(),
                (false, false) => (baseband * oscillator()).re.into(),
            }
        });
        self.position = (self.position - 1.0).clamp(-TICKS_A_SAMPLE, TICKS_A_SAMPLE);
        sample
    }
}

#[derive(Default)]
pub(super) struct IfOutput {
    stage: Stage,
    position: f32,
    /// The last tick's share of the next triangle.
    rising: Complex32,
    previous: Complex32,
}

impl IfOutput {
    /// The carrier at the start of this tick, in steps of the chip's amplitude.
    pub fn tick(&mut self, wiring: IfWiring, drive: &Drive) -> Complex32 {
        if drive.amplitude == 0 {
            (self.rising, self.previous) = Default::default();
            return Complex32::ZERO;
        }
        let trim = Complex32::new(drive.level_i.into(), drive.level_q.into()) / 32768.0;
        let mut triangle = std::mem::take(&mut self.rising);
        let (converters, mut oscillator) = self.stage.parts(wiring.hz);
        converters.send(drive, |pins| {
            let signal = match wiring.quadrature {
                true => swap_if(wiring.inverted, pins - trim),
                false => (2.0 * (pins - trim).re).into(),
            };
            let baseband = signal * oscillator().conj() * (TICKS_A_SAMPLE / SWING_A_STEP);
            triangle += baseband * (1.0 - self.position);
            self.rising += baseband * self.position;
            self.position += TICKS_A_SAMPLE;
        });
        self.position = (self.position - 1.0).clamp(-TICKS_A_SAMPLE, TICKS_A_SAMPLE);
        let change = triangle - std::mem::replace(&mut self.previous, triangle);
        (triangle + change * LIFT) / hold_gain(wiring.hz)
    }
}

/// What is left of a tone when each of its samples is held until the next.
fn hold_gain(hz: f64) -> f32 {
    let angle = (PI * hz / f64::from(SAMPLE_HZ)).clamp(1e-6, PI / 2.0);
    (angle.sin() / angle) as f32
}

pub(super) fn swap_if(swap: bool, value: Complex32) -> Complex32 {
    if swap {
        Complex32::new(value.im, value.re)
    } else {
        value
    }
}

/// The Catmull-Rom cubic, a fraction `t` of the way from the second point to the third.
fn interpolate([a, b, c, d]: [Complex32; 4], t: f32) -> Complex32 {
    let cubic = 3.0 * (b - c) + d - a;
    let square = 2.0 * a - 5.0 * b + 4.0 * c - d;
    b + 0.5 * t * (c - a + t * (square + t * cubic))
}
