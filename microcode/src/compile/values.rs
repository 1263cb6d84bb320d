//! Follows what the accumulator and the index register hold, so as not to load it again.

use super::flow::instruction_from;
use super::step::{Operand, POINTER_OFFSETS, Routine, Step};
use crate::instruction::{Destination, Operation, Signs};
use crate::memory::BANK_START;

/// The operands that each register is known to equal.
#[derive(Clone, Default, PartialEq)]
struct Known {
    accumulator: Vec<Operand>,
    index: Vec<Operand>,
}

impl Known {
    fn forget(&mut self, stale: impl Fn(&Operand) -> bool) {
        self.accumulator.retain(|operand| !stale(operand));
        self.index.retain(|operand| !stale(operand));
    }

    fn constant(&self) -> Option<i16> {
        self.accumulator.iter().find_map(|operand| match operand {
            Operand::Constant(value) => Some(*value),
            _ => None,
        })
    }

    fn after(mut self, step: &Step, taken: bool) -> Self {
        match *step {
            Step::Compute(operation, operand, destination) => {
                self.compute(operation, operand, destination);
            }
            Step::Branch(signs, _) => {
                let signs = if taken { signs } else { signs.inverse() };
                if signs == Signs::ZERO && self.constant().is_none() {
                    self.accumulator.push(Operand::Constant(0));
                }
            }
            Step::Label(_) | Step::Jump(_) => {}
            _ => return Self::default(),
        }
        self
    }

    fn compute(&mut self, operation: Operation, operand: Operand, destination: Destination) {
        let result = match operation {
            Operation::Load if self.accumulator.contains(&operand) => self.accumulator.clone(),
            Operation::Load if operand.is_plain() => vec![operand],
            Operation::Keep => self.accumulator.clone(),
            Operation::Clear => vec![Operand::Constant(0)],
            _ => Vec::new(),
        };
        if destination == Destination::Index {
            self.index = result;
            return;
        }
        self.accumulator = result;
        if destination == Destination::Memory {
            match operand {
                // An index does not lead from the bank or the arrays above it back to a variable.
                Operand::Indexed(base) if (BANK_START..POINTER_OFFSETS).contains(&base) => {}
                Operand::Indexed(_) => self.forget(|known| matches!(known, Operand::Direct(_))),
                _ => self.forget(|known| *known == operand),
            }
            self.accumulator
                .extend(operand.is_plain().then_some(operand));
        }
    }
}

fn analyse(routine: &Routine) -> Vec<Known> {
    let successors = routine.successors();
    let mut known: Vec<Option<Known>> = vec![None; routine.lines.len()];
    let mut pending = vec![(0, Known::default())];
    while let Some((at, mut arriving)) = pending.pop() {
        if let Some(old) = &known[at] {
            let common = |old: &[Operand], new: &[Operand]| {
                old.iter()
                    .copied()
                    .filter(|operand| new.contains(operand))
                    .collect()
            };
            arriving = Known {
                accumulator: common(&old.accumulator, &arriving.accumulator),
                index: common(&old.index, &arriving.index),
            };
            if arriving == *old {
                continue;
            }
        }
        for (way, next) in successors[at].iter().enumerate() {
            pending.push((
                *next,
                arriving.clone().after(&routine.lines[at].step, way == 1),
            ));
        }
        known[at] = Some(arriving);
    }
    known.into_iter().map(Option::unwrap_or_default).collect()
}

/// Every change leaves the registers as they would have been, so one analysis serves them all.
pub fn reuse_values(routine: &mut Routine) {
    let known = analyse(routine);
    let labels = routine.labels();
    let mut kept = Vec::new();
    let mut at = 0;
    while let Some(line) = routine.lines.get(at) {
        let next = routine.lines.get(at + 1).map(|line| &line.step);
        let known = &known[at];
        at += 1;
        let step = match (&line.step, next) {
            (Step::Compute(Operation::Load, operand, Destination::Index), _) => {
                if known.index.contains(operand) {
                    continue;
                }
                if known.accumulator.contains(operand) && matches!(operand, Operand::Local(_)) {
                    Step::INDEX_FROM_ACCUMULATOR
                } else {
                    line.step.clone()
                }
            }
            (Step::Compute(Operation::Load, operand, _), _)
            | (
                Step::Compute(Operation::Keep, operand @ Operand::Direct(_), Destination::Memory),
                _,
            ) if known.accumulator.contains(operand) => {
                continue;
            }
            (
                Step::Compute(Operation::Load, first, _),
                Some(Step::Compute(operation, second, Destination::Accumulator)),
            ) if known.accumulator.contains(second)
                && operation.exchanged().is_some()
                && !matches!(first, Operand::Indexed(_)) =>
            {
                at += 1;
                let exchanged = operation.exchanged().unwrap_or(*operation);
                Step::Compute(exchanged, *first, Destination::Accumulator)
            }
            (Step::Branch(signs, label), _) => match known.constant() {
                Some(value) if signs.contains(value) => Step::Jump(*label),
                Some(_) => continue,
                None => line.step.clone(),
            },
            (Step::Jump(label), _) => {
                let decided = decided_target(routine, labels[label], known.constant());
                Step::Jump(decided.unwrap_or(*label))
            }
            (Step::Label(_), _) => line.step.clone(),
            (step, _) => {
                kept.push(line.clone());
                // Falling into a branch that this constant decides, as an inlined `bool` does.
                let value = known.clone().after(step, false).constant();
                let falls_in = step.falls_through() && next.is_some_and(Step::is_label);
                match decided_target(routine, at, value) {
                    Some(label) if falls_in => Step::Jump(label),
                    _ => continue,
                }
            }
        };
        kept.push(line.with(step));
    }
    routine.lines = kept;
}

/// Where the branch at `line` goes for this accumulator, if that place has a label.
fn decided_target(routine: &Routine, line: usize, accumulator: Option<i16>) -> Option<usize> {
    let at = instruction_from(routine, line)?;
    let Step::Branch(signs, label) = routine.lines[at].step else {
        return None;
    };
    match routine.lines.get(at + 1)?.step {
        _ if signs.contains(accumulator?) => Some(label),
        Step::Label(next) => Some(next),
        _ => None,
    }
}
