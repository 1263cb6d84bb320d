//! Compiles Verilog into a C++ model in which idle logic costs nothing.
//!
//! Verilator works out all logic at every clock, but in most clocks only the sequencer moves. Here
//! yosys reads the Verilog, a short trial run shows which logic is busy, and the rest is worked out
//! only after one of its inputs has changed. The trial decides the model's speed, never its outputs.
//!
//! The model is a `struct` with a member for each port, as an array of 32-bit words if it has more
//! than 64 bits. `eval()` takes in changed inputs. `step()` is one rising edge of the input `clock`.

mod activity;
mod emit;
mod graph;
mod guard;
mod lower;
mod schedule;
mod yosys;

use std::fs;
use std::path::Path;

use c6k_tools::Program;

/// Returns C++ that defines `name` as the model of the module `top` in `verilog`. It needs `<cstdint>`.
///
/// `stimulus` gives an input's value at a clock of the trial run, in which every input that is a
/// clock has an edge each time. Scratch files go in `folder`, and the model is kept there for as
/// long as the Verilog and yosys stay the same.
pub fn compile(
    name: &str,
    verilog: &str,
    folder: &Path,
    stimulus: impl Fn(&str, u64) -> u64,
) -> anyhow::Result<String> {
    let yosys = Program::find("yosys")?;
    let recipe = format!("{}\n{}\n{verilog}\n", env!("BUILD"), yosys.version);
    let kept = folder.join(format!("{name}.kept"));
    if let Some(model) = fs::read_to_string(&kept)
        .ok()
        .and_then(|text| text.strip_prefix(&recipe).map(str::to_owned))
    {
        return Ok(model);
    }
    let graph = lower::lower(&yosys::read(&yosys, verilog, folder)?)?;
    let order = graph.in_order()?;
    let activity = activity::measure(&graph, &order, stimulus);
    let guards = guard::find(&graph, &order, &activity);
    let parts = schedule::partition(&graph, &order, &guards);
    let model = emit::header(name, &graph, &parts, &guards, &activity);
    // Renamed, so that an interrupted build leaves no half of a model.
    let partial = kept.with_extension("partial");
    fs::write(&partial, recipe + &model)?;
    fs::rename(partial, kept)?;
    Ok(model)
}
