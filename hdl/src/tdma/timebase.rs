//! Divides the 25 MHz clock into ticks of 38.4 kHz.

use rust_hdl::prelude::*;

/// A tick lasts 651 clocks, and every 24th one clock more: 15,625 clocks for 24 ticks, exactly.
/// After configuration the pattern takes nine ticks to settle.
#[derive(LogicBlock, Default)]
pub struct Timebase {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Simulation only: this clock stands for all that are left but one before `tick`.
    /// Allowed while `until_tick` is 2 or more.
    pub skip: Signal<In, Bit>,
    /// Strobe: the last clock of a period.
    pub tick: Signal<Out, Bit>,
    /// Level: this period has 652 clocks. It lasts up to and including the period's `tick`.
    pub leap: Signal<Out, Bit>,
    /// Clocks until `tick` is high.
    pub until_tick: Signal<Out, Bits<10>>,
    /// Counts up to 1,024, so that its top bit is the tick and nothing has to be compared.
    clocks: DFF<Bits<11>>,
    /// Counts from 9 to 32 in the same way; its top bit is the leap.
    period: DFF<Bits<6>>,
}

impl Logic for Timebase {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clocks, period);
        self.tick.next = self.clocks.q.val().get_bit(10);
        self.leap.next = self.period.q.val().get_bit(5);
        self.until_tick.next = bits::<10>(0) - self.clocks.q.val().get_bits::<10>(0);

        self.clocks.d.next = self.clocks.q.val() + 1;
        if self.tick.val() {
            self.period.d.next = self.period.q.val() + 1;
            if self.leap.val() {
                self.period.d.next = 9.into();
            }
            self.clocks.d.next = (1024 - 650).into();
            if self.period.q.val() == 31 {
                self.clocks.d.next = (1024 - 651).into();
            }
        }
        if self.skip.val() {
            self.clocks.d.next = 1023.into();
        }
    }
}
