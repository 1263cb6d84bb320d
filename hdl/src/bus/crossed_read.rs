//! Reads TX RAM back on page 6.

use rust_hdl::prelude::*;

/// Answers U_SPI from the inbound copy, whose read port belongs to the core clock.
///
/// Whenever the sequencer leaves that port alone, which is at least every other clock, it is read
/// at U_SPI's index, with no synchroniser: a reading taken while the index moved is replaced by
/// the next. Bits 6 to 0 are right within 80 ns of a falling edge of SCLK, in time for the rising
/// edge at 4 MHz. Bit 7 can take 120 ns, so it goes to SDO without waiting for an edge.
/// A V_SPI read at the same time can delay either by another 80 ns.
#[derive(LogicBlock, Default)]
pub struct CrossedRead {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// SCLK inverted.
    pub spi_clock: Signal<In, Clock>,
    /// Level on `spi_clock`: this byte is being answered.
    pub replying: Signal<In, Bit>,
    /// On `spi_clock`: how many of its bits have gone.
    pub count: Signal<In, Bits<3>>,
    /// Strobe: the inbound copy is read for U_SPI in this clock.
    pub lent: Signal<In, Bit>,
    /// The inbound copy's read data.
    pub inbound: Signal<In, Bits<8>>,
    /// The bit for SDO.
    pub reply_bit: Signal<Out, Bit>,
    position: Signal<Local, Bits<3>>,
    arriving: DFF<Bit>,
    first_bit: DFF<Bit>,
    next_bit: DFF<Bit>,
    at_first: DFF<Bit>,
    out: DFF<Bit>,
}

impl Logic for CrossedRead {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arriving, first_bit, next_bit);
        self.arriving.d.next = self.lent.val();
        self.position.next = !self.count.val();
        if self.arriving.q.val() {
            self.first_bit.d.next = self.inbound.val().get_bit(7);
            self.next_bit.d.next = self.inbound.val().get_bit(self.position.val().index());
        }

        self.at_first.clock.next = !self.spi_clock.val();
        self.at_first.d.next = self.replying.val() & (self.count.val() == 0);
        self.out.clock.next = !self.spi_clock.val();
        self.out.d.next = self.replying.val() & self.next_bit.q.val();
        self.reply_bit.next = self.out.q.val();
        if self.at_first.q.val() {
            self.reply_bit.next = self.first_bit.q.val();
        }
    }
}
