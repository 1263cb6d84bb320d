//! Lets a peripheral keep a register in flip-flops.
#![allow(missing_docs, reason = "LogicStruct derives undocumented methods")]

use c6k_regmap::Register;
use rust_hdl::prelude::*;

use super::layout::{constant, index_of};

/// A write to the bank by the MCU, or of a reset value after RESETn.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct BankWrite {
    /// Where.
    pub index: Bits<11>,
    /// What.
    pub data: Bits<8>,
    /// Strobe: it happens in this clock.
    pub strobe: Bit,
}

/// A copy of one register. Bits that nothing reads cost no cells.
#[derive(LogicBlock)]
pub struct Snooper {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The writes to watch.
    pub snoop: Signal<In, BankWrite>,
    /// Strobe: `snoop` is a write to this register.
    pub written: Signal<Out, Bit>,
    /// The register, from the clock after `written`. It starts with its reset value.
    pub value: Signal<Out, Bits<8>>,
    /// Flip-flops start at zero, so they hold the difference from the reset value.
    difference: DFF<Bits<8>>,
    index: Constant<Bits<11>>,
    reset_value: Constant<Bits<8>>,
}

impl Snooper {
    /// Follows the first byte of `register`.
    pub fn new(register: Register) -> Self {
        defaults!(Self {
            index: index_of(register),
            reset_value: constant(register.reset[0])
        } clock snoop written value difference)
    }
}

impl Logic for Snooper {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, difference);
        self.written.next = self.snoop.val().strobe & (self.snoop.val().index == self.index.val());
        if self.written.val() {
            self.difference.d.next = self.snoop.val().data ^ self.reset_value.val();
        }
        self.value.next = self.difference.q.val() ^ self.reset_value.val();
    }
}
