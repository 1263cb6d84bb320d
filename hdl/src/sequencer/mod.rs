//! The sequencer, which runs everything long and slow from a program in block RAM.

mod alu;
mod control_flow;
mod datapath;
mod decode;
mod memory;
mod multiplier;
pub mod ports;

use crate::modem::filters;
use c6k_microcode::Program;
use c6k_microcode::memory::{BANK_END, BANK_START};
use control_flow::ControlFlow;
use datapath::Datapath;
use decode::Control;
use memory::SplitRam;
pub(crate) use multiplier::Kernel;
use multiplier::Multiplier;
use ports::PortAccess;
use rust_hdl::prelude::*;

type ProgramMemory = SplitRam<11, 11>;
type WorkMemory = SplitRam<10, 10>;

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
    code: ProgramMemory,
    work: WorkMemory,
    decoder: ROM<Control, 6>,
    flow: ControlFlow,
    datapath: Datapath,
    multiplier: Multiplier,
}

impl Sequencer {
    /// # Panics
    /// If the program does not fit the memories.
    pub fn new(program: &Program) -> Self {
        let mut work = program.data.clone();
        work.drain(usize::from(BANK_START)..usize::from(BANK_END));
        Self {
            clock: Signal::default(),
            restart: Signal::default(),
            tick: Signal::default(),
            idle: Signal::default(),
            access: Signal::default(),
            port_data: Signal::default(),
            port_busy: Signal::default(),
            read_index: Signal::default(),
            read: Signal::default(),
            read_data: Signal::default(),
            write_index: Signal::default(),
            write_data: Signal::default(),
            write: Signal::default(),
            code: SplitRam::new(&program.code),
            work: SplitRam::new(&work),
            decoder: decode::decoder(),
            flow: ControlFlow::default(),
            datapath: Datapath::default(),
            multiplier: Multiplier::new(&filters::kernels(), &filters::taps()),
        }
    }
}

impl Default for Sequencer {
    /// With the chip's own program.
    fn default() -> Self {
        Self::new(&crate::program::program())
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, code, work, flow, datapath, multiplier);

        self.code.read_address.next = self.flow.fetch.val();
        self.code.write_address.next = 0.into();
        self.code.write_data.next = 0.into();
        self.code.write.next = false;
        self.decoder.address.next = self.code.read_data.val().get_bits::<6>(10);

        self.flow.restart.next = self.restart.val();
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

        self.work.read_address.next = self.datapath.read_address.val();
        if self.multiplier.reading.val() {
            self.work.read_address.next = self.multiplier.sample_address.val();
        }
        self.work.write_address.next = self.datapath.write_address.val();
        self.work.write_data.next = self.datapath.access.val().data;
        self.work.write.next = self.datapath.work_write.val();

        self.read_index.next = self.datapath.read_address.val().get_bits::<11>(0) - 0x200;
        self.read.next = self.datapath.bank_read.val();
        self.write_index.next = self.datapath.write_address.val().get_bits::<11>(0) - 0x200;
        self.write_data.next = self.datapath.access.val().data.get_bits::<8>(0);
        self.write.next = self.datapath.bank_write.val();
    }
}
