//! The parts outside the FPGA, with the values of docs/hardware.md and the flaws assumed there.
//!
//! Each step is one clock. Signals are fractions of full scale; volts are from half the supply.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::model::Pins;

const CLOCK_S: f32 = 40e-9;
/// A pin's swing.
const RAIL_VOLTS: f32 = 1.65;

const FEEDBACK_OHMS: f32 = 10e3;
/// The input resistor and the capacitor, for baseband and for an IF.
const BASEBAND_NETWORK: (f32, f32) = (10e3, 2.2e-9);
const IF_NETWORK: (f32, f32) = (10e3, 330e-12);
const HYSTERESIS_VOLTS: f32 = 6e-3;
const COMPARATOR_NOISE_VOLTS: f32 = 1e-3;
/// The share of a clock for which the feedback pin still has its old level.
const LOOP_DELAY: f32 = 12e-9 / CLOCK_S;
/// The share of a clock by which a pin rises later than it falls.
const EDGE_SKEW: f32 = 0.2e-9 / CLOCK_S;

/// In steps. With the rounding, it leaves 9 effective bits.
const ADC_NOISE: f32 = 0.5;

/// The ADC and the DAC of I or of Q.
pub struct Parts {
    parallel: bool,
    channel: usize,
    noise: SmallRng,
    node_volts: f32,
    /// What the ADC or the comparator shows the FPGA.
    code: u16,
    dac_output: f32,
}

impl Parts {
    pub fn new(parallel: bool, channel: usize) -> Self {
        Self {
            parallel,
            channel,
            noise: SmallRng::seed_from_u64(channel as u64),
            node_volts: 0.0,
            code: if parallel { 512 } else { 0 },
            dac_output: 0.0,
        }
    }

    /// What the FPGA reads at the end of a clock in which its pins went from `old` to `new`.
    pub fn adc(&mut self, signal: f32, on_if: bool, old: &Pins, new: &Pins) -> u16 {
        if !self.parallel {
            self.charge_node(signal, on_if, old, new);
            let seen = self.node_volts + COMPARATOR_NOISE_VOLTS * self.unit_noise();
            if seen.abs() > HYSTERESIS_VOLTS / 2.0 {
                self.code = (seen > 0.0).into();
            }
        } else if new.adc_clock && !old.adc_clock {
            let steps = 512.5 + 512.0 * signal + ADC_NOISE * self.unit_noise();
            self.code = steps.clamp(0.0, 1023.0) as u16;
        }
        self.code
    }

    /// The DAC's mean output over that clock, before any filter.
    pub fn dac(&mut self, old: &Pins, new: &Pins) -> f32 {
        let (old_code, code) = (old.dac[self.channel], new.dac[self.channel]);
        if !self.parallel {
            let late = if code > old_code { EDGE_SKEW } else { 0.0 };
            self.dac_output = 2.0 * (f32::from(code) - late) - 1.0;
        } else if new.dac_clock && !old.dac_clock {
            self.dac_output = f32::from(code) / 512.0 - 1.0;
        }
        self.dac_output
    }

    fn charge_node(&mut self, signal: f32, on_if: bool, old: &Pins, new: &Pins) {
        let (input_ohms, farads) = if on_if { IF_NETWORK } else { BASEBAND_NETWORK };
        let [old, new] = [old, new].map(|pins| {
            if pins.feedback[self.channel] {
                1.0
            } else {
                -1.0
            }
        });
        let feedback = old * LOOP_DELAY + new * (1.0 - LOOP_DELAY);
        // Full scale is the input whose current equals the feedback's.
        let amperes = (signal + feedback) * (RAIL_VOLTS / FEEDBACK_OHMS)
            - self.node_volts * (1.0 / input_ohms + 1.0 / FEEDBACK_OHMS);
        self.node_volts += amperes * (CLOCK_S / farads);
    }

    /// Noise of unit power: the sum of four random bytes is bell-shaped enough, and quick.
    fn unit_noise(&mut self) -> f32 {
        let bytes: [u8; 4] = self.noise.random::<u32>().to_le_bytes();
        (bytes.into_iter().map(f32::from).sum::<f32>() - 510.0) / 147.8
    }
}
