//! From the modem's drive to the DACs.

use super::scaler::Scaler;
use crate::modem::ConverterDrive;
use rust_hdl::prelude::*;
use std::f64::consts::FRAC_PI_2;

/// The table's peak, with which an amplitude of 255 gives 1.3625 V of 1.65 V.
const TABLE_PEAK: f64 = 32768.0 * (1.3625 / 1.65) * 2.0 / 255.0;

/// Adds a phase-continuous carrier, at zero or at the IF, to the two levels.
///
/// The outputs are renewed every ten clocks, at 2.5 MHz, and follow the drive within two of those.
#[derive(LogicBlock)]
pub struct Upconverter {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// What to send.
    pub drive: Signal<In, ConverterDrive>,
    /// The IF oscillator, in 1024ths of a turn. It always runs; the downconverter shares it.
    pub if_phase: Signal<Out, Bits<10>>,
    /// Output I. Signed; full scale is 1.65 V.
    pub dac_i: Signal<Out, Bits<16>>,
    /// Output Q.
    pub dac_q: Signal<Out, Bits<16>>,
    /// Rises half way between two changes of the outputs.
    pub dac_clock: Signal<Out, Bit>,
    oscillator: DFF<Bits<24>>,
    deviation: Signal<Local, Bits<24>>,
    modulation: DFF<Bits<24>>,
    carrier: Signal<Local, Bits<12>>,
    phase: DFF<Bits<12>>,
    step: DFF<Bits<4>>,
    second_half: DFF<Bit>,
    sines: SyncROM<Bits<2>, 11>,
    odd_quadrant: Signal<Local, Bit>,
    cosine: Signal<Local, Bit>,
    sine: Signal<Local, Bit>,
    amplitude: Signal<Local, Bits<10>>,
    minus_amplitude: Signal<Local, Bits<10>>,
    scaler_i: Scaler,
    scaler_q: Scaler,
}

/// A quarter turn in 256 angles. Each has eight words: one bit of its cosine and one of its sine.
fn quarter_wave() -> impl Iterator<Item = Bits<2>> {
    (0..256).flat_map(|angle| {
        let (sine, cosine) = (FRAC_PI_2 * (f64::from(angle) + 0.5) / 256.0).sin_cos();
        let [cosine, sine] = [cosine, sine].map(|value| (value * TABLE_PEAK) as u64);
        (0..8).map(move |bit| ((cosine >> bit & 1) | (sine >> bit & 1) << 1).into())
    })
}

impl Default for Upconverter {
    fn default() -> Self {
        defaults!(Self {
            sines: quarter_wave().into()
        }
            clock drive if_phase dac_i dac_q dac_clock oscillator deviation modulation
            carrier phase step second_half odd_quadrant cosine sine amplitude
            minus_amplitude scaler_i scaler_q
        )
    }
}

impl Logic for Upconverter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            oscillator,
            modulation,
            phase,
            step,
            second_half
        );
        clock!(self, clock, sines, scaler_i, scaler_q);

        self.oscillator.d.next = self.oscillator.q.val() + self.drive.val().if_step;
        self.if_phase.next = self.oscillator.q.val().get_bits::<10>(14);
        self.deviation.next = bit_cast::<24, 16>(self.drive.val().deviation);
        if self.deviation.val().get_bit(15) {
            self.deviation.next = self.deviation.val() | 0xFF_0000;
        }
        self.modulation.d.next = self.modulation.q.val() + self.deviation.val();
        self.carrier.next = 0.into();
        if self.drive.val().transmit_on_if {
            self.carrier.next = self.oscillator.q.val().get_bits::<12>(12);
        }

        // Step 0 renews the outputs, 1 to 8 take the table's bits, and 9 takes the sign.
        self.step.d.next = self.step.q.val() + 1;
        self.sines.address.next = (bit_cast::<11, 8>(self.phase.q.val().get_bits::<8>(2)) << 3)
            | bit_cast::<11, 3>(self.step.q.val().get_bits::<3>(0));
        self.odd_quadrant.next = self.phase.q.val().get_bit(10);
        self.cosine.next = self.sines.data.val().get_bit(0);
        self.sine.next = self.sines.data.val().get_bit(1);
        if self.odd_quadrant.val() {
            self.cosine.next = self.sines.data.val().get_bit(1);
            self.sine.next = self.sines.data.val().get_bit(0);
        }
        if self.step.q.val() == 9 {
            self.step.d.next = 0.into();
            self.phase.d.next = self.carrier.val() + self.modulation.q.val().get_bits::<12>(12);
            self.cosine.next = true;
            self.sine.next = true;
        }
        self.sine.next = self.sine.val() ^ self.phase.q.val().get_bit(11);
        self.cosine.next =
            self.cosine.val() ^ self.phase.q.val().get_bit(11) ^ self.odd_quadrant.val();

        self.scaler_i.digit.next = self.cosine.val();
        self.scaler_q.digit.next = self.sine.val();
        if self.drive.val().swap_outputs {
            self.scaler_i.digit.next = self.sine.val();
            self.scaler_q.digit.next = self.cosine.val();
        }
        self.amplitude.next = bit_cast::<10, 8>(self.drive.val().amplitude);
        self.minus_amplitude.next = !self.amplitude.val() + 1;

        self.scaler_i.finish.next = self.step.q.val() == 0;
        self.scaler_i.amplitude.next = self.amplitude.val();
        self.scaler_i.minus_amplitude.next = self.minus_amplitude.val();
        self.scaler_i.level.next = self.drive.val().level_i;
        self.dac_i.next = self.scaler_i.value.val();

        self.scaler_q.finish.next = self.step.q.val() == 0;
        self.scaler_q.amplitude.next = self.amplitude.val();
        self.scaler_q.minus_amplitude.next = self.minus_amplitude.val();
        self.scaler_q.level.next = self.drive.val().level_q;
        self.dac_q.next = self.scaler_q.value.val();

        if self.step.q.val() == 0 {
            self.second_half.d.next = false;
        } else if self.step.q.val() == 5 {
            self.second_half.d.next = true;
        }
        self.dac_clock.next = self.second_half.q.val();
    }
}
