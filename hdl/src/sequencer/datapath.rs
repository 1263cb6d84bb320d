//! The accumulator, the index register, and the way of an operand from memory and back.

use super::alu::Alu;
use super::decode::Control;
use super::ports::PortAccess;
use c6k_microcode::memory::{BANK_END, BANK_START, PORTS};
use rust_hdl::prelude::*;

const _: () = assert!(
    PORTS == 0x20 && BANK_START == 0x200 && BANK_END == 0xA00,
    "literals below"
);

/// Addresses an operand in the clock of `issue`, and computes and stores in the next.
#[derive(LogicBlock, Default)]
pub struct Datapath {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Strobe: `decoded` and `field` go ahead.
    pub issue: Signal<In, Bit>,
    /// The instruction's switches.
    pub decoded: Signal<In, Control>,
    /// The instruction's field.
    pub field: Signal<In, Bits<10>>,
    /// The address to read.
    pub read_address: Signal<Out, Bits<12>>,
    /// Strobe: it is in the register bank.
    pub bank_read: Signal<Out, Bit>,
    /// The word of work RAM at the last clock's `read_address`.
    pub work_data: Signal<In, Bits<16>>,
    /// The same of the bank.
    pub bank_data: Signal<In, Bits<8>>,
    /// The answer to `access`.
    pub port_data: Signal<In, Bits<16>>,
    /// The port access; its data is also what is written to memory.
    pub access: Signal<Out, PortAccess>,
    /// The address to write.
    pub write_address: Signal<Out, Bits<12>>,
    /// Strobe: to work RAM.
    pub work_write: Signal<Out, Bit>,
    /// Strobe: to the bank.
    pub bank_write: Signal<Out, Bit>,
    /// The switches of the instruction that is computing.
    pub executing: Signal<Out, Control>,
    /// Its operand.
    pub operand: Signal<Out, Bits<16>>,
    /// The accumulator before it.
    pub accumulator: Signal<Out, Bits<16>>,
    /// The accumulator after it.
    pub next_accumulator: Signal<Out, Bits<16>>,
    /// The index register.
    pub index: Signal<Out, Bits<12>>,
    /// Strobe: `product` replaces the accumulator.
    pub product_ready: Signal<In, Bit>,
    /// The multiplier's result.
    pub product: Signal<In, Bits<16>>,
    alu: Alu,
    control: DFF<Control>,
    no_instruction: DFF<Control>,
    accumulator_register: DFF<Bits<16>>,
    index_register: DFF<Bits<12>>,
    address: DFF<Bits<12>>,
    at_port: DFF<Bit>,
    at_bank: DFF<Bit>,
    just_written: DFF<Bit>,
    next_index: Signal<Local, Bits<12>>,
    in_bank: Signal<Local, Bit>,
}

impl Logic for Datapath {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            control,
            no_instruction,
            accumulator_register,
            index_register
        );
        dff_setup!(self, clock, address, at_port, at_bank, just_written);

        self.operand.next = 0.into();
        if self.control.q.val().immediate {
            self.operand.next = bit_cast::<16, 12>(self.address.q.val());
            if self.address.q.val().get_bit(9) {
                self.operand.next = bit_cast::<16, 12>(self.address.q.val()) | 0xFC00;
            }
        }
        if self.control.q.val().reads {
            if self.at_port.q.val() {
                self.operand.next = self.port_data.val();
            } else if self.at_bank.q.val() {
                self.operand.next = bit_cast::<16, 8>(self.bank_data.val());
            } else if self.just_written.q.val() {
                // Whatever is stored is also left in the accumulator.
                self.operand.next = self.accumulator_register.q.val();
            } else {
                self.operand.next = self.work_data.val();
            }
        }

        self.alu.control.next = self.control.q.val();
        self.alu.accumulator.next = self.accumulator_register.q.val();
        self.alu.operand.next = self.operand.val();
        self.alu.index.next = self.index_register.q.val();
        self.next_accumulator.next = self.accumulator_register.q.val();
        if self.product_ready.val() {
            self.next_accumulator.next = self.product.val();
        }
        if self.control.q.val().to_accumulator {
            self.next_accumulator.next = self.alu.result.val();
        }
        self.accumulator_register.d.next = self.next_accumulator.val();
        self.next_index.next = self.index_register.q.val();
        if self.control.q.val().to_index {
            self.next_index.next = self.operand.val().get_bits::<12>(0);
            if self.control.q.val().adds_accumulator {
                self.next_index.next = self.accumulator_register.q.val().get_bits::<12>(0);
            }
        }
        self.index_register.d.next = self.next_index.val();

        self.write_address.next = self.address.q.val();
        self.access.next.address = self.address.q.val().get_bits::<5>(0);
        self.access.next.data = self.alu.result.val();
        self.access.next.write = self.control.q.val().to_memory & self.at_port.q.val();
        self.bank_write.next = self.control.q.val().to_memory & self.at_bank.q.val();
        self.work_write.next =
            self.control.q.val().to_memory & !self.at_port.q.val() & !self.at_bank.q.val();
        self.executing.next = self.control.q.val();
        self.accumulator.next = self.accumulator_register.q.val();
        self.index.next = self.index_register.q.val();

        self.read_address.next = bit_cast::<12, 10>(self.field.val());
        if self.decoded.val().indexed {
            self.read_address.next =
                (bit_cast::<12, 10>(self.field.val()) << 2) + self.next_index.val();
        }
        self.in_bank.next =
            self.read_address.val().get_bits::<2>(9).any() ^ self.read_address.val().get_bit(11);
        self.bank_read.next = self.issue.val() & self.decoded.val().reads & self.in_bank.val();
        self.address.d.next = self.read_address.val();
        self.at_bank.d.next = self.in_bank.val();
        self.at_port.d.next = !self.read_address.val().get_bits::<7>(5).any();
        self.just_written.d.next =
            self.control.q.val().to_memory & (self.read_address.val() == self.address.q.val());
        self.control.d.next = self.no_instruction.q.val();
        if self.issue.val() {
            self.control.d.next = self.decoded.val();
        }
    }
}
