//! Converters that need only resistors, capacitors and two comparators.

use super::ConverterPort;
use super::channel::Channel;
use super::sigma_delta::{SigmaDeltaAdc, SigmaDeltaDac};
use rust_hdl::prelude::*;

/// The pins of [`OneBitConverters`].
#[derive(LogicInterface, Default)]
pub struct OneBitPins {
    /// High while the summing node of input I is above half the supply.
    pub comparator_i: Signal<In, Bit>,
    /// The same for Q.
    pub comparator_q: Signal<In, Bit>,
    /// Through a resistor to the summing node of input I.
    pub feedback_i: Signal<Out, Bit>,
    /// The same for Q.
    pub feedback_q: Signal<Out, Bit>,
    /// A bit stream whose mean is output I.
    pub dac_i: Signal<Out, Bit>,
    /// The same for Q.
    pub dac_q: Signal<Out, Bit>,
}

/// Sigma-delta ADCs and DACs at 25 MHz.
#[derive(LogicBlock, Default)]
pub struct OneBitConverters {
    /// To the modem.
    pub port: ConverterPort,
    /// To the outside parts.
    pub pins: OneBitPins,
    channel: Channel<2, 21>,
    adc_i: SigmaDeltaAdc,
    adc_q: SigmaDeltaAdc,
    dac_i: SigmaDeltaDac,
    dac_q: SigmaDeltaDac,
    high_if: Signal<Local, Bit>,
}

impl Logic for OneBitConverters {
    #[hdl_gen]
    fn update(&mut self) {
        ConverterPort::link(&mut self.port, &mut self.channel.port);
        // From 781 kHz.
        self.high_if.next = (self.port.drive.val().if_step & 0x08_0000).any();

        self.adc_i.clock.next = self.port.clock.val();
        self.adc_i.comparator.next = self.pins.comparator_i.val();
        self.pins.feedback_i.next = self.adc_i.feedback.val();
        self.channel.adc_i.next = self.adc_i.pair.val();

        self.adc_q.clock.next = self.port.clock.val();
        self.adc_q.comparator.next = self.pins.comparator_q.val();
        self.pins.feedback_q.next = self.adc_q.feedback.val();
        self.channel.adc_q.next = self.adc_q.pair.val();

        self.dac_i.clock.next = self.port.clock.val();
        self.dac_i.value.next = self.channel.dac_i.val();
        self.dac_i.on_if.next = self.port.drive.val().transmit_on_if;
        self.dac_i.high_if.next = self.high_if.val();
        self.pins.dac_i.next = self.dac_i.stream.val();

        self.dac_q.clock.next = self.port.clock.val();
        self.dac_q.value.next = self.channel.dac_q.val();
        self.dac_q.on_if.next = self.port.drive.val().transmit_on_if;
        self.dac_q.high_if.next = self.high_if.val();
        self.pins.dac_q.next = self.dac_q.stream.val();
    }
}
