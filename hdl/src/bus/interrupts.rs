//! Registers 81 to 83 and SYS_INTER.

use c6k_regmap::reg;
use rust_hdl::prelude::*;

use super::{BankWrite, InterruptPulses, Snooper};

/// The flags of register 82. Every enabled event pulses the pin, even if its flag is still set.
#[derive(LogicBlock)]
pub struct SystemInterrupts {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: clears the flags.
    pub reset: Signal<In, Bit>,
    /// Writes to the bank.
    pub snoop: Signal<In, BankWrite>,
    /// Strobes: sets these flags, even if the MCU clears them in the same clock.
    pub raise: Signal<In, Bits<8>>,
    /// Register 82.
    pub flags: Signal<Out, Bits<8>>,
    /// SYS_INTER.
    pub sys_inter: Signal<Out, Bit>,
    raised: DFF<Bits<8>>,
    enable: Snooper,
    clear: Snooper,
    pulse: InterruptPulses<1>,
}

impl Default for SystemInterrupts {
    fn default() -> Self {
        defaults!(Self {
            enable: Snooper::new(reg::INTERRUPT_ENABLE),
            clear: Snooper::new(reg::INTERRUPT_CLEAR)
        } clock reset snoop raise flags sys_inter raised pulse)
    }
}

impl Logic for SystemInterrupts {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, raised, enable, clear, pulse);
        self.enable.snoop.next = self.snoop.val();
        self.clear.snoop.next = self.snoop.val();

        self.raised.d.next = self.raised.q.val() | self.raise.val();
        if self.clear.written.val() {
            self.raised.d.next = (self.raised.q.val() & !self.snoop.val().data) | self.raise.val();
        }
        if self.reset.val() {
            self.raised.d.next = 0.into();
        }
        self.flags.next = self.raised.q.val();

        self.pulse.trigger.next = (self.raise.val() & self.enable.value.val()).any().into();
        self.sys_inter.next = self.pulse.pins.val().all();
    }
}
