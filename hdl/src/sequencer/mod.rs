//! The sequencer, which runs everything long and slow from a program in block RAM.

mod alu;
mod control_flow;
mod datapath;
mod decode;
pub(crate) mod far_fetch;
#[cfg(test)]
mod far_tests;
pub(crate) mod flash_checks;
mod flash_clock;
mod flash_input;
mod flash_reader;
mod interlock;
pub(crate) mod loader;
#[cfg(test)]
mod loader_tests;
mod memory;
mod multiplier;
pub mod ports;
mod product;

use crate::block_ram::BlockRam;
use crate::program::Mode;
use crate::{fm, modem};
use c6k_microcode::Program;
use c6k_microcode::memory::{BANK_END, BANK_START};
use control_flow::ControlFlow;
use datapath::Datapath;
use decode::Control;
pub use flash_clock::FlashClock;
use flash_reader::FlashReader;
pub(crate) use interlock::Interlock;
pub use loader::FlashPins;
pub(crate) use memory::LOADABLE_WORDS;
use memory::ProgramMemory;
pub(crate) use multiplier::Kernel;
use multiplier::Multiplier;
use ports::PortAccess;
use rust_hdl::prelude::*;

/// The filter kernels of all programs. Each has its own taps for them.
fn kernels() -> Vec<Kernel> {
    let last = [modem::filters::half_symbol_kernel()];
    [
        &modem::filters::kernels()[..],
        &fm::filters::kernels(),
        &last,
    ]
    .concat()
}

/// A program's work RAM, which is its data space without the register bank.
pub(crate) fn work_words(program: &Program) -> Vec<u16> {
    let mut words = program.data.clone();
    words.drain(usize::from(BANK_START)..usize::from(BANK_END));
    words
}

/// A 16-bit accumulator machine in three stages: fetch, decode and address, compute and store.
///
/// `c6k_microcode` gives its instructions and its data space.
#[derive(LogicBlock)]
pub struct Sequencer {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: the program starts again when this ends.
    pub restart: Signal<In, Bit>,
    /// Strobe: the interrupt.
    pub tick: Signal<In, Bit>,
    /// Level: asleep until the next tick.
    pub idle: Signal<Out, Bit>,
    /// Level: another program is being loaded.
    pub loading: Signal<Out, Bit>,
    /// Level, within `loading`: what came from the flash was damaged, and no program has passed since.
    pub halted: Signal<Out, Bit>,
    /// To the configuration flash.
    pub flash: Signal<Out, FlashPins>,
    /// From it.
    pub flash_data: Signal<In, Bit>,
    /// The port access of this clock.
    pub access: Signal<Out, PortAccess>,
    /// The peripherals' answer to it.
    pub port_data: Signal<In, Bits<16>>,
    /// Level: a peripheral wants the next instruction to wait, from the write that starts it on.
    pub port_busy: Signal<In, Bit>,
    /// The byte of the register bank to read.
    pub read_index: Signal<Out, Bits<11>>,
    /// Strobe.
    pub read: Signal<Out, Bit>,
    /// That byte, a clock later.
    pub read_data: Signal<In, Bits<8>>,
    /// The byte of the bank to write.
    pub write_index: Signal<Out, Bits<11>>,
    /// Its value.
    pub write_data: Signal<Out, Bits<8>>,
    /// Strobe.
    pub write: Signal<Out, Bit>,
    /// Level: a peripheral has a word for work RAM.
    pub store: Signal<In, Bit>,
    /// Where.
    pub store_address: Signal<In, Bits<12>>,
    /// What.
    pub store_data: Signal<In, Bits<16>>,
    /// Level: if so, it is stored in this clock.
    pub may_store: Signal<Out, Bit>,
    code: ProgramMemory,
    work: BlockRam<16, 11>,
    decoder: ROM<Control, 6>,
    flow: ControlFlow,
    datapath: Datapath,
    multiplier: Multiplier,
    reader: FlashReader,
}

impl Sequencer {
    /// With `program` in its memories, and the taps for DMR.
    pub fn new(program: &Program) -> Self {
        defaults!(Self {
            code: ProgramMemory::new(&program.code),
            work: BlockRam::preset(work_words(program)),
            decoder: decode::decoder(),
            multiplier: Multiplier::new(&kernels(), &Mode::Dmr.taps())
        } clock restart tick idle loading halted flash flash_data access port_data port_busy
            read_index read read_data write_index write_data write flow datapath reader store
            store_address store_data may_store)
    }
}

