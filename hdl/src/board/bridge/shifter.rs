//! The bridge's SPI master.

use rust_hdl::prelude::*;

/// Exchanges one byte in SPI mode 1 at 3.125 MHz. `done` comes 64 clocks after `start`.
#[derive(LogicBlock, Default)]
pub struct Shifter {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// Strobe: take `byte_in` and begin.
    pub start: Signal<In, Bit>,
    /// Level: really shift. Otherwise the byte is only kept, for the same time.
    pub enable: Signal<In, Bit>,
    /// The byte to send.
    pub byte_in: Signal<In, Bits<8>>,
    /// From the chip. It moved on our own rising edge, four clocks before it is sampled.
    pub miso: Signal<In, Bit>,
    /// The SPI clock.
    pub sclk: Signal<Out, Bit>,
    /// To the chip.
    pub mosi: Signal<Out, Bit>,
    /// Level: a byte is under way.
    pub busy: Signal<Out, Bit>,
    /// Strobe: the last clock of `busy`.
    pub done: Signal<Out, Bit>,
    /// The byte read, from `done` until the next `start`.
    pub byte_out: Signal<Out, Bits<8>>,
    running: DFF<Bit>,
    phase: DFF<Bits<6>>,
    register: DFF<Bits<8>>,
    clock_high: DFF<Bit>,
    bit_out: DFF<Bit>,
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, phase, register, clock_high, bit_out);
        self.sclk.next = self.clock_high.q.val();
        self.mosi.next = self.bit_out.q.val();
        self.busy.next = self.running.q.val();
        self.done.next = self.phase.q.val().all();
        self.byte_out.next = self.register.q.val();

        if self.running.q.val() {
            self.phase.d.next = self.phase.q.val() + 1;
            self.running.d.next = !self.done.val();
        }
        if self.running.q.val() & self.enable.val() {
            if self.phase.q.val().get_bits::<3>(0) == 0 {
                self.clock_high.d.next = true;
                self.bit_out.d.next = self.register.q.val().get_bit(7);
            }
            if self.phase.q.val().get_bits::<3>(0) == 4 {
                self.clock_high.d.next = false;
                self.register.d.next =
                    (self.register.q.val() << 1) | bit_cast::<8, 1>(self.miso.val().into());
            }
        }
        if self.start.val() {
            self.running.d.next = true;
            self.register.d.next = self.byte_in.val();
        }
    }
}
