//! Straightens jumps, merges equal tails and drops what cannot be reached.

use super::step::{Routine, Step};
use std::collections::BTreeSet;

pub fn tidy(routine: &mut Routine) {
    loop {
        let before = routine.lines.clone();
        shorten_jumps(routine);
        remove_unreachable(routine);
        simplify_branches(routine);
        merge_tails(routine);
        if routine.lines == before {
            return;
        }
    }
}

/// The first line from `at` on that is an instruction.
pub fn instruction_from(routine: &Routine, at: usize) -> Option<usize> {
    (at..routine.lines.len()).find(|at| !routine.lines[*at].step.is_label())
}

fn shorten_jumps(routine: &mut Routine) {
    let labels = routine.labels();
    for at in 0..routine.lines.len() {
        let landing = routine.lines[at].step.target().map(|label| labels[&label]);
        let Some(landing) = landing.and_then(|line| instruction_from(routine, line)) else {
            continue;
        };
        let (there, last_label) = (
            &routine.lines[landing].step,
            &routine.lines[landing - 1].step,
        );
        routine.lines[at].step = match (&routine.lines[at].step, there, last_label) {
            (Step::Jump(_), Step::Jump(_) | Step::Return, _) => there.clone(),
            (Step::Branch(signs, _), Step::Jump(label), _) => Step::Branch(*signs, *label),
            (Step::Branch(signs, _), _, Step::Label(label)) => Step::Branch(*signs, *label),
            (Step::Jump(_), _, Step::Label(label)) => Step::Jump(*label),
            _ => continue,
        };
    }
}

fn remove_unreachable(routine: &mut Routine) {
    let successors = routine.successors();
    let mut reached = vec![false; routine.lines.len()];
    let mut pending = vec![0];
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            pending.extend(&successors[at]);
        }
    }
    let mut reached = reached.into_iter();
    routine.lines.retain(|_| reached.next() == Some(true));
    let used: BTreeSet<usize> = routine.steps().filter_map(Step::target).collect();
    routine.lines.retain(|line| match line.step {
        Step::Label(label) => used.contains(&label),
        _ => true,
    });
}

/// The label of some return other than the line `except`.
fn labelled_return(routine: &Routine, except: usize) -> Option<usize> {
    let mut pairs = routine.lines.windows(2).enumerate();
    pairs.find_map(|(at, pair)| match (&pair[0].step, &pair[1].step) {
        (Step::Label(label), Step::Return) if at + 1 != except => Some(*label),
        _ => None,
    })
}

fn simplify_branches(routine: &mut Routine) {
    for at in (0..routine.lines.len()).rev() {
        let step = |offset: usize| routine.lines.get(at + offset).map(|line| &line.step);
        let lands = |label: usize, from: usize| {
            let mut labels = routine
                .steps()
                .skip(at + from)
                .take_while(|step| step.is_label());
            labels.any(|step| *step == Step::Label(label))
        };
        let Some(label) = step(0).and_then(Step::target) else {
            continue;
        };
        if lands(label, 1) {
            routine.lines.remove(at);
        } else if let (Some(Step::Branch(signs, _)), true) = (step(0), lands(label, 2)) {
            let skipped = match step(1) {
                Some(Step::Jump(far)) => Some(*far),
                Some(Step::Return) => labelled_return(routine, at + 1),
                _ => None,
            };
            if let Some(far) = skipped {
                routine.lines[at].step = Step::Branch(signs.inverse(), far);
                routine.lines.remove(at + 1);
            }
        }
    }
}

/// `step; jump L` and `step; L:` need only one `step`, if nothing else goes to L.
fn merge_tails(routine: &mut Routine) {
    for at in (1..routine.lines.len()).rev() {
        let Some(&Step::Jump(label)) = routine.lines.get(at).map(|line| &line.step) else {
            continue;
        };
        let landing = routine.labels()[&label];
        let tail = &routine.lines[at - 1].step;
        let users = routine
            .steps()
            .filter(|step| step.target() == Some(label))
            .count();
        let movable = matches!(tail, Step::Compute(..) | Step::Call { .. });
        if movable && users == 1 && landing > 0 && routine.lines[landing - 1].step == *tail {
            routine.lines.swap(landing - 1, landing);
            routine.lines.remove(at - 1);
        }
    }
}
