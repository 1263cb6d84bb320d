//! Fetches far instructions from the configuration flash.

use super::loader::FlashPins;
use c6k_microcode::instruction::{PAGE_WORDS, PAGES};
use rust_hdl::prelude::*;

/// Where in the flash page 0 of program 4 would begin. The other pages and program 5's follow.
pub const FAR_BASE: usize = 0x4_0000;
/// The bytes of an instruction and its check.
pub const FAR_BYTES: usize = 4;
/// The bytes of a program's pages.
pub const FAR_STRIDE: usize = FAR_BYTES * PAGES * PAGE_WORDS;
/// The only command that it can give.
const READ: u32 = 0x03;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    /// No instruction has been wanted since the last move.
    Idle,
    /// The flash rests for two clocks between reads.
    Deselected,
    /// The read command and its address go out, at two clocks a bit.
    Command,
    /// An instruction and its check come in, at one clock a bit.
    Streaming,
    /// They wait to be issued.
    Fetched,
}

/// Keeps one read going for as long as instructions follow each other, and stops the flash's clock
/// while none is wanted.
#[derive(LogicBlock)]
pub struct FarFetch {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: the instruction at `place` is wanted.
    pub wanted: Signal<In, Bit>,
    /// The program's number, less 4.
    pub number: Signal<In, Bits<1>>,
    /// The instruction's page and address.
    pub place: Signal<In, Bits<14>>,
    /// Strobe: the read must start afresh.
    pub moved: Signal<In, Bit>,
    /// Strobe: an instruction, far or near, goes ahead.
    pub issue: Signal<In, Bit>,
    /// Level: the instruction and its check have come.
    pub arrived: Signal<Out, Bit>,
    /// To the flash. The loader says when they are driven.
    pub flash: Signal<Out, FlashPins>,
    /// Level: the flash's next bit begins an instruction.
    pub start: Signal<Out, Bit>,
    /// With the flash's clock: its bit is a check bit.
    pub checking: Signal<Out, Bit>,
    /// With `checking`: it is the last.
    pub closing: Signal<Out, Bit>,
    read: Constant<Bits<32>>,
    state: DFF<State>,
    /// The clocks so far in this state, from 62 while deselected.
    count: DFF<Bits<6>>,
    complete: DFF<Bit>,
    in_check: DFF<Bit>,
    pins: DFF<FlashPins>,
    command: Signal<Local, Bits<32>>,
    position: Signal<Local, Bits<5>>,
    streaming: Signal<Local, Bit>,
}

impl Default for FarFetch {
    fn default() -> Self {
        defaults!(Self { read: Constant::new((READ << 24 | FAR_BASE as u32).to_bits()) }
            clock wanted number place moved issue arrived flash start checking closing
            state count complete in_check pins command position streaming)
    }
}

impl Logic for FarFetch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, count, complete, in_check, pins);
        self.command.next = self.read.val()
            | (bit_cast::<32, 1>(self.number.val()) << 16)
            | (bit_cast::<32, 14>(self.place.val()) << 2);
        self.position.next = !self.count.q.val().get_bits::<5>(1);
        self.streaming.next = self.state.q.val() == State::Streaming;
        // While streaming, the count's top bit means nothing.
        self.start.next = self.streaming.val() & !self.count.q.val().get_bits::<5>(0).any();
        self.in_check.d.next = self.streaming.val() & self.count.q.val().get_bit(4);
        self.closing.next = self.state.q.val() == State::Fetched;

        self.pins.d.next.clock = false;
        self.complete.d.next = self.closing.val();
        if self.moved.val() | (self.state.q.val() == State::Idle) {
            self.count.d.next = 62.into();
            self.pins.d.next.selected = false;
            self.pins.d.next.data = false;
            self.complete.d.next = false;
            self.state.d.next = State::Idle;
            if self.wanted.val() {
                self.state.d.next = State::Deselected;
            }
        } else if self.closing.val() {
            if self.wanted.val() & self.issue.val() {
                self.state.d.next = State::Streaming;
                self.complete.d.next = false;
            }
        } else if self.wanted.val() {
            self.count.d.next = self.count.q.val() + 1;
            if self.streaming.val() {
                self.pins.d.next.clock = true;
                self.pins.d.next.data = false;
                if self.count.q.val().get_bits::<5>(0).all() {
                    self.state.d.next = State::Fetched;
                }
            } else if self.state.q.val() == State::Command {
                self.pins.d.next.selected = true;
                self.pins.d.next.clock = self.count.q.val().get_bit(0);
                self.pins.d.next.data = ((self.command.val() >> self.position.val()) & 1).any();
                if self.count.q.val().all() {
                    self.state.d.next = State::Streaming;
                }
            } else if self.count.q.val().get_bit(0) {
                self.state.d.next = State::Command;
            }
        }
        self.flash.next = self.pins.q.val();
        self.checking.next = self.in_check.q.val();
        self.arrived.next = self.complete.q.val();
    }
}
