//! The microphone's one-bit ADC.

use super::frame::FrameTiming;
use crate::modem::converter::SigmaDeltaAdc;
use rust_hdl::prelude::*;

/// A sigma-delta loop and a third-order CIC filter, whose droop the outside filter makes up.
///
/// The first integrator runs at 25 MHz and the others 16 times a frame, so full scale is
/// 3125 x 16 x 16, less five bits. The third starts afresh in each frame, in place of one comb.
#[derive(LogicBlock, Default)]
pub struct MicrophoneAdc {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// The frame.
    pub timing: Signal<In, FrameTiming>,
    /// High while the summing node is above half the supply.
    pub comparator: Signal<In, Bit>,
    /// Pulls the summing node back.
    pub feedback: Signal<Out, Bit>,
    /// Valid at each instant. Signed; full scale is 25,000.
    pub sample: Signal<Out, Bits<16>>,
    decision: Signal<Local, Bits<21>>,
    difference: Signal<Local, Bits<16>>,
    modulator: SigmaDeltaAdc,
    first: DFF<Bits<21>>,
    second: DFF<Bits<21>>,
    third: DFF<Bits<21>>,
    // Inverted on the way in, where it is free, since the carry chain cannot subtract.
    last_sum_inverted: DFF<Bits<16>>,
    last_difference_inverted: DFF<Bits<16>>,
}

impl Logic for MicrophoneAdc {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, modulator);
        dff_setup!(self, clock, first, second, third);
        dff_setup!(self, clock, last_sum_inverted, last_difference_inverted);
        self.modulator.comparator.next = self.comparator.val();
        self.feedback.next = self.modulator.feedback.val();

        self.decision.next = bit_cast::<21, 2>(self.modulator.pair.val());
        if self.modulator.pair.val().get_bit(1) {
            self.decision.next = 0x1F_FFFF.into();
        }
        self.first.d.next = self.first.q.val() + self.decision.val();
        if self.timing.val().step {
            self.second.d.next = self.second.q.val() + self.first.q.val();
            self.third.d.next = self.third.q.val() + self.second.q.val();
        }

        self.difference.next =
            self.third.q.val().get_bits::<16>(5) + self.last_sum_inverted.q.val();
        self.sample.next = self.difference.val() + self.last_difference_inverted.q.val() + 1;
        if self.timing.val().instant {
            self.third.d.next = 0.into();
            self.last_sum_inverted.d.next = !self.third.q.val().get_bits::<16>(5);
            self.last_difference_inverted.d.next = !self.difference.val();
        }
    }
}
