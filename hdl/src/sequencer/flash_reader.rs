//! All that the sequencer takes from the configuration flash.

use super::far_fetch::FarFetch;
use super::flash_input::FlashInput;
use super::loader::{FlashPins, Loader};
use super::ports::PortAccess;
use rust_hdl::prelude::*;

/// The loader and the far fetch, with the pins and the input that they share.
#[derive(LogicBlock, Default)]
pub struct FlashReader {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: the chip is being reset.
    pub restart: Signal<In, Bit>,
    /// The sequencer's access.
    pub access: Signal<In, PortAccess>,
    /// To the flash.
    pub flash: Signal<Out, FlashPins>,
    /// From the flash.
    pub flash_data: Signal<In, Bit>,
    /// Level: the sequencer must wait, and start again.
    pub busy: Signal<Out, Bit>,
    /// Level: a check has failed, and no program has passed since.
    pub halted: Signal<Out, Bit>,
    /// The word to store, or the far instruction.
    pub word: Signal<Out, Bits<16>>,
    /// Where to store it, within its memory.
    pub address: Signal<Out, Bits<12>>,
    /// Strobe: it is an instruction.
    pub write_code: Signal<Out, Bit>,
    /// Strobe: it is a tap.
    pub write_tap: Signal<Out, Bit>,
    /// Strobe: it is a word of work RAM.
    pub write_work: Signal<Out, Bit>,
    /// Level: the far instruction at `place` is wanted.
    pub far_wanted: Signal<In, Bit>,
    /// Its page and address. It must be 0 while `busy`.
    pub place: Signal<In, Bits<14>>,
    /// Strobe: it is not the one after the last. It must be high while `busy`.
    pub far_moved: Signal<In, Bit>,
    /// Strobe: an instruction, far or near, goes ahead.
    pub issue: Signal<In, Bit>,
    /// Level: `word` is the far instruction, and has passed its check.
    pub far_ready: Signal<Out, Bit>,
    loader: Loader,
    far: FarFetch,
    incoming: FlashInput,
}

impl Logic for FlashReader {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, loader, far, incoming);
        self.loader.restart.next = self.restart.val();
        self.loader.access.next = self.access.val();
        self.loader.data.next = self.incoming.word.val();
        self.loader.damaged.next = self.incoming.damaged.val();
        self.busy.next = self.loader.busy.val();
        self.halted.next = self.loader.halted.val();
        self.word.next = self.incoming.word.val();
        self.address.next = self.loader.address.val();
        self.write_code.next = self.loader.write_code.val();
        self.write_tap.next = self.loader.write_tap.val();
        self.write_work.next = self.loader.write_work.val();

        self.far.wanted.next = self.far_wanted.val();
        self.far.number.next = self.loader.far_program.val();
        self.far.place.next = self.place.val();
        self.far.moved.next = self.far_moved.val();
        self.far.issue.next = self.issue.val();
        self.far_ready.next = self.far.arrived.val() & self.incoming.passed.val();

        // A load ends the far read long before its own first command.
        self.flash.next.driven = self.loader.flash.val().driven;
        self.flash.next.selected = self.loader.flash.val().selected | self.far.flash.val().selected;
        self.flash.next.clock = self.loader.flash.val().clock | self.far.flash.val().clock;
        self.flash.next.data = self.loader.flash.val().data | self.far.flash.val().data;

        self.incoming.flash_data.next = self.flash_data.val();
        self.incoming.pulse.next = self.loader.flash.val().clock | self.far.flash.val().clock;
        self.incoming.checking.next = self.loader.checking.val() | self.far.checking.val();
        self.incoming.closing.next = self.far.closing.val();
        self.incoming.start.next = self.loader.start.val() | self.far.start.val();
        self.incoming.place.next = self.place.val();
        self.incoming.long.next = self.loader.reading.val();
    }
}
