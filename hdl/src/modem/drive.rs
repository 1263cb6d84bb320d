//! What the modem tells the converters.
#![allow(missing_docs, reason = "LogicStruct derives undocumented methods")]

use rust_hdl::prelude::*;

/// The transmit signal and the converters' mode. All are levels, renewed once a tick.
///
/// Output I is `level_i + amplitude * cos(phase)` and output Q is `level_q + amplitude * sin(phase)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ConverterDrive {
    /// Two-point signal or offset on I. Signed; full scale is 1.65 V.
    pub level_i: Bits<16>,
    /// The same on Q.
    pub level_q: Bits<16>,
    /// The carrier's deviation, in steps of 25 MHz / 2^24. Signed.
    pub deviation: Bits<16>,
    /// The carrier's amplitude; 255 is 1.3625 V.
    pub amplitude: Bits<8>,
    /// The intermediate frequency, in steps of 25 MHz / 2^24.
    pub if_step: Bits<24>,
    /// The carrier is at the IF, not at zero.
    pub transmit_on_if: Bit,
    /// The input is at the IF, not at zero.
    pub receive_on_if: Bit,
    /// Only input I carries the IF.
    pub receive_real: Bit,
    /// The cosine goes to output Q and the sine to output I.
    pub swap_outputs: Bit,
    /// The inputs are swapped, which inverts the spectrum.
    pub swap_inputs: Bit,
    /// CLKOUT runs.
    pub clock_out: Bit,
}
