//! Replaces the sequencer's program with another from the configuration flash.
#![allow(missing_docs, reason = "LogicStruct derives undocumented methods")]

use super::ports::{self, PortAccess, address_of};
use crate::program::Mode;
use rust_hdl::prelude::*;

/// Where in the flash program 0 would begin. Programs 1 to 3 lie behind the bitstream.
pub const FLASH_BASE: usize = 0x2_0000;
/// The program with this number and the next may have far routines, and keep the flash awake.
pub const FIRST_WITH_FAR: usize = 4;
/// Where that one begins: behind the far routines, so that a flash that was written only in part lacks it.
pub const UPPER_BASE: usize = 0x6_0000;
/// The bytes from one program to the next.
pub const FLASH_STRIDE: usize = 0x4000;
/// A program's first word is this plus its number. Without it nothing is overwritten.
pub const MAGIC: u16 = 0xC6D0;
/// Where the taps and work RAM begin in the words after that, and where those end. Two check words follow.
pub const TAPS_AT: usize = 0xE00;
pub const WORK_AT: usize = 0x1000;
pub const WORDS: usize = 0x17FF;

/// Where in the flash a program begins.
pub const fn flash_address(number: usize) -> usize {
    let base = if number < FIRST_WITH_FAR {
        FLASH_BASE
    } else {
        UPPER_BASE
    };
    base + number % FIRST_WITH_FAR * FLASH_STRIDE
}

/// The flash's pins, in SPI mode 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct FlashPins {
    /// The other three are driven. At all other times they are left to the FTDI chip.
    pub driven: Bit,
    /// High selects the flash: the pin is its inverse.
    pub selected: Bit,
    /// Its clock is high in the second half of this core clock: see [`FlashClock`](super::FlashClock).
    pub clock: Bit,
    /// Data to it.
    pub data: Bit,
}

/// Wakes the flash, reads a program at 12.5 MHz and sends the flash to sleep again, in 7.9 ms.
///
/// The flash stays awake while the program in memory may have far routines. A request for the program that
/// the last load did not find is ignored, until a restart. After any failed check it keeps the sequencer
/// stopped, and loads the DMR program until that passes.
///
/// It counts words of 32 clocks: 1FF0 is a pause, 1FF1 the wake command, 1FFC and 1FFD the read command, and each
/// word from then on is stored during the next, so that 0 to 17FE are addresses. The check comes in 17FE and
/// 17FF, the verdict in 1800, and the sleep command in 1801.
#[derive(LogicBlock)]
pub struct Loader {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: forgets which program was not found.
    pub restart: Signal<In, Bit>,
    /// The sequencer's access.
    pub access: Signal<In, PortAccess>,
    /// Level: the sequencer must wait, and start again.
    pub busy: Signal<Out, Bit>,
    /// Level: a check has failed, and no program has passed since.
    pub halted: Signal<Out, Bit>,
    /// Level: a load is under way.
    pub reading: Signal<Out, Bit>,
    /// To the flash.
    pub flash: Signal<Out, FlashPins>,
    /// Strobe: the flash's next bit begins the program.
    pub start: Signal<Out, Bit>,
    /// With the flash's clock: its bit is a check bit.
    pub checking: Signal<Out, Bit>,
    /// Level: a check bit of the last program or far instruction was wrong.
    pub damaged: Signal<In, Bit>,
    /// The last word from the flash.
    pub data: Signal<In, Bits<16>>,
    /// Where to store it, within its memory.
    pub address: Signal<Out, Bits<12>>,
    /// Strobe: it is an instruction.
    pub write_code: Signal<Out, Bit>,
    /// Strobe: it is a tap.
    pub write_tap: Signal<Out, Bit>,
    /// Strobe: it is a word of work RAM.
    pub write_work: Signal<Out, Bit>,
    /// The number, less 4, of the program in memory.
    pub far_program: Signal<Out, Bits<1>>,
    port: Constant<Bits<5>>,
    magic: Constant<Bits<16>>,
    fallback: Constant<Bits<3>>,
    running: DFF<Bit>,
    stopped: DFF<Bit>,
    number: DFF<Bits<3>>,
    loaded: DFF<Bits<3>>,
    word: DFF<Bits<13>>,
    phase: DFF<Bits<5>>,
    pins: DFF<FlashPins>,
    in_check: DFF<Bit>,
    found: DFF<Bit>,
    command: Signal<Local, Bits<16>>,
    place: Signal<Local, Bits<4>>,
    selects: Signal<Local, Bit>,
    word_has_come: Signal<Local, Bit>,
    stores: Signal<Local, Bit>,
}

