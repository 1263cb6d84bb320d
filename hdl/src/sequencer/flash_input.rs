//! Takes the flash's bits, and checks them.

use super::flash_checks::{POLYNOMIAL, SEED_SHIFT, SHORT_CRC};
use rust_hdl::prelude::*;

const _: () = assert!(SEED_SHIFT == 17, "a literal below");

/// The shift register and the CRC, which the loader and the far fetch use in turn.
///
/// A bit is in `word` or `damaged` two clocks after its `pulse`.
#[derive(LogicBlock)]
pub struct FlashInput {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// From the flash.
    pub flash_data: Signal<In, Bit>,
    /// Strobe: the flash is clocked, and `flash_data` is its bit.
    pub pulse: Signal<In, Bit>,
    /// With `pulse`: that is a check bit.
    pub checking: Signal<In, Bit>,
    /// With `checking`: it is a far instruction's last, and must differ from the one before.
    pub closing: Signal<In, Bit>,
    /// Strobe: forgets all bits so far, with this clock's.
    pub start: Signal<In, Bit>,
    /// With `start`: the far instruction's place, or 0 for a program.
    pub place: Signal<In, Bits<14>>,
    /// Level: the CRC has a program's 32 bits, not a far instruction's 15.
    pub long: Signal<In, Bit>,
    /// The last 16 bits that were not check bits.
    pub word: Signal<Out, Bits<16>>,
    /// Level: a check bit since `start` was wrong.
    pub damaged: Signal<Out, Bit>,
    /// Level, from one clock after a `closing` bit: the far instruction has passed.
    pub passed: Signal<Out, Bit>,
    polynomial: Constant<Bits<32>>,
    short_crc: Constant<Bits<32>>,
    /// The pin has only this flip-flop, so that `word` and the CRC agree on a doubtful level.
    newest: DFF<Bit>,
    previous: DFF<Bit>,
    is_new: DFF<Bit>,
    is_check: DFF<Bit>,
    is_last: DFF<Bit>,
    received: DFF<Bits<16>>,
    crc: DFF<Bits<32>>,
    failed: DFF<Bit>,
    differs: Signal<Local, Bit>,
    repeats: Signal<Local, Bit>,
    shifted: Signal<Local, Bits<32>>,
}

impl Default for FlashInput {
    fn default() -> Self {
        defaults!(Self {
            polynomial: Constant::new(POLYNOMIAL.to_bits()),
            short_crc: Constant::new(SHORT_CRC.to_bits())
        } clock flash_data pulse checking closing start place long word damaged passed newest
            previous is_new is_check is_last received crc failed differs repeats shifted)
    }
}

impl Logic for FlashInput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, newest, previous, is_new, is_check, is_last);
        dff_setup!(self, clock, received, crc, failed);
        // Taken as the flash's clock falls, which leaves its output a whole period.
        if self.pulse.val() {
            self.newest.d.next = self.flash_data.val();
            self.previous.d.next = self.newest.q.val();
        }
        self.is_new.d.next = self.pulse.val() & !self.start.val();
        self.is_check.d.next = self.checking.val();
        self.is_last.d.next = self.closing.val();

        self.differs.next = self.newest.q.val() ^ self.crc.q.val().get_bit(31);
        self.repeats.next = self.newest.q.val() == self.previous.q.val();
        self.shifted.next = self.crc.q.val() << 1;
        if self.differs.val() {
            self.shifted.next = (self.crc.q.val() << 1) ^ self.polynomial.val();
        }
        if self.is_new.q.val() {
            self.crc.d.next = self.shifted.val();
            if !self.long.val() {
                self.crc.d.next = self.shifted.val() & self.short_crc.val();
            }
            if !self.is_check.q.val() {
                self.received.d.next =
                    (self.received.q.val() << 1).replace_bit(0, self.newest.q.val());
            } else if self.is_last.q.val() {
                self.failed.d.next = self.failed.q.val() | self.repeats.val();
            } else {
                self.failed.d.next = self.failed.q.val() | self.differs.val();
            }
        }
        if self.start.val() {
            self.crc.d.next = bit_cast::<32, 14>(self.place.val()) << 17;
            self.failed.d.next = false;
        }
        self.word.next = self.received.q.val();
        self.damaged.next = self.failed.q.val();
        self.passed.next = !self.failed.q.val() & !self.repeats.val();
    }
}
