//! Converters for parallel 10-bit ADC and DAC chips.

use super::ConverterPort;
use super::channel::Channel;
use rust_hdl::prelude::*;

/// The pins of [`ParallelConverters`]. All codes are offset binary.
#[derive(LogicInterface, Default)]
pub struct ParallelPins {
    /// 12.5 MHz. The ADCs' outputs change after it rises, and are read as it next rises.
    pub adc_clock: Signal<Out, Bit>,
    /// Input I.
    pub adc_i: Signal<In, Bits<10>>,
    /// Input Q.
    pub adc_q: Signal<In, Bits<10>>,
    /// 2.5 MHz. The codes are steady for 200 ns on each side of its rising edge.
    pub dac_clock: Signal<Out, Bit>,
    /// Output I.
    pub dac_i: Signal<Out, Bits<10>>,
    /// Output Q.
    pub dac_q: Signal<Out, Bits<10>>,
}

/// Two ADCs at 12.5 MHz and two DACs at 2.5 MHz, each clocked on a whole number of clocks.
#[derive(LogicBlock, Default)]
pub struct ParallelConverters {
    /// To the modem.
    pub port: ConverterPort,
    /// To the outside parts.
    pub pins: ParallelPins,
    channel: Channel<10, 30>,
    adc_clock: DFF<Bit>,
    code_i: DFF<Bits<10>>,
    code_q: DFF<Bits<10>>,
}

impl Logic for ParallelConverters {
    #[hdl_gen]
    fn update(&mut self) {
        ConverterPort::link(&mut self.port, &mut self.channel.port);
        self.adc_clock.clock.next = self.port.clock.val();
        self.code_i.clock.next = self.port.clock.val();
        self.code_q.clock.next = self.port.clock.val();

        self.adc_clock.d.next = !self.adc_clock.q.val();
        self.pins.adc_clock.next = self.adc_clock.q.val();
        if self.adc_clock.q.val() {
            self.code_i.d.next = self.code_i.q.val();
            self.code_q.d.next = self.code_q.q.val();
        } else {
            self.code_i.d.next = self.pins.adc_i.val() ^ 0x200;
            self.code_q.d.next = self.pins.adc_q.val() ^ 0x200;
        }
        self.channel.adc_i.next = self.code_i.q.val();
        self.channel.adc_q.next = self.code_q.q.val();

        self.pins.dac_clock.next = self.channel.dac_clock.val();
        self.pins.dac_i.next = self.channel.dac_i.val().get_bits::<10>(6) ^ 0x200;
        self.pins.dac_q.next = self.channel.dac_q.val().get_bits::<10>(6) ^ 0x200;
    }
}
