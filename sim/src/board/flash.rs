//! The virtual board's configuration flash, and what can go wrong with it.

use super::{Analogue, VirtualBoard};

/// A fault on the wires between the chip and its flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlashFault {
    /// One bit is inverted: of a command or an address, or else of the data.
    FlippedBit = 1,
    /// The flash's output reads high from then on.
    StuckHigh,
    /// It reads low from then on.
    StuckLow,
    /// The flash misses one pulse of its clock.
    MissedClock,
    /// It takes one pulse for two.
    ExtraClock,
}

impl<A: Analogue> VirtualBoard<A> {
    /// What the flash holds: at first the chip's programs, and blanks where the bitstream would be.
    pub fn flash(&self) -> &[u8] {
        self.model.flash()
    }

    /// Replaces that, without configuring the FPGA again. The rest of the flash is blank.
    pub fn set_flash(&mut self, bytes: Vec<u8>) {
        self.model.set_flash(bytes);
    }

    /// Has `fault` come after so many more pulses of the flash's clock, in place of any earlier one.
    pub fn set_flash_fault(&mut self, fault: Option<FlashFault>, after_pulses: u32) {
        (self.model).set_flash_fault(fault.map_or(0, |fault| fault as u32), after_pulses);
    }

    /// Whether the FTDI's channel A drives the flash's wires as an idle UART does, and wins.
    pub fn set_flash_contention(&mut self, contended: bool) {
        self.model.set_flash_contention(contended);
    }
}
