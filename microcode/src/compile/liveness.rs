//! Finds which registers and locals are still to be read, and drops steps that set others.

use super::step::{Operand, Routine, Step};
use crate::instruction::{Destination, Operation};
use std::collections::BTreeSet;

#[derive(Clone, Default, PartialEq)]
pub struct Live {
    pub accumulator: bool,
    index: bool,
    pub locals: BTreeSet<usize>,
}

impl Live {
    fn before(mut self, step: &Step, routine: &Routine) -> Self {
        match *step {
            Step::Compute(operation, operand, destination) => {
                match (destination, operand) {
                    (Destination::Index, _) => self.index = false,
                    (Destination::Memory, Operand::Local(local)) => {
                        self.accumulator = false;
                        self.locals.remove(&local);
                    }
                    _ => self.accumulator = false,
                }
                self.accumulator |= operation.reads_accumulator();
                self.index |=
                    matches!(operand, Operand::Indexed(_)) || operation == Operation::Filter;
                if let (Operand::Local(local), true) = (operand, operation.reads_operand()) {
                    self.locals.insert(local);
                }
            }
            Step::Branch(..) => self.accumulator = true,
            Step::Call { with_argument, .. } => {
                (self.accumulator, self.index) = (with_argument, false)
            }
            Step::Return => self.accumulator = routine.returns_value,
            _ => {}
        }
        self
    }
}

/// What is live after each line.
pub fn analyse(routine: &Routine) -> Vec<Live> {
    let successors = routine.successors();
    let mut before = vec![Live::default(); routine.lines.len()];
    let mut after = before.clone();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (at, line) in routine.lines.iter().enumerate().rev() {
            let live = &mut after[at];
            for next in &successors[at] {
                live.accumulator |= before[*next].accumulator;
                live.index |= before[*next].index;
                live.locals.extend(&before[*next].locals);
            }
            let needed = live.clone().before(&line.step, routine);
            changed |= needed != before[at];
            before[at] = needed;
        }
    }
    after
}

pub fn remove_dead_steps(routine: &mut Routine) {
    let mut after = analyse(routine).into_iter();
    let foreign = routine.foreign.clone();
    routine.lines.retain_mut(|line| {
        let live = after.next().unwrap_or_default();
        let Step::Compute(operation, operand, destination) = line.step else {
            return true;
        };
        match (destination, operand) {
            (Destination::Accumulator, _) => live.accumulator,
            (Destination::Index, _) => live.index,
            (_, Operand::Local(local))
                if !live.locals.contains(&local) && !foreign.contains(&local) =>
            {
                if operation == Operation::Clear {
                    line.step = Step::load(Operand::Constant(0));
                }
                live.accumulator && operation != Operation::Keep
            }
            _ => true,
        }
    });
}
