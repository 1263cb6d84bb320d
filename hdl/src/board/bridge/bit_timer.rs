//! The timing of one UART byte.

use rust_hdl::prelude::*;

/// Strobes once for each of a byte's ten bits, at 4 Mbaud.
///
/// A bit is 6.25 clocks, so every fourth one gets seven clocks and the others six.
#[derive(LogicBlock)]
pub struct BitTimer {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// Level: begin a byte, unless one is under way.
    pub start: Signal<In, Bit>,
    /// Strobe: the start bit is due.
    pub start_bit: Signal<Out, Bit>,
    /// Strobe: bit 0, the mark, is due.
    pub mark_bit: Signal<Out, Bit>,
    /// Strobe: one of bits 1 to 7 is due.
    pub payload_bit: Signal<Out, Bit>,
    /// Strobe: the stop bit is due.
    pub stop_bit: Signal<Out, Bit>,
    due: Signal<Local, Bit>,
    first_countdown: Constant<Bits<3>>,
    running: DFF<Bit>,
    countdown: DFF<Bits<3>>,
    index: DFF<Bits<4>>,
}

impl BitTimer {
    /// A timer whose first strobe comes `lead` clocks after `start`.
    pub fn new(lead: u64) -> Self {
        defaults! {
            Self { first_countdown: Constant::new((lead - 1).into()) }
            clock start start_bit mark_bit payload_bit stop_bit due running countdown index
        }
    }
}

impl Logic for BitTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, countdown, index);
        self.due.next = self.running.q.val() & (self.countdown.q.val() == 0);
        self.start_bit.next = self.due.val() & (self.index.q.val() == 0);
        self.mark_bit.next = self.due.val() & (self.index.q.val() == 1);
        self.stop_bit.next = self.due.val() & (self.index.q.val() == 9);
        self.payload_bit.next =
            self.due.val() & !(self.start_bit.val() | self.mark_bit.val() | self.stop_bit.val());

        if !self.running.q.val() {
            self.running.d.next = self.start.val();
            self.countdown.d.next = self.first_countdown.val();
            self.index.d.next = 0.into();
        } else if self.due.val() {
            self.running.d.next = !self.stop_bit.val();
            self.index.d.next = self.index.q.val() + 1;
            if self.index.q.val().get_bits::<2>(0) == 3 {
                self.countdown.d.next = 6.into();
            } else {
                self.countdown.d.next = 5.into();
            }
        } else {
            self.countdown.d.next = self.countdown.q.val() - 1;
        }
    }
}
