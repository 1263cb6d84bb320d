//! Where the modem and the converters meet.
#![allow(missing_docs, reason = "LogicInterface derives undocumented methods")]

use crate::modem::ConverterDrive;
use rust_hdl::prelude::*;

/// The converters' side.
#[derive(LogicInterface, Default)]
#[join = "ModemPort"]
pub struct ConverterPort {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// Strobe at 38.4 kHz.
    pub tick: Signal<In, Bit>,
    /// Level: this tick has 652 clocks.
    pub leap: Signal<In, Bit>,
    /// What to send, and how to receive.
    pub drive: Signal<In, ConverterDrive>,
    /// The input at zero frequency, renewed after each tick. Signed.
    pub sample_i: Signal<Out, Bits<16>>,
    /// The same on Q.
    pub sample_q: Signal<Out, Bits<16>>,
}

/// The modem's side of a [`ConverterPort`].
#[derive(LogicInterface, Default)]
#[join = "ConverterPort"]
pub struct ModemPort {
    /// See [`ConverterPort::clock`].
    pub clock: Signal<Out, Clock>,
    /// See [`ConverterPort::tick`].
    pub tick: Signal<Out, Bit>,
    /// See [`ConverterPort::leap`].
    pub leap: Signal<Out, Bit>,
    /// See [`ConverterPort::drive`].
    pub drive: Signal<Out, ConverterDrive>,
    /// See [`ConverterPort::sample_i`].
    pub sample_i: Signal<In, Bits<16>>,
    /// See [`ConverterPort::sample_q`].
    pub sample_q: Signal<In, Bits<16>>,
}
