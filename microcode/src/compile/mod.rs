//! The compiler: Rust syntax to trees, trees to steps, steps to words.

mod allocate;
mod emit;
mod flow;
mod inline;
mod layout;
mod link;
mod liveness;
mod outline;
mod read;
mod step;
mod tree;
mod values;

use crate::{Program, Source};
use step::Routine;

/// Why routines could not be compiled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

type Result<T> = std::result::Result<T, Error>;

fn fail<T>(message: impl Into<String>) -> Result<T> {
    Err(Error(message.into()))
}

/// Compiles `main`, `tick` and all that they reach.
pub fn compile(sources: &[Source]) -> Result<Program> {
    let (functions, mut layout) = read::read(sources)?;
    let mut routines = emit::emit(&functions, &mut layout);
    inline::inline(&mut routines, &mut layout, optimise)?;
    allocate::allocate_locals(&mut routines, &mut layout)?;
    routines.values_mut().for_each(flow::tidy);
    outline::outline(&mut routines, &mut layout);
    link::link(routines, layout)
}

fn optimise(routine: &mut Routine) {
    loop {
        let before = routine.lines.clone();
        values::reuse_values(routine);
        flow::tidy(routine);
        liveness::remove_dead_steps(routine);
        if routine.lines == before {
            return;
        }
    }
}
