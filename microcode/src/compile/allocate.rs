//! Gives locals their addresses. Those that are never needed at once share one.

use super::inline::reached_from;
use super::layout::Layout;
use super::step::{Operand, Routine, Routines, Step};
use super::{Result, liveness};
use crate::instruction::Destination;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub fn allocate_locals(routines: &mut Routines, layout: &mut Layout) -> Result<()> {
    let mut addresses = BTreeMap::new();
    for root in ["main", "tick"] {
        let first = layout.variables(0, 1);
        let mut starts: BTreeMap<Rc<str>, u16> = BTreeMap::new();
        let mut end = first;
        for name in reached_from(routines, root)?.iter().rev() {
            let start = starts.get(name).copied().unwrap_or(first);
            let slots = share_slots(&routines[name]);
            let frame_end = start + slots.values().map(|slot| slot + 1).max().unwrap_or(0);
            addresses.extend(slots.into_iter().map(|(local, slot)| (local, start + slot)));
            for callee in routines[name].steps().filter_map(Step::callee) {
                let start = starts.entry(callee.clone()).or_default();
                *start = frame_end.max(*start);
            }
            end = end.max(frame_end);
        }
        layout.variables(end - first, 1);
    }
    for line in routines.values_mut().flat_map(|routine| &mut routine.lines) {
        if let Step::Compute(_, operand, _) = &mut line.step
            && let Operand::Local(local) = operand
        {
            *operand = Operand::Direct(addresses[local]);
        }
    }
    Ok(())
}

/// A slot in the routine's frame for each of its locals.
fn share_slots(routine: &Routine) -> BTreeMap<usize, u16> {
    let parameters = routine.parameters.iter().copied();
    let mut conflicts: BTreeMap<usize, BTreeSet<usize>> = parameters
        .clone()
        .map(|local| (local, parameters.clone().collect()))
        .collect();
    for (step, live) in routine.steps().zip(liveness::analyse(routine)) {
        let Step::Compute(_, Operand::Local(local), destination) = *step else {
            continue;
        };
        if routine.foreign.contains(&local) && !routine.parameters.contains(&local) {
            continue;
        }
        conflicts.entry(local).or_default();
        if destination == Destination::Memory {
            for other in live.locals {
                conflicts.entry(local).or_default().insert(other);
                conflicts.entry(other).or_default().insert(local);
            }
        }
    }
    let mut slots = BTreeMap::new();
    for (local, others) in conflicts {
        let taken: Vec<u16> = others
            .iter()
            .filter_map(|other| slots.get(other).copied())
            .collect();
        slots.extend(
            (0..)
                .find(|slot| !taken.contains(slot))
                .map(|slot| (local, slot)),
        );
    }
    slots
}
