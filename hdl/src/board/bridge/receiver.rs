//! Words from the PC.

use super::{bit_timer::BitTimer, check::Check};
use rust_hdl::prelude::*;

/// Receives three-byte words and checks their stop bits, marks and CRC.
///
/// A marked byte always begins a word, so the receiver is in step again at the first word after
/// any damage. `valid` comes in the middle of the last stop bit.
#[derive(LogicBlock)]
pub struct WordReceiver {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// The UART line, asynchronous.
    pub line: Signal<In, Bit>,
    /// Strobe: a sound word is on `kind`, `count` and `data`.
    pub valid: Signal<Out, Bit>,
    /// Strobe: a byte was lost or corrupt.
    pub damaged: Signal<Out, Bit>,
    /// Level: a word has begun.
    pub arriving: Signal<Out, Bit>,
    /// The word's kind.
    pub kind: Signal<Out, Bits<2>>,
    /// Its count.
    pub count: Signal<Out, Bits<4>>,
    /// Its data.
    pub data: Signal<Out, Bits<8>>,
    level: Signal<Local, Bit>,
    timer: BitTimer,
    check: Check,
    // The synchroniser is inverted so that it powers up as an idle line.
    low_early: DFF<Bit>,
    low: DFF<Bit>,
    bytes_begun: DFF<Bits<2>>,
    payload: DFF<Bits<14>>,
}

impl Default for WordReceiver {
    fn default() -> Self {
        defaults! {
            Self {
                // Half a bit, so that each is sampled in its middle.
                timer: BitTimer::new(3)
            }
            clock line valid damaged arriving kind count data level check low_early low bytes_begun
            payload
        }
    }
}

impl Logic for WordReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low_early, low, bytes_begun, payload);
        clock!(self, clock, timer, check);
        self.low_early.d.next = !self.line.val();
        self.low.d.next = self.low_early.q.val();
        self.level.next = !self.low.q.val();
        self.timer.start.next = self.low.q.val();

        self.check.clear.next = self.timer.mark_bit.val() & self.level.val();
        self.check.step.next = self.timer.payload_bit.val();
        self.check.bit_in.next = self.level.val();

        self.data.next = self.payload.q.val().get_bits::<8>(0);
        self.kind.next = self.payload.q.val().get_bits::<2>(8);
        self.count.next = self.payload.q.val().get_bits::<4>(10);
        self.arriving.next = self.bytes_begun.q.val().any();
        self.valid.next = false;
        self.damaged.next = false;

        if self.timer.mark_bit.val() {
            self.damaged.next = self.level.val() == self.arriving.val();
            if self.level.val() {
                self.bytes_begun.d.next = 1.into();
            } else if self.arriving.val() {
                self.bytes_begun.d.next = self.bytes_begun.q.val() + 1;
            }
        }
        if self.timer.payload_bit.val() & (self.bytes_begun.q.val() != 3) {
            self.payload.d.next =
                (self.payload.q.val() >> 1) | (bit_cast::<14, 1>(self.level.val().into()) << 13);
        }
        if self.timer.stop_bit.val() & (self.low.q.val() | (self.bytes_begun.q.val() == 3)) {
            self.valid.next = self.level.val() & (self.check.remainder.val() == 0);
            self.damaged.next = self.low.q.val() | self.check.remainder.val().any();
            self.bytes_begun.d.next = 0.into();
        }
    }
}
