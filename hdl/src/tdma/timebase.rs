//! Divides the 25 MHz clock into ticks of 38.4 kHz.

use rust_hdl::prelude::*;

/// A tick lasts 651 clocks, and every 24th one clock more: 15,625 clocks for 24 ticks, exactly.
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
    remaining: DFF<Bits<10>>,
    ticking: DFF<Bit>,
    period: DFF<Bits<5>>,
    leaping: DFF<Bit>,
}

impl Logic for Timebase {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remaining, ticking, period, leaping);
        self.remaining.d.next = self.remaining.q.val() - 1;
        self.ticking.d.next = self.remaining.q.val() == 1;
        if self.ticking.q.val() {
            self.leaping.d.next = self.period.q.val() == 22;
            self.remaining.d.next = 650.into();
            self.period.d.next = self.period.q.val() + 1;
            if self.period.q.val() == 22 {
                self.remaining.d.next = 651.into();
            }
            if self.leaping.q.val() {
                self.period.d.next = 0.into();
            }
        }
        if self.skip.val() {
            self.remaining.d.next = 1.into();
        }
        self.tick.next = self.ticking.q.val();
        self.leap.next = self.leaping.q.val();
        self.until_tick.next = self.remaining.q.val();
    }
}
