//! A word's CRC-7.

use c6k_wire::CHECK_POLYNOMIAL;
use rust_hdl::prelude::*;

/// Divides a bit stream by the check polynomial. A payload followed by its check leaves zero.
#[derive(LogicBlock)]
pub struct Check {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// Strobe: a word begins.
    pub clear: Signal<In, Bit>,
    /// Strobe: take `bit_in`.
    pub step: Signal<In, Bit>,
    /// The next bit of the word.
    pub bit_in: Signal<In, Bit>,
    /// The check of the bits so far, to be sent from bit 0 up.
    pub remainder: Signal<Out, Bits<7>>,
    polynomial: Constant<Bits<7>>,
    register: DFF<Bits<7>>,
}

impl Default for Check {
    fn default() -> Self {
        defaults! {
            Self { polynomial: Constant::new(u64::from(CHECK_POLYNOMIAL).into()) }
            clock clear step bit_in remainder register
        }
    }
}

impl Logic for Check {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, register);
        self.remainder.next = self.register.q.val();
        if self.clear.val() {
            self.register.d.next = 0.into();
        } else if self.step.val() {
            if self.register.q.val().get_bit(0) ^ self.bit_in.val() {
                self.register.d.next = (self.register.q.val() >> 1) ^ self.polynomial.val();
            } else {
                self.register.d.next = self.register.q.val() >> 1;
            }
        }
    }
}
