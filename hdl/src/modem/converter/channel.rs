//! Both directions, on one IF oscillator.

use super::{ConverterPort, Downconverter, Upconverter};
use rust_hdl::prelude::*;

/// A [`Downconverter`] and an [`Upconverter`] behind one [`ConverterPort`].
#[derive(LogicBlock, Default)]
pub struct Channel<const N: usize, const W: usize> {
    /// To the modem.
    pub port: ConverterPort,
    /// See [`Downconverter::adc_i`].
    pub adc_i: Signal<In, Bits<N>>,
    /// See [`Downconverter::adc_q`].
    pub adc_q: Signal<In, Bits<N>>,
    /// See [`Upconverter::dac_i`].
    pub dac_i: Signal<Out, Bits<16>>,
    /// See [`Upconverter::dac_q`].
    pub dac_q: Signal<Out, Bits<16>>,
    /// See [`Upconverter::dac_clock`].
    pub dac_clock: Signal<Out, Bit>,
    down: Downconverter<N, W>,
    up: Upconverter,
}

impl<const N: usize, const W: usize> Logic for Channel<N, W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.up.clock.next = self.port.clock.val();
        self.up.drive.next = self.port.drive.val();
        self.dac_i.next = self.up.dac_i.val();
        self.dac_q.next = self.up.dac_q.val();
        self.dac_clock.next = self.up.dac_clock.val();

        self.down.clock.next = self.port.clock.val();
        self.down.drive.next = self.port.drive.val();
        self.down.tick.next = self.port.tick.val();
        self.down.leap.next = self.port.leap.val();
        self.down.if_phase.next = self.up.if_phase.val();
        self.down.adc_i.next = self.adc_i.val();
        self.down.adc_q.next = self.adc_q.val();
        self.port.sample_i.next = self.down.sample_i.val();
        self.port.sample_q.next = self.down.sample_q.val();
    }
}
