//! Replays a recorded trace on a block's Verilog under Icarus.

use super::ports::{Port, Ports};
use super::{Disagreement, run, tool};
use rust_hdl::prelude::*;
use std::collections::HashSet;
use std::fs;

pub fn replay(
    block: &impl Block,
    verilog: &str,
    trace: &str,
    steps: usize,
) -> Result<(), Disagreement> {
    let ports = Ports::of(block);
    let folder = tempfile::tempdir().expect("a temporary folder");
    let source = adapt(verilog, &ports.clock_names) + &bench(&ports.top);
    fs::write(folder.path().join("bench.v"), source).expect("room for the Verilog");
    fs::write(folder.path().join("trace"), trace).expect("room for the trace");
    run(tool("iverilog")
        .args(["-g2012", "-s", "bench", "-o", "bench", "bench.v"])
        .current_dir(&folder));
    let printed = run(tool("vvp").arg("bench").current_dir(&folder));
    let verdict = printed.lines().last().unwrap_or_default();
    match verdict.split(' ').collect::<Vec<_>>()[..] {
        ["agreed", count] if count.parse() == Ok(steps) => Ok(()),
        ["differs", step, port, rust, verilog] => Err(Disagreement {
            step: step.parse().expect("a step number"),
            port: port.into(),
            rust: rust.into(),
            verilog: verilog.into(),
        }),
        _ => panic!("Icarus did not replay all {steps} steps:\n{printed}"),
    }
}

/// A module that feeds `top` each line of the trace and stops at the first wrong output.
fn bench(ports: &[Port]) -> String {
    let (mut signals, mut reads, mut checks) = (String::new(), String::new(), String::new());
    let mut connections = Vec::new();
    for (index, port) in ports.iter().enumerate() {
        let (name, top_bit) = (&port.name, port.width - 1);
        signals += &format!("reg [{top_bit}:0] rust{index} = 0;\n");
        reads += &format!("found = $fscanf(trace, \"%h\", rust{index});\n");
        if port.is_input {
            connections.push(format!(".{name}(rust{index})"));
        } else {
            signals += &format!("wire [{top_bit}:0] verilog{index};\n");
            connections.push(format!(".{name}(verilog{index})"));
            checks += &format!(
                "if (found == 1 && verilog{index} !== rust{index}) begin
                    $display(\"differs %0d {name} %h %h\", step, rust{index}, verilog{index});
                    found = 0;
                    agreed = 0;
                end\n"
            );
        }
    }
    format!(
        "
        module bench;
        {signals}
        reg awake = 0;
        integer trace, step, found = 1, agreed = 1;
        top block({});
        initial begin
            trace = $fopen(\"trace\", \"r\");
            #1 awake = 1;
            for (step = 0; found == 1; step = step + 1) begin
                #1 {reads}
                #1 {checks}
            end
            if (agreed) $display(\"agreed %0d\", step - 1);
        end
        endmodule\n",
        connections.join(", ")
    )
}

/// Removes what an event-driven simulator does and the FPGA does not. No expression is touched.
///
/// Registers and RAMs start at zero, as the iCE40's do, and all logic is evaluated once at the start.
/// Data passes a pair of inverters on its way into a module: they swallow the glitch of a default
/// value that is overridden, with which two modules would wake each other for ever.
fn adapt(verilog: &str, clock_names: &HashSet<String>) -> String {
    let mut registers = HashSet::new();
    let mut adapted = String::new();
    for line in verilog.lines().map(str::trim) {
        if line.starts_with("module ") {
            registers.clear();
        }
        if let Some(name) = declared_register(line) {
            if let Some((memory, _)) = name.split_once('[') {
                adapted += &format!("{line}\n{}", zero_fill(memory));
            } else {
                registers.insert(name);
                adapted += &line.replace(';', " = 0;");
            }
        } else if let Some((port, signal)) = connection(line)
            && registers.contains(signal)
            && !clock_names.contains(port)
        {
            adapted += &line.replace(&format!("({signal})"), &format!("(~(~{signal}))"));
        } else {
            adapted += &line
                .replace("always @*", "always @(*)")
                .replace("always @(*)", "always @(*) if (bench.awake)");
        }
        adapted.push('\n');
    }
    adapted
}

/// The name in `reg [7:0] name;`, with the range that follows it if it is a memory.
fn declared_register(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches("output ").strip_prefix("reg")?;
    if !rest.starts_with([' ', '[']) || rest.contains(['=', ',']) {
        return None;
    }
    let rest = rest.trim_start().trim_start_matches("signed ").trim_start();
    let name = match rest.strip_prefix('[') {
        Some(width) => width.split_once(']')?.1,
        None => rest,
    };
    name.trim().strip_suffix(';')
}

/// The two names in `.port(signal)`.
fn connection(line: &str) -> Option<(&str, &str)> {
    let (port, rest) = line.strip_prefix('.')?.split_once('(')?;
    Some((port, rest.split_once(')')?.0))
}

fn zero_fill(memory: &str) -> String {
    let memory = memory.trim();
    format!(
        "initial for (integer word = 0; word < $size({memory}); word = word + 1)
            if (^{memory}[word] === 1'bx) {memory}[word] = 0;"
    )
}
