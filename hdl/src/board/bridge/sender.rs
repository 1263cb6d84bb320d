//! Words to the PC.

use super::{bit_timer::BitTimer, check::Check};
use rust_hdl::prelude::*;

/// Counts, checks and sends three-byte words.
///
/// A word takes 190 clocks. The PC's take 206, having two stop bits, so replies never pile up.
#[derive(LogicBlock)]
pub struct WordSender {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// Strobe: send `kind` and `data`. Only while `idle`.
    pub send: Signal<In, Bit>,
    /// The word's kind.
    pub kind: Signal<In, Bits<2>>,
    /// Its data.
    pub data: Signal<In, Bits<8>>,
    /// Level: ready for a word.
    pub idle: Signal<Out, Bit>,
    /// The UART line.
    pub line: Signal<Out, Bit>,
    next_bit: Signal<Local, Bit>,
    timer: BitTimer,
    check: Check,
    // Inverted so that it powers up as an idle line.
    low: DFF<Bit>,
    byte_number: DFF<Bits<2>>,
    count: DFF<Bits<4>>,
    payload: DFF<Bits<14>>,
}

impl Default for WordSender {
    fn default() -> Self {
        defaults! {
            Self {
                // The lead is the previous byte's stop bit.
                timer: BitTimer::new(6)
            }
            clock send kind data idle line next_bit check low byte_number count payload
        }
    }
}

impl Logic for WordSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, byte_number, count, payload);
        clock!(self, clock, timer, check);
        self.line.next = !self.low.q.val();
        self.idle.next = self.byte_number.q.val() == 0;
        self.timer.start.next = !self.idle.val();

        if self.byte_number.q.val() == 3 {
            self.next_bit.next = self.check.remainder.val().get_bit(0);
        } else {
            self.next_bit.next = self.payload.q.val().get_bit(0);
        }
        // Sending the check empties its register.
        self.check.clear.next = false;
        self.check.step.next = self.timer.payload_bit.val();
        self.check.bit_in.next = self.next_bit.val();

        if self.timer.start_bit.val() {
            self.low.d.next = true;
        }
        if self.timer.mark_bit.val() {
            self.low.d.next = self.byte_number.q.val() != 1;
        }
        if self.timer.payload_bit.val() {
            self.low.d.next = !self.next_bit.val();
            self.payload.d.next = self.payload.q.val() >> 1;
        }
        if self.timer.stop_bit.val() {
            self.low.d.next = false;
            self.byte_number.d.next = self.byte_number.q.val() + 1;
        }
        if self.send.val() {
            self.byte_number.d.next = 1.into();
            self.count.d.next = self.count.q.val() + 1;
            self.payload.d.next = bit_cast::<14, 8>(self.data.val())
                | (bit_cast::<14, 2>(self.kind.val()) << 8)
                | (bit_cast::<14, 4>(self.count.q.val()) << 10);
        }
    }
}
