//! Holding the chip's interrupt pulses, which are far too short for USB to see.

use c6k_wire::HELD_AT_REST;
use rust_hdl::prelude::*;

/// Latches the four interrupts twice over: for the UART, and for an FT232H on the header.
///
/// Taking a set of latches clears it in the same clock, so each pulse is reported exactly once.
#[derive(LogicBlock)]
pub struct InterruptLatch {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// The chip's interrupt pins: low pulses.
    pub pins: Signal<In, Bits<4>>,
    /// Strobe: `pending` has been sent.
    pub sent: Signal<In, Bit>,
    /// The pins that fell since `sent`.
    pub pending: Signal<Out, Bits<4>>,
    /// Level, asynchronous: show and clear the header's latches. `held` follows within 4 clocks.
    pub take: Signal<In, Bit>,
    /// While `take` is high, the pins that fell between its last two rises; else `HELD_AT_REST`.
    pub held: Signal<Out, Bits<4>>,
    fell: Signal<Local, Bits<4>>,
    at_rest: Constant<Bits<4>>,
    pins_before: DFF<Bits<4>>,
    for_uart: DFF<Bits<4>>,
    for_header: DFF<Bits<4>>,
    shown: DFF<Bits<4>>,
    take_early: DFF<Bit>,
    take_now: DFF<Bit>,
    take_before: DFF<Bit>,
}

impl Default for InterruptLatch {
    fn default() -> Self {
        defaults! {
            Self { at_rest: Constant::new(u64::from(HELD_AT_REST).into()) }
            clock pins sent pending take held fell pins_before for_uart for_header shown take_early
            take_now take_before
        }
    }
}

impl Logic for InterruptLatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pins_before, for_uart, for_header, shown);
        dff_setup!(self, clock, take_early, take_now, take_before);
        self.pins_before.d.next = self.pins.val();
        self.fell.next = self.pins_before.q.val() & !self.pins.val();

        self.pending.next = self.for_uart.q.val();
        if self.sent.val() {
            self.for_uart.d.next = self.fell.val();
        } else {
            self.for_uart.d.next = self.for_uart.q.val() | self.fell.val();
        }

        self.take_early.d.next = self.take.val();
        self.take_now.d.next = self.take_early.q.val();
        self.take_before.d.next = self.take_now.q.val();
        self.held.next = self.shown.q.val();
        self.for_header.d.next = self.for_header.q.val() | self.fell.val();
        if !self.take_now.q.val() {
            self.shown.d.next = self.at_rest.val();
        } else if !self.take_before.q.val() {
            self.shown.d.next = self.for_header.q.val();
            self.for_header.d.next = self.fell.val();
        }
    }
}
