//! One output of the upconverter.

use rust_hdl::prelude::*;

/// Works out `level + amplitude * sine / 4`, taking the sine one digit a clock.
///
/// The digits are +1 and -1, lowest first, so that inverting them all negates the sine exactly.
#[derive(LogicBlock, Default)]
pub struct Scaler {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// Strobe: the last nine digits were a sine. The output is renewed and the next sine begins.
    pub finish: Signal<In, Bit>,
    /// The sine's next digit: high for +1.
    pub digit: Signal<In, Bit>,
    /// The amplitude, 0 to 255.
    pub amplitude: Signal<In, Bits<10>>,
    /// Its negative.
    pub minus_amplitude: Signal<In, Bits<10>>,
    /// Added to the product. Signed.
    pub level: Signal<In, Bits<16>>,
    /// The result. Signed. One beyond full scale is clipped, by keeping the last that was not.
    pub value: Signal<Out, Bits<16>>,
    product: DFF<Bits<16>>,
    term: Signal<Local, Bits<16>>,
    halved: Signal<Local, Bits<16>>,
    total: Signal<Local, Bits<16>>,
    overflow: Signal<Local, Bit>,
    held: DFF<Bits<16>>,
}

impl Logic for Scaler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, product, held);
        self.term.next = bit_cast::<16, 10>(self.minus_amplitude.val()) << 6;
        if self.digit.val() {
            self.term.next = bit_cast::<16, 10>(self.amplitude.val()) << 6;
        }
        self.halved.next = (self.product.q.val() >> 1) | (self.product.q.val() & 0x8000);
        self.product.d.next = self.halved.val() + self.term.val();

        self.total.next = self.level.val() + self.product.q.val();
        self.overflow.next = (self.level.val().get_bit(15) ^ self.total.val().get_bit(15))
            & (self.product.q.val().get_bit(15) ^ self.total.val().get_bit(15));
        if self.finish.val() {
            self.product.d.next = 0.into();
            if !self.overflow.val() {
                self.held.d.next = self.total.val();
            }
        }
        self.value.next = self.held.q.val();
    }
}
