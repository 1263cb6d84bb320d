//! The prompt FIFO behind U_SPI page 3.

use crate::bus::BankWrite;
use c6k_microcode::memory::{RING, RING_WORDS};
use rust_hdl::prelude::*;

/// How many samples the prompt FIFO holds.
pub const PROMPT_SAMPLES: usize = RING_WORDS as usize;
/// A prompt starts this many samples, 3 ms, after its first is written, so that later ones may be
/// as late. It also keeps silent the filler with which firmware flushes the FIFO.
const HEAD_START: u8 = 24;

const _: () = assert!(RING_WORDS == 1 << 7, "the widths below");

/// The FIFO's pointers. Its samples lie in the sequencer's work RAM, at [`RING`].
#[derive(LogicBlock)]
pub struct PromptFifo {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: the FIFO takes samples. Otherwise it is held empty.
    pub open: Signal<In, Bit>,
    /// A byte from page 3. A sample's high byte has an even index.
    pub written: Signal<In, BankWrite>,
    /// Level: `sample` waits to be stored. It must be by the next byte, 16 clocks on at the soonest.
    pub store: Signal<Out, Bit>,
    /// Where, in the data space.
    pub store_address: Signal<Out, Bits<12>>,
    /// What.
    pub sample: Signal<Out, Bits<16>>,
    /// Level: work RAM is free for that in this clock.
    pub may_store: Signal<In, Bit>,
    /// The address of the sample to play, or 0 if there is none.
    pub oldest: Signal<Out, Bits<12>>,
    /// Strobe: a sample has been played, from here or not.
    pub played: Signal<In, Bit>,
    /// Level: 64 samples or more are queued.
    pub half_full: Signal<Out, Bit>,
    /// Level: nothing will change before the next strobe.
    pub quiet: Signal<Out, Bit>,
    queued: Signal<Local, Bits<8>>,
    bytes: DFF<Bits<16>>,
    storing: DFF<Bit>,
    stored: DFF<Bits<8>>,
    taken: DFF<Bits<8>>,
    waited: DFF<Bits<5>>,
    /// A flip-flop, since U_SPI reads it on another clock.
    flag: DFF<Bit>,
    ring: Constant<Bits<12>>,
    head_start: Constant<Bits<5>>,
}

impl Default for PromptFifo {
    fn default() -> Self {
        defaults!(Self {
            ring: Constant::new(RING.0.to_bits()),
            head_start: Constant::new(HEAD_START.to_bits())
        } clock open written store store_address sample may_store oldest played half_full quiet queued
            bytes storing stored taken waited flag)
    }
}

impl Logic for PromptFifo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bytes, storing, stored, taken, waited, flag);
        self.queued.next = self.stored.q.val() - self.taken.q.val();
        self.flag.d.next = self.queued.val().get_bits::<2>(6).any();
        self.half_full.next = self.flag.q.val();
        self.quiet.next = !self.storing.q.val()
            & (self.flag.q.val() == self.flag.d.val())
            & (self.open.val() | !self.queued.val().any());

        self.store.next = self.storing.q.val();
        self.store_address.next =
            self.ring.val() | bit_cast::<12, 7>(self.stored.q.val().get_bits::<7>(0));
        self.sample.next = self.bytes.q.val();
        if self.storing.q.val() & self.may_store.val() {
            self.storing.d.next = false;
            self.stored.d.next = self.stored.q.val() + 1;
        }
        if self.written.val().strobe {
            self.bytes.d.next =
                (self.bytes.q.val() << 8) | bit_cast::<16, 8>(self.written.val().data);
            self.storing.d.next =
                ((self.written.val().index & 1) == 1) & !self.queued.val().get_bit(7);
        }

        self.oldest.next = 0.into();
        if !self.queued.val().any() {
            self.waited.d.next = 0.into();
        } else if self.waited.q.val() == self.head_start.val() {
            self.oldest.next =
                self.ring.val() | bit_cast::<12, 7>(self.taken.q.val().get_bits::<7>(0));
            if self.played.val() {
                self.taken.d.next = self.taken.q.val() + 1;
            }
        } else if self.played.val() {
            self.waited.d.next = self.waited.q.val() + 1;
        }

        if !self.open.val() {
            self.stored.d.next = 0.into();
            self.taken.d.next = 0.into();
        }
    }
}
