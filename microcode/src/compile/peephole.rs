//! Small savings within a routine.

use super::liveness;
use super::step::{Operand, Routine, Step};
use crate::instruction::{Destination, Operation};

/// A word that is loaded only to become the index need not pass through the accumulator.
pub fn load_index_directly(routine: &mut Routine) {
    let live = liveness::analyse(routine);
    for at in (1..routine.lines.len()).rev() {
        if let Step::Compute(Operation::Load, operand, Destination::Accumulator) =
            routine.lines[at - 1].step
            && routine.lines[at].step == Step::INDEX_FROM_ACCUMULATOR
            && !live[at].accumulator
            && !matches!(operand, Operand::Local(_))
        {
            routine.lines[at - 1].step =
                Step::Compute(Operation::Load, operand, Destination::Index);
            routine.lines.remove(at);
        }
    }
}
