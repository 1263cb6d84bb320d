//! An ideal 4FSK transmitter, to give the receiver something to hear.

use std::f64::consts::{PI, TAU};
use std::iter::Peekable;

use num_complex::Complex32;

use super::TICK_HZ;
use super::fsk::{self, BURST_SYMBOLS, SYMBOL_HZ, UNIT_HZ};

/// Pulses are cut off this many symbols from their centres.
const PULSE_REACH: f64 = 24.0;
/// Full power is held this long before the first symbol and after the last.
const HOLD_S: f64 = 0.25e-3;
/// The power ramps take this long, and end on the slot's boundaries.
const RAMP_S: f64 = 1e-3;
const CACH_SYMBOLS: usize = 12;

/// One key-up of a transmitter: a ramp, an unbroken run of symbols and a ramp.
#[derive(Clone, Debug)]
pub struct Transmission {
    first_symbol_s: f64,
    symbols: Vec<i8>,
    amplitude: f64,
    offset_hz: f64,
    unit_hz: f64,
    ramps_down: bool,
}

impl Transmission {
    /// A mobile's burst of any length: 33 bytes, or 12 for a stand-alone reverse channel burst.
    pub fn burst(centre_s: f64, bytes: &[u8]) -> Self {
        let symbols: Vec<i8> = fsk::symbols(bytes).collect();
        Self::new(
            centre_s - (symbols.len() as f64 - 1.0) / 2.0 / SYMBOL_HZ,
            symbols,
        )
    }

    /// A repeater's stream, a CACH and a burst in every slot. `centre_s` is that of the first burst.
    pub fn repeater(centre_s: f64, slots: &[([u8; 3], [u8; 33])]) -> Self {
        let symbols = slots
            .iter()
            .flat_map(|(cach, burst)| fsk::symbols(cach).chain(fsk::symbols(burst)));
        let lead = CACH_SYMBOLS as f64 + (BURST_SYMBOLS as f64 - 1.0) / 2.0;
        Self::new(centre_s - lead / SYMBOL_HZ, symbols.collect())
    }

    fn new(first_symbol_s: f64, symbols: Vec<i8>) -> Self {
        Self {
            first_symbol_s,
            symbols,
            amplitude: 1.0,
            offset_hz: 0.0,
            unit_hz: UNIT_HZ,
            ramps_down: true,
        }
    }

    /// The same at another amplitude; 1 is nominal.
    pub fn amplitude(self, amplitude: f64) -> Self {
        Self { amplitude, ..self }
    }

    /// The same with its carrier off frequency.
    pub fn carrier_offset(self, offset_hz: f64) -> Self {
        Self { offset_hz, ..self }
    }

    /// The same with another deviation for a +3 symbol; 1944 Hz is nominal and -1944 Hz inverted.
    pub fn deviation(self, outer_hz: f64) -> Self {
        Self {
            unit_hz: outer_hz / 3.0,
            ..self
        }
    }

    /// The same with its carrier gone the moment that its last symbol is over.
    pub fn cut_off(self) -> Self {
        Self {
            ramps_down: false,
            ..self
        }
    }

    fn start_s(&self) -> f64 {
        self.first_symbol_s - 0.5 / SYMBOL_HZ - HOLD_S - RAMP_S
    }

    fn end_s(&self) -> f64 {
        self.first_symbol_s + (self.symbols.len() as f64 - 0.5) / SYMBOL_HZ + HOLD_S + RAMP_S
    }

    fn envelope(&self, time_s: f64) -> f64 {
        if !self.ramps_down && time_s > self.end_s() - HOLD_S - RAMP_S {
            return 0.0;
        }
        let inside_s = (time_s - self.start_s()).min(self.end_s() - time_s);
        self.amplitude
            * (PI / 2.0 * (inside_s / RAMP_S).clamp(0.0, 1.0))
                .sin()
                .powi(2)
    }

    fn frequency_hz(&self, time_s: f64) -> f64 {
        let position = (time_s - self.first_symbol_s) * SYMBOL_HZ;
        let first = (position - PULSE_REACH).ceil() as usize;
        let end = ((position + PULSE_REACH).ceil() as usize).min(self.symbols.len());
        let shaped = (first..end)
            .map(|index| f64::from(self.symbols[index]) * fsk::pulse(position - index as f64));
        self.offset_hz + self.unit_hz * shaped.sum::<f64>()
    }
}

/// Complex baseband at the tick rate, from time 0 to the end of the last transmission.
#[derive(Debug)]
pub struct Modulator<I: Iterator<Item = Transmission>> {
    waiting: Peekable<I>,
    /// Each with its carrier's phase.
    on_air: Vec<(Transmission, f64)>,
    tick: u64,
    tick_s: f64,
}

impl<I: Iterator<Item = Transmission>> Modulator<I> {
    /// Sends the transmissions, which are in the order of their starts and may overlap.
    pub fn new(transmissions: impl IntoIterator<IntoIter = I>) -> Self {
        Self {
            waiting: transmissions.into_iter().peekable(),
            on_air: Vec::new(),
            tick: 0,
            tick_s: 1.0 / TICK_HZ,
        }
    }

    /// The same with the senders' clock fast by `ppm`, so that everything comes early.
    pub fn clock_offset(self, ppm: f64) -> Self {
        Self {
            tick_s: (1.0 + ppm * 1e-6) / TICK_HZ,
            ..self
        }
    }
}

impl<I: Iterator<Item = Transmission>> Iterator for Modulator<I> {
    type Item = Complex32;

    fn next(&mut self) -> Option<Complex32> {
        let time_s = self.tick as f64 * self.tick_s;
        while let Some(starting) = self.waiting.next_if(|next| next.start_s() <= time_s) {
            self.on_air.push((starting, 0.0));
        }
        self.on_air
            .retain(|(transmission, _)| transmission.end_s() > time_s);
        if self.on_air.is_empty() {
            self.waiting.peek()?;
        }
        self.tick += 1;
        let mut sum = Complex32::ZERO;
        for (transmission, phase) in &mut self.on_air {
            let hz = transmission.frequency_hz(time_s - self.tick_s / 2.0);
            *phase = (*phase + TAU * hz / TICK_HZ) % TAU;
            sum += Complex32::from_polar(transmission.envelope(time_s) as f32, *phase as f32);
        }
        Some(sum)
    }
}
