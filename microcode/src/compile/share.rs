//! Savings across routines, once they lie end to end: shared endings and shared returns.

use super::layout::Layout;
use super::step::{Line, Step};
use std::collections::HashMap;

/// So many lines are well within a branch's reach.
pub const NEAR: usize = 400;

/// Where one run of steps ends as another does, it jumps there instead. That costs a clock, so
/// the lines that `is_hot` names keep their own.
pub fn share_endings(lines: &mut Vec<Line>, layout: &mut Layout, is_hot: impl Fn(&Line) -> bool) {
    while let Some((copy, original, length)) = longest_ending(lines, &is_hot) {
        let label = layout.fresh();
        let start = original - length;
        let marker = lines[start].with(Step::Label(label));
        lines[copy].step = Step::Jump(label);
        lines.drain(copy - length..copy);
        lines.insert(if start > copy { start - length } else { start }, marker);
    }
}

/// The last lines of the ending to drop and of the one to keep, and how many steps before those
/// they have in common.
fn longest_ending(lines: &[Line], is_hot: impl Fn(&Line) -> bool) -> Option<(usize, usize, usize)> {
    let mut ends: HashMap<Step, Vec<usize>> = HashMap::new();
    for (at, line) in lines.iter().enumerate() {
        match line.step {
            // Running into a label is as good as jumping to it.
            Step::Label(label) => ends.entry(Step::Jump(label)).or_default().push(at),
            ref step if !step.falls_through() => ends.entry(step.clone()).or_default().push(at),
            _ => {}
        }
    }
    let in_common = |copy: usize, original: usize| {
        let pairs = lines[..copy]
            .iter()
            .rev()
            .zip(lines[..original].iter().rev());
        let same = |(a, b): &(&Line, &Line)| {
            a.step == b.step && a.step.falls_through() && !a.step.is_label() && !is_hot(a)
        };
        pairs.take_while(same).count()
    };
    let pairs = ends.values().flat_map(|ends| {
        let copies = ends.iter().filter(|at| !lines[**at].step.is_label());
        copies.flat_map(move |copy| ends.iter().map(move |original| (*copy, *original)))
    });
    pairs
        .filter(|(copy, original)| copy != original)
        .map(|(copy, original)| (copy, original, in_common(copy, original)))
        .filter(|(_, _, length)| *length > 0)
        .max_by_key(|(copy, original, length)| (*length, *copy, *original))
}

/// Drops each return that only branches reach, if there is another nearby for them.
pub fn share_returns(lines: &mut Vec<Line>) {
    let mut at = lines.len();
    while at > 1 {
        at -= 1;
        let labels = lines[..at]
            .iter()
            .rev()
            .take_while(|line| line.step.is_label());
        let first = at - labels.count();
        if lines[at].step != Step::Return || lines[first - 1].step.falls_through() {
            continue;
        }
        let reaches = |other: usize| {
            let is_ours = |label| {
                lines[first..at]
                    .iter()
                    .any(|line| line.step == Step::Label(label))
            };
            let is_far = |(user, line): (usize, &Line)| match line.step {
                Step::Branch(_, label) => is_ours(label) && user.abs_diff(other) > NEAR,
                _ => false,
            };
            !lines.iter().enumerate().any(is_far)
        };
        let others = (at.saturating_sub(NEAR)..lines.len().min(at + NEAR))
            .filter(|other| *other != at && lines[*other].step == Step::Return);
        if let Some(other) = others
            .filter(|other| reaches(*other))
            .min_by_key(|other| other.abs_diff(at))
        {
            let mut labels: Vec<Line> = lines.drain(first..=at).collect();
            labels.pop();
            let other = if other > at {
                other - labels.len() - 1
            } else {
                other
            };
            at = if other > first {
                first
            } else {
                first + labels.len()
            };
            lines.splice(other..other, labels);
        }
    }
}

/// Drops each jump to the next instruction.
pub fn drop_idle_jumps(lines: &mut Vec<Line>) {
    for at in (0..lines.len()).rev() {
        let mut labels = lines[at + 1..]
            .iter()
            .take_while(|line| line.step.is_label());
        if let Step::Jump(label) = lines[at].step
            && labels.any(|line| line.step == Step::Label(label))
        {
            lines.remove(at);
        }
    }
}
