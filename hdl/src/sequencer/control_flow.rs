//! The program counter, the return stack, sleep and the tick interrupt.

use c6k_microcode::instruction::{STACK_DEPTH, TICK_VECTOR};
use rust_hdl::prelude::*;

const _: () = assert!(
    STACK_DEPTH == 8 && TICK_VECTOR == 1,
    "both are literals below"
);

/// Chooses the next instruction in the clock that decodes this one, so a jump costs one clock.
#[derive(LogicBlock, Default)]
pub struct ControlFlow {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: go to address 0.
    pub restart: Signal<In, Bit>,
    /// Strobe: asks for the interrupt.
    pub tick: Signal<In, Bit>,
    /// Level: the instruction must wait.
    pub hold: Signal<In, Bit>,
    /// The word that was fetched in the last clock.
    pub instruction: Signal<In, Bits<16>>,
    /// The accumulator as the previous instruction leaves it.
    pub accumulator: Signal<In, Bits<16>>,
    /// The address to fetch.
    pub fetch: Signal<Out, Bits<12>>,
    /// Strobe: `instruction` goes ahead.
    pub issue: Signal<Out, Bit>,
    /// Level: waiting for a tick.
    pub idle: Signal<Out, Bit>,
    counter: DFF<Bits<12>>,
    stack: [DFF<Bits<12>>; STACK_DEPTH],
    started: DFF<Bit>,
    asleep: DFF<Bit>,
    pending: DFF<Bit>,
    unmasked: DFF<Bit>,
    interrupts: Signal<Local, Bit>,
    following: Signal<Local, Bits<12>>,
    distance: Signal<Local, Bits<12>>,
    taken: Signal<Local, Bit>,
    pushes: Signal<Local, Bit>,
    pops: Signal<Local, Bit>,
    next: Signal<Local, Bits<12>>,
}

impl Logic for ControlFlow {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counter, started, asleep, pending, unmasked);
        self.started.d.next = true;
        self.interrupts.next = self.pending.q.val() & self.unmasked.q.val() & !self.hold.val();
        self.issue.next = self.started.q.val()
            & !(self.restart.val() | self.hold.val() | self.asleep.q.val() | self.interrupts.val());
        self.idle.next = self.asleep.q.val() & !self.pending.q.val() & !self.restart.val();
        self.following.next = self.counter.q.val() + bit_cast::<12, 1>(self.issue.val().into());

        if self.instruction.val().get_bit(9) {
            self.distance.next = self.instruction.val().get_bits::<12>(0) | 0xC00;
        } else {
            self.distance.next = self.instruction.val().get_bits::<12>(0) & 0x3FF;
        }
        self.taken.next = self.instruction.val().get_bit(11);
        if self.accumulator.val().any() {
            self.taken.next = self.instruction.val().get_bit(12);
        }
        if self.accumulator.val().get_bit(15) {
            self.taken.next = self.instruction.val().get_bit(10);
        }

        self.next.next = self.following.val();
        self.pushes.next = self.interrupts.val();
        self.pops.next = false;
        if self.issue.val() & (self.instruction.val().get_bits::<3>(13) == 7) {
            self.next.next = self.instruction.val().get_bits::<12>(0);
            self.pushes.next = self.instruction.val().get_bit(12);
        }
        if self.issue.val() & (self.instruction.val().get_bits::<6>(10) == 0b110000) {
            self.pops.next = self.instruction.val().get_bit(0);
            self.unmasked.d.next = self.unmasked.q.val() | self.instruction.val().get_bit(1);
            self.asleep.d.next = self.instruction.val().get_bit(2);
        }
        if self.pops.val() {
            self.next.next = self.stack[0].q.val();
        }
        if self.interrupts.val() {
            self.next.next = 1.into();
            self.pending.d.next = false;
            self.unmasked.d.next = false;
            self.asleep.d.next = false;
        }
        if self.tick.val() {
            self.pending.d.next = true;
        }
        if self.restart.val() | !self.started.q.val() {
            self.next.next = 0.into();
            self.unmasked.d.next = false;
            self.asleep.d.next = false;
        }
        // Last, because the accumulator settles last.
        if self.issue.val() & (self.instruction.val().get_bits::<3>(13) == 6) & self.taken.val() {
            self.next.next = self.counter.q.val() + self.distance.val();
        }
        self.fetch.next = self.next.val();
        self.counter.d.next = self.next.val();

        for level in 0..8 {
            self.stack[level].clock.next = self.clock.val();
            self.stack[level].d.next = self.stack[level].q.val();
        }
        if self.pushes.val() {
            self.stack[0].d.next = self.following.val();
            for level in 1..8 {
                self.stack[level].d.next = self.stack[level - 1].q.val();
            }
        } else if self.pops.val() {
            for level in 1..8 {
                self.stack[level - 1].d.next = self.stack[level].q.val();
            }
        }
    }
}
