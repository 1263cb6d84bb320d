//! The error flags of C6K's own page.

use c6k_regmap::reg;
use rust_hdl::prelude::*;

use super::{BankWrite, Snooper};

/// Register `ERRORS`. It is in flip-flops, so it outlasts any program and needs none.
#[derive(LogicBlock)]
pub struct ErrorFlags {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: clears the flags.
    pub reset: Signal<In, Bit>,
    /// Writes to the bank.
    pub snoop: Signal<In, BankWrite>,
    /// Strobes: sets these flags, even if the MCU clears them in the same clock.
    pub raise: Signal<In, Bits<5>>,
    /// The register.
    pub flags: Signal<Out, Bits<5>>,
    raised: DFF<Bits<5>>,
    clear: Snooper,
}

impl Default for ErrorFlags {
    fn default() -> Self {
        defaults!(Self { clear: Snooper::new(reg::CLEAR_ERRORS) } clock reset snoop raise flags raised)
    }
}

impl Logic for ErrorFlags {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, raised, clear);
        self.clear.snoop.next = self.snoop.val();
        self.raised.d.next = self.raised.q.val() | self.raise.val();
        if self.clear.written.val() {
            self.raised.d.next =
                (self.raised.q.val() & !bit_cast::<5, 8>(self.snoop.val().data)) | self.raise.val();
        }
        if self.reset.val() {
            self.raised.d.next = 0.into();
        }
        self.flags.next = self.raised.q.val();
    }
}