impl Default for Sequencer {
    fn default() -> Self {
        Self::new(&Mode::Dmr.program())
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, code, flow, datapath, multiplier, reader);

        self.reader.restart.next = self.restart.val();
        self.reader.access.next = self.datapath.access.val();
        self.reader.flash_data.next = self.flash_data.val();
        self.flash.next = self.reader.flash.val();
        self.loading.next = self.reader.busy.val();
        self.halted.next = self.reader.halted.val();
        self.multiplier.new_tap_address.next = self.reader.address.val().get_bits::<8>(0);
        self.multiplier.new_tap.next = self.reader.word.val();
        self.multiplier.write_tap.next = self.reader.write_tap.val();

        self.reader.far_wanted.next = self.flow.far_wanted.val();
        self.reader.place.next = self.flow.place.val();
        self.reader.far_moved.next = self.flow.far_moved.val();
        self.reader.issue.next = self.flow.issue.val();
        self.flow.far_ready.next = self.reader.far_ready.val();

        self.code.far.next = self.flow.far.val();
        self.code.far_word.next = self.reader.word.val();
        self.code.read_address.next = self.flow.fetch.val();
        self.code.write_address.next = self.reader.address.val();
        self.code.write_data.next = self.reader.word.val();
        self.code.write.next = self.reader.write_code.val();
        self.decoder.address.next = self.code.read_data.val().get_bits::<6>(10);

        self.flow.restart.next = self.restart.val() | self.reader.busy.val();
        self.flow.tick.next = self.tick.val();
        self.flow.hold.next = self.multiplier.busy.val() | self.port_busy.val();
        self.flow.instruction.next = self.code.read_data.val();
        self.flow.accumulator.next = self.datapath.next_accumulator.val();
        self.idle.next = self.flow.idle.val();

        self.datapath.issue.next = self.flow.issue.val();
        self.datapath.decoded.next = self.decoder.data.val();
        self.datapath.field.next = self.code.read_data.val().get_bits::<10>(0);
        self.datapath.work_data.next = self.work.read_data.val();
        self.datapath.bank_data.next = self.read_data.val();
        self.datapath.port_data.next = self.port_data.val();
        self.datapath.product_ready.next = self.multiplier.done.val();
        self.datapath.product.next = self.multiplier.result.val();
        self.access.next = self.datapath.access.val();

        self.multiplier.start.next = self.datapath.executing.val().multiplies;
        self.multiplier.scales.next = self.datapath.executing.val().scales;
        self.multiplier.filters.next = self.datapath.executing.val().filters;
        self.multiplier.accumulator.next = self.datapath.accumulator.val();
        self.multiplier.operand.next = self.datapath.operand.val();
        self.multiplier.first_tap.next = self.datapath.index.val().get_bits::<9>(0);
        self.multiplier.sample.next = self.work.read_data.val();

        self.work.clock.next = self.clock.val();
        self.work.read_address.next = self.datapath.read_address.val().get_bits::<11>(0);
        if self.multiplier.reading.val() {
            self.work.read_address.next = self.multiplier.sample_address.val().get_bits::<11>(0);
        }
        self.may_store.next = !self.datapath.work_write.val() & !self.reader.write_work.val();
        self.work.write_enable.next = !self.may_store.val() | self.store.val();
        if self.datapath.work_write.val() {
            self.work.write_address.next = self.datapath.write_address.val().get_bits::<11>(0);
            self.work.write_data.next = self.datapath.access.val().data;
        } else if self.reader.write_work.val() {
            self.work.write_address.next = self.reader.address.val().get_bits::<11>(0);
            self.work.write_data.next = self.reader.word.val();
        } else {
            self.work.write_address.next = self.store_address.val().get_bits::<11>(0);
            self.work.write_data.next = self.store_data.val();
        }

        self.read_index.next = self.datapath.read_address.val().get_bits::<11>(0) - 0x200;
        self.read.next = self.datapath.bank_read.val();
        self.write_index.next = self.datapath.write_address.val().get_bits::<11>(0) - 0x200;
        self.write_data.next = bit_cast::<8, 16>(self.datapath.access.val().data);
        self.write.next = self.datapath.bank_write.val();
    }
}