impl Default for Loader {
    fn default() -> Self {
        defaults!(Self {
            port: address_of(ports::LOAD_PROGRAM),
            magic: Constant::new(MAGIC.to_bits()),
            fallback: Constant::new((Mode::Dmr as u8).to_bits())
        } clock restart access busy halted reading flash start checking damaged data address
            write_code write_tap write_work far_program running stopped number loaded word phase pins
            in_check found command place selects word_has_come stores)
    }
}

impl Logic for Loader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, running, number, loaded, word, phase, pins, in_check, found
        );
        dff_setup!(self, clock, stopped);
        self.command.next = 0.into();
        self.selects.next = false;
        self.place.next = !self.phase.q.val().get_bits::<4>(1);
        if self.running.q.val() {
            if self.word.q.val() == 0x1FF1 {
                self.command.next = 0xAB00.into();
                self.selects.next = !self.phase.q.val().get_bit(4);
            } else if self.word.q.val() == 0x1801 {
                self.command.next = 0xB900.into();
                // A flash that is falling asleep would miss the next try's wake command.
                self.selects.next = !self.phase.q.val().get_bit(4)
                    & !self.loaded.q.val().get_bit(2)
                    & !self.stopped.q.val();
            } else if self.word.q.val() == 0x1FFC {
                self.command.next = (bit_cast::<16, 3>(self.number.q.val()) & 4) | 0x0302;
                self.selects.next = true;
            } else if self.word.q.val() == 0x1FFD {
                self.command.next = bit_cast::<16, 2>(self.number.q.val().get_bits::<2>(0)) << 14;
                self.selects.next = true;
            } else {
                self.selects.next = self.word.q.val().get_bits::<12>(1).all()
                    | !self.word.q.val().get_bits::<2>(11).all();
            }
            self.phase.d.next = self.phase.q.val() + 1;
            if self.phase.q.val().all() {
                self.word.d.next = self.word.q.val() + 1;
                self.running.d.next = self.word.q.val() != 0x1801;
                if self.found.q.val() & (self.word.q.val() == 0x1800) {
                    self.stopped.d.next = false;
                }
            }
        } else if self.stopped.q.val() {
            self.running.d.next = true;
            self.number.d.next = self.fallback.val();
            self.word.d.next = 0x1FF0.into();
        } else if self.access.val().write & (self.access.val().address == self.port.val()) {
            self.running.d.next = self.found.q.val()
                | (self.number.q.val() != bit_cast::<3, 16>(self.access.val().data));
            self.number.d.next = bit_cast::<3, 16>(self.access.val().data);
            self.word.d.next = 0x1FF0.into();
        } else if self.restart.val() {
            self.number.d.next = 0.into();
        }
        if self.damaged.val() {
            self.stopped.d.next = true;
        }
        self.halted.next = self.stopped.q.val();
        self.reading.next = self.running.q.val();
        self.busy.next = self.running.q.val() | self.stopped.q.val();

        self.pins.d.next.driven = self.busy.val() | self.loaded.q.val().get_bit(2);
        self.pins.d.next.selected = self.selects.val();
        self.pins.d.next.clock = self.selects.val() & self.phase.q.val().get_bit(0);
        self.pins.d.next.data = ((self.command.val() >> self.place.val()) & 1).any();
        self.flash.next = self.pins.q.val();

        self.word_has_come.next = self.phase.q.val() == 2;
        self.start.next = (self.phase.q.val() == 1) & (self.word.q.val() == 0x1FFE);
        self.in_check.d.next = self.found.q.val() & (self.word.q.val().get_bits::<12>(1) == 0xBFF);
        self.checking.next = self.in_check.q.val();
        if self.word_has_come.val() & self.word.q.val().all() {
            self.found.d.next =
                self.data.val() == (self.magic.val() | bit_cast::<16, 3>(self.number.q.val()));
        }
        if self.found.q.val() & (self.word.q.val() == 0) {
            self.loaded.d.next = self.number.q.val();
        }
        self.far_program.next = self.loaded.q.val().get_bits::<1>(0);
        self.stores.next = self.word_has_come.val() & self.found.q.val();
        self.address.next = self.word.q.val().get_bits::<12>(0);
        self.write_code.next = self.stores.val() & !self.word.q.val().get_bit(12);
        self.write_tap.next = self.stores.val() & (self.word.q.val().get_bits::<5>(8) == 0x0E);
        // The last 128 words are the prompt FIFO's, and outlast the load.
        self.write_work.next = self.stores.val()
            & (self.word.q.val().get_bits::<2>(11) == 2)
            & !self.word.q.val().get_bits::<4>(7).all();
    }
}
