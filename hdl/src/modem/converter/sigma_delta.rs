//! The gateware halves of one-bit ADCs and DACs.

use rust_hdl::prelude::*;

/// Closes the loop of a first-order sigma-delta ADC round an outside RC network and comparator.
#[derive(LogicBlock, Default)]
pub struct SigmaDeltaAdc {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// High while the summing node is above half the supply.
    pub comparator: Signal<In, Bit>,
    /// Pulls the summing node back.
    pub feedback: Signal<Out, Bit>,
    /// The mean of the last two decisions: -1, 0 or 1. Read every other clock, it misses none.
    pub pair: Signal<Out, Bits<2>>,
    pull_up: DFF<Bit>,
    // The loop has no time for a synchroniser, but the rest of the logic gets one.
    newer_low: DFF<Bit>,
    older_low: DFF<Bit>,
}

impl Logic for SigmaDeltaAdc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pull_up, newer_low, older_low);
        self.pull_up.d.next = !self.comparator.val();
        self.feedback.next = self.pull_up.q.val();
        self.newer_low.d.next = self.pull_up.q.val();
        self.older_low.d.next = self.newer_low.q.val();
        self.pair.next = 0.into();
        if self.newer_low.q.val() & self.older_low.q.val() {
            self.pair.next = 0b11.into();
        } else if !self.newer_low.q.val() & !self.older_low.q.val() {
            self.pair.next = 0b01.into();
        }
    }
}

/// Turns a value into a bit stream at 25 MHz with that mean.
///
/// At zero frequency the loop is of first order, which is stable from rail to rail. At the IF that
/// is 10 dB too noisy for the adjacent channel, so a second integrator makes it a resonator, with a
/// notch in the noise at 497 or 995 kHz.
#[derive(LogicBlock, Default)]
pub struct SigmaDeltaDac {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// The value. Signed.
    pub value: Signal<In, Bits<16>>,
    /// The value is a carrier at the IF.
    pub on_if: Signal<In, Bit>,
    /// The IF is nearer the upper notch.
    pub high_if: Signal<In, Bit>,
    /// The bit stream.
    pub stream: Signal<Out, Bit>,
    /// The first integrator; full scale is 2^15.
    first: DFF<Bits<19>>,
    /// The second, negated; full scale is 2^5.
    second: DFF<Bits<11>>,
    decision: Signal<Local, Bit>,
    miss: Signal<Local, Bits<19>>,
    resonance: Signal<Local, Bits<19>>,
    first_next: Signal<Local, Bits<19>>,
    coarse: Signal<Local, Bits<11>>,
    coarse_decision: Signal<Local, Bits<11>>,
    pin: DFF<Bit>,
}

impl Logic for SigmaDeltaDac {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, first, second, pin);
        self.decision.next = !self.first.q.val().get_bit(18);
        if self.on_if.val() {
            self.decision.next = self.second.q.val().get_bit(10);
        }
        self.pin.d.next = self.decision.val();
        self.stream.next = self.pin.q.val();

        // The value less plus or minus full scale, which differ only in their top bits.
        self.miss.next = bit_cast::<19, 16>(self.value.val()) ^ 0x8000;
        self.coarse_decision.next = 0x7E0.into();
        if self.decision.val() {
            self.miss.next = self.miss.val() | 0x7_0000;
            self.coarse_decision.next = 0x020.into();
        }

        self.resonance.next = bit_cast::<19, 11>(self.second.q.val()) << 4;
        if self.second.q.val().get_bit(10) {
            self.resonance.next = self.resonance.val() | 0x7_8000;
        }
        if self.high_if.val() {
            self.resonance.next = self.resonance.val() << 2;
        }
        self.first_next.next = self.first.q.val() + self.miss.val() + self.resonance.val();
        self.first.d.next = self.first_next.val();

        self.coarse.next = bit_cast::<11, 9>(self.first_next.val().get_bits::<9>(10));
        if self.first_next.val().get_bit(18) {
            self.coarse.next = self.coarse.val() | 0x600;
        }
        self.second.d.next = self.second.q.val() + self.coarse_decision.val() - self.coarse.val();

        // An overloaded second-order loop would not find its way back by itself.
        if self.second.q.val().get_bit(10) ^ self.second.q.val().get_bit(9) {
            self.first.d.next = 0.into();
            self.second.d.next = 0.into();
        }
        if !self.on_if.val() {
            self.second.d.next = 0.into();
        }
    }
}
