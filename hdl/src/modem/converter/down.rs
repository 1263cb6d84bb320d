//! From the ADCs to one I/Q sample a tick.

use super::decimator::Decimator;
use super::mixer::Mixer;
use crate::modem::ConverterDrive;
use rust_hdl::prelude::*;

/// Mixes the input down from the IF, if it is there, and decimates it to 38.4 kHz.
///
/// The two inputs take turns, a clock each, so two mixers do the work of four. An input of `N` bits
/// whose full scale is 2^(`W` - 21) gives samples of 26,447 at zero frequency and of 24,900 at the IF.
/// A sample is centred one tick before the tick that renews it.
#[derive(LogicBlock)]
pub struct Downconverter<const N: usize, const W: usize> {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// Strobe at 38.4 kHz.
    pub tick: Signal<In, Bit>,
    /// Level: this tick has 652 clocks.
    pub leap: Signal<In, Bit>,
    /// The mode.
    pub drive: Signal<In, ConverterDrive>,
    /// The IF oscillator, in 1024ths of a turn.
    pub if_phase: Signal<In, Bits<10>>,
    /// Input I, read every other clock. Signed.
    pub adc_i: Signal<In, Bits<N>>,
    /// Input Q, read in the clocks between.
    pub adc_q: Signal<In, Bits<N>>,
    /// The input at zero frequency. Signed.
    pub sample_i: Signal<Out, Bits<16>>,
    /// The same on Q.
    pub sample_q: Signal<Out, Bits<16>>,
    sign_and_above: Constant<Bits<W>>,
    was_leap: DFF<Bit>,
    extra_clock: Signal<Local, Bit>,
    odd_clock: DFF<Bit>,
    quadrature_turn: Signal<Local, Bit>,
    chosen: DFF<Bits<N>>,
    extended: Signal<Local, Bits<W>>,
    oscillator: Signal<Local, Bits<5>>,
    phase: DFF<Bits<5>>,
    mixer_i: Mixer<W>,
    mixer_q: Mixer<W>,
    decimator_i: Decimator<W>,
    decimator_q: Decimator<W>,
}

impl<const N: usize, const W: usize> Default for Downconverter<N, W> {
    fn default() -> Self {
        defaults!(Self {
            sign_and_above: Constant::new(((1u64 << W) - (1 << (N - 1))).into())
        }
            clock tick leap drive if_phase adc_i adc_q sample_i sample_q was_leap
            extra_clock odd_clock quadrature_turn chosen extended oscillator phase mixer_i
            mixer_q decimator_i decimator_q
        )
    }
}

impl<const N: usize, const W: usize> Logic for Downconverter<N, W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_leap, odd_clock, chosen, phase);
        clock!(self, clock, mixer_i, mixer_q, decimator_i, decimator_q);

        self.was_leap.d.next = self.leap.val();
        self.extra_clock.next = self.leap.val() & !self.was_leap.q.val();
        if !self.extra_clock.val() {
            self.odd_clock.d.next = !self.odd_clock.q.val();
        }
        self.quadrature_turn.next = self.odd_clock.q.val();
        self.chosen.d.next = self.adc_i.val();
        if self.drive.val().receive_on_if & self.drive.val().receive_real {
            self.quadrature_turn.next = false;
        } else if self.odd_clock.q.val() ^ self.drive.val().swap_inputs {
            self.chosen.d.next = self.adc_q.val();
        }
        self.extended.next = bit_cast::<W, N>(self.chosen.q.val());
        if (self.extended.val() & self.sign_and_above.val()).any() {
            self.extended.next = self.extended.val() | self.sign_and_above.val();
        }

        // The input is multiplied by exp(j phase): the oscillator runs backwards, and Q is a
        // quarter turn ahead. A real input has both sidebands, so swapping takes the other one.
        self.oscillator.next = 0.into();
        if self.drive.val().receive_on_if {
            self.oscillator.next = !self.if_phase.val().get_bits::<5>(5);
            if self.drive.val().receive_real & self.drive.val().swap_inputs {
                self.oscillator.next = self.if_phase.val().get_bits::<5>(5);
            }
        }
        self.phase.d.next = self.oscillator.val();
        if self.quadrature_turn.val() {
            self.phase.d.next = self.oscillator.val() + 8;
        }

        self.mixer_i.signal.next = self.extended.val();
        self.mixer_i.phase.next = self.phase.q.val() + 8;
        self.decimator_i.product.next = self.mixer_i.product.val();
        self.decimator_i.tick.next = self.tick.val();
        self.decimator_i.hold.next = self.extra_clock.val();
        self.sample_i.next = self.decimator_i.sample.val();

        self.mixer_q.signal.next = self.extended.val();
        self.mixer_q.phase.next = self.phase.q.val();
        self.decimator_q.product.next = self.mixer_q.product.val();
        self.decimator_q.tick.next = self.tick.val();
        self.decimator_q.hold.next = self.extra_clock.val();
        self.sample_q.next = self.decimator_q.sample.val();
    }
}
