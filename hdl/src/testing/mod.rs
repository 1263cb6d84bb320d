//! Test benches for any block: [`Lockstep`] for behaviour, [`area`] for size.

mod area;
mod icarus;
mod lockstep;
#[allow(missing_docs, reason = "only tests and benchmarks use it")]
pub mod msk;
mod ports;
mod syncs;

pub use area::{Area, area};
pub use lockstep::{Disagreement, Lockstep};
pub use syncs::SyncFinder;

use c6k_tools::Program;
use std::process::Command;

/// A command that runs an outside program.
///
/// # Panics
/// If that is missing or too old.
pub fn tool(name: &'static str) -> Command {
    (Program::find(name).unwrap_or_else(|reason| panic!("{reason}"))).command()
}

/// Runs a tool to its end and returns all that it printed.
fn run(command: &mut Command) -> String {
    let tool = command.get_program().to_string_lossy().into_owned();
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot run {tool}: {error}"));
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{tool} failed:\n{printed}");
    printed
}
