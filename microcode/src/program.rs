//! A compiled program.

use crate::instruction::{INDEX_STEP, Instruction, Mode, Opcode, signed_field};
use std::collections::BTreeMap;

/// What the sequencer's memories hold when the FPGA is configured.
#[derive(Clone, Debug)]
pub struct Program {
    /// The instructions.
    pub code: Vec<u16>,
    /// The data space by address, up to the last word in use.
    pub data: Vec<u16>,
    pub(crate) statics: BTreeMap<String, u16>,
    /// The function that each instruction was written in.
    pub(crate) origins: Vec<String>,
}

impl Program {
    /// The address of a static.
    ///
    /// # Panics
    /// If the program does not use one of that name.
    pub fn address_of(&self, name: &str) -> u16 {
        match self.statics.get(name) {
            Some(address) => *address,
            None => panic!("the program uses no static `{name}`"),
        }
    }

    /// How many instructions each function takes, largest first.
    pub fn sizes(&self) -> Vec<(String, usize)> {
        let mut counts = BTreeMap::new();
        for origin in &self.origins {
            *counts.entry(origin.clone()).or_default() += 1;
        }
        let mut sizes: Vec<(String, usize)> = counts.into_iter().collect();
        sizes.sort_by_key(|(_, size)| std::cmp::Reverse(*size));
        sizes
    }

    /// The instructions as text, one a line.
    pub fn listing(&self) -> String {
        let lines = self.code.iter().zip(&self.origins).enumerate();
        lines
            .map(|(address, (word, origin))| {
                format!("{address:03X} {origin:24} {}\n", self.text(address, *word))
            })
            .collect()
    }

    fn text(&self, address: usize, word: u16) -> String {
        match Instruction::decode(word) {
            Instruction::Compute(Opcode(operation, mode, destination), field) => {
                let operand = match mode {
                    Mode::Immediate => format!("#{}", signed_field(field)),
                    Mode::Direct => self.name_of(field),
                    Mode::Indexed => format!("{}[x]", self.name_of(field * INDEX_STEP)),
                };
                format!("{operation:?} {operand} -> {destination:?}")
            }
            Instruction::Branch(signs, distance) => {
                format!("Branch {signs:?} {:03X}", address as i16 + distance)
            }
            other => format!("{other:03X?}"),
        }
    }

    fn name_of(&self, address: u16) -> String {
        let found = self.statics.iter().find(|(_, at)| **at == address);
        found.map_or_else(|| format!("{address:03X}"), |(name, _)| name.clone())
    }
}
