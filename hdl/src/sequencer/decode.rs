//! What each opcode asks of the datapath.

use c6k_microcode::instruction::{Destination, Mode, OPCODES, Opcode, Operation};
use rust_hdl::prelude::*;

/// The datapath's switches for one instruction. All clear is no instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Control {
    /// The result replaces the accumulator.
    pub to_accumulator: Bit,
    /// The result is also stored.
    pub to_memory: Bit,
    /// The operand, or with `adds_accumulator` the accumulator, goes to the index register.
    pub to_index: Bit,
    /// The field is the operand.
    pub immediate: Bit,
    /// The operand is read from the data space.
    pub reads: Bit,
    /// The address is indexed.
    pub indexed: Bit,
    /// The adder's left input is the accumulator, not zero.
    pub adds_accumulator: Bit,
    /// That input is inverted.
    pub inverts_left: Bit,
    /// The operand is inverted for the adder.
    pub inverts_right: Bit,
    /// The adder's carry in.
    pub carry: Bit,
    /// The result is the sum.
    pub sums: Bit,
    /// The result is the greater input, by the sign of the sum.
    pub chooses: Bit,
    /// The lesser.
    pub prefers_less: Bit,
    /// The result has the bits that are set in both inputs.
    pub keeps_common: Bit,
    /// The result has the bits that are set in just one.
    pub keeps_differing: Bit,
    /// The result is the accumulator, one bit left.
    pub shifts_left: Bit,
    /// The result is the accumulator, one bit right.
    pub shifts_right: Bit,
    /// The result has the accumulator's sign.
    pub keeps_sign: Bit,
    /// The result is the accumulator's weight.
    pub counts: Bit,
    /// The result is the index register.
    pub shows_index: Bit,
    /// The multiplier starts.
    pub multiplies: Bit,
    /// It is to give bits 30:15.
    pub scales: Bit,
    /// It is to run a filter.
    pub filters: Bit,
}

/// The control word by an instruction's top six bits.
pub fn decoder() -> ROM<Control, 6> {
    OPCODES.into_iter().map(control).into()
}

fn control(Opcode(operation, mode, destination): Opcode) -> Control {
    use Operation::*;
    let multiplies = matches!(operation, Multiply | Scale | Filter);
    let chooses = matches!(operation, Maximum | Minimum);
    let sums = matches!(
        operation,
        Load | Keep | Add | Subtract | SubtractFrom | Increment | Decrement
    );
    Control {
        to_accumulator: destination != Destination::Index && !multiplies,
        to_memory: destination == Destination::Memory,
        to_index: destination == Destination::Index,
        immediate: mode == Mode::Immediate,
        reads: mode != Mode::Immediate && !matches!(operation, Keep | Clear),
        indexed: mode == Mode::Indexed,
        adds_accumulator: matches!(operation, Keep | Add | Subtract | SubtractFrom) || chooses,
        inverts_left: matches!(operation, SubtractFrom | Decrement),
        inverts_right: operation == Subtract || chooses,
        carry: matches!(operation, Subtract | SubtractFrom | Increment) || chooses,
        sums,
        chooses,
        prefers_less: operation == Minimum,
        keeps_common: matches!(operation, And | Or),
        keeps_differing: matches!(operation, Xor | Or),
        shifts_left: operation == ShiftLeft,
        shifts_right: matches!(operation, ShiftRight | Halve),
        keeps_sign: operation == Halve,
        counts: operation == CountOnes,
        shows_index: operation == Index,
        multiplies,
        scales: matches!(operation, Scale | Filter),
        filters: operation == Filter,
    }
}
